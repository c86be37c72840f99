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

const isIn = (file, parts) => parts.some((part) => file.startsWith(`test/${part}`));

/** These need no network, but try thousands of cases, so `npm test` leaves them out too. */
const LONG = [
  'differential/',
  'editor/cancellation',
  'editor/half-typed',
  'inspection/definitions',
  'inspection/drizzle-kit',
  'language/everyday',
  'libraries/properties',
  'preview/fixtures',
];

const isOffline = (file) => !ONLINE.includes(folderOf(file));

export const isInQuickRun = (file) => isOffline(file) && !isIn(file, LONG);

/** These test the editor, the docs and the source itself. Another database or Drizzle tells nothing new of them. */
const NOT_RERUN = [
  'bundle/',
  'diagnostics/',
  'docs/',
  'editor/',
  'libraries/coverage',
  'libraries/properties',
  'structure/',
];

/** The files that hold SQL against getters, less those in the folders given. */
export const databaseFiles = (...without) =>
  testFiles.filter((file) => isOffline(file) && !isIn(file, NOT_RERUN) && !without.includes(folderOf(file)));
