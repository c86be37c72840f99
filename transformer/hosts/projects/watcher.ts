import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { watch } from '../../../vendor/chokidar.js';
import type { Settings } from '../compilers/compiler.js';
import { isInstalled, slashed } from './text-file.js';

/** How long to wait for the rest of an edit that touches several files. */
const SETTLE_MS = 100;

/** Tells when a source or a tsconfig of some projects has changed, come or gone. */
export class Watcher {
  private readonly watched = new Set<string>();
  private readonly outputs = new Set<string>();
  private readonly files: ReturnType<typeof watch>;
  private timer?: NodeJS.Timeout;

  constructor(onChange: () => void) {
    const isSkipped = (path: string): boolean =>
      !this.watched.has(path) && (this.outputs.has(path) || /^(node_modules$|\.)/.test(basename(path)));
    this.files = watch([], { ignoreInitial: true, ignorePermissionErrors: true, ignored: isSkipped });
    this.files.on('error', (error) => console.error(`drizzle-hybrid cannot watch every file: ${String(error)}`));
    this.files.on('all', (_event, path) => {
      if (this.matters(slashed(path))) this.soon(onChange);
    });
  }

  /** Without an outDir, outputs lie among the sources, and writing them must not start another build. */
  private matters(path: string): boolean {
    const isBeside = (extension: string): boolean =>
      existsSync(path.replace(/\.d\.([cm]?)ts$|\.([cm]?)jsx?$/, `.$1$2${extension}`));
    const isOutput = /\.d\.[cm]?ts$|\.[cm]?jsx?$/.test(path) && ['ts', 'tsx'].some(isBeside);
    return /\.([cm]?[jt]sx?|json)$/.test(path) && !isOutput;
  }

  private soon(work: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(work, SETTLE_MS);
  }

  /** Adds a project, with the files that its program has outside its own folders. */
  add({ roots, files, options }: Settings, sources: Iterable<string> = []): void {
    for (const folder of [options.outDir, options.declarationDir]) if (folder) this.outputs.add(folder);
    const isCovered = (name: string): boolean =>
      !isInstalled(name) && roots.some((root) => name.startsWith(`${root}/`));
    const isBuilt = (name: string): boolean => [...this.outputs].some((folder) => name.startsWith(`${folder}/`));
    this.addFiles([...roots, ...files, ...[...sources].filter((name) => !isCovered(name) && !isBuilt(name))]);
  }

  addFiles(names: readonly string[]): void {
    const paths = names.filter((path) => !this.watched.has(path));
    if (paths.length === 0) return;
    for (const path of paths) this.watched.add(path);
    this.files.add(paths);
  }

  close(): Promise<void> {
    clearTimeout(this.timer);
    return this.files.close();
  }
}
