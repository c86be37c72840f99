// The fixtures of fixtures/everyday/, compiled once. The benchmark counts them, and the tests run them.
import { compileForDialects } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { once } from '../support/session.mjs';

export const sources = readFiles('fixtures/everyday');

export const programs = once(() =>
  compileForDialects(sources, { allowErrors: true, plugin: { ignore: ['ascii-case-mapping'] } }),
);

/** The hybrids of a file, each as `Class.name`. */
export function hybridsIn(path) {
  return sources[path]
    .split(/^export class /m)
    .slice(1)
    .flatMap((text) =>
      [...text.matchAll(/@hybrid\s+(?:get )?(\w+)/g)].map(([, name]) => `${/\w+/.exec(text)}.${name}`),
    );
}

/** The names of the hybrids that are refused on a dialect, in any file. */
export function refusedOn(dialect) {
  const errors = programs()[dialect].diagnostics.filter(({ category }) => category === 'error');
  return new Set(errors.map(({ message }) => /^Hybrid '(\w+)'/.exec(message)?.[1] ?? message));
}
