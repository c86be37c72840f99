import { normalize } from 'node:path';
import type ts from 'typescript';
import type { UnpluginBuildContext, UnpluginContext, UnpluginMessage, UnpluginOptions } from 'unplugin';
import { formatWithFrame } from '../format.js';
import type { Output } from '../output.js';
import { Workspace, type Result } from '../workspace.js';
import { toMessage } from './message.js';
import { compileModule, fileOf } from './module.js';
import type { Options } from './options.js';

/** What differs between bundlers. */
export interface Host {
  report(context: UnpluginContext, result: Result): void;
  handOver(context: UnpluginBuildContext, output: Output): Output | string | undefined;
}

function toLog(compiler: typeof ts, diagnostic: ts.DiagnosticWithLocation, more = ''): UnpluginMessage {
  const { text, code, file, line, column, length, lineText } = toMessage(compiler, diagnostic);
  const marks = `${lineText.slice(0, column).replace(/[^\t]/g, ' ')}${'^'.repeat(Math.max(length, 1))}`;
  const frame = `${line} | ${lineText}\n${' '.repeat(String(line).length)} | ${marks}`;
  const log = { message: text + more, pluginCode: code, id: file, loc: { file, line, column }, frame };
  return log;
}

/** Rollup and Vite stop at a module's first error, so it carries the others. */
const report: Host['report'] = (context, { ts: compiler, warnings, errors: [first, ...others] }) => {
  for (const warning of warnings) context.warn(toLog(compiler, warning));
  const more = others.map((error) => `\n\n${formatWithFrame(compiler, error).trimEnd()}`).join('');
  if (first) context.error(toLog(compiler, first, more));
};

const rollupLike: Host = { report, handOver: (_, output) => output };

/** What the bundlers share: a transform that runs before the one that strips types. */
export function createPlugin(
  options: Options | undefined,
  host: Host = rollupLike,
): {
  readonly hooks: UnpluginOptions;
  readonly workspace: Workspace;
  /** The compiled files whose result depends on a file. */
  dependentsOf(file: string): string[];
} {
  const workspace = new Workspace('module', options?.tsconfig);
  const dependencies = new Map<string, readonly string[]>();
  const hooks: UnpluginOptions = {
    name: 'drizzle-hybrid',
    enforce: 'pre',
    buildStart: () => workspace.invalidate(),
    watchChange: () => workspace.invalidate(),
    transformInclude: (id) => fileOf(id) !== undefined,
    transform(code, id) {
      const result = compileModule(workspace, id, code);
      if (!result) return undefined;
      const files = result.dependencies();
      dependencies.set(id.split('?')[0], files);
      for (const file of files) this.addWatchFile(normalize(file));
      host.report(this, result);
      return result.output && host.handOver(this, result.output);
    },
  };
  const dependentsOf = (file: string): string[] =>
    [...dependencies].flatMap(([dependent, files]) => (files.includes(file) ? [dependent] : []));
  return { hooks, workspace, dependentsOf };
}
