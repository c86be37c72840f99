import { dirname, join } from 'node:path';
import type ts from 'typescript';
import type { PluginOptions } from '../../diagnostics/suppression.js';
import type { Compiler, Settings } from '../compilers/compiler.js';
import { formatDiagnostics } from '../compilers/format.js';
import { loadCompiler } from '../compilers/load-compiler.js';
import { SetupError } from '../setup-error.js';
import { slashed, stampOf } from './text-file.js';

/** A tsconfig, read with the compiler that its project has. */
export interface Config extends Settings {
  readonly compiler: Compiler;
  readonly path: string;
  readonly includes: ReadonlySet<string>;
}

/** Errors that leave the options right: no inputs, and an option or a value that only another compiler knows. */
const HARMLESS = new Set([18002, 18003, 5023, 5025, 6046]);

function configOf(folder: string, path?: string): Config {
  const compiler = loadCompiler(folder);
  const settings = compiler.readSettings(folder, path);
  return {
    ...settings,
    compiler,
    path: path ?? slashed(join(folder, 'tsconfig.json')),
    includes: new Set(settings.fileNames),
  };
}

/** Its faults stop it, unless there is a `report` to give them to. */
export function readConfig(path: string, report?: (faults: string) => void): Config {
  if (!stampOf(path)) throw new SetupError(`Cannot read ${path}.`);
  const config = configOf(dirname(path), path);
  const errors = config.errors.filter(({ code }) => !HARMLESS.has(code));
  if (errors.length === 0) return config;
  const faults = formatDiagnostics(config.compiler.ts, errors).trimEnd();
  if (!report) throw new SetupError(`${path} has errors.\n${faults}`);
  report(faults);
  return config;
}

/** For files that have no tsconfig. */
export const defaultConfig = (folder: string): Config => configOf(folder);

/** A config, then those that it references, however deep. */
export function withReferences(config: Config, read: (path: string) => Config = readConfig): Config[] {
  const found = new Map([[config.path, config]]);
  for (const { references } of found.values())
    for (const path of references) if (!found.has(path)) found.set(path, read(path));
  return [...found.values()];
}

export const PLUGIN_ENTRY = {
  name: 'drizzle-hybrid/language-service',
  transform: 'drizzle-hybrid/transformer',
  transformProgram: true,
};

export function isOurEntry(entry: unknown): boolean {
  const { name, transform } = (entry ?? {}) as Partial<typeof PLUGIN_ENTRY>;
  return name === PLUGIN_ENTRY.name || transform === PLUGIN_ENTRY.transform;
}

/** The settings of our entry in `plugins`. */
export function pluginOptionsOf({ plugins }: ts.CompilerOptions): PluginOptions {
  return Object.assign({}, ...((plugins ?? []) as unknown[]).filter(isOurEntry)) as PluginOptions;
}
