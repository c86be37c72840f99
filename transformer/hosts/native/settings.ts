import { dirname, join, resolve } from 'node:path';
import type ts from 'typescript';
import type * as Sync from 'typescript-7/sync';
import type { Syntax } from '../../model/compiler.js';
import { DEFAULT_TSCONFIG, type Settings } from '../compilers/compiler.js';
import { findBase } from '../projects/packages.js';
import { readText, slashed, stampOf } from '../projects/text-file.js';
import type { Native } from './api.js';
import { fromNativeDiagnostic } from './diagnostics.js';

/** The options of 7 have the names and the numbers of 6's. */
export const toNativeOptions = (options: ts.CompilerOptions): Sync.RawCompilerOptions =>
  options as Sync.RawCompilerOptions;
export const fromNativeOptions = (options: Sync.CompilerOptions): ts.CompilerOptions => options as ts.CompilerOptions;

interface Json {
  readonly extends?: string | readonly string[];
  readonly include?: readonly string[];
  readonly files?: readonly string[];
  readonly compilerOptions?: { readonly plugins?: ts.CompilerOptions['plugins'] };
}

/** A tsconfig and those that it extends, the one that counts most first. 7 does not tell which they are. */
function lineOf(native: Native, path: string, found = new Map<string, Json>()): Map<string, Json> {
  const json = (native.api.readConfigFile(path).config ?? {}) as Json;
  found.set(path, json);
  for (const name of [json.extends ?? []].flat().reverse()) {
    const base = typeof name === 'string' ? findBase(name, path) : undefined;
    if (base && !found.has(base)) lineOf(native, base, found);
  }
  return found;
}

export const tsconfigAt = (path: string): string =>
  path.endsWith('.json') ? path : slashed(join(path, 'tsconfig.json'));

export function readNativeSettings(native: Native, syntax: Syntax, folder: string, path?: string): Settings {
  const { api } = native;
  const parsed = path
    ? api.parseConfigFile(path)
    : api.parseJsonConfigFileContent(DEFAULT_TSCONFIG, { configDirectory: folder });
  const line = path ? lineOf(native, path) : new Map<string, Json>();
  const { files, include = files ? [] : ['.'] } = (parsed.raw ?? {}) as Json;
  const rootOf = (pattern: string): string => {
    const fixed = resolve(folder, pattern.replace(/[^/]*[*?].*/, ''));
    return slashed(stampOf(fixed) ? dirname(fixed) : fixed);
  };
  const fileOf = (name: string | undefined): ts.SourceFile | undefined =>
    name && stampOf(name) ? syntax.createSourceFile(name, readText(name), syntax.ScriptTarget.JSON) : undefined;
  // Of an entry in `plugins`, 7 keeps only the name.
  const plugins = [...line.values()].map((json) => json.compilerOptions?.plugins).find(Array.isArray);
  return {
    options: { ...fromNativeOptions(parsed.options), plugins },
    fileNames: parsed.fileNames,
    references: (parsed.projectReferences ?? []).map((reference) => tsconfigAt(reference.path)),
    roots: Array.isArray(include) ? [...new Set(include.filter((one) => typeof one === 'string').map(rootOf))] : [],
    files: [...line.keys()],
    errors: parsed.errors.map((error) => fromNativeDiagnostic(native, error, fileOf(error.fileName))),
  };
}
