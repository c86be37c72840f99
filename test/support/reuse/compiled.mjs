// What the compiler gave for a set of sources, so that no worker and no rerun on another database compiles them again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf, readEntry, versionAt, writeEntry } from './cache.mjs';
import { readFiles } from '../files.mjs';
import { root } from '../paths.mjs';
import { once } from '../session.mjs';

/** Our build, the way the tests call it, and the packages that every program depends on. */
const toolchain = once(() => {
  const { exports, typesVersions, version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  return hashOf([
    readFiles('dist', /\.(js|ts|json)$/),
    readFiles('test/support', /^(compile|build-project|reuse\/compiled)\.mjs$/),
    [exports, typesVersions, version],
    ['drizzle-orm', 'typescript', 'typescript-7'].map((name) => versionAt(`node_modules/${name}`)),
  ]);
});

const nameOf = (request) => `${hashOf([toolchain(), process.env.COMPILER, process.env.TZ, request])}.json`;

/** Stands for the folder, which a message may name and which differs each time. */
const FOLDER = '<the folder of the program>';
const inJson = (text) => JSON.stringify(text).slice(1, -1);

/** The result that was kept for a request, unless a package that it read has another version here. */
export function recall(request, folder) {
  const text = readEntry(nameOf(request))?.toString();
  if (text === undefined) return undefined;
  const { versions, result } = JSON.parse(text.replaceAll(FOLDER, inJson(folder)));
  return versions.every(([path, version]) => versionAt(path) === version) ? result : undefined;
}

/** `read` has the paths, from the top of the checkout, of the files that the program took from outside its folder. */
export function keep(request, folder, result, read) {
  const packages = new Set(
    read
      .filter((path) => !path.startsWith('dist/'))
      .map((path) => /^(.*\/)?node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]),
  );
  // Nothing would tell that a file outside the packages has changed.
  if (packages.has(undefined)) return;
  const versions = [...packages].map((path) => [path, versionAt(path)]);
  writeEntry(nameOf(request), JSON.stringify({ versions, result }).replaceAll(inJson(folder), FOLDER));
}
