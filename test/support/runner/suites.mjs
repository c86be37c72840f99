// Which test files there are, and which runs take them. A new folder is offline, and is rerun on Drizzle 1.0 and MySQL.
import { readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { root } from '../paths.mjs';

export const testFiles = readdirSync(join(root, 'test'), { recursive: true })
  .map((file) => `test/${file.split(sep).join('/')}`)
  .filter((file) => file.endsWith('.test.mjs') && !file.includes('/node_modules/'))
  .sort();

export const folderOf = (file) => file.split('/')[1];

/** These install packages or start compilers, so `npm test` leaves them out. */
export const ONLINE = ['stacks', 'drivers', 'toolchains', 'compilers', 'package', 'tspc', 'types', 'cli'];

/** These need no network, but try thousands of generated cases, so `npm test` leaves them out too. */
const GENERATED = ['test/differential/', 'test/editor/half-typed', 'test/editor/cancellation'];

export const isInQuickRun = (file) =>
  !ONLINE.includes(folderOf(file)) && !GENERATED.some((part) => file.startsWith(part));

/** These test the editor, the docs and the source itself. Another database or Drizzle tells nothing new of them. */
const NOT_RERUN = ['bundle', 'diagnostics', 'docs', 'editor', 'structure'];

/** The folders that hold SQL against getters, less those given, as patterns for test/run.mjs. */
export const databaseFolders = (...without) =>
  [...new Set(testFiles.map(folderOf))]
    .filter((folder) => ![...ONLINE, ...NOT_RERUN, ...without].includes(folder))
    .map((folder) => `test/${folder}/`);
