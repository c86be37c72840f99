#!/usr/bin/env node
import { manifestOf } from '../transformer/hosts/projects/packages.js';
import { SetupError } from '../transformer/hosts/setup-error.js';
import { HELP, parseCommand } from './arguments.js';
import { findTsconfig } from './paths.js';

/** Gives the exit code, or nothing if the command goes on running. Each command loads only its own code. */
async function main(argv: string[]): Promise<number | undefined> {
  const command = parseCommand(argv);
  switch (command.name) {
    case 'help':
      console.log(HELP);
      return 0;
    case 'version':
      console.log(manifestOf(__dirname).version);
      return 0;
    case 'init':
      return (await import('./init/index.js')).init(command);
    case 'worker':
      return (await import('./worker.js')).worker(command.entry, command.project && findTsconfig(command.project));
    case 'build':
      return (await import('./build.js')).build(command.args);
    case 'lsp':
      return (await import('./lsp.js')).lsp();
    case 'check':
      return (await import('./check.js')).check(findTsconfig(command.project), command);
    case 'scan':
      return (await import('./scan.js')).scanProject(command);
    case 'explain':
      return (await import('./explain.js')).explain(findTsconfig(command.project), command.target);
  }
}

// `drizzle-hybrid explain | head` closes the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

main(process.argv.slice(2)).then(
  (status) => (process.exitCode = status),
  (error: unknown) => {
    console.error(error instanceof SetupError ? error.message : error);
    process.exitCode = 2;
  },
);
