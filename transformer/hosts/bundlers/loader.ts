import { normalize } from 'node:path';
import { withInlineMap } from '../compilers/source-map.js';
import { framedMessage, type Message } from '../projects/message.js';
import { mayConcernUs } from '../projects/screening.js';
import { isInstalled } from '../projects/text-file.js';
import { Workspace } from '../projects/workspace.js';
import { pending } from './after-ts-loader.js';
import { AFTER_TS_LOADER, isLoader } from './loader-rule.js';
import { compileModule } from './module.js';
import type { Options } from './options.js';

/** The part of webpack's loader context that is used here. Turbopack and Rspack have the same. */
interface LoaderContext {
  readonly resource: string;
  readonly resourcePath: string;
  readonly loaders?: readonly { readonly path: string }[];
  readonly _compilation?: object;
  getOptions(): Options;
  addDependency(path: string): void;
  emitWarning(warning: Error): void;
  callback(error: Error | null, code?: string, map?: unknown): void;
}

const workspaces = new Map<string | undefined, Workspace>();
const seenBuilds = new WeakSet<object>();

function workspaceFor(context: LoaderContext): Workspace {
  const { tsconfig } = context.getOptions();
  if (!workspaces.has(tsconfig)) workspaces.set(tsconfig, new Workspace('module', tsconfig));
  // A loader is not told when a build starts. Turbopack does not even say which build this is.
  const build = context._compilation ?? {};
  if (!seenBuilds.has(build)) for (const workspace of workspaces.values()) workspace.invalidate();
  seenBuilds.add(build);
  return workspaces.get(tsconfig) as Workspace;
}

function asError(messages: readonly Message[]): Error {
  const text = messages.map(framedMessage).join('\n');
  return Object.assign(new Error(text), { stack: text, hideStack: true });
}

/**
 * Compiles hybrids, as a loader for webpack, Rspack or Turbopack. It must get the source, before any other loader.
 *
 * @example
 * export default { module: { rules: [{ test: /\.tsx?$/, enforce: 'pre', loader: 'drizzle-hybrid/loader' }] } };
 */
function loader(this: LoaderContext, source: string, map?: unknown): void {
  // The text of a file in UTF-16 arrives garbled, with zeros.
  const isOurs = source.includes('\0') || mayConcernUs(this.resourcePath, source);
  const result = isOurs && compileModule(workspaceFor(this), this.resource ?? this.resourcePath, source);
  if (!result) return this.callback(null, source, map);
  const { output, errors, warnings, dependencies } = result;
  for (const file of dependencies) if (!isInstalled(file)) this.addDependency(normalize(file));
  for (const warning of warnings) this.emitWarning(asError([warning]));
  if (errors.length > 0) return this.callback(asError(errors));

  const others = (this.loaders ?? []).map(({ path }) => path);
  if (output && others.includes(AFTER_TS_LOADER)) pending.set(this, output);
  if (!output || pending.has(this)) return this.callback(null, source, map);
  // esbuild-loader drops the source map that it is handed, but reads one that is in the code.
  if (others.some((path) => isLoader(path, 'esbuild-loader'))) return this.callback(null, withInlineMap(output));
  this.callback(null, output.code, output.map);
}

export = Object.assign(loader, { default: loader });
