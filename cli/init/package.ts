import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  findUp,
  installCommand,
  installedVersion,
  type Manifest,
  manifestOf,
} from '../../transformer/hosts/projects/packages.js';
import { readText } from '../../transformer/hosts/projects/text-file.js';

/** A package of the user's, as `init` sees it. */
export class Package {
  readonly folder: string;
  readonly manifest: Manifest;

  constructor(within: string) {
    this.folder = dirname(findUp(within, 'package.json') ?? join(within, 'package.json'));
    this.manifest = manifestOf(this.folder);
  }

  get dependencies(): string[] {
    const { dependencies, devDependencies, peerDependencies } = this.manifest;
    return Object.keys({ ...dependencies, ...devDependencies, ...peerDependencies });
  }

  get scripts(): [name: string, command: string][] {
    return Object.entries(this.manifest.scripts ?? {});
  }

  uses(name: string): boolean {
    return this.dependencies.includes(name);
  }

  runs(command: RegExp): boolean {
    return this.scripts.some(([, script]) => command.test(script));
  }

  version(name: string): string | undefined {
    return installedVersion(this.folder, name);
  }

  install(packages: string): string {
    return installCommand(this.folder, packages);
  }

  /** The path of the first of these files that it has. */
  find(...names: string[]): string | undefined {
    return names.map((name) => join(this.folder, name)).find((path) => existsSync(path));
  }

  /** A tool's config file in JavaScript or TypeScript. */
  configOf(tool: string): string | undefined {
    return this.find(...['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((extension) => `${tool}.config.${extension}`));
  }

  /** The folders of the workspace's packages that it imports, however indirectly. */
  linked(found = new Set<string>()): string[] {
    for (const name of this.dependencies) {
      const link = findUp(this.folder, `node_modules/${name}`);
      const folder = link && realpathSync(link);
      if (folder && name !== 'drizzle-hybrid' && !folder.includes('node_modules') && !found.has(folder))
        new Package(folder).linked(found.add(folder));
    }
    return [...found];
  }
}

function expand(folder: string, [segment, ...rest]: readonly string[]): string[] {
  if (segment === undefined) return existsSync(join(folder, 'package.json')) ? [folder] : [];
  if (!segment.includes('*')) return existsSync(join(folder, segment)) ? expand(join(folder, segment), rest) : [];
  const pattern = new RegExp(`^${segment.replace(/\W/g, (sign) => (sign === '*' ? '.*' : `\\${sign}`))}$`);
  const inside = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && pattern.test(entry.name) && !/^(\.|node_modules$)/.test(entry.name))
    .flatMap(({ name }) => expand(join(folder, name), segment === '**' ? [segment, ...rest] : rest));
  return segment === '**' ? [...expand(folder, rest), ...inside] : inside;
}

function patternsOf(root: Package): readonly string[] {
  const { workspaces = [] } = root.manifest;
  const yaml = root.find('pnpm-workspace.yaml');
  if (!yaml) return 'packages' in workspaces ? workspaces.packages : workspaces;
  const [, list = ''] = /^packages:(.*(?:\r?\n(?:[ \t#-].*)?)*)/m.exec(readText(yaml).replace(/#.*/g, '')) ?? [];
  return list.match(/[!\w.*@][^\s'",\]]*/g) ?? [];
}

/** The packages under a workspace's root that use Drizzle, or import one that does. */
export function workspacePackages(root: Package): Package[] {
  const matching = (patterns: readonly string[]): string[] =>
    patterns.flatMap((pattern) => expand(root.folder, pattern.split('/')));
  const patterns = patternsOf(root);
  const excluded = [
    root.folder,
    ...matching(patterns.flatMap((pattern) => (pattern.startsWith('!') ? pattern.slice(1) : []))),
  ];
  const all = [...new Set(matching(patterns))]
    .filter((folder) => !excluded.includes(folder))
    .map((folder) => new Package(folder));
  const wanted = new Set(['drizzle-orm', 'drizzle-hybrid']);
  for (const name of wanted)
    for (const one of all) if (one.uses(name) && one.manifest.name) wanted.add(one.manifest.name);
  // Drizzle may be installed at the root for all of them.
  return all.filter((one) => root.uses('drizzle-orm') || one.dependencies.some((name) => wanted.has(name)));
}
