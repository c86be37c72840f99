// What the architecture page says of the source, where the linter cannot hold it.
import assert from 'node:assert/strict';
import { dirname, join } from 'node:path/posix';
import { test } from 'uvu';
import { readFiles } from '../support/files.mjs';

const sources = Object.fromEntries(
  ['runtime', 'transformer', 'language-service', 'cli'].flatMap((folder) =>
    Object.entries(readFiles(folder)).map(([path, text]) => [`${folder}/${path}`, text]),
  ),
);

test('the runtime has no import cycle', () => {
  const importsOf = (path) =>
    [...sources[path].matchAll(/^(?:import|export) (?!type )[^;]*? from '(\.[^']+)\.js';/gm)].map(
      ([, to]) => `${join(dirname(path), to)}.ts`,
    );
  const done = new Set();
  function visit(path, chain) {
    assert.ok(!chain.includes(path), [...chain.slice(chain.indexOf(path)), path].join(' → '));
    if (!done.has(path)) for (const next of importsOf(path)) visit(next, [...chain, path]);
    done.add(path);
  }
  visit('runtime/index.ts', []);
  assert.ok(done.has('runtime/sql/kit.ts'));
});

test('no two exported types have one name', () => {
  const names = Object.values(sources).flatMap((text) =>
    [...text.matchAll(/^export (?:type|interface|class) (\w+)/gm)].map(([, name]) => name),
  );
  assert.ok(names.includes('Scope'));
  assert.deepEqual(
    names.filter((name, i) => names.indexOf(name) !== i),
    [],
  );
});

test.run();
