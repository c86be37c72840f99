import type ts from 'typescript';

export type ModuleFormat = 'module' | 'commonjs';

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

function moduleOptions(compiler: typeof ts, options: ts.CompilerOptions, format: ModuleFormat): ts.CompilerOptions {
  const { ModuleKind, ModuleResolutionKind } = compiler;
  const { module = ModuleKind.CommonJS, customConditions = [] } = options;
  const forNode = module >= ModuleKind.Node16 && module <= ModuleKind.NodeNext;
  if (forNode && format === 'commonjs') return {};
  return {
    module: format === 'commonjs' ? ModuleKind.CommonJS : (ModuleKind.Preserve ?? ModuleKind.ESNext),
    // It finds whatever the other modes find, and goes with either format.
    moduleResolution: ModuleResolutionKind.Bundler ?? ModuleResolutionKind.NodeJs,
    customConditions: forNode ? [...customConditions, 'node'] : customConditions,
  };
}

/** A project's options, changed so that one file can be emitted to memory, in the format that the host needs. */
export function emitOptions(
  compiler: typeof ts,
  options: ts.CompilerOptions,
  format: ModuleFormat,
): ts.CompilerOptions {
  const { ES2015, ES2022, ESNext } = compiler.ScriptTarget;
  const { target, lib } = options;
  // ES5 cannot extend a class, and ESNext keeps syntax that Node does not run.
  const runnable = target !== undefined && target >= ES2015 && target < ESNext;
  return {
    ...options,
    ...RESET,
    ...moduleOptions(compiler, options, format),
    ...(!runnable && { target: ES2022, lib: lib ?? ['lib.esnext.full.d.ts'] }),
    // Nothing is written. Without it, a JavaScript source would seem to overwrite itself.
    outDir: options.outDir ?? '/drizzle-hybrid',
  };
}
