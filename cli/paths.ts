import { existsSync, realpathSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { findUp } from '../transformer/hosts/projects/packages.js';
import { SetupError } from '../transformer/hosts/setup-error.js';
import { slashed } from '../transformer/hosts/projects/text-file.js';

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
