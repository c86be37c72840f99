import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import type ts from 'typescript';
import { findUp } from '../projects/packages.js';
import { stampOf } from '../projects/text-file.js';

/** Flags with which `tsc` compiles nothing. */
const NO_BUILD = /^(-[hv?]|--(help|version|init|all|showConfig|listFilesOnly|clean|dry))$/i;

export const buildsNothing = (args: readonly string[]): boolean => args.some((arg) => NO_BUILD.test(arg));

/** Leaves a command line that builds nothing, or is wrong, to the package's own `tsc`, and gives its exit code. */
export const runStockTsc = (folder: string, args: readonly string[]): number =>
  spawnSync(process.execPath, [join(folder, 'lib/tsc.js'), ...args], { stdio: 'inherit' }).status ?? 1;

/** Whether the command line is that of `tsc --build`. */
export const isBuildMode = ([first = '']: readonly string[]): boolean => /^--?b(uild)?$/i.test(first);

/** The tsconfig that `tsc` would take, if there is one. */
export function tsconfigFor(project: string | undefined): string | undefined {
  if (project === undefined) return findUp(process.cwd(), 'tsconfig.json');
  return [resolve(project), resolve(project, 'tsconfig.json')].find((path) => stampOf(path));
}

/** Whether `tsc` would print colours and frames. */
export const isPretty = ({ pretty }: ts.CompilerOptions): boolean =>
  (pretty as boolean | undefined) ?? (!process.env.NO_COLOR && (!!process.env.FORCE_COLOR || !!process.stdout.isTTY));

export const NEEDS_PROJECT =
  'build compiles a project, and takes no file names. List the files in a tsconfig, and name that with -p.';

/** The exit codes of `tsc`. */
export const Exit = { success: 0, outputsSkipped: 1, outputsGenerated: 2 };
