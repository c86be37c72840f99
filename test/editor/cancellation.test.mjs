// Wherever an analysis is cancelled, what it has remembered until then must not change the next answer.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { test } from 'uvu';
import { compile } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { strictOptions } from './project.mjs';

const { findingsIn } = createRequire(import.meta.url)('../../dist/transformer/analysis/file.js');

const sources = {
  ...readFiles('fixtures/diagnostics', /^(\w+|(cycle|setter-without-sql|missing-member)\/\w+)\.ts$/),
  ...Object.fromEntries(Object.entries(readFiles('fixtures/editor/app')).map(([path, text]) => [`app/${path}`, text])),
};
const { folder } = compile(sources, { transform: false });
const paths = Object.keys(sources).map((path) => join(folder, path));
const program = ts.createProgram(paths, ts.convertCompilerOptionsFromJson(strictOptions, folder).options);

/** A context that remembers nothing yet, and is cancelled at its nth question to the checker or to the host. */
function cancelledAt(n) {
  const context = { ts, program, questions: 0 };
  context.checkCancelled = () => {
    if (++context.questions === n) throw new ts.OperationCanceledException();
  };
  const counted = ([name, value]) => [
    name,
    typeof value === 'function' ? (...args) => (context.checkCancelled(), value(...args)) : value,
  ];
  context.checker = Object.fromEntries(Object.entries(program.getTypeChecker()).map(counted));
  return context;
}

const answer = (context) =>
  paths.flatMap((path) =>
    findingsIn(context, program.getSourceFile(path)).map(({ node, message }) => `${path}:${node.pos} ${message}`),
  );

test('an analysis that is cancelled and asked again gives what an undisturbed one gives', () => {
  const undisturbed = cancelledAt(0);
  const expected = answer(undisturbed);
  assert.ok(expected.length > 10);
  for (let n = 1; n <= undisturbed.questions; n += Math.ceil(undisturbed.questions / 150)) {
    const context = cancelledAt(n);
    assert.throws(() => answer(context), ts.OperationCanceledException, `question ${n}`);
    assert.deepEqual(answer(context), expected, `question ${n}`);
  }
});

test.run();
