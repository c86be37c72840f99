import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { defaultConfig, readConfig, withReferences, type Config } from './config.js';
import { ancestorsOf } from './packages.js';
import { isInstalled, slashed } from './text-file.js';

/** Tells which tsconfig a file belongs to, and reads each one once. */
export class Configs {
  private readonly known = new Map<string, Config>();
  private fallback?: Config;

  /** `chosen` is searched, with its references, in place of the tsconfig.json files above each file. */
  constructor(private readonly chosen?: string) {}

  private readonly read = (path: string): Config => {
    const config = this.known.get(path) ?? readConfig(path);
    this.known.set(path, config);
    return config;
  };

  /** The first that includes the file, as an editor looks for it. Failing that, the nearest that includes anything. */
  of(file: string): { config: Config; considered: Config[] } {
    const paths = this.chosen
      ? [resolve(this.chosen)]
      : ancestorsOf(dirname(file))
          .map((folder) => join(folder, 'tsconfig.json'))
          .filter((path) => !isInstalled(path) && existsSync(path));
    let nearest: Config | undefined;
    const considered: Config[] = [];
    for (const path of paths) {
      const own = this.read(slashed(path));
      const family = withReferences(own, this.read);
      considered.push(...family);
      // A referenced project goes first, since the one that references it cannot emit its files.
      const owner = [...family.slice(1), own].find(({ includes }) => includes.has(file));
      if (owner) return { config: owner, considered };
      nearest ??= family.find(({ includes }) => includes.size > 0) ?? own;
    }
    const config = nearest ?? (this.fallback ??= defaultConfig(process.cwd()));
    return { config, considered: [...considered, config] };
  }
}
