// Keeps what is slow to make, for other processes and later runs. An entry is named by a hash of all that went into it.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../paths.mjs';

/** A copy of the checkout is given the cache of the original in TEST_CACHE. */
export const cacheFolder = process.env.TEST_CACHE ?? join(root, '.tmp/cache');

const DAY = 24 * 60 * 60 * 1000;

export const hashOf = (value) => createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);

/** The version of the package in a folder of the checkout, such as 'node_modules/pg', if it is there. */
export function versionAt(folder) {
  const manifest = join(root, folder, 'package.json');
  return existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')).version : undefined;
}

/** The bytes of an entry, if it is there. */
export function readEntry(name) {
  const path = join(cacheFolder, name);
  return existsSync(path) ? readFileSync(path) : undefined;
}

/** Another process sees the whole entry or none of it. */
export function writeEntry(name, content) {
  mkdirSync(cacheFolder, { recursive: true });
  const draft = join(cacheFolder, randomUUID());
  writeFileSync(draft, content);
  renameSync(draft, join(cacheFolder, name));
}

/** Every change to dist/ leaves entries behind that nothing will ask for again. */
export function dropOldEntries() {
  for (const name of existsSync(cacheFolder) ? readdirSync(cacheFolder) : []) {
    const path = join(cacheFolder, name);
    const written = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    if (written < Date.now() - DAY) rmSync(path, { recursive: true, force: true });
  }
}
