import { dirname } from 'node:path';
import type ts from 'typescript';
import { once } from '../../ir/once.js';
import type { Syntax } from '../../model/compiler.js';
import { evaluate } from '../../model/constants.js';
import { declaredAt } from '../../model/declared.js';
import type { Compiler, Loaded, ProgramSpec } from '../compilers/compiler.js';
import { emitOptions } from '../compilers/emit-options.js';
import { toOutput } from '../compilers/source-map.js';
import { slashed, stampOf } from '../projects/text-file.js';
import { type Native, startNative } from './api.js';
import { fromNativeDiagnostic } from './diagnostics.js';
import { emitModels } from './emit.js';
import { type NativeProgram, openProgram } from './program.js';
import { readNativeSettings, toNativeOptions } from './settings.js';
import { syntaxOf } from './syntax.js';

function loader(native: Native, syntax: Syntax): (spec: ProgramSpec) => Loaded {
  let previous: NativeProgram | undefined;
  return (spec) => {
    // A stamp from before the compiler reads the file can only be too old, which costs one more load.
    const before = new Map(
      [...spec.rootNames, ...(previous?.raw.getSourceFileNames() ?? [])].map((name) => [name, stampOf(name)]),
    );
    const program = openProgram(native, syntax, spec);
    previous?.snapshot.dispose();
    previous = program;
    return {
      context: program.context,
      stamps: new Map(program.raw.getSourceFileNames().map((name) => [name, before.get(name) ?? stampOf(name)])),
      emit(file) {
        const outputs = [...emitModels(native, program, [file])[0]];
        const textOf = (isMap: boolean): string | undefined =>
          outputs.find(([name]) => name.endsWith('.map') === isMap)?.[1];
        return toOutput(file.fileName, textOf(false), textOf(true));
      },
    };
  };
}

const PROBE = `enum E { A = 2 } class C { n = [E.A]; get m() { const [, s = 'x'] = this.n; return s; } }`;

/** A version later than the one that is tested must at least give the answers that the analysis is built on. */
function probe(native: Native, syntax: Syntax): void {
  const name = slashed(`${process.cwd()}/drizzle-hybrid-probe.ts`);
  const spec = {
    rootNames: [name],
    options: { strict: true, types: [] },
    references: [],
    overlays: new Map([[name, PROBE]]),
  };
  const { context, snapshot } = openProgram(native, syntax, spec);
  const [, owner] = (context.program.getSourceFile(name) as ts.SourceFile).statements;
  const [field, getter] = (owner as ts.ClassDeclaration).members;
  const answers = [
    evaluate(context, (field as ts.PropertyDeclaration).initializer as ts.Expression)?.value,
    [field, getter].map((member) => declaredAt(context, member).kind),
    syntax.isGetAccessor(getter) &&
      getter.body?.statements.map(({ kind }) => kind === syntax.SyntaxKind.ReturnStatement),
  ];
  snapshot.dispose();
  if (JSON.stringify(answers) !== '[[2],["array","mixed"],[false,true]]')
    throw new Error('its API gives other answers than that of 7.1');
}

/** TypeScript 7, or an error that says why it cannot be used. `manifest` is the path of its package.json. */
export function nativeCompiler(manifest: string, version: string): Compiler {
  const native = startNative(manifest, version);
  const { api, sync } = native;
  const syntax = syntaxOf(native);
  if (!version.startsWith('7.1.')) probe(native, syntax);
  const enums = {
    ModuleKind: sync.ModuleKind,
    ModuleResolutionKind: sync.ModuleResolutionKind,
    ScriptTarget: sync.ScriptTarget,
  };
  return {
    ts: syntax,
    readSettings: (folder, path) => readNativeSettings(native, syntax, folder, path),
    emitOptions: (options, format) =>
      emitOptions(enums as unknown as Parameters<typeof emitOptions>[0], options, format, false),
    loader: () => loader(native, syntax),
    transpile(name, text, options) {
      const result = api.transpileModule(text, {
        fileName: name,
        compilerOptions: toNativeOptions(options),
        reportDiagnostics: true,
      });
      const file = once(() => syntax.createSourceFile(name, text, syntax.ScriptTarget.Latest));
      const errors = (result.diagnostics ?? [])
        .filter(({ fileName }) => fileName)
        .map((error) => fromNativeDiagnostic(native, error, file()));
      return { output: toOutput(name, result.outputText, result.sourceMapText), errors };
    },
    resolve(specifier, importer, options) {
      const resolver = api.createModuleResolver(toNativeOptions(options));
      try {
        return resolver.resolveModuleName(specifier, dirname(importer)).resolvedModule?.resolvedFileName;
      } finally {
        resolver.dispose();
      }
    },
    build: async (args) => (await import('./build.js')).buildNative(native, syntax, args),
  };
}
