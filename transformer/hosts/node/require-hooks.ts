import Module from 'node:module';
import { Loader, isTypeScript } from './loader.js';

interface Compilable {
  _compile(code: string, filename: string, ...rest: unknown[]): unknown;
}

/** The parts of the CommonJS loader that every such hook replaces. */
interface Internals {
  readonly prototype: Compilable;
  readonly _extensions: Record<string, (module: Compilable, filename: string) => void>;
  _resolveFilename(request: string, parent: { filename?: string | null } | null, ...rest: unknown[]): string;
}

/** Makes `require` load TypeScript. Another loader may come before or after; models are ours either way. */
export function hookRequire(): void {
  const loader = new Loader('commonjs');
  const internals = Module as unknown as Internals;
  const { _compile } = internals.prototype;
  const { _resolveFilename } = internals;

  internals.prototype._compile = function (code, filename, ...rest) {
    const compiled = isTypeScript(filename) ? loader.compileModels(filename) : undefined;
    if (compiled === undefined) return _compile.call(this, code, filename, ...rest);
    return _compile.call(this, compiled, filename, 'commonjs');
  };

  for (const extension of ['.ts', '.tsx', '.cts', '.mts']) {
    internals._extensions[extension] ??= (module, filename) =>
      void _compile.call(module, loader.compileModels(filename) ?? loader.transpile(filename), filename);
  }

  internals._resolveFilename = function (request, parent, ...rest) {
    try {
      return _resolveFilename.call(this, request, parent, ...rest);
    } catch (error) {
      const found = isTypeScript(parent?.filename) && loader.workspace.resolve(request, parent.filename);
      if (!found) throw error;
      return _resolveFilename.call(this, found, parent, ...rest);
    }
  };
}
