import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { cleanEnvironment } from './command.mjs';

/**
 * Starts a long-lived program in an application. `until(what, fits)` reads its output up to the first line that fits,
 * gives the lines that it read, and fails if the program ends first. `send` writes a line to it.
 */
export function start(app, program, ...args) {
  const child = spawn(program, args, { cwd: app.folder, env: { ...cleanEnvironment(), ...app.env }, detached: true });
  // A tool's own services can outlive it and hold its pipes open, so the whole process group is ended.
  const end = () => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL');
  const exited = once(child, 'exit');
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  let log = '';
  child.stderr.on('data', (data) => (log = (log + data).slice(-4000)));
  return {
    async until(what, fits) {
      const timer = setTimeout(end, 180_000);
      const read = [];
      try {
        for (let next = await lines.next(); !next.done; next = await lines.next()) {
          read.push(next.value);
          if (fits(next.value)) return read;
        }
      } finally {
        clearTimeout(timer);
      }
      return assert.fail(`${[program, ...args].join(' ')} never gave ${what}.\n${read.slice(-5).join('\n')}\n${log}`);
    },
    /** Reads and drops the output from here on. Gives a function that gives the last of it. */
    drain() {
      void (async () => {
        for await (const line of lines) log = `${log}${line}\n`.slice(-4000);
      })();
      return () => log;
    },
    send: (line) => child.stdin.write(`${line}\n`),
    stop: () => (end(), exited),
  };
}
