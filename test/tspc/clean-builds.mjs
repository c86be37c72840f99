// What a clean build gives after each edit of a sequence from edits.mjs.
import assert from 'node:assert/strict';
import { compile, formatDiagnostic } from '../support/compile.mjs';

const GLOBALS = 'src/globals.d.ts';

export const MODELS = ['base', 'models'];

/** Our errors among what a compiler has printed. */
export const ourErrors = (output) => output.match(/src\/\w+\.ts\(\d+,\d+\): error TS99.*/g) ?? [];

/** Builds with the transformer, in this process. */
function inProcess(files) {
  const { diagnostics, output } = compile(files, { allowErrors: true });
  return { printed: diagnostics.map(formatDiagnostic).join('\n'), read: output };
}

/**
 * Gives `{ errors, outputs }` for each state of the files. A build spends most of its time on Drizzle's types, so the
 * states share one, each in a folder of its own. Only those with other global types need another.
 *
 * `build` takes files, and gives what it `printed` and a function to `read` the JavaScript of a source.
 */
export function cleanBuilds(states, build = inProcess) {
  const results = [];
  for (const globals of new Set(states.map((files) => files[GLOBALS]))) {
    const group = [...states.entries()].filter(([, files]) => files[GLOBALS] === globals);
    const sources = group.flatMap(([index, files]) =>
      Object.entries(files).map(([path, text]) => [path === GLOBALS ? path : `state-${index}/${path}`, text]),
    );
    const { printed, read } = build(Object.fromEntries(sources));
    for (const [index] of group) {
      const prefix = `state-${index}/`;
      const own = printed.split('\n').filter((line) => line.startsWith(prefix));
      results[index] = {
        errors: own.map((line) => line.slice(prefix.length)),
        outputs: MODELS.map((name) => read(`${prefix}src/${name}.ts`)),
      };
    }
  }
  return results;
}

/** Each step has the `name` of an edit, what the build after it `printed`, and the `outputs` that it left. */
export function assertAsClean(steps, clean) {
  for (const [index, { name, printed, outputs }] of steps.entries()) {
    assert.deepEqual(ourErrors(printed), clean[index].errors, `errors after editing ${name}:\n${printed}`);
    if (clean[index].errors.length === 0)
      assert.deepEqual(outputs, clean[index].outputs, `output after editing ${name}`);
  }
}
