import type ts from 'typescript';
import { classicTransformer } from '../../emit/transform.js';
import type { ClassicContext } from '../../model/context.js';
import type { Transpiled } from '../compilers/compiler.js';
import { type Output, toOutput } from '../compilers/source-map.js';

/** Tells `emit` to leave out declarations. TypeScript 4.9 takes it as false, and emits both. */
const JAVASCRIPT_ONLY = 0 as unknown as boolean;

/** A file of the program as JavaScript, with its models compiled. */
export function emitFile(context: ClassicContext, file: ts.SourceFile): Output {
  let code: string | undefined;
  let map: string | undefined;
  const write: ts.WriteFileCallback = (name, text) => {
    if (/\.[cm]?jsx?$/.test(name)) code = text;
    if (/\.[cm]?jsx?\.map$/.test(name)) map = text;
  };
  context.program.emit(file, write, undefined, JAVASCRIPT_ONLY, { before: [classicTransformer(context)] });
  return toOutput(file.fileName, code, map);
}

/** A file without models as JavaScript. It needs no program. */
export function transpileFile(
  compiler: typeof ts,
  name: string,
  text: string,
  compilerOptions: ts.CompilerOptions,
): Transpiled {
  const result = compiler.transpileModule(text, { fileName: name, compilerOptions, reportDiagnostics: true });
  const errors = (result.diagnostics ?? []).filter(({ file }) => file?.text === text) as ts.DiagnosticWithLocation[];
  return { output: toOutput(name, result.outputText, result.sourceMapText), errors };
}
