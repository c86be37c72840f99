// Model files, cut off and garbled at many places, crash neither the transformer nor the plugin.
// HALF_TYPED=2000 tries that many variants of each file.
import assert from 'node:assert/strict';
import ts from 'typescript';
import { test } from 'uvu';
import { catalogue, isOurs } from '../diagnostics/catalogue.mjs';
import { compile } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { project, strictOptions } from './project.mjs';
import { startServer } from './tsserver.mjs';

const COUNT = Number(process.env.HALF_TYPED ?? 60);

const app = readFiles('fixtures/editor/app');
const originals = {
  models: app['models.ts'],
  queries: app['queries.ts'],
  bodies: readFiles('fixtures/editor/write-out')['model.ts'].replace('#kit', './kit.js'),
};

function tokensOf(text) {
  const leaves = (node) => (node.getChildCount() === 0 ? [node] : node.getChildren().flatMap(leaves));
  const file = ts.createSourceFile('file.ts', text, ts.ScriptTarget.Latest, true);
  return leaves(file)
    .filter((node) => node.getWidth() > 0)
    .map((node) => ({ start: node.getStart(), end: node.end, text: node.getText() }));
}

/** Each gives what follows in place of the text from a token on. `other` is some other token of the file. */
const MUTATIONS = [
  () => '',
  (rest) => rest.slice(rest.indexOf('\n')),
  (rest) => rest.replace(/^[^)}\]\n]*/, ''),
  (rest, token) => rest.slice(token.text.length),
  (rest, token, other) => other.text + rest.slice(token.text.length),
  (rest, token, other) => `${other.text} ${rest}`,
  (rest, token, other) =>
    ['null', '[]', '{}', "''", 'this', '() => 0', '...x'][other.start % 7] + rest.slice(token.text.length),
];

/** Strides that are large primes spread the places over the file, the same way in every run. */
const variants = Object.entries(originals).flatMap(([name, text]) => {
  const tokens = tokensOf(text);
  return Array.from({ length: name === 'queries' ? COUNT / 3 : COUNT }, (_, i) => {
    const [token, other] = [7919, 104729].map((stride) => tokens[((i + 1) * stride) % tokens.length]);
    const rest = MUTATIONS[i % MUTATIONS.length](text.slice(token.start), token, other);
    return { path: `${name}-${i}.ts`, text: text.slice(0, token.start) + rest, at: token.start };
  });
});

const files = {
  ...app,
  'kit.ts': readFiles('fixtures/kit')['pg.ts'],
  ...Object.fromEntries(variants.map(({ path, text }) => [path, text])),
};
const { diagnostics } = compile(files, { options: strictOptions, allowErrors: true });
const isInternal = ({ code }) => code === catalogue['internal-error'].code;

test('the transformer checks and emits every variant without an internal error', () => {
  assert.deepEqual(diagnostics.filter(isInternal), []);
  assert.ok(new Set(diagnostics.filter(isOurs).map(({ code }) => code)).size >= 5, 'the variants reach our checks');
});

test("the plugin answers at each garbled place without a fault, and keeps TypeScript's diagnostics", async () => {
  const server = startServer(project('6.0', files));
  await server.open(Object.fromEntries(variants.map(({ path, text }) => [path, text])));
  for (const { path, at } of variants) {
    const found = await server.diagnostics(path);
    assert.deepEqual(found.filter(isInternal), []);
    const syntactic = await server.at('syntacticDiagnosticsSync', path, 0);
    const shown = new Set([...found, ...syntactic].map(({ code }) => code));
    // A checker suggests a spelling (2552) for its first ten unknown names alone (2304), and the two go in another order.
    if (shown.has(2552) || shown.has(2304)) shown.add(2552).add(2304);
    assert.deepEqual(
      diagnostics.filter((item) => item.file === path && !isOurs(item) && !shown.has(item.code)),
      [],
    );

    for (const diagnostic of found.filter(isOurs).slice(0, 3)) await server.fixes(diagnostic);
    const member =
      [
        ...server
          .text(path)
          .slice(0, at)
          .matchAll(/(?<=get |accessor )\w/g),
      ].at(-1)?.index ?? at;
    for (const position of [at, member]) await server.at('quickinfo', path, position);
    await server.at('completionInfo', path, at);
    await server.at('definitionAndBoundSpan', path, at);
    await server.at('getApplicableRefactors', path, at, { triggerReason: 'invoked', kind: 'refactor.rewrite.hybrid' });
  }
  await server.stop();
  assert.deepEqual(server.log().match(/drizzle-hybrid: failed.*\n.*/g), null);
});

test.run();
