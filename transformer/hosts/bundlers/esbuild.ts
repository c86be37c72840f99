import { relative, resolve } from 'node:path';
import type { OnLoadResult, PartialMessage } from 'esbuild';
import type ts from 'typescript';
import { createEsbuildPlugin } from 'unplugin';
import { withInlineMap } from '../output.js';
import { readText } from '../text-file.js';
import { Workspace } from '../workspace.js';
import { toMessage } from './message.js';
import { isOnDisk } from './module.js';
import type { Options } from './options.js';

/** esbuild counts columns in bytes. */
function toEsbuild(compiler: typeof ts, diagnostic: ts.DiagnosticWithLocation, folder: string): PartialMessage {
  const { text, code, file, line, column, length, lineText } = toMessage(compiler, diagnostic);
  const bytes = (start: number, end: number): number => Buffer.byteLength(lineText.slice(start, end));
  const span = { column: bytes(0, column), length: bytes(column, column + length) };
  return { id: code, text, location: { file: relative(folder, file), line, lineText, ...span } };
}

function load(workspace: Workspace, path: string, folder: string): OnLoadResult | undefined {
  if (!isOnDisk(path)) return undefined;
  const result = workspace.compile(path, readText(path));
  if (!result) return undefined;
  const { ts: compiler, output, errors, warnings } = result;
  return {
    ...(output && { contents: withInlineMap(output), loader: path.endsWith('x') ? 'jsx' : 'js' }),
    errors: errors.map((error) => toEsbuild(compiler, error, folder)),
    warnings: warnings.map((warning) => toEsbuild(compiler, warning, folder)),
    watchFiles: [path, ...result.dependencies()],
  };
}

// It has its own `onLoad`, because a message that goes through unplugin's transform loses its line of source.
const create = createEsbuildPlugin<Options | undefined, false>((options) => ({
  name: 'drizzle-hybrid',
  esbuild: {
    setup(build) {
      const { absWorkingDir = process.cwd(), tsconfig } = build.initialOptions;
      const workspace = new Workspace('module', options?.tsconfig ?? (tsconfig && resolve(absWorkingDir, tsconfig)));
      build.onStart(() => workspace.invalidate());
      build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: 'file' }, ({ path }) =>
        load(workspace, path, absWorkingDir),
      );
    },
  },
}));

/**
 * Compiles hybrids in esbuild. It goes before any other plugin that loads TypeScript.
 *
 * @example
 * await esbuild.build({ entryPoints: ['src/main.ts'], bundle: true, plugins: [drizzleHybrid()] });
 */
const drizzleHybrid = (options?: Options): { name: string; setup(build: unknown): void } => create(options);

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
