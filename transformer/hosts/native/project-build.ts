import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type ts from 'typescript';
import type * as Sync from 'typescript-7/sync';
import { findingsIn } from '../../analysis/file.js';
import { isError, toDiagnostic } from '../../diagnostics/finding.js';
import { hasModels } from '../../emit/plan.js';
import type { Syntax } from '../../model/compiler.js';
import type { Settings } from '../compilers/compiler.js';
import { pluginOptionsOf } from '../projects/config.js';
import { warningPrinter } from '../compilers/format.js';
import { Exit } from '../compilers/stock-tsc.js';
import { isInstalled } from '../projects/text-file.js';
import type { Native } from './api.js';
import { askAhead } from './ask-ahead.js';
import { toNativeDiagnostic } from './diagnostics.js';
import { emitModels, type Outputs } from './emit.js';
import { type NativeProgram, openProgram } from './program.js';

/**
 * `tsc` itself checks and emits a project, which it does several times as fast as its API. Meanwhile the models are
 * compiled here, and their outputs then take the place of the ones that it wrote.
 */

export interface Built {
  /** What `tsc` has printed, and its exit code. */
  readonly printed: string;
  readonly status: number;
  readonly ownErrors: readonly Sync.Diagnostic[];
  readonly inputs: readonly string[];
}

async function runTsc({ folder }: Native, args: readonly string[]): Promise<Pick<Built, 'printed' | 'status'>> {
  const child = spawn(process.execPath, [join(folder, 'lib/tsc.js'), ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let printed = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => (printed += text));
  const [status] = (await once(child, 'close')) as [number | null];
  return { printed, status: status ?? Exit.outputsSkipped };
}

/** An output that is as it was keeps its time, so that whatever watches it has nothing to do. */
function writeIfOther(path: string, text: string): void {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** The builds of one tsconfig. Each compiles every model, so none can be stale. */
export class ProjectBuild {
  private previous?: NativeProgram;

  constructor(
    private readonly native: Native,
    private readonly syntax: Syntax,
  ) {}

  private compile({
    options,
    fileNames,
    references,
  }: Settings): Pick<Built, 'ownErrors' | 'inputs'> & { outputs: Outputs[] } {
    // A referenced project is read from its declarations. The edited text has errors, which must not stop its emit.
    const own = { ...options, disableSourceOfProjectReferenceRedirect: true, noEmitOnError: false };
    const program = openProgram(this.native, this.syntax, {
      rootNames: fileNames,
      options: own,
      references,
      overlays: new Map(),
    });
    this.previous?.snapshot.dispose();
    this.previous = program;

    const { context, raw } = program;
    const sources = context.program
      .getSourceFiles()
      .filter((file) => !file.isDeclarationFile && !isInstalled(file.fileName));
    askAhead(program, sources);
    // What the parser makes of broken syntax is not what the author meant.
    const findings =
      raw.getSyntacticDiagnostics().length > 0 ? [] : sources.flatMap((file) => findingsIn(context, file));
    findings.filter((found) => !isError(found)).forEach(warningPrinter(this.syntax, pluginOptionsOf(options)));
    const isEmitted = (file: ts.SourceFile): boolean =>
      hasModels(context, file) && !context.program.isSourceFileFromExternalLibrary(file);
    return {
      ownErrors: findings.filter(isError).map((found) => toNativeDiagnostic(toDiagnostic(this.syntax, found))),
      outputs: emitModels(
        this.native,
        program,
        options.noEmit || options.emitDeclarationOnly ? [] : sources.filter(isEmitted),
      ),
      inputs: raw.getSourceFileNames(),
    };
  }

  /** `args` are those for `tsc`. With `isWatched`, a model's output is uncompiled for as short a time as can be. */
  async run(settings: Settings, args: readonly string[], isWatched: boolean): Promise<Built> {
    const { noEmitOnError, noEmit } = settings.options;
    const early = noEmitOnError || isWatched ? undefined : runTsc(this.native, args);
    const { ownErrors, inputs, outputs } = this.compile(settings);
    const isHeldBack = !!noEmitOnError && !noEmit && ownErrors.length > 0;
    const ran = await (early ?? runTsc(this.native, isHeldBack ? [...args, '--noEmit'] : args));
    const status = isHeldBack
      ? Exit.outputsSkipped
      : ran.status || (ownErrors.length > 0 ? Exit.outputsGenerated : Exit.success);
    const isInput = new Set(inputs);
    // Without noEmitOnError, `tsc` skips only some outputs, and none may be left uncompiled.
    if (!noEmitOnError || status === Exit.success)
      for (const [name, text] of outputs.flatMap((own) => [...own])) if (!isInput.has(name)) writeIfOther(name, text);
    return { printed: ran.printed, status, ownErrors, inputs };
  }
}
