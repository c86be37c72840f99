import { resolve } from 'node:path';
import { Cache, type Computed } from '../cache/store.js';
import type * as Heavy from './compilation.js';
import type { ModuleFormat } from '../compilers/emit-options.js';
import type { Message } from './message.js';
import { mayConcernUs } from './screening.js';
import type { Output } from '../compilers/source-map.js';
import { slashed } from './text-file.js';

export interface Result {
  /** Missing if the file has errors, or no models. */
  readonly output?: Output;
  readonly errors: readonly Message[];
  readonly warnings: readonly Message[];
  /** A change to one of these files can change the result. */
  readonly dependencies: readonly string[];
}

/**
 * Compiles files one by one, for a host that is handed them so. It answers from the cache where it can, and loads
 * TypeScript and the analysis only where it cannot.
 */
export class Workspace {
  private readonly cache = new Cache();
  private loaded?: Heavy.Compilation;

  constructor(
    private readonly format: ModuleFormat,
    private readonly tsconfig?: string,
  ) {}

  /** Says that files may have changed. The disk is looked at when the next file is compiled. */
  invalidate(): void {
    this.cache.invalidate();
    this.loaded?.invalidate();
  }

  /** Gives nothing for a file that is no concern of ours, and starts no program for it. */
  compile(path: string, text: string): Result | undefined {
    return mayConcernUs(path, text)
      ? this.cached(path, 'compile', text, (it, name) => it.compile(name, text))
      : undefined;
  }

  /** The JavaScript of a file without models, for a host that has no compiler of its own. */
  transpile(path: string, text: string): Result & { readonly output: Output } {
    return this.cached(path, 'transpile', text, (it, name) => it.transpile(name, text));
  }

  /** The source that an import means to TypeScript: through `paths`, without an extension, or by its output's name. */
  resolve(specifier: string, importer: string): string | undefined {
    return this.cached(importer, `resolve ${specifier}`, '', (it, name) => it.resolve(specifier, name));
  }

  /** The format that a file's tsconfig asks for. */
  declaredFormat(path: string): ModuleFormat {
    return this.cached(path, 'format', '', (it, name) => it.declaredFormat(name));
  }

  hasDecorators(path: string, text: string): boolean {
    return this.compilation.syntaxOf(slashed(path), text).hasDecorators;
  }

  private cached<T>(
    path: string,
    what: string,
    text: string,
    compute: (it: Heavy.Compilation, name: string) => Computed<T>,
  ): T {
    const settings = [what, this.format, this.tsconfig && resolve(this.tsconfig)].join(' ');
    return this.cache.get(path, settings, text, () => compute(this.compilation, slashed(path)));
  }

  private get compilation(): Heavy.Compilation {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const { Compilation } = require('./compilation.js') as typeof Heavy;
    return (this.loaded ??= new Compilation(this.format, this.tsconfig, this.cache.answer));
  }
}
