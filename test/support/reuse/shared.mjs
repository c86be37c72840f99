// Folders that the workers of a run make once between them, such as installs.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { folderOutside } from '../files.mjs';
import { once } from '../session.mjs';

const folderOfRun = once(() => process.env.TEST_SHARED ?? folderOutside('shared'));

/** Makes a file unless it is there, and says whether it did. Of several processes, only one can. */
function claim(path) {
  try {
    writeFileSync(path, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if (error.code === 'EEXIST') return false;
    throw error;
  }
}

/** Whether the process that has claimed a lock has ended without giving it back. */
function isAbandoned(lock) {
  try {
    process.kill(Number(readFileSync(lock, 'utf8')) || process.pid, 0);
    return false;
  } catch (error) {
    return error.code === 'ESRCH';
  }
}

const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/**
 * Gives the folder of this name, which `make` has filled. The first worker to ask calls `make`, and the others wait for
 * it. A folder that `canBeKept` stays between runs if KEEP_INSTALLS names a place for it.
 */
export function sharedFolder(name, make, { canBeKept = false } = {}) {
  const parent = resolve((canBeKept && process.env.KEEP_INSTALLS) || folderOfRun());
  mkdirSync(parent, { recursive: true });
  // A database server runs its programs from here as another user.
  chmodSync(parent, 0o755);
  const folder = join(parent, name);
  const [lock, done] = [`${folder}.lock`, `${folder}.done`];
  if (existsSync(done)) return folder;
  while (!claim(lock)) {
    if (isAbandoned(lock)) rmSync(lock, { force: true });
    else pause(100);
  }
  try {
    if (!existsSync(done)) {
      rmSync(folder, { recursive: true, force: true });
      make(folder);
      writeFileSync(done, '');
    }
    return folder;
  } finally {
    rmSync(lock, { force: true });
  }
}

/** Copies a folder's content. Where `cp` can, it links the files, so they may be replaced but not edited. */
export function cloneFolder(from, to) {
  try {
    execFileSync('cp', ['-al', `${from}/.`, to], { stdio: 'ignore' });
  } catch {
    rmSync(to, { recursive: true });
    cpSync(from, to, { recursive: true, verbatimSymlinks: true });
  }
}
