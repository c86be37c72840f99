// The order in which workers take test files.
import { folderOf, ONLINE } from './suites.mjs';

/**
 * The stacks take longest. The offline folders come next, the slowest first, since they fill the cache that the reruns
 * on other drivers read. The last folders have short files, so that the workers end together.
 */
const FIRST = ['stacks', 'differential', 'language', 'editor', 'runtime'];

/**
 * Gives `next(previous)`, the file for a worker that has just run `previous`, or undefined at the end. The files of a
 * folder share servers and fixtures, so a worker stays in its folder. When every folder is taken, it helps with one.
 */
export function schedule(files) {
  const offline = files.map(folderOf).filter((folder) => !ONLINE.includes(folder));
  const waiting = [...new Set([...FIRST, ...offline, ...ONLINE])]
    .map((folder) => files.filter((file) => folderOf(file) === folder))
    .filter((own) => own.length > 0);
  const started = [];
  return (previous) => {
    const own = previous && started.find(([file]) => file && folderOf(file) === folderOf(previous));
    if (own) return own.shift();
    if (waiting.length === 0) return started.toSorted((a, b) => b.length - a.length)[0].shift();
    started.push(waiting.shift());
    return started.at(-1).shift();
  };
}
