import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { decode } from '../../transformer/hosts/projects/text-file.js';
import { diffLines } from '../../vendor/diff.js';
import { shown } from '../paths.js';

/** Gives a file's new text, the same text if it needs nothing, or undefined if it cannot be changed safely. */
export type Change = (text: string) => string | undefined;

/** Changes to files, held until they are confirmed. */
export class Edits {
  private readonly files = new Map<string, { readonly bytes: Buffer; text: string }>();

  /** Says whether the change was `needed`, was `done` already, or is `impossible`. A missing file is empty. */
  add(path: string, change: Change): 'needed' | 'done' | 'impossible' {
    const bytes = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
    const { text: original, encode } = decode(bytes);
    const text = this.files.get(path)?.text ?? original;
    const changed = change(text);
    if (changed === text) return 'done';
    // Writing a file back would lose the bytes that could not be read.
    if (changed === undefined || !encode(original).equals(bytes)) return 'impossible';
    this.files.set(path, { bytes, text: changed });
    return 'needed';
  }

  get paths(): string[] {
    return [...this.files.keys()];
  }

  /** Each file's name, and the lines that would go and come. */
  describe(): string {
    const blocks = [...this.files].map(([path, { bytes, text }]) => {
      const lines = diffLines(decode(bytes).text, text).flatMap(({ added, removed, value }) =>
        added || removed
          ? value
              .replace(/\r?\n$/, '')
              .split(/\r?\n/)
              .map((line) => `  ${added ? '+' : '-'} ${line}`)
          : [],
      );
      return [shown(path), ...lines].join('\n');
    });
    return blocks.join('\n\n');
  }

  write(): void {
    for (const [path, { bytes, text }] of this.files) writeFileSync(path, decode(bytes).encode(text));
  }
}

export const endOfLine = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');
