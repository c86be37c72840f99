import assert from 'node:assert/strict';
import { join } from 'node:path';
import { compare, elapsed, time } from '../support/measure.mjs';
import { scaled } from '../support/options.mjs';
import { createProject, modelSource } from '../support/project.mjs';
import { startServer } from '../support/tsserver.mjs';

const SOURCE = modelSource(0);
const LINE = SOURCE.split('\n').findIndex((line) => line.includes('Math.abs')) + 1;

/** An editor with one model open. `edit` rewrites the body of a hybrid, and gives the codes of the file's diagnostics. */
async function openEditor(models, plugin) {
  const folder = createProject(models, { plugin });
  const file = join(folder, 'src/item0.ts');
  const { ask, stop } = startServer(folder);
  await ask('updateOpen', { openFiles: [{ file, fileContent: SOURCE }] });
  const line = { start: { line: LINE, offset: 1 }, end: { line: LINE + 1, offset: 1 } };
  async function edit(body) {
    const textChanges = [{ ...line, newText: `    return ${body};\n` }];
    await ask('updateOpen', { changedFiles: [{ fileName: file, textChanges }] });
    return (await ask('semanticDiagnosticsSync', { file })).map(({ code }) => code);
  }
  return { edit, stop };
}

async function measure(models) {
  const editors = [await openEditor(models, true), await openEditor(models, false)];
  try {
    const codes = (body) => Promise.all(editors.map(({ edit }) => edit(body)));
    assert.deepEqual(await codes('this.length / 2'), [[], []]);
    for (const found of await codes('this.length / this.first')) assert.ok(found.includes(2363));
    const [refused, accepted] = await codes('Math.random()');
    assert.ok(refused[0] > 990000 && accepted.length === 0, 'The plugin has not loaded.');

    let edits = 1;
    const typing =
      ({ edit }) =>
      async () =>
        assert.deepEqual(await edit(`Math.abs(this.length) / ${++edits}`), []);
    const sides = { ours: typing(editors[0]), plain: typing(editors[1]) };
    const { ours, plain } = await time(sides, { rounds: 41, warmUp: 10, clock: elapsed });
    const work = `Diagnostics after an edit, ${models.toLocaleString('en-US')} models`;
    return compare(work, 'no plugin', ours, plain, { limit: 1.15 });
  } finally {
    for (const { stop } of editors) stop();
  }
}

export default async function* () {
  yield await measure(scaled(100));
  yield await measure(scaled(1000));
}
