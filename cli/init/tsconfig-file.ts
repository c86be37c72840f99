// Reads a tsconfig without a compiler, since `init` runs before the project has one that it can use.
import type { ParseError } from 'jsonc-parser';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { findBase } from '../../transformer/hosts/projects/packages.js';
import { SetupError } from '../../transformer/hosts/setup-error.js';
import { decode, type TextFile } from '../../transformer/hosts/projects/text-file.js';
import { parse, printParseErrorCode } from '../../vendor/jsonc-parser.js';
import { shown } from '../paths.js';

export interface CompilerSettings {
  readonly plugins?: unknown;
  readonly noEmit?: boolean;
  readonly emitDeclarationOnly?: boolean;
  readonly strict?: boolean;
  readonly strictNullChecks?: boolean;
  readonly experimentalDecorators?: boolean;
}

interface Json {
  readonly extends?: string | readonly string[];
  readonly compilerOptions?: CompilerSettings;
  readonly files?: readonly string[];
  readonly include?: readonly string[];
  readonly references?: readonly { readonly path: string }[];
}

export interface TsconfigFile extends TextFile {
  readonly path: string;
  readonly json: Json;
}

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null && !Array.isArray(value);

export function readTsconfig(path: string): TsconfigFile {
  if (!existsSync(path)) throw new SetupError(`${shown(path)} does not exist.`);
  const bytes = readFileSync(path);
  const file = decode(bytes);
  // Writing it back would lose the bytes that could not be read.
  if (!file.encode(file.text).equals(bytes)) throw new SetupError(`${shown(path)} is not in UTF-8. Save it as UTF-8.`);
  const errors: ParseError[] = [];
  const json = (parse(file.text, errors, { allowTrailingComma: true, allowEmptyContent: true }) ?? {}) as Json;
  if (errors.length > 0) {
    const line = file.text.slice(0, errors[0].offset).split('\n').length;
    throw new SetupError(`${shown(path)}:${line} is not valid JSON (${printParseErrorCode(errors[0].error)}).`);
  }
  if (!isObject(json) || !isObject(json.compilerOptions ?? {}))
    throw new SetupError(`${shown(path)} must hold an object, and so must its "compilerOptions".`);
  if (!Array.isArray(json.compilerOptions?.plugins ?? []))
    throw new SetupError(`"plugins" in ${shown(path)} must be an array.`);
  return { ...file, path, json };
}

function resolveBase(name: string, from: string): string {
  const found = findBase(name, from);
  if (found) return found;
  throw new SetupError(`${shown(from)} extends '${name}', which cannot be found. Install it, or correct the path.`);
}

/** A tsconfig's compiler options, with those that it inherits. */
export function optionsOf({ path, json }: TsconfigFile, trail: readonly string[] = []): CompilerSettings {
  if (trail.includes(path)) throw new SetupError(`${shown(path)} extends itself.`);
  const bases = [json.extends ?? []].flat().map((name) => readTsconfig(resolveBase(name, path)));
  return Object.assign(
    {},
    ...bases.map((base) => optionsOf(base, [...trail, path])),
    json.compilerOptions,
  ) as CompilerSettings;
}

/** The tsconfigs that compile something: this one, or, if it only lists references, those. */
export function compiling(file: TsconfigFile, trail: readonly string[] = []): TsconfigFile[] {
  const { files, include, references = [] } = file.json;
  const isSolution = references.length > 0 && (files ?? include) !== undefined && !files?.length && !include?.length;
  if (!isSolution) return [file];
  return references
    .map(({ path }) => resolve(dirname(file.path), path))
    .map((path) => (statSync(path, { throwIfNoEntry: false })?.isFile() ? path : join(path, 'tsconfig.json')))
    .filter((path) => !trail.includes(path))
    .flatMap((path) => compiling(readTsconfig(path), [...trail, file.path]));
}
