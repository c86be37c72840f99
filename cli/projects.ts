import { existsSync, realpathSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import type ts from 'typescript';
import { readConfig, withReferences } from '../transformer/hosts/config.js';
import { findUp } from '../transformer/hosts/packages.js';
import { Project } from '../transformer/hosts/project.js';
import { SetupError } from '../transformer/hosts/setup-error.js';
import { slashed } from '../transformer/hosts/text-file.js';
import type { Context } from '../transformer/model/context.js';

/** The tsconfig that `-p` names, or the nearest one. */
export function findTsconfig(project: string | undefined): string {
  if (project === undefined) {
    const nearest = findUp(process.cwd(), 'tsconfig.json');
    if (nearest) return slashed(nearest);
    throw new SetupError(
      'There is no tsconfig.json here or above. Name one with -p, or create one with: npx tsc --init',
    );
  }
  const path = statSync(project, { throwIfNoEntry: false })?.isDirectory() ? join(project, 'tsconfig.json') : project;
  if (!existsSync(path)) throw new SetupError(`${path} does not exist. Give -p a tsconfig, or the folder of one.`);
  return slashed(realpathSync(path));
}

/** A path as the command prints it. */
export const shown = (path: string): string => slashed(relative(process.cwd(), path));

/** Each source file of a project and of those that it references, once, with the program that owns it. */
export function* sourcesOf(tsconfig: string): Generator<{ context: Context; file: ts.SourceFile }> {
  const configs = withReferences(readConfig(tsconfig)).filter(({ includes }) => includes.size > 0);
  if (configs.length === 0)
    throw new SetupError(`${shown(tsconfig)} includes no files. Correct its "include", or name another with -p.`);
  const seen = new Set<string>();
  for (const config of configs) {
    const { context } = new Project(config);
    for (const file of context.program.getSourceFiles()) {
      const { fileName } = file;
      if (file.isDeclarationFile || context.program.isSourceFileFromExternalLibrary(file)) continue;
      if (seen.has(fileName) || (configs.find(({ includes }) => includes.has(fileName)) ?? config) !== config) continue;
      seen.add(fileName);
      yield { context, file };
    }
  }
}
