import type ts from 'typescript';
import type { Syntax } from '../../model/compiler.js';
import type { Context } from '../../model/context.js';
import type { ModuleFormat } from './emit-options.js';
import type { Output } from './source-map.js';

/** A tsconfig as a compiler has read it. */
export interface Settings {
  readonly options: ts.CompilerOptions;
  readonly fileNames: readonly string[];
  /** The tsconfigs that it references. */
  readonly references: readonly string[];
  /** The folders in which a new file can join it. */
  readonly roots: readonly string[];
  /** This file and those that it extends. */
  readonly files: readonly string[];
  readonly errors: readonly ts.Diagnostic[];
}

export interface Transpiled {
  readonly output: Output;
  readonly errors: readonly ts.DiagnosticWithLocation[];
}

/** What a program is made from. */
export interface ProgramSpec {
  readonly rootNames: readonly string[];
  readonly options: ts.CompilerOptions;
  readonly references: readonly string[];
  /** Text that stands in place of files' own. */
  readonly overlays: ReadonlyMap<string, string>;
  readonly format?: ModuleFormat;
}

/** One state of a project's files. */
export interface Loaded {
  readonly context: Context;
  /** Each of its files, with the stamp that it had when it was read. */
  readonly stamps: ReadonlyMap<string, string>;
  /** A file as JavaScript, with its models compiled. */
  emit(file: ts.SourceFile): Output;
}

/** The project's own TypeScript: one up to 6 in classic/, or 7 in native/. */
export interface Compiler {
  readonly ts: Syntax;
  /** Without a path, the settings for files that have no tsconfig. */
  readSettings(folder: string, path?: string): Settings;
  /** A project's options, changed so that one file can be emitted to memory, in the format that a host needs. */
  emitOptions(options: ts.CompilerOptions, format: ModuleFormat): ts.CompilerOptions;
  /** Gives a function that makes a project's programs, each in place of the one before and with what it can reuse. */
  loader(): (spec: ProgramSpec) => Loaded;
  /** A file without models as JavaScript. It needs no program. */
  transpile(name: string, text: string, options: ts.CompilerOptions): Transpiled;
  /** The file that an import means. */
  resolve(specifier: string, importer: string, options: ts.CompilerOptions): string | undefined;
  /** Runs `tsc` with these arguments and hybrids compiled. Gives its exit code, or nothing if it is watching. */
  build(args: readonly string[]): Promise<number | undefined>;
}

export const DEFAULT_TSCONFIG = { compilerOptions: { strict: true }, files: [] };
