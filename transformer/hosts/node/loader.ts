import { writeSync } from 'node:fs';
import { dirname } from 'node:path';
import type { ModuleFormat } from '../compilers/emit-options.js';
import { oneLine, stopOn } from '../projects/message.js';
import { manifestOf } from '../projects/packages.js';
import { TYPESCRIPT } from '../projects/screening.js';
import { withInlineMap, type Output } from '../compilers/source-map.js';
import { readText } from '../projects/text-file.js';
import { Workspace, type Result } from '../projects/workspace.js';

/** Prints a result's warnings, throws its errors, and gives its output. */
export function reported(path: string, result: Result | undefined): Output | undefined {
  if (!result) return undefined;
  // On the thread of the module hooks, only a synchronous write is sure to arrive.
  if (result.warnings.length > 0) writeSync(2, result.warnings.map(oneLine).join(''));
  stopOn(path, result.errors);
  return result.output;
}

/** What Node's two module systems need in order to run TypeScript. */
export class Loader {
  readonly workspace: Workspace;

  constructor(format: ModuleFormat) {
    this.workspace = new Workspace(format, process.env.DRIZZLE_HYBRID_TSCONFIG ?? process.env.TSX_TSCONFIG_PATH);
  }

  /** A file's JavaScript if it has models. Throws its errors. */
  compileModels(path: string): string | undefined {
    const output = reported(path, this.workspace.compile(path, readText(path)));
    return output && withInlineMap(output);
  }

  /** The JavaScript of a file without models. */
  transpile(path: string): string {
    return withInlineMap(reported(path, this.workspace.transpile(path, readText(path))) as Output);
  }

  /** By the extension, then the package's `type`, then the tsconfig's `module`. */
  formatOf(path: string): ModuleFormat {
    if (/\.[cm]ts$/.test(path)) return path.endsWith('.mts') ? 'module' : 'commonjs';
    const { type } = manifestOf(dirname(path));
    return type === 'module' || type === 'commonjs' ? type : this.workspace.declaredFormat(path);
  }
}

export const isTypeScript = (path: string | null | undefined): path is string => !!path && TYPESCRIPT.test(path);
