#!/usr/bin/env node
import { manifestOf } from '../transformer/hosts/packages.js';
import { SetupError } from '../transformer/hosts/setup-error.js';
import { HELP, parseCommand } from './arguments.js';
import { check } from './check.js';
import { explain } from './explain.js';
import { init } from './init.js';
import { findTsconfig } from './projects.js';

/** Gives the exit code. */
function main(argv: string[]): number {
  const command = parseCommand(argv);
  switch (command.name) {
    case 'help':
      console.log(HELP);
      return 0;
    case 'version':
      console.log(manifestOf(__dirname).version);
      return 0;
    case 'init':
      return init(findTsconfig(command.project));
    case 'check':
      return check(findTsconfig(command.project), command);
    case 'explain':
      return explain(findTsconfig(command.project), command.target);
  }
}

// `drizzle-hybrid explain | head` closes the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  process.exitCode = main(process.argv.slice(2));
} catch (error) {
  console.error(error instanceof SetupError ? error.message : error);
  process.exitCode = 2;
}
