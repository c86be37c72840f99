import { dirname, join } from 'node:path';
import type ts from 'typescript';
import type { PluginOptions } from '../diagnostics/suppression.js';
import { loadCompiler } from './compiler.js';
import { formatDiagnostics } from './format.js';
import { SetupError } from './setup-error.js';
import { slashed } from './text-file.js';

/** A tsconfig, read with the compiler that its project has. */
export interface Config {
  readonly ts: typeof ts;
  readonly path: string;
  readonly parsed: ts.ParsedCommandLine;
  /** This file and those that it extends. */
  readonly files: readonly string[];
  readonly includes: ReadonlySet<string>;
}

/** Errors that leave the options right: no inputs, and an option or a value that only a later compiler knows. */
const HARMLESS = new Set([18002, 18003, 5023, 5025, 6046]);

export function readConfig(path: string): Config {
  const compiler = loadCompiler(dirname(path));
  const text = compiler.sys.readFile(path);
  if (text === undefined) throw new SetupError(`Cannot read ${path}.`);
  const source = compiler.parseJsonText(path, text) as ts.TsConfigSourceFile;
  const parsed = compiler.parseJsonSourceFileConfigFileContent(source, compiler.sys, dirname(path), undefined, path);
  const errors = compiler.getConfigFileParsingDiagnostics(parsed).filter(({ code }) => !HARMLESS.has(code));
  if (errors.length > 0) throw new SetupError(`${path} has errors.\n${formatDiagnostics(compiler, errors).trimEnd()}`);
  const files = [path, ...(source.extendedSourceFiles ?? [])];
  return { ts: compiler, path, parsed, files, includes: new Set(parsed.fileNames) };
}

/** For files that have no tsconfig. */
export function defaultConfig(folder: string): Config {
  const compiler = loadCompiler(folder);
  const json = { compilerOptions: { strict: true }, files: [] };
  const parsed = compiler.parseJsonConfigFileContent(json, compiler.sys, folder);
  return { ts: compiler, path: slashed(join(folder, 'tsconfig.json')), parsed, files: [], includes: new Set() };
}

/** A config, then those that it references, however deep. */
export function withReferences(config: Config, read = readConfig): Config[] {
  const found = new Map([[config.path, config]]);
  for (const { ts: compiler, parsed } of found.values()) {
    for (const reference of parsed.projectReferences ?? []) {
      const path = compiler.resolveProjectReferencePath(reference);
      if (!found.has(path)) found.set(path, read(path));
    }
  }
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
