import { dirname } from 'node:path';
import type ts from 'typescript';
import { contextOf } from '../../model/context.js';
import {
  type Compiler,
  DEFAULT_TSCONFIG,
  type Loaded,
  type ProgramSpec,
  type Settings,
} from '../compilers/compiler.js';
import { emitOptions } from '../compilers/emit-options.js';
import { stampOf } from '../projects/text-file.js';
import { buildClassic } from './build.js';
import { emitFile, transpileFile } from './output.js';

function readSettings(compiler: typeof ts, folder: string, path?: string): Settings {
  const source = compiler.parseJsonText(
    path ?? 'tsconfig.json',
    (path ? compiler.sys.readFile(path) : JSON.stringify(DEFAULT_TSCONFIG)) ?? '',
  ) as ts.TsConfigSourceFile;
  const parsed = compiler.parseJsonSourceFileConfigFileContent(source, compiler.sys, folder, undefined, path);
  return {
    options: parsed.options,
    fileNames: parsed.fileNames,
    references: (parsed.projectReferences ?? []).map((reference) => compiler.resolveProjectReferencePath(reference)),
    roots: Object.keys(parsed.wildcardDirectories ?? {}),
    files: path ? [path, ...(source.extendedSourceFiles ?? [])] : [],
    errors: compiler.getConfigFileParsingDiagnostics(parsed),
  };
}

/** After a change, only the files that have changed are parsed again. */
function loader(compiler: typeof ts): (spec: ProgramSpec) => Loaded {
  const parsed = new Map<
    string,
    { readonly file: ts.SourceFile; readonly stamp: string; readonly isOverlaid: boolean }
  >();
  let previous: { readonly program: ts.Program; readonly options: string } | undefined;

  return ({ rootNames, options, references, overlays, format }) => {
    if (previous?.options !== JSON.stringify(options)) parsed.clear();
    const stamps = new Map<string, string>();
    const host = compiler.createCompilerHost(options);
    const { getSourceFile, readFile } = host;
    host.readFile = (name) => overlays.get(name) ?? readFile(name);
    host.jsDocParsingMode = compiler.JSDocParsingMode?.ParseForTypeErrors;
    host.getSourceFile = (name, settings, onError, fresh) => {
      const stamp = stampOf(name);
      stamps.set(name, stamp);
      const known = fresh ? undefined : parsed.get(name);
      const isOverlaid = overlays.has(name);
      if (known && (isOverlaid ? known.file.text === overlays.get(name) : !known.isOverlaid && known.stamp === stamp))
        return known.file;
      // What `require` asks for is CommonJS, whatever its package says.
      if (format === 'commonjs' && typeof settings === 'object' && !/\.d\.[cm]?ts$/.test(name))
        settings = { ...settings, impliedNodeFormat: compiler.ModuleKind.CommonJS };
      const file = getSourceFile(name, settings, onError);
      if (file) parsed.set(name, { file, stamp, isOverlaid });
      return file;
    };
    const program = compiler.createProgram({
      rootNames,
      options,
      projectReferences: references.length > 0 ? references.map((path) => ({ path })) : undefined,
      // As in the editor, a referenced project is read from its sources and need not have been built.
      host: Object.assign(host, { useSourceOfProjectReferenceRedirect: () => true }),
      oldProgram: previous?.program,
    });
    previous = { program, options: JSON.stringify(options) };
    const context = contextOf(compiler, program);
    return { context, stamps, emit: (file) => emitFile(context, file) };
  };
}

/** TypeScript 4.9 to 6. `manifest` is the path of its package.json. */
export const classicCompiler = (compiler: typeof ts, manifest: string): Compiler => ({
  ts: compiler,
  readSettings: (folder, path) => readSettings(compiler, folder, path),
  emitOptions: (options, format) => emitOptions(compiler, options, format, true),
  loader: () => loader(compiler),
  transpile: (name, text, options) => transpileFile(compiler, name, text, options),
  resolve: (specifier, importer, options) =>
    compiler.resolveModuleName(specifier, importer, options, compiler.sys).resolvedModule?.resolvedFileName,
  build: async (args) => buildClassic(compiler, dirname(manifest), args),
});
