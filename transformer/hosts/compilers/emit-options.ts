import type ts from 'typescript';

export type ModuleFormat = 'module' | 'commonjs';

type Enums = Pick<typeof ts, 'ModuleKind' | 'ModuleResolutionKind' | 'ScriptTarget'>;

const RESET: ts.CompilerOptions = {
  noEmit: false,
  noEmitOnError: false,
  emitDeclarationOnly: false,
  outFile: undefined,
  emitBOM: false,
  importHelpers: false,
  noEmitHelpers: false,
  // The host resolves imports, and reads the comments that are meant for it.
  rewriteRelativeImportExtensions: false,
  removeComments: false,
  // Files that are compiled one at a time import them as values.
  preserveConstEnums: true,
  sourceMap: true,
  inlineSources: true,
  inlineSourceMap: false,
  sourceRoot: undefined,
  mapRoot: undefined,
};

function moduleOptions(
  compiler: Enums,
  options: ts.CompilerOptions,
  format: ModuleFormat,
  setsFormats: boolean,
): ts.CompilerOptions {
  const { ModuleKind, ModuleResolutionKind } = compiler;
  const { module = ModuleKind.CommonJS, customConditions = [] } = options;
  const forNode = module >= ModuleKind.Node16 && module <= ModuleKind.NodeNext;
  if (forNode && format === 'commonjs' && setsFormats) return {};
  return {
    module: format === 'commonjs' ? ModuleKind.CommonJS : (ModuleKind.Preserve ?? ModuleKind.ESNext),
    // It finds whatever the other modes find, and goes with either format.
    moduleResolution: ModuleResolutionKind.Bundler ?? ModuleResolutionKind.NodeJs,
    customConditions: forNode ? [...customConditions, 'node'] : customConditions,
  };
}

/** See `Compiler`. `setsFormats` says whether its programs can make a file CommonJS whatever its package says. */
export function emitOptions(
  compiler: Enums,
  options: ts.CompilerOptions,
  format: ModuleFormat,
  setsFormats: boolean,
): ts.CompilerOptions {
  const { ES2015, ES2022, ESNext } = compiler.ScriptTarget;
  const { target, lib } = options;
  // ES5 cannot extend a class, and ESNext keeps syntax that Node does not run.
  const runnable = target !== undefined && target >= ES2015 && target < ESNext;
  return {
    ...options,
    ...RESET,
    ...moduleOptions(compiler, options, format, setsFormats),
    ...(!runnable && { target: ES2022, lib: lib ?? ['lib.esnext.full.d.ts'] }),
    // Nothing is written. Without it, a JavaScript source would seem to overwrite itself.
    outDir: options.outDir ?? '/drizzle-hybrid',
  };
}

/** The numbers of ES2015, ES2020, ES2022, ESNext and Preserve, which are the same in every version. */
const ES_MODULES: readonly unknown[] = [5, 6, 7, 99, 200];

export const asksForModules = ({ module }: ts.CompilerOptions): boolean => ES_MODULES.includes(module);
