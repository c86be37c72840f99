import childProcess, { type ChildProcess } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const { execFileSync, spawn } = childProcess;

/** Both ends of a pipe that blocks. */
function openPipe(): { readonly read: number; readonly write: number } {
  const folder = mkdtempSync(join(tmpdir(), 'drizzle-hybrid-'));
  try {
    const path = join(folder, 'pipe');
    execFileSync('mkfifo', [path]);
    // Opening one end would wait for the other.
    const both = openSync(path, 'r+');
    const ends = { read: openSync(path, 'r'), write: openSync(path, 'w') };
    closeSync(both);
    return ends;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const nothing = (): void => undefined;

/** As much of Node's stream of a pipe as TypeScript uses. */
const streamOf = (fd: number): PropertyDescriptor => ({
  value: { _handle: { fd }, pause: nothing, unref: nothing, destroy: (): void => closeSync(fd) },
});

function spawnWithPipes(command: string, args: string[]): ChildProcess {
  const [requests, answers] = [openPipe(), openPipe()];
  const child = spawn(command, args, { stdio: [requests.read, answers.write, 'inherit'] });
  closeSync(requests.read);
  closeSync(answers.write);
  return Object.create(child, {
    stdin: streamOf(requests.write),
    stdout: streamOf(answers.read),
    kill: { value: (): boolean => child.kill() },
    unref: { value: (): void => child.unref() },
  }) as ChildProcess;
}

/**
 * TypeScript 7 talks to its process through the file descriptors behind Node's streams, and Bun's streams have none. So
 * on Bun, the process that `start` spawns gets pipes of our own. On Windows TypeScript opens a named pipe itself.
 */
export function withReadablePipes<T>(start: () => T): T {
  if (!process.versions.bun || process.platform === 'win32') return start();
  childProcess.spawn = spawnWithPipes as typeof spawn;
  try {
    return start();
  } finally {
    childProcess.spawn = spawn;
  }
}
