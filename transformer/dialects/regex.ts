import type { CharacterSet, Pattern } from '../ir/pattern.js';

/** How one engine spells what the two do not share. */
export interface RegexSyntax {
  escape(codePoint: number): string;
  readonly end: string;
}

const LAST = 0x10ffff;

function complement(set: CharacterSet): CharacterSet {
  const edges = [0, ...set.flat(), LAST + 1];
  const gaps = edges.flatMap((edge, i) => (i % 2 === 0 ? [[edge + 1, edges[i + 1] - 1] as const] : []));
  return gaps
    .filter(([from, to]) => from <= to && !(from === 0xd800 && to === 0xdfff))
    .map(([from, to]) => [from === 0xd800 ? 0xe000 : from, to === 0xdfff ? 0xd7ff : to]);
}

export function printSet(set: CharacterSet, { escape }: RegexSyntax): string {
  const one = (code: number): string =>
    /[\w ]/.test(String.fromCodePoint(code)) && code !== 0x20 ? String.fromCodePoint(code) : escape(code);
  const ranges = (list: CharacterSet): string =>
    list.map(([from, to]) => (from === to ? one(from) : `${one(from)}-${one(to)}`)).join('');
  if (set.length === 1 && set[0][0] === set[0][1])
    return /[ ,@:;=_!%&~/<>-]/.test(String.fromCodePoint(set[0][0])) ? String.fromCodePoint(set[0][0]) : one(set[0][0]);
  if (set.length === 0) return `[^${escape(1)}-${escape(LAST)}]`;
  const others = set.at(-1)?.[1] === LAST ? complement(set) : [];
  return others.length > 0 ? `[^${ranges(others)}]` : `[${ranges(set)}]`;
}

export function printPattern(pattern: Pattern, syntax: RegexSyntax): string {
  const print = (item: Pattern): string => printPattern(item, syntax);
  const grouped = (item: Pattern): string =>
    item.kind === 'either' && item.items.length > 1 ? `(?:${print(item)})` : print(item);
  switch (pattern.kind) {
    case 'set':
      return printSet(pattern.set, syntax);
    case 'start':
      return '^';
    case 'end':
      return syntax.end;
    case 'sequence':
      return pattern.items.map(grouped).join('');
    case 'either':
      return pattern.items.map(print).join('|');
    case 'capture':
      return `(${print(pattern.item)})`;
    case 'look':
      return `(?${pattern.behind ? '<' : ''}${pattern.negate ? '!' : '='}${print(pattern.item)})`;
    case 'repeat': {
      const { item, min, max, lazy } = pattern;
      const atom = item.kind === 'set' || item.kind === 'capture' ? print(item) : `(?:${print(item)})`;
      const count = max === Infinity ? (['*', '+'][min] ?? `{${min},}`) : min === max ? `{${min}}` : `{${min},${max}}`;
      return atom + count + (lazy && min !== max ? '?' : '');
    }
  }
}
