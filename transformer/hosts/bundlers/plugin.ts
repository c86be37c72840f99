import { normalize } from 'node:path';
import type { Output } from '../compilers/source-map.js';
import { framedMessage, frameOf, type Message } from '../projects/message.js';
import { Workspace } from '../projects/workspace.js';
import { compileModule } from './module.js';
import type { Options } from './options.js';

/** The part of Rollup's plugin context that is used here. Vite and Rolldown have the same. */
export interface PluginContext {
  addWatchFile(path: string): void;
  warn(log: object): void;
  error(log: object): never;
}

interface Hooks {
  readonly name: string;
  buildStart(): void;
  watchChange(changed: string): void;
  transform(this: PluginContext, code: string, id: string): (Output & { readonly moduleType: string }) | undefined;
}

function toLog(message: Message, more = ''): object {
  const { text, code, file, line, column } = message;
  return { message: text + more, pluginCode: code, id: file, loc: { file, line, column }, frame: frameOf(message) };
}

/** What the bundlers with Rollup's plugin interface share: a transform that runs before the one that strips types. */
export function createPlugin(options: Options | undefined): {
  readonly hooks: Hooks;
  readonly workspace: Workspace;
  /** The compiled files whose result depends on a file. */
  dependentsOf(file: string): string[];
} {
  const workspace = new Workspace('module', options?.tsconfig);
  const dependenciesByFile = new Map<string, readonly string[]>();
  const hooks: Hooks = {
    name: 'drizzle-hybrid',
    buildStart: () => workspace.invalidate(),
    watchChange: () => workspace.invalidate(),
    transform(code, id) {
      const result = compileModule(workspace, id, code);
      if (!result) return undefined;
      const { output, dependencies, warnings, errors } = result;
      const [path] = id.split('?');
      dependenciesByFile.set(path, dependencies);
      for (const file of dependencies) this.addWatchFile(normalize(file));
      for (const warning of warnings) this.warn(toLog(warning));
      // They stop at a module's first error, so it carries the others.
      const [first, ...others] = errors;
      if (first) this.error(toLog(first, others.map((error) => `\n\n${framedMessage(error).trimEnd()}`).join('')));
      return output && { ...output, moduleType: path.endsWith('x') ? 'jsx' : 'js' };
    },
  };
  const dependentsOf = (file: string): string[] =>
    [...dependenciesByFile].flatMap(([dependent, files]) => (files.includes(file) ? [dependent] : []));
  return { hooks, workspace, dependentsOf };
}
