import { writeSync } from 'node:fs';
import type ts from 'typescript';
import { findingsIn } from '../analysis/file.js';
import { isError, toDiagnostic } from '../diagnostics/finding.js';
import { isSuppressed } from '../diagnostics/suppression.js';
import { hasModels } from '../emit/plan.js';
import { classicTransformer } from '../emit/transform.js';
import { type ClassicContext, contextOf } from '../model/context.js';
import { dropBuildRecord, writeIfChanged } from './classic/plain-entry.js';
import { formatDiagnostics } from './compilers/format.js';
import { loadClassic } from './compilers/load-compiler.js';
import { pluginOptionsOf } from './projects/config.js';

/** Nest may have a TypeScript of its own, and does not say which one made the program. */
function compilerOf(program: ts.Program): typeof ts {
  const loaded = Object.entries(require.cache).flatMap(([path, module]) =>
    path.endsWith('typescript.js') ? (module?.exports as typeof ts) : [],
  );
  const isOwner = (one: typeof ts): boolean =>
    program.getSourceFiles()[0]?.constructor === one.createSourceFile('', '', 99).constructor;
  return loaded.find(isOwner) ?? loadClassic(process.cwd());
}

const STALE = 'drizzle-hybrid: Nest took an earlier build to be up to date, so no hybrid was compiled. Build again.';

/** By now Nest has chosen which files to emit, and it reads errors from the emit and, unless it watches, once more after it. */
function patch(context: ClassicContext): void {
  const { ts: compiler, program } = context;
  const files = program.getSourceFiles();
  const findings = files.flatMap((file) => findingsIn(context, file));
  const options = pluginOptionsOf(program.getCompilerOptions());
  const warnings = findings.filter((found) => !isError(found) && !isSuppressed(found, options));
  writeSync(
    2,
    formatDiagnostics(
      compiler,
      warnings.map((warning) => toDiagnostic(compiler, warning)),
    ),
  );
  const errors: ts.Diagnostic[] = findings.filter(isError).map((error) => toDiagnostic(compiler, error));
  const models = files.filter((file) => hasModels(context, file));
  dropBuildRecord(context);

  const { emit, getGlobalDiagnostics } = program;
  program.emit = (file, write, token, only, custom, ...rest: unknown[]) => {
    const result = Reflect.apply(emit, program, [file, write, token, only, custom, ...rest]) as ts.EmitResult;
    if (!custom) return result;
    // A model whose constant has changed in another file is not among Nest's choice.
    for (const model of models.splice(0))
      if (model !== file) emit(model, writeIfChanged(compiler), token, only, custom);
    return { ...result, diagnostics: [...result.diagnostics, ...errors.splice(0)] };
  };
  const stale = { category: compiler.DiagnosticCategory.Error, code: 0, messageText: STALE } as ts.Diagnostic;
  program.getGlobalDiagnostics = (token) => [
    ...getGlobalDiagnostics(token),
    ...errors.splice(0),
    ...(models.length > 0 ? [stale] : []),
  ];
}

const contexts = new WeakMap<ts.Program, ClassicContext>();

/** `drizzle-hybrid/nest`, as the Nest CLI calls an entry of `compilerOptions.plugins` in nest-cli.json. */
export function before(_options: unknown, program: unknown): unknown {
  const own = program as ts.Program;
  if (!contexts.has(own)) {
    contexts.set(own, contextOf(compilerOf(own), own));
    patch(contexts.get(own) as ClassicContext);
  }
  return classicTransformer(contexts.get(own) as ClassicContext);
}
