// ts-loader checks the types of what it is given, and of the files that import it, so it must get the source. This loader
// runs right after it, and replaces its output with the compiled models.
import type { Output } from '../compilers/source-map.js';

/** By loader context, which is one object for all the loaders of a module. */
export const pending = new WeakMap<object, Output>();

interface LoaderContext {
  callback(error: null, code: string, map?: unknown): void;
}

export default function afterTsLoader(this: LoaderContext, code: string, map?: unknown): void {
  const output = pending.get(this) ?? { code, map };
  this.callback(null, output.code, output.map);
}
