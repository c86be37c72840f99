import { dirname, normalize } from 'node:path';
import type ts from 'typescript';
import type { Context } from '../../model/context.js';
import type { Config } from '../projects/config.js';
import { isOwn } from '../projects/dependencies.js';
import { ancestorsOf, findUp } from '../projects/packages.js';
import { type Answers, hash, importedBy, outlineOf, type Probe, probeFor } from './probes.js';

/** The probes that cover what a result was computed from. */

type Answerer = (question: Probe) => string;

const answered = (answer: Answerer, questions: readonly Probe[]): Answers =>
  Object.fromEntries(questions.map((question) => [question, answer(question)]));

/** The package in `from 'name/path'`, if that names one. */
export const packageIn = (specifier: string): string | undefined =>
  /(?:^|['"])((?:@[\w.-]+\/)?\w[\w.-]*)(?:$|['"/])/.exec(specifier)?.[1];

/** What decides which tsconfig and compiler a file gets, and what they say. */
export function inputsOfConfigs(answer: Answerer, path: string, configs: readonly Config[]): Answers {
  const folder = dirname(path);
  return answered(answer, [
    probeFor('above', folder, 'tsconfig.json'),
    probeFor('above', folder, 'package.json'),
    ...configs.flatMap(({ path: own, files, roots, options }) => [
      ...files.map((file) => probeFor('text', file)),
      ...roots.map((root) => probeFor('tree', root, normalize(options.outDir ?? '/'))),
      ...['typescript', '@typescript/typescript6'].map((name) => probeFor('package', dirname(own), name)),
    ]),
  ]);
}

/** What decides which files a program has, and the types that reach a file without an import. */
export function inputsOfProgram(
  answer: Answerer,
  context: Context,
  names: Iterable<string>,
  { path }: Config,
): Answers {
  const questions = ancestorsOf(dirname(path)).map((folder) => probeFor('entries', `${folder}/node_modules/@types`));
  const outlines: Record<Probe, string> = {};
  const own = context.program.getSourceFiles().filter((file) => isOwn(context, file));
  const ownNames = new Set(own.map(({ fileName }) => fileName));
  for (const name of names) if (!ownNames.has(name)) questions.push(probeFor('stamp', name));
  for (const file of own) {
    const folder = dirname(file.fileName);
    outlines[probeFor('outline', file.fileName)] = outlineOf(file.text);
    const home = dirname(findUp(folder, 'package.json') ?? file.fileName);
    const packages = importedBy(file.text).flatMap((clause) => packageIn(clause.replace(/^[^'"]*/, '')) ?? []);
    questions.push(probeFor('folder', folder), probeFor('above', home, 'package.json'));
    questions.push(...packages.map((name) => probeFor('package', home, name)));
  }
  return { ...answered(answer, questions), ...outlines };
}

/** The text is the compiler's own, so an edit that came while it worked is not taken for compiled. */
export const inputsOfFiles = (files: readonly ts.SourceFile[]): Answers =>
  Object.fromEntries(files.map(({ fileName, text }) => [probeFor('text', fileName), hash(text)]));
