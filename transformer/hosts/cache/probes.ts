import { createHash } from 'node:crypto';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { ancestorsOf, findUp } from '../projects/packages.js';
import { readText, stampOf } from '../projects/text-file.js';

/** Questions to the file system that need no compiler. A cached result holds for as long as its probes give the same answers. */

export const hash = (text: string): string => createHash('sha256').update(text).digest('base64url').slice(0, 27);

const IMPORTED = /\b(?:from|import|require)\s*\(?\s*['"][^'"\n]+['"]|\/\/\/\s*<reference.*/g;

export const importedBy = (text: string): string[] => text.match(IMPORTED) ?? [];

/** As much of a file as can matter to one that does not import it: what it brings into the program, and any globals. */
export function outlineOf(text: string): string {
  const isGlobal =
    /\bdeclare\s+(global|module)\b|\bdeclareCustomType\b/.test(text) || !/^\s*(import|export)\b/m.test(text);
  return hash(isGlobal ? text : importedBy(text).join());
}

function sourcesIn(folder: string, isDeep: boolean, skipped?: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return /\.[cm]?tsx?$/.test(path) ? path : [];
    const isSkipped = !isDeep || path === skipped || entry.name === 'node_modules' || entry.name.startsWith('.');
    return isSkipped ? [] : sourcesIn(path, true, skipped);
  });
}

const PROBES = {
  text: (path: string) => hash(readText(path)),
  outline: (path: string) => outlineOf(readText(path)),
  /** For an installed file. There are hundreds, so they are not read. */
  stamp: (path: string) => stampOf(path),
  /** The TypeScript files in a folder: a new one can join the project, or take an import from another. */
  folder: (folder: string) => hash(sourcesIn(folder, false).sort().join()),
  tree: (folder: string, skipped: string) => hash(sourcesIn(folder, true, skipped).sort().join()),
  entries: (folder: string) => hash(readdirSync(folder).sort().join()),
  /** Every file of a name in a folder or above it. */
  above: (folder: string, name: string) =>
    hash(
      ancestorsOf(folder)
        .map((ancestor) => join(ancestor, name))
        .map((path) => existsSync(path) && readText(path))
        .join(),
    ),
  /** The copy of a package that a folder sees. */
  package(folder: string, name: string) {
    const manifest = realpathSync(findUp(folder, `node_modules/${name}/package.json`) as string);
    return `${manifest} ${stampOf(manifest)}`;
  },
};

/** A probe's name and arguments, as one string. */
export type Probe = string;

export type Answers = Readonly<Record<Probe, string>>;

export const probeFor = <Name extends keyof typeof PROBES>(
  name: Name,
  ...args: Parameters<(typeof PROBES)[Name]>
): Probe => [name, ...args].join('\0');

/** Empty if what it asks about is missing. */
export function answerProbe(question: Probe): string {
  const [name, ...args] = question.split('\0');
  try {
    return PROBES[name as keyof typeof PROBES](...(args as [string, string]));
  } catch {
    return '';
  }
}
