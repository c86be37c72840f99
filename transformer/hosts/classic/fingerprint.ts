import { createHash } from 'node:crypto';
import type ts from 'typescript';
import { byObject } from '../../../runtime/remember.js';
import type { Program } from '../../model/compiler.js';
import { type Context, perProgram } from '../../model/context.js';
import { dependenciesOf, importsOf, isOwn } from '../projects/dependencies.js';
import { manifestOf } from '../projects/packages.js';

const hashOf = (parts: Iterable<string>): string =>
  createHash('sha256')
    .update([...parts].join('\0'))
    .digest('hex');

/** A watcher keeps the files that have not changed, so each is hashed once. */
export const hashOfText = byObject((file: ts.SourceFile): string => hashOf([file.text]));

/** An installed file, with all that it imports. */
const hashOfInstalled = perProgram((context, entry: ts.SourceFile): string => {
  const found = new Set([entry]);
  for (const next of found) for (const imported of importsOf(context, next)) found.add(imported);
  return hashOf([...found].map(hashOfText));
});

/** The options that say what types mean. TypeScript does not emit again when one of them changes. */
const TYPE_OPTIONS = /^(strict|noImplicit|noUnchecked|exactOptional|useUnknown|lib$)/;

const hashOfSettings = perProgram((_context, program: Program): string => {
  const options = Object.entries(program.getCompilerOptions()).filter(([name]) => TYPE_OPTIONS.test(name));
  return hashOf([String(manifestOf(__dirname).version), JSON.stringify(options.sort())]);
});

/** Changes with anything that a file's compiled models can depend on: sources, packages, options and this compiler. */
export function fingerprintOf(context: Context, file: ts.SourceFile): string {
  const own = [file, ...dependenciesOf(context, file)];
  const installed = new Set(own.flatMap((source) => importsOf(context, source).filter((to) => !isOwn(context, to))));
  return hashOf([
    hashOfSettings(context, context.program),
    ...own.map(hashOfText),
    ...[...installed].map((entry) => hashOfInstalled(context, entry)),
  ]);
}
