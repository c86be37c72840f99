import { resolve } from 'node:path';
import type ts from 'typescript';
import { pluginOptionsOf } from '../projects/config.js';
import { warningPrinter } from '../compilers/format.js';
import { patchProgram } from './patch-program.js';
import { SetupError } from '../setup-error.js';
import {
  buildsNothing,
  isBuildMode,
  isPretty,
  NEEDS_PROJECT,
  runStockTsc,
  tsconfigFor,
} from '../compilers/stock-tsc.js';
import { slashed } from '../projects/text-file.js';

/** `drizzle-hybrid build` on TypeScript 6 and earlier: the compiler's own builders, over programs that we have patched. */

type Builder = ts.EmitAndSemanticDiagnosticsBuilderProgram;

/** What `tsc` itself is made of, beyond the public API. */
interface Internals {
  parseBuildCommand(args: readonly string[]): { buildOptions: ts.BuildOptions; projects: string[]; errors: unknown[] };
  createDiagnosticReporter(system: ts.System, pretty: boolean): ts.DiagnosticReporter;
  createWatchStatusReporter(system: ts.System, pretty: boolean): ts.WatchStatusReporter;
  getErrorSummaryText(count: number, files: unknown, newLine: string, host: ts.System): string;
  emitFilesAndReportErrorsAndGetExitStatus(
    program: ts.Program | Builder,
    report: ts.DiagnosticReporter,
    write: (line: string) => void,
    summary?: ts.ReportEmitErrorSummary,
  ): number;
}

/** Ends the record of a build that had hybrids compiled. `tsc -b` looks no further than a record, so another's is hidden. */
const MARK = ',"drizzleHybrid":true}';

function systemOf({ sys }: typeof ts): ts.System {
  const isRecord = (path: string): boolean => path.endsWith('.tsbuildinfo');
  return {
    ...sys,
    readFile(path, encoding) {
      const text = sys.readFile(path, encoding);
      return isRecord(path) && !text?.endsWith(MARK) ? undefined : text;
    },
    writeFile: (path, text, bom) => sys.writeFile(path, isRecord(path) ? text.replace(/}$/, MARK) : text, bom),
  };
}

export function buildClassic(compiler: typeof ts, folder: string, args: readonly string[]): number | undefined {
  const internals = compiler as unknown as Internals;
  const system = systemOf(compiler);

  const patchedProgram = (settings: ts.CreateProgramOptions): ts.Program => {
    const program = compiler.createProgram(settings);
    patchProgram(compiler, program, warningPrinter(compiler, pluginOptionsOf(settings.options)));
    return program;
  };
  const createBuilder: ts.CreateProgram<Builder> = (
    rootNames = [],
    options = {},
    host,
    old,
    configFileParsingDiagnostics,
    projectReferences,
  ) => {
    const oldProgram = (old as { getProgramOrUndefined?(): ts.Program } | undefined)?.getProgramOrUndefined?.();
    const program = patchedProgram({
      rootNames,
      options,
      host,
      oldProgram,
      configFileParsingDiagnostics,
      projectReferences,
    });
    return compiler.createEmitAndSemanticDiagnosticsBuilderProgram(
      program,
      host as ts.CompilerHost,
      old,
      configFileParsingDiagnostics,
    );
  };
  const reporters = (
    options: ts.CompilerOptions,
  ): [ts.DiagnosticReporter, ts.WatchStatusReporter, ts.ReportEmitErrorSummary?] => {
    const pretty = isPretty(options);
    const summary: ts.ReportEmitErrorSummary = (count, files) =>
      system.write(internals.getErrorSummaryText(count, files, system.newLine, system));
    return [
      internals.createDiagnosticReporter(system, pretty),
      internals.createWatchStatusReporter(system, pretty),
      pretty ? summary : undefined,
    ];
  };

  function solution(projects: readonly string[], options: ts.BuildOptions): number | undefined {
    const [report, watching, summary] = reporters(options);
    const status = compiler.createBuilderStatusReporter(system, isPretty(options));
    if (!options.watch)
      return compiler
        .createSolutionBuilder(
          compiler.createSolutionBuilderHost(system, createBuilder, report, status, summary),
          projects,
          options,
        )
        .build();
    const host = compiler.createSolutionBuilderWithWatchHost(system, createBuilder, report, status, watching);
    return void compiler.createSolutionBuilderWithWatch(host, projects, options).build();
  }

  if (buildsNothing(args)) return runStockTsc(folder, args);
  if (isBuildMode(args)) {
    const { buildOptions, projects, errors } = internals.parseBuildCommand(args.slice(1));
    return errors.length > 0 ? runStockTsc(folder, args) : solution(projects, buildOptions);
  }

  const line = compiler.parseCommandLine(args);
  const path = tsconfigFor(line.options.project);
  if (line.errors.length > 0 || (!path && line.fileNames.length === 0)) return runStockTsc(folder, args);
  if (!path || line.fileNames.length > 0) throw new SetupError(NEEDS_PROJECT);
  const given = absoluteOptions(line.options);
  const config = compiler.getParsedCommandLineOfConfigFile(path, given, {
    ...system,
    onUnRecoverableConfigFileDiagnostic() {},
  });
  if (!config) return runStockTsc(folder, args);
  const { options, fileNames: rootNames, projectReferences } = config;
  const { watch, pretty, preserveWatchOutput } = options as ts.BuildOptions;
  if (projectReferences?.length && !options.noEmit) {
    if (watch) return solution([path], { watch, pretty, preserveWatchOutput });
    const status = solution(
      projectReferences.map((reference) => reference.path),
      { pretty },
    );
    if (status) return status;
  }

  const [report, watching, summary] = reporters(options);
  if (watch)
    return void compiler.createWatchProgram(
      compiler.createWatchCompilerHost(path, given, system, createBuilder, report, watching, line.watchOptions),
    );
  const settings = {
    rootNames,
    options,
    projectReferences,
    configFileParsingDiagnostics: compiler.getConfigFileParsingDiagnostics(config),
  };
  const host = compiler.createIncrementalCompilerHost(options, system);
  host.jsDocParsingMode = compiler.JSDocParsingMode?.ParseForTypeErrors;
  const isIncremental = options.incremental ?? options.composite;
  const program = isIncremental
    ? compiler.createIncrementalProgram({ ...settings, host, createProgram: createBuilder })
    : patchedProgram({ ...settings, host });
  return internals.emitFilesAndReportErrorsAndGetExitStatus(
    program,
    report,
    (text) => system.write(text + system.newLine),
    summary,
  );
}

/** The paths of a command line are relative to where it was typed. */
function absoluteOptions(options: ts.CompilerOptions): ts.CompilerOptions {
  const paths = ['outDir', 'outFile', 'rootDir', 'declarationDir', 'tsBuildInfoFile', 'baseUrl'].filter(
    (name) => typeof options[name] === 'string',
  );
  return { ...options, ...Object.fromEntries(paths.map((name) => [name, slashed(resolve(options[name] as string))])) };
}
