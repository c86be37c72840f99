import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type ts from 'typescript';
import { type Config, readConfig, withReferences } from '../transformer/hosts/projects/config.js';
import { Project } from '../transformer/hosts/projects/project.js';
import { SetupError } from '../transformer/hosts/setup-error.js';
import type { Context } from '../transformer/model/context.js';
import { slashed } from '../transformer/hosts/projects/text-file.js';
import { findTsconfig, shown } from './paths.js';

interface Source {
  readonly context: Context;
  readonly file: ts.SourceFile;
}

const withFiles = (configs: readonly Config[]): Config[] => configs.filter(({ includes }) => includes.size > 0);

/** Each source file of a project and of those that it references, once, with the program that owns it. */
export function sourcesOf(tsconfig: string): Generator<Source> {
  const configs = withFiles(withReferences(readConfig(tsconfig)));
  if (configs.length === 0)
    throw new SetupError(`${shown(tsconfig)} includes no files. Correct its "include", or name another with -p.`);
  return sourcesIn(configs);
}

/** The tsconfigs in a folder and below it, but not those of installed packages or in hidden folders. */
function tsconfigsUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return entry.name === 'tsconfig.json' ? [slashed(path)] : [];
    return entry.name === 'node_modules' || entry.name.startsWith('.') ? [] : tsconfigsUnder(path);
  });
}

/**
 * The projects that `scan` reads: the one that is named, or else all in this folder and below it, or else the nearest
 * above. A fault in a tsconfig, such as a base that is not installed, is reported and does not stop it.
 */
export function configsToScan(project: string | undefined): Config[] {
  const read = (path: string): Config =>
    readConfig(path, (faults) => console.error(`${shown(path)} has errors, so some types may be missing.\n${faults}`));
  const below = project === undefined ? tsconfigsUnder(process.cwd()) : [];
  const all = (below.length > 0 ? below : [findTsconfig(project)]).flatMap((path) => withReferences(read(path), read));
  // A file belongs to the first project that includes it, so the deepest come first.
  const depth = ({ path }: Config): number => path.split('/').length;
  return withFiles([...new Map(all.map((config) => [config.path, config])).values()]).sort(
    (a, b) => depth(b) - depth(a),
  );
}

export function* sourcesIn(configs: readonly Config[]): Generator<Source> {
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
