import { readFileSync, statSync } from 'node:fs';

export interface TextFile {
  readonly text: string;
  readonly encoding: 'utf8' | 'utf16le';
  /** Gives other text the encoding and byte-order mark of this file. */
  encode(text: string): Buffer;
}

/** Decodes as TypeScript does: UTF-8, or UTF-16 by its byte-order mark. */
export function decode(bytes: Buffer): TextFile {
  const mark = bytes.length >= 2 && bytes.length % 2 === 0 ? bytes.readUInt16BE(0) : 0;
  const encoding = mark === 0xfffe || mark === 0xfeff ? 'utf16le' : 'utf8';
  const ordered = (buffer: Buffer): Buffer => (mark === 0xfeff ? Buffer.from(buffer).swap16() : buffer);
  const whole = ordered(bytes).toString(encoding);
  const bom = whole.startsWith('\uFEFF') ? '\uFEFF' : '';
  return { text: whole.slice(bom.length), encoding, encode: (text) => ordered(Buffer.from(bom + text, encoding)) };
}

export const readText = (path: string): string => decode(readFileSync(path)).text;

/** Changes whenever a file is written or replaced. Empty if there is no such file. */
export function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size} ${stats.ino}` : '';
}

/** A path as TypeScript spells it. */
export const slashed = (path: string): string => (process.platform === 'win32' ? path.replaceAll('\\', '/') : path);

export const isInstalled = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);
