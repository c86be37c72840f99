import type { CharacterSet, Pattern } from './pattern.js';

/**
 * Globs as SQLite has them: `*`, `?`, and classes of ASCII characters such as `[0-9]` and `[^T ]`. As a pattern, `?`
 * and a `*` in the middle match only printable ASCII, which keeps the SQL short.
 */

const LAST_CODE_POINT = 0x10ffff;
const ANY: Pattern = { kind: 'set', set: [[0x20, 0x7e]] };

const partsOfGlob = (glob: string): string[] => glob.match(/\[.+?\]|./g) ?? [];

function classOf(part: string): CharacterSet {
  const regex = new RegExp(part);
  const ranges: [number, number][] = [];
  // The code 128 stands for all that is beyond ASCII.
  for (let code = 1; code <= 128; code++) {
    if (!regex.test(String.fromCharCode(code))) continue;
    const [last, end] = [ranges.at(-1), code === 128 ? LAST_CODE_POINT : code];
    if (last?.[1] === code - 1) last[1] = end;
    else ranges.push([code, end]);
  }
  return ranges;
}

function itemOf(part: string, count: number): Pattern {
  if (part === '*') return { kind: 'repeat', item: ANY, min: 0, max: Infinity, lazy: false };
  const code = part.charCodeAt(0);
  const item: Pattern = part === '?' ? ANY : { kind: 'set', set: part.length > 1 ? classOf(part) : [[code, code]] };
  return count > 1 ? { kind: 'repeat', item, min: count, max: count, lazy: false } : item;
}

function sequenceOf(glob: string): Pattern {
  const runs: [part: string, count: number][] = [];
  for (const part of partsOfGlob(glob.replace(/^\*|\*$/g, ''))) {
    const last = runs.at(-1);
    if (last?.[0] === part && (part === '?' || part.length > 1)) last[1]++;
    else runs.push([part, 1]);
  }
  const items = runs.map(([part, count]) => itemOf(part, count));
  if (!glob.startsWith('*')) items.unshift({ kind: 'start' });
  if (!glob.endsWith('*')) items.push({ kind: 'end' });
  return { kind: 'sequence', items };
}

/** The pattern that matches what any of them does. */
export const globPattern = (globs: readonly string[]): Pattern => ({ kind: 'either', items: globs.map(sequenceOf) });

export function matchesGlob(text: string, glob: string): boolean {
  const source = (part: string): string =>
    part === '*' ? '[^]*' : part === '?' ? '[^]' : part.length > 1 ? part : part.replace(/[^\w ]/, '\\$&');
  return new RegExp(`^${partsOfGlob(glob).map(source).join('')}$`).test(text);
}
