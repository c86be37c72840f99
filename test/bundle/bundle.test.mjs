import { join } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { run } from '../support/command.mjs';
import { root } from '../support/paths.mjs';
import { bundle, entries } from './bundles.mjs';

/** Bytes, minified and gzipped: for an application with one model, and for every export. */
const BUDGETS = { application: 29_500, all: 48_500 };

for (const [name, budget] of Object.entries(BUDGETS)) {
  test(`the bundle '${name}' is within ${budget} bytes`, () => {
    const { gzipped } = bundle(entries[name]);
    assert.ok(gzipped <= budget, `It has ${gzipped}.`);
  });
}

test('the runtime imports only drizzle-orm', () => {
  const { imports } = bundle(`${entries.all} export * from 'drizzle-hybrid/testing';`);
  assert.equal([...new Set(imports)], ['drizzle-orm']);
});

test('an application leaves out the members and writes that it does not use', () => {
  const used = (entry) =>
    Object.entries(bundle(entry).inputs).flatMap(([path, { bytesInOutput }]) => (bytesInOutput ? path : []));
  const [all, application] = [used(entries.all), used(entries.application)];
  for (const file of [
    'composite',
    'relation',
    'synonym',
    'definition',
    'optional',
    'save-order',
    'to-insert',
    'to-update',
  ]) {
    const has = (paths) => paths.some((path) => path.endsWith(`/${file}.js`));
    assert.equal([has(all), has(application)], [true, false], file);
  }
});

test('a compiled model works without Node and without eval', () => {
  const { text } = bundle(
    `import { PgDialect } from 'drizzle-orm/pg-core';
     import { interval, load } from './application.js';
     const { sql, params } = new PgDialect().sqlToQuery(interval.length.gt(2));
     globalThis.result = JSON.stringify([sql, params, load([{ start: 5, end: 12 }])[0].length]);`,
    { external: [], format: 'iife' },
  );
  // Drizzle makes a TextDecoder as it loads. Every edge platform has one.
  const context = createContext({ TextDecoder }, { codeGeneration: { strings: false } });
  assert.throws(() => runInContext('new Function("")', context), /disallowed/);
  runInContext(text, context);
  const [sql, params, length] = JSON.parse(context.result);
  assert.match(sql, /"intervals"\."end".* - "intervals"\."start".* > \$1/);
  assert.equal([params, length], [[2], 7]);
});

for (const [path, flags] of [
  ['generated', []],
  ['ordinary', ['--disallow-code-generation-from-strings']],
]) {
  test(`hydrate is right on its ${path} path`, () => {
    assert.is(run(process.execPath, [...flags, join(root, 'test/bundle/hydration.mjs')]).trim(), path);
  });
}

test.run();
