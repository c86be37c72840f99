import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { byName } from '../../../runtime/remember.js';
import { once } from '../../ir/once.js';
import type { Syntax } from '../../model/compiler.js';
import { hash } from '../cache/probes.js';
import type { Settings } from '../compilers/compiler.js';
import { SetupError } from '../setup-error.js';
import { buildsNothing, Exit, isBuildMode, NEEDS_PROJECT, runStockTsc, tsconfigFor } from '../compilers/stock-tsc.js';
import { slashed, stampOf } from '../projects/text-file.js';
import type { Watcher } from '../projects/watcher.js';
import type { Native } from './api.js';
import { ProjectBuild } from './project-build.js';
import { Report } from './report.js';
import { fromNativeOptions, readNativeSettings } from './settings.js';

/** `drizzle-hybrid build` on TypeScript 7, whose API has neither a watcher nor `--build`. */

/** Flags of `--build` that change nothing here, since every project is looked at each time. */
const OF_BUILD_MODE = /^(-f|--force|--verbose|--stopBuildOnErrors)$/i;

/** The options of a command line as arguments again, without those that are this file's to follow. */
const flagsOf = (raw: unknown): string[] =>
  Object.entries(raw ?? {}).flatMap(([name, value]) =>
    /^(project|watch|pretty)$/.test(name) ? [] : [`--${name}`, String(value)],
  );

export async function buildNative(
  native: Native,
  syntax: Syntax,
  args: readonly string[],
): Promise<number | undefined> {
  const isSolution = isBuildMode(args);
  const line = native.api.parseCommandLine(isSolution ? args.slice(1).filter((arg) => !OF_BUILD_MODE.test(arg)) : args);
  const named = isSolution && line.fileNames.length > 0 ? line.fileNames : [isSolution ? '.' : line.options.project];
  const roots = named.map(tsconfigFor);
  if (buildsNothing(args) || line.errors.length > 0) return runStockTsc(native.folder, args);
  if (!isSolution && line.fileNames.length > 0) throw new SetupError(NEEDS_PROJECT);
  if (roots.includes(undefined)) return runStockTsc(native.folder, args);

  const given = fromNativeOptions(line.options);
  const paths = (roots as string[]).map((path) => slashed(resolve(path)));
  const takesFlags = (path: string): boolean => isSolution || paths.includes(path);
  const read = (path: string): Settings => {
    const settings = readNativeSettings(native, syntax, dirname(path), path);
    return takesFlags(path) ? { ...settings, options: { ...settings.options, ...given } } : settings;
  };

  /** The projects to build, each after those that it references. Undefined if they reference each other. */
  function inOrder(): Map<string, Settings> | undefined {
    const ordered = new Map<string, Settings>();
    const visit = (path: string, trail: readonly string[]): boolean => {
      if (ordered.has(path) || !stampOf(path)) return true;
      const settings = read(path);
      const references = isSolution || !settings.options.noEmit ? settings.references : [];
      if (trail.includes(path) || !references.every((next) => visit(next, [...trail, path]))) return false;
      ordered.set(path, settings);
      return true;
    };
    return paths.every((path) => visit(path, [])) ? ordered : undefined;
  }

  const report = new Report(native, read(paths[0]).options);
  const projects = byName((): ProjectBuild => new ProjectBuild(native, syntax));
  const records = once(() => {
    const folder = mkdtempSync(join(tmpdir(), 'drizzle-hybrid-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit());
    return folder;
  });

  function argumentsFor(path: string, { options }: Settings): string[] {
    // A watch makes every project incremental, so that each round checks and writes only what an edit has touched.
    const lacksRecord = given.watch && !options.incremental && !options.composite;
    const record = lacksRecord
      ? ['--incremental', '--tsBuildInfoFile', join(records(), `${hash(path)}.tsbuildinfo`)]
      : [];
    return ['-p', path, ...(takesFlags(path) ? flagsOf(line.raw) : []), ...record, '--pretty', String(report.pretty)];
  }

  async function buildAll(watcher?: Watcher): Promise<number> {
    const ordered = inOrder();
    if (!ordered) return runStockTsc(native.folder, ['--build', '--dry', ...paths]);
    let status = Exit.success;
    for (const [path, settings] of ordered) {
      watcher?.add(settings);
      // A tsconfig that only lists references has nothing of its own to build.
      if (settings.fileNames.length === 0 && settings.errors.length === 0) continue;
      const built = await projects(path).run(settings, argumentsFor(path, settings), !!watcher);
      report.add(built);
      watcher?.add(settings, built.inputs);
      status = Math.max(status, built.status);
      if (status && args.some((arg) => /^--stopBuildOnErrors$/i.test(arg))) break;
    }
    return status;
  }

  if (!given.watch) {
    const status = await buildAll();
    report.summary();
    return status;
  }

  let rounds = Promise.resolve();
  let isDue = false;
  function queueRound(isFirst: boolean): void {
    if (isDue) return;
    isDue = true;
    rounds = rounds.then(async () => {
      isDue = false;
      report.starting(isFirst);
      await buildAll(watcher).catch((error: unknown) => console.error(error));
      report.watching();
    });
  }
  const watcher: Watcher = new (await import('../projects/watcher.js')).Watcher(() => queueRound(false));
  return void queueRound(true);
}
