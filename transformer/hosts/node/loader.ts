import { writeSync } from 'node:fs';
import { dirname } from 'node:path';
import type ts from 'typescript';
import { emitOptions, type ModuleFormat } from '../emit-options.js';
import { formatDiagnostics, formatWithFrame } from '../format.js';
import { transpileFile, withInlineMap } from '../output.js';
import { manifestOf } from '../packages.js';
import { TYPESCRIPT } from '../screening.js';
import { SetupError } from '../setup-error.js';
import { readText } from '../text-file.js';
import { Workspace } from '../workspace.js';

function stopOn(compiler: typeof ts, path: string, errors: readonly ts.Diagnostic[]): void {
  const frames = errors.map((error) => formatWithFrame(compiler, error));
  if (errors.length > 0) throw new SetupError(`Cannot compile ${path}.\n\n${frames.join('\n')}`);
}

/** What Node's two module systems need in order to run TypeScript. */
export class Loader {
  private readonly workspace: Workspace;

  constructor(private readonly format: ModuleFormat) {
    this.workspace = new Workspace(format, process.env.DRIZZLE_HYBRID_TSCONFIG ?? process.env.TSX_TSCONFIG_PATH);
  }

  /** A file's JavaScript if it has models. Throws its errors. */
  compileModels(path: string): string | undefined {
    const result = this.workspace.compile(path, readText(path));
    if (!result) return undefined;
    // On the thread of the module hooks, only a synchronous write is sure to arrive.
    if (result.warnings.length > 0) writeSync(2, formatDiagnostics(result.ts, result.warnings));
    stopOn(result.ts, path, result.errors);
    return result.output && withInlineMap(result.output);
  }

  /** The JavaScript of a file without models. */
  transpile(path: string): string {
    const config = this.workspace.configOf(path);
    const output = transpileFile(config, path, readText(path), this.format);
    stopOn(config.ts, path, output.errors);
    return withInlineMap(output);
  }

  /** The source that an import means to TypeScript: through `paths`, without an extension, or by its output's name. */
  resolve(specifier: string, importer: string): string | undefined {
    const { ts: compiler, parsed } = this.workspace.configOf(importer);
    const options = { ...emitOptions(compiler, parsed.options, 'module'), resolveJsonModule: true };
    const found = compiler.resolveModuleName(specifier, importer, options, compiler.sys).resolvedModule;
    return found && !/\.d\.[cm]?ts$/.test(found.resolvedFileName) ? found.resolvedFileName : undefined;
  }

  /** By the extension, then the package's `type`, then the tsconfig's `module`. */
  formatOf(path: string): ModuleFormat {
    if (/\.[cm]ts$/.test(path)) return path.endsWith('.mts') ? 'module' : 'commonjs';
    const { type } = manifestOf(dirname(path));
    if (type === 'module' || type === 'commonjs') return type;
    const { ts: compiler, parsed } = this.workspace.configOf(path);
    const { module } = parsed.options;
    return module !== undefined && /^(ES|Preserve)/.test(compiler.ModuleKind[module]) ? 'module' : 'commonjs';
  }
}

export const isTypeScript = (path: string | null | undefined): path is string => !!path && TYPESCRIPT.test(path);
