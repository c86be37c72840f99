import { relative, resolve } from 'node:path';
import type { OnLoadResult, PartialMessage, PluginBuild } from 'esbuild';
import type { Message } from '../projects/message.js';
import { withInlineMap } from '../compilers/source-map.js';
import { readText } from '../projects/text-file.js';
import { Workspace } from '../projects/workspace.js';
import { isOnDisk } from './module.js';
import type { Options } from './options.js';

/** esbuild counts columns in bytes. */
function toEsbuild({ text, code, file, line, column, length, lineText }: Message, folder: string): PartialMessage {
  const bytes = (start: number, end: number): number => Buffer.byteLength(lineText.slice(start, end));
  const span = { column: bytes(0, column), length: bytes(column, column + length) };
  return { id: code, text, location: { file: relative(folder, file), line, lineText, ...span } };
}

function load(workspace: Workspace, path: string, folder: string): OnLoadResult | undefined {
  const result = isOnDisk(path) && workspace.compile(path, readText(path));
  if (!result) return undefined;
  const { output, errors, warnings, dependencies } = result;
  return {
    ...(output && { contents: withInlineMap(output), loader: path.endsWith('x') ? 'jsx' : 'js' }),
    errors: errors.map((error) => toEsbuild(error, folder)),
    warnings: warnings.map((warning) => toEsbuild(warning, folder)),
    watchFiles: [path, ...dependencies],
  };
}

function setUp(build: PluginBuild, options: Options | undefined): void {
  const { absWorkingDir = process.cwd(), tsconfig } = build.initialOptions;
  const workspace = new Workspace('module', options?.tsconfig ?? (tsconfig && resolve(absWorkingDir, tsconfig)));
  build.onStart(() => workspace.invalidate());
  build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: 'file' }, ({ path }) => load(workspace, path, absWorkingDir));
}

/**
 * Compiles hybrids in esbuild and tsup. It goes before any other plugin that loads TypeScript.
 *
 * @example
 * await esbuild.build({ entryPoints: ['src/main.ts'], bundle: true, plugins: [drizzleHybrid()] });
 */
function drizzleHybrid(options?: Options): { name: string; setup(build: unknown): void } {
  return {
    name: 'drizzle-hybrid',
    setup: (build) => setUp(build as PluginBuild, options),
  };
}

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
