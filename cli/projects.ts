import type ts from 'typescript';
import { readConfig, withReferences } from '../transformer/hosts/projects/config.js';
import { Project } from '../transformer/hosts/projects/project.js';
import { SetupError } from '../transformer/hosts/setup-error.js';
import type { Context } from '../transformer/model/context.js';
import { shown } from './paths.js';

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
