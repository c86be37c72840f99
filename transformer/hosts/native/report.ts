import { stripVTControlCharacters } from 'node:util';
import type ts from 'typescript';
import { isPretty } from '../compilers/stock-tsc.js';
import type { Native } from './api.js';
import type { Built } from './project-build.js';

/** Starts the last lines of `tsc --pretty`, which count its errors. */
const SUMMARY = /^\nFound \d+ errors?\b[^]*/m;

/** The first line of an error, plain or pretty, with its file and line if it has them. */
const ERROR = /^(?:(\S.*?)(?:\((\d+),\d+\):|:(\d+):\d+ -) )?error TS\d+: /gm;

/** Prints what `tsc` has printed for each project, with our errors after its own, and counts both as it does. */
export class Report {
  private errors: { readonly file?: string; readonly line?: string }[] = [];
  readonly pretty: boolean;

  constructor(
    private readonly native: Native,
    private readonly options: ts.CompilerOptions,
  ) {
    this.pretty = isPretty(options);
  }

  add({ printed, ownErrors }: Pick<Built, 'printed' | 'ownErrors'>): void {
    const { sync, api } = this.native;
    const own = ownErrors.map((error) =>
      this.pretty
        ? `${sync.formatDiagnosticsWithColorAndContext([error], api)}\n`
        : sync.formatDiagnostics([error], api),
    );
    const text = printed.replace(SUMMARY, '') + own.join('');
    process.stdout.write(text);
    for (const [, file, plain, pretty] of stripVTControlCharacters(text).matchAll(ERROR))
      this.errors.push({ file, line: plain ?? pretty });
  }

  /** The end of a build that does not watch. */
  summary(): void {
    const { errors } = this;
    if (!this.pretty || errors.length === 0) return;
    const files = [...new Set(errors.flatMap(({ file }) => file ?? []))].sort();
    const inFile = (name: string): typeof errors => errors.filter(({ file }) => file === name);
    const place = (name: string): string => `${name}\x1b[90m:${inFile(name)[0].line}\x1b[0m`;
    const table = files.map((name) => `${String(inFile(name).length).padStart(6)}  ${place(name)}\n`).join('');
    let text = `${this.found} in ${files.length} files.\n\nErrors  Files\n${table}`;
    if (files.length === 0) text = `${this.found}.\n`;
    else if (errors.length === 1) text = `${this.found} in ${place(files[0])}\n`;
    else if (files.length === 1) text = `${this.found} in the same file, starting at: ${place(files[0])}\n`;
    process.stdout.write(`\n${text}\n`);
  }

  private get found(): string {
    return `Found ${this.errors.length} ${this.errors.length === 1 ? 'error' : 'errors'}`;
  }

  private status(text: string): void {
    const time = new Date()
      .toLocaleTimeString('en-US', { hour: '2-digit', minute: '2-digit', second: '2-digit' })
      .replace(/\s/, ' ');
    process.stdout.write(`${this.pretty ? `[\x1b[90m${time}\x1b[0m]` : `${time} -`} ${text}\n\n`);
  }

  /** The start of each build of a watch. */
  starting(isFirst: boolean): void {
    this.errors = [];
    if (!this.options.preserveWatchOutput) process.stdout.write('\x1b[2J\x1b[3J\x1b[H');
    this.status(
      isFirst ? 'Starting compilation in watch mode...' : 'File change detected. Starting incremental compilation...',
    );
  }

  watching(): void {
    this.status(`${this.found}. Watching for file changes.`);
  }
}
