import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { run } from '../support/command.mjs';
import { root } from '../support/paths.mjs';
import { once } from '../support/session.mjs';
import { bundle, entries } from './bundles.mjs';

/**
 * Bytes, minified and gzipped, for an application with one model. This is 32 kB for good: never raise it. A feature that
 * does not fit must be imported, by the application or by its compiled models, so that only its users carry it.
 */
const BUDGET = 32_000;

/** What one more export may add to that. A new export does not move this, since each is measured alone. */
const BUDGET_OF_AN_EXPORT = 8_000;

/** The exports that the application uses, or whose file it needs for one of those. */
const IN_APPLICATION = ['Model', 'create', 'expressions', 'hybrid', 'hydrate'];

/** The exports that are built on others, and so bring them along. */
const BRINGS = { inline: ['optional'], keyset: ['CursorError'], models: ['relation'] };

/** Each export of the package, with the file that declares it. */
const files = Object.fromEntries(
  [...readFileSync(join(root, 'runtime/index.ts'), 'utf8').matchAll(/export \{(.*?)\} from '\.(.*?)'/gs)].flatMap(
    ([, names, file]) =>
      names
        .replace(/type \w+/g, '')
        .match(/\w+/g)
        .map((name) => [name, file]),
  ),
);

/** The exports of whose files a bundle has any code. */
function carriedBy({ inputs }) {
  const paths = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  return Object.keys(files)
    .filter((name) => paths.some((path) => path.endsWith(`dist/esm${files[name]}`)))
    .sort();
}

const application = once(() => bundle(entries.application));

test(`an application with one model is within ${BUDGET} bytes`, () => {
  assert.ok(application().gzipped <= BUDGET, `It has ${application().gzipped}.`);
});

test('an application carries none of the exports that it does not import', async () => {
  assert.equal(carriedBy(bundle(entries.all)), Object.keys(await import('drizzle-hybrid')).sort());
  assert.equal(carriedBy(application()), IN_APPLICATION);
});

for (const name of Object.keys(files).filter((name) => !IN_APPLICATION.includes(name))) {
  test(`importing ${name} adds it alone, within ${BUDGET_OF_AN_EXPORT} bytes`, () => {
    const larger = bundle(`${entries.application} export { ${name} } from 'drizzle-hybrid';`);
    const added = larger.gzipped - application().gzipped;
    assert.equal(carriedBy(larger), [...IN_APPLICATION, name, ...(BRINGS[name] ?? [])].sort());
    assert.ok(added <= BUDGET_OF_AN_EXPORT, `It adds ${added}.`);
  });
}

test('the runtime imports only drizzle-orm', () => {
  const { imports } = bundle(`${entries.all} export * from 'drizzle-hybrid/testing';`);
  assert.equal([...new Set(imports)], ['drizzle-orm']);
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
