import { readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { SCRIPT, TYPESCRIPT, mayConcernUs } from '../projects/screening.js';
import { SetupError } from '../setup-error.js';
import { decode, isInstalled, stampOf } from '../projects/text-file.js';
import type { Result, Workspace } from '../projects/workspace.js';

/** The file that a module's id stands for. A script within another kind of file ends in its language: `a.vue?lang.ts`. */
export function fileOf(id: string): string | undefined {
  const [path] = id.split('?');
  const name = SCRIPT.test(path) ? path : path + (SCRIPT.exec(id)?.[0] ?? '');
  return isAbsolute(name) && !name.includes('\0') && (isInstalled(name) ? TYPESCRIPT : SCRIPT).test(name)
    ? name
    : undefined;
}

/** Whether a module is a script file, as it stands on disk. */
export const isOnDisk = (id: string): boolean => fileOf(id) === id && stampOf(id) !== '';

/** Compiles a module as the bundler hands it over: misread if it is UTF-16, and perhaps changed by another plugin. */
export function compileModule(workspace: Workspace, id: string, code: string): Result | undefined {
  const name = fileOf(id);
  if (name === undefined) return undefined;
  const given = code.replace(/^\uFEFF/, '');
  if (!isOnDisk(id)) return workspace.compile(name, given);

  const bytes = readFileSync(name);
  const { text } = decode(bytes);
  if (given === text || code === bytes.toString()) return workspace.compile(name, text);
  if (!mayConcernUs(name, text) && !mayConcernUs(name, given)) return undefined;
  if (workspace.hasDecorators(name, given)) return workspace.compile(name, given);

  // Whoever took the decorators away has taken the types too, so only the file itself can be checked.
  const result = workspace.compile(name, text);
  if (!result?.output) return result;
  throw new SetupError(
    `Another plugin or loader compiled ${name} first, so its hybrids have no SQL. Put drizzle-hybrid before it.`,
  );
}
