import { parseArgs } from 'node:util';
import { SetupError } from '../transformer/hosts/setup-error.js';

export const HELP = `Usage: drizzle-hybrid <command> [options]

Commands:
  scan                      List the project's functions that take a row, and whether each compiles
  init                      Set up the project's tools, and say what else it needs
  build [tsc's options]     Compile as tsc does, with hybrids, on any version of TypeScript
  check                     Print the errors and warnings of all hybrids
  explain [Model[.member]]  Print the SQL of one hybrid, of a model, or of all
  lsp                       Start the language server, on standard input and output
  worker <entry>            Compile a Cloudflare Worker, as the build command of wrangler

Options:
  -p, --project <path>      A tsconfig, or its folder (default: the nearest tsconfig.json)
  -y, --yes                 init: make the changes without asking
      --json                check, scan: print the results as JSON
      --sql                 scan: show the SQL of each function
      --max-warnings <n>    check: fail if there are more than n warnings
  -h, --help                Print this text
  -v, --version             Print the version

Exit codes: 0 success, 1 findings, 2 wrong usage or a project that cannot be read. Those of build are tsc's.`;

export interface CheckOptions {
  readonly json: boolean;
  readonly maxWarnings: number;
}

export interface ScanOptions {
  readonly project?: string;
  readonly json: boolean;
  readonly sql: boolean;
}

export interface InitOptions {
  readonly project?: string;
  readonly yes: boolean;
}

export type Command =
  | { readonly name: 'help' }
  | { readonly name: 'version' }
  | { readonly name: 'build'; readonly args: readonly string[] }
  | { readonly name: 'lsp' }
  | ({ readonly name: 'scan' } & ScanOptions)
  | ({ readonly name: 'init' } & InitOptions)
  | { readonly name: 'worker'; readonly project?: string; readonly entry: string }
  | ({ readonly name: 'check'; readonly project?: string } & CheckOptions)
  | { readonly name: 'explain'; readonly project?: string; readonly target?: string };

const OPTIONS = {
  project: { type: 'string', short: 'p' },
  yes: { type: 'boolean', short: 'y' },
  json: { type: 'boolean' },
  sql: { type: 'boolean' },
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

/** Each command with how many arguments it takes, and the options that are its own. */
const COMMANDS = {
  init: { arguments: 0, options: ['yes'] },
  check: { arguments: 0, options: ['json', 'max-warnings'] },
  scan: { arguments: 0, options: ['json', 'sql'] },
  explain: { arguments: 1, options: [] },
  worker: { arguments: 1, options: [] },
} as const;

export function parseCommand(args: string[]): Command {
  if (args[0] === 'build') return { name: 'build', args: args.slice(1) };
  // Editors add flags of their own, such as --stdio.
  if (args[0] === 'lsp' && !args.includes('--help')) return { name: 'lsp' };
  const { values, positionals } = parse(args);
  const [given, ...rest] = positionals;
  if (values.help || given === 'help') return { name: 'help' };
  if (values.version) return { name: 'version' };
  if (!Object.hasOwn(COMMANDS, given))
    misuse(
      `${given === undefined ? 'No command was given' : `Unknown command '${given}'`}: use scan, init, build, check or explain`,
    );
  const name = given as keyof typeof COMMANDS;

  const extra = rest[COMMANDS[name].arguments];
  if (extra !== undefined) misuse(`Unexpected argument '${extra}'; a project is named with -p`);
  for (const option of Object.keys(values)) {
    const owners = Object.entries(COMMANDS).flatMap(([owner, { options }]) =>
      (options as readonly string[]).includes(option) ? [owner] : [],
    );
    if (owners.length > 0 && !owners.includes(name)) misuse(`--${option} is an option of ${owners.join(' and ')}`);
  }

  const { project, yes = false, json = false, sql = false, 'max-warnings': limit } = values;
  switch (name) {
    case 'init':
      return { name, project, yes };
    case 'scan':
      return { name, project, json, sql };
    case 'explain':
      return { name, project, target: rest[0] };
    case 'worker':
      return { name, project, entry: rest[0] ?? misuse("worker needs the Worker's source file, such as src/index.ts") };
    case 'check':
      if (limit !== undefined && !/^\d+$/.test(limit)) misuse(`--max-warnings takes a whole number, not '${limit}'`);
      return { name, project, json, maxWarnings: Number(limit ?? Infinity) };
  }
}
