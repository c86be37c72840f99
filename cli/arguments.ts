import { parseArgs } from 'node:util';
import { SetupError } from '../transformer/hosts/setup-error.js';

export const HELP = `Usage: drizzle-hybrid <command> [options]

Commands:
  init                      Add the plugin entry to tsconfig.json, and say what else the project needs
  check                     Print the errors and warnings of all hybrids
  explain [Model[.member]]  Print the SQL of one hybrid, of a model, or of all

Options:
  -p, --project <path>      A tsconfig, or its folder (default: the nearest tsconfig.json)
      --json                check: print the findings as JSON
      --max-warnings <n>    check: fail if there are more than n warnings
  -h, --help                Print this text
  -v, --version             Print the version

Exit codes: 0 success, 1 findings, 2 wrong usage or a project that cannot be read`;

export interface CheckOptions {
  readonly json: boolean;
  readonly maxWarnings: number;
}

export type Command =
  | { readonly name: 'help' }
  | { readonly name: 'version' }
  | { readonly name: 'init'; readonly project?: string }
  | ({ readonly name: 'check'; readonly project?: string } & CheckOptions)
  | { readonly name: 'explain'; readonly project?: string; readonly target?: string };

const OPTIONS = {
  project: { type: 'string', short: 'p' },
  json: { type: 'boolean' },
  'max-warnings': { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

function misuse(message: string): never {
  throw new SetupError(`${message}. See drizzle-hybrid --help.`);
}

function parse(args: string[]): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    return misuse((error as Error).message.split(/\.\s/)[0]);
  }
}

export function parseCommand(args: string[]): Command {
  const { values, positionals } = parse(args);
  const [name, ...rest] = positionals;
  if (values.help || name === 'help') return { name: 'help' };
  if (values.version) return { name: 'version' };
  if (name !== 'init' && name !== 'check' && name !== 'explain')
    misuse(`${name === undefined ? 'No command was given' : `Unknown command '${name}'`}: use init, check or explain`);

  const extra = rest[name === 'explain' ? 1 : 0];
  if (extra !== undefined) misuse(`Unexpected argument '${extra}'; a project is named with -p`);
  const { project, json = false, 'max-warnings': limit } = values;
  if (name !== 'check') {
    if (json || limit !== undefined) misuse(`${json ? '--json' : '--max-warnings'} is an option of check`);
    return name === 'init' ? { name, project } : { name, project, target: rest[0] };
  }
  if (limit !== undefined && !/^\d+$/.test(limit)) misuse(`--max-warnings takes a whole number, not '${limit}'`);
  return { name, project, json, maxWarnings: Number(limit ?? Infinity) };
}
