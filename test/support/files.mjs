import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { root } from './paths.mjs';

const temporary = [];
process.on('exit', () => {
  if (!process.env.KEEP_TMP) for (const folder of temporary) rmSync(folder, { recursive: true, force: true });
});

function temporaryFolder(parent, name) {
  mkdirSync(parent, { recursive: true });
  const folder = realpathSync(mkdtempSync(join(parent, `${name}-`)));
  temporary.push(folder);
  return folder;
}

/** A new folder under .tmp/, which sees the checkout's node_modules. Removed at exit unless KEEP_TMP is set. */
export const folderInside = (name) => temporaryFolder(join(root, '.tmp'), name);

/** A new folder that sees nothing of the checkout. Removed at exit unless KEEP_TMP is set. */
export const folderOutside = (name) => temporaryFolder(tmpdir(), `drizzle-hybrid-${name}`);

/** Writes `{ 'relative/path': content }`. Content that is neither text nor bytes is written as JSON. */
export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    const raw = typeof content === 'string' || content instanceof Uint8Array;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), raw ? content : `${JSON.stringify(content, null, 2)}\n`);
  }
}

/** Reads the matching files under a folder of the checkout, as `{ 'relative/path': text }`. */
export function readFiles(folder, pattern = /\.ts$/) {
  const base = resolve(root, folder);
  const paths = readdirSync(base, { recursive: true })
    .map((path) => path.split(sep).join('/'))
    .filter((path) => pattern.test(path) && !/(^|\/)(node_modules|dist)\//.test(path));
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(base, path), 'utf8')]));
}
