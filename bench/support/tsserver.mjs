import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { root } from '../../test/support/paths.mjs';

/** A real tsserver over stdio, which loads plugins from `folder`. `ask` sends a request and gives the response's body. */
export function startServer(folder) {
  const tsserver = join(root, 'node_modules/typescript/lib/tsserver.js');
  const flags = ['--disableAutomaticTypingAcquisition', '--pluginProbeLocations', folder];
  const child = spawn(process.execPath, [tsserver, ...flags], { stdio: ['pipe', 'pipe', 'inherit'] });
  const waiting = new Map();
  let seq = 0;
  createInterface({ input: child.stdout }).on('line', (line) => {
    const message = line.startsWith('{') ? JSON.parse(line) : {};
    if (message.type === 'response') waiting.get(message.request_seq)(message);
  });
  child.on('exit', () => waiting.forEach((settle) => settle({ message: 'tsserver has stopped.' })));
  return {
    async ask(command, args) {
      child.stdin.write(`${JSON.stringify({ type: 'request', seq: ++seq, command, arguments: args })}\n`);
      const { success, body, message } = await new Promise((resolve) => waiting.set(seq, resolve));
      if (!success) throw new Error(`${command}: ${message}`);
      return body;
    },
    stop: () => child.kill(),
  };
}
