// What the architecture page says of the source, where the linter cannot hold it.
import assert from 'node:assert/strict';
import { dirname, join } from 'node:path/posix';
import { ESLint } from 'eslint';
import { test } from 'uvu';
import { readFiles } from '../support/files.mjs';
import { root } from '../support/paths.mjs';

const sourcesIn = (...folders) =>
  folders.flatMap((folder) => Object.entries(readFiles(folder)).map(([path, text]) => [`${folder}/${path}`, text]));

/** library/ is not among them: its files export the names of the packages that they stand for. */
const sources = sourcesIn('runtime', 'transformer', 'language-service', 'cli');

/** The keys that several entries have, each with those entries' values. */
function crowded(entries, most) {
  const groups = new Map();
  for (const [key, value] of entries) groups.set(key, new Set(groups.get(key)).add(value));
  return [...groups].filter(([, values]) => values.size > most).map(([key, values]) => [key, ...values]);
}

test('no source folder has more than 25 files', () => {
  const files = [...sources, ...sourcesIn('library', 'vendor')].map(([path]) => [dirname(path), path]);
  assert.ok(crowded(files, 5).length > 0);
  assert.deepEqual(
    crowded(files, 25).map(([folder, ...paths]) => `${folder} has ${paths.length}`),
    [],
  );
});

/** The exports whose names are not ours to choose. Each may have a name that another file exports too. */
const DICTATED = [
  // Node calls a module's hook by this name.
  'resolve in transformer/hosts/node/import-hooks.ts',
  // One public function, which each framework's entry point implements for its own config.
  'withDrizzleHybrid in transformer/hosts/jest.ts',
];

const DECLARED =
  /^export (?:declare |abstract |async )*(?:type|interface|class|enum|namespace|const|let|function\*?) (\w+)/gm;

test('no two files export one name', () => {
  const names = sources.flatMap(([path, text]) => [...text.matchAll(DECLARED)].map(([, name]) => [name, path]));
  const isDictated = ([name, path]) => DICTATED.includes(`${name} in ${path}`);
  assert.equal(names.filter(isDictated).length, DICTATED.length);
  assert.deepEqual(
    crowded(
      names.filter((entry) => !isDictated(entry)),
      1,
    ),
    [],
  );
});

test('the linter reports a cycle of value imports, and not one of types', async () => {
  const eslint = new ESLint({ cwd: root });
  async function cyclesIn(text) {
    const [{ messages }] = await eslint.lintText(text, { filePath: join(root, 'transformer/ir/make.ts') });
    return messages.filter(({ ruleId }) => ruleId === 'local/no-import-cycle').map(({ message }) => message);
  }
  assert.match(
    (await cyclesIn("import { add } from './numbers.js';\n")).join(),
    /make\.ts → .*numbers\.ts → .*make\.ts/,
  );
  assert.deepEqual(await cyclesIn("import type { add } from './numbers.js';\n"), []);
});

test.run();
