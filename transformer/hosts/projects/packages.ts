import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';

/** A folder and those above it, nearest first. */
export function ancestorsOf(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestorsOf(dirname(folder))];
}

export interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly type?: string;
  readonly scripts?: Readonly<Record<string, string>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
  readonly workspaces?: readonly string[] | { readonly packages: readonly string[] };
  readonly jest?: object;
}

/** The nearest file at a relative path, in a folder or above it. */
export const findUp = (folder: string, path: string): string | undefined =>
  ancestorsOf(folder)
    .map((ancestor) => join(ancestor, path))
    .find((candidate) => existsSync(candidate));

function readManifest(path: string | undefined): Manifest | undefined {
  return path === undefined ? undefined : (JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, '')) as Manifest);
}

/** The package.json that a folder is under. */
export const manifestOf = (folder: string): Manifest => readManifest(findUp(folder, 'package.json')) ?? {};

/** The version of a package as a folder sees it, whether or not the package exports its package.json. */
export const installedVersion = (folder: string, name: string): string | undefined =>
  readManifest(findUp(folder, `node_modules/${name}/package.json`))?.version;

const INSTALLERS = [
  ['package-lock.json', 'npm install'],
  ['pnpm-lock.yaml', 'pnpm add'],
  ['yarn.lock', 'yarn add'],
  ['bun.lock', 'bun add'],
  ['bun.lockb', 'bun add'],
];

/** How this project's package manager installs. */
export function installCommand(folder: string, packages: string): string {
  const used = ancestorsOf(folder).flatMap((ancestor) =>
    INSTALLERS.filter(([lock]) => existsSync(join(ancestor, lock))),
  );
  return `${(used[0] ?? INSTALLERS[0])[1]} ${packages}`;
}

/** The tsconfig that another one's `extends` names. */
export function findBase(name: string, from: string): string | undefined {
  const request = isAbsolute(name) || name.startsWith('.') ? resolve(dirname(from), name) : name;
  for (const candidate of [request, `${request}.json`, `${request}/tsconfig.json`]) {
    try {
      const found = createRequire(from).resolve(candidate);
      if (!/\.[cm]?js$/.test(found)) return found;
    } catch {
      continue;
    }
  }
  return undefined;
}
