// Database servers that only these tests need. Each starts on the loopback interface, and gives its URL.
import { spawn } from 'node:child_process';
import { once as event } from 'node:events';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { run } from '../support/command.mjs';
import { folderOutside } from '../support/files.mjs';
import { freePort } from '../support/ports.mjs';
import { commandsOf } from '../support/programs.mjs';
import { atEnd, once } from '../support/session.mjs';

/** Neither server runs as root. */
function place(name) {
  const cwd = folderOutside(name);
  chmodSync(cwd, 0o777);
  return { cwd, ...(process.getuid() === 0 && { uid: 65534, gid: 65534 }) };
}

export const postgres18 = once(async () => {
  const options = place('postgres');
  const start = (name, ...args) => run(join(commandsOf('postgresql', '18'), name), args, options);
  const port = await freePort();
  start('initdb', '-D', 'data', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C.UTF-8');
  start('pg_ctl', '-D', 'data', '-l', 'log', '-o', `-p ${port} -h 127.0.0.1 -k ${options.cwd} -F`, '-w', 'start');
  atEnd(() => start('pg_ctl', '-D', 'data', '-m', 'immediate', 'stop'));
  return `postgres://postgres@127.0.0.1:${port}/postgres`;
});

export const mysql8 = once(async () => {
  const options = place('mysql');
  const mysqld = join(commandsOf('mysql-server', '8.4'), 'mysqld');
  // conda-forge's build defaults to utf8mb3, unlike Oracle's.
  const settings = [
    '--no-defaults',
    `--datadir=${join(options.cwd, 'data')}`,
    '--character-set-server=utf8mb4',
    '--collation-server=utf8mb4_0900_ai_ci',
  ];
  run(mysqld, [...settings, '--initialize-insecure'], options);
  const port = await freePort();
  const listening = [
    `--port=${port}`,
    '--bind-address=127.0.0.1',
    `--socket=${join(options.cwd, 'socket')}`,
    '--mysqlx=0',
  ];
  const server = spawn(mysqld, [...settings, ...listening, '--skip-log-bin', '--innodb-flush-log-at-trx-commit=0'], {
    ...options,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const closed = event(server, 'close');
  atEnd(() => (server.kill('SIGKILL'), closed));
  const log = [];
  await new Promise((resolve, reject) => {
    createInterface({ input: server.stderr }).on('line', (line) =>
      line.includes('ready for connections') ? resolve() : log.push(line),
    );
    closed.then(() => reject(new Error(`MySQL did not start:\n${log.join('\n')}`)), reject);
  });
  return `mysql://root@127.0.0.1:${port}/mysql`;
});
