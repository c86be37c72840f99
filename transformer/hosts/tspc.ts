import type ts from 'typescript';
import type { PluginOptions } from '../diagnostics/suppression.js';
import { warningPrinter } from './compilers/format.js';
import { patchProgram } from './classic/patch-program.js';
import { type Extras, plainEntry } from './classic/plain-entry.js';
import { SetupError } from './setup-error.js';

/** `drizzle-hybrid/transformer`, as ts-patch calls an entry with `transformProgram`. */
function transformer(
  program: ts.Program,
  host: ts.CompilerHost | undefined,
  options: PluginOptions,
  extras: Extras,
): ts.Program;
/** As ttypescript calls any entry, and ts-patch one without `transformProgram`. */
function transformer(program: ts.Program, options: PluginOptions, extras: Extras): ts.TransformerFactory<ts.SourceFile>;
function transformer(program: ts.Program, ...rest: unknown[]): ts.Program | ts.TransformerFactory<ts.SourceFile> {
  const [options, extras] = rest.slice(-2) as [PluginOptions, Extras | undefined];
  if (!extras?.ts) {
    throw new SetupError(
      'The transformer was called without the compiler. Leave "type" out of its tsconfig entry, ' +
        'or call it as transformer(program, {}, { ts }).',
    );
  }
  const onWarning = warningPrinter(extras.ts, options);
  if (rest.length === 2) return plainEntry(program, extras, onWarning);
  patchProgram(extras.ts, program, onWarning);
  return program;
}

export = Object.assign(transformer, { default: transformer });
