import type ts from 'typescript';
import { createTransformer } from '../emit/transform.js';
import type { Context } from '../model/context.js';
import type { Config } from './config.js';
import { emitOptions, type ModuleFormat } from './emit-options.js';
import { SetupError } from './setup-error.js';
import type { Output, SourceMap } from './source-map.js';

function toOutput(name: string, code: string, map: string): Output {
  const { version, sourcesContent, names, mappings } = JSON.parse(map) as SourceMap;
  return {
    code: code.replace(/\/\/# sourceMappingURL=.*$/, ''),
    map: { version, sources: [name], sourcesContent, names, mappings },
  };
}

/** Tells `emit` to leave out declarations. TypeScript 4.9 takes it as false, and emits both. */
const JAVASCRIPT_ONLY = 0 as unknown as boolean;

/** A file of the program as JavaScript, with its models compiled. */
export function emitFile(context: Context, file: ts.SourceFile): Output {
  let code: string | undefined;
  let map: string | undefined;
  const write: ts.WriteFileCallback = (name, text) => {
    if (/\.[cm]?jsx?$/.test(name)) code = text;
    if (/\.[cm]?jsx?\.map$/.test(name)) map = text;
  };
  context.program.emit(file, write, undefined, JAVASCRIPT_ONLY, { before: [createTransformer(context)] });
  if (code === undefined || map === undefined)
    throw new SetupError(`TypeScript emitted nothing for ${file.fileName}. Add it to "include" in its tsconfig.`);
  return toOutput(file.fileName, code, map);
}

/** A file without models as JavaScript. It needs no program. */
export function transpileFile(
  { ts: compiler, parsed }: Config,
  name: string,
  text: string,
  format: ModuleFormat,
): Output & { readonly errors: readonly ts.Diagnostic[] } {
  const compilerOptions = emitOptions(compiler, parsed.options, format);
  const result = compiler.transpileModule(text, { fileName: name, compilerOptions, reportDiagnostics: true });
  const errors = (result.diagnostics ?? []).filter(({ file }) => file?.text === text);
  return { ...toOutput(name, result.outputText, result.sourceMapText as string), errors };
}
