import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../test/support/command.mjs';
import { root } from '../../test/support/paths.mjs';

const folder = join(root, 'bench/peers');
const manifest = (path) => existsSync(path) && JSON.parse(readFileSync(path, 'utf8'));

/** Installs bench/peers/package.json in that folder, unless it is there. Gives `{ name: version }`. */
export function installPeers() {
  const { dependencies } = manifest(join(folder, 'package.json'));
  const installed = ([name, version]) =>
    manifest(join(folder, 'node_modules', name, 'package.json')).version === version;
  if (!Object.entries(dependencies).every(installed)) {
    run('npm', ['install', '--no-package-lock', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: folder });
  }
  return dependencies;
}
