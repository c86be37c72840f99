/** How often a terminal's line is redrawn, and how often a log gets a new one, in milliseconds. */
const [REDRAW, LOG] = [100, 5000];

const ERASE_LINE = '\r\u001b[K';

/** Says on standard error how many files have been read. A run that is quick says nothing to a log. */
export class Progress {
  private done = 0;
  private shownAt = performance.now();
  private readonly isTerminal = Boolean(process.stderr.isTTY);

  constructor(private readonly total: number) {
    if (this.isTerminal) process.stderr.write(`Loading ${total} files…`);
  }

  step(): void {
    this.done++;
    if (performance.now() - this.shownAt < (this.isTerminal ? REDRAW : LOG)) return;
    this.shownAt = performance.now();
    // A program may have files that its tsconfig does not list.
    const text = `Read ${this.done} of ${Math.max(this.total, this.done)} files`;
    process.stderr.write(this.isTerminal ? ERASE_LINE + text : `${text}\n`);
  }

  /** Prints a result to standard output, in place of the line of progress. */
  print(text: string): void {
    if (this.isTerminal) process.stderr.write(ERASE_LINE);
    console.log(text);
  }
}
