import { and, compare } from './logic.js';
import { call, literal, retype, STRING } from './make.js';
import type { Node } from './nodes.js';
import { add, subtract } from './numbers.js';
import { type CharacterSet, codePointsOf, type Pattern } from './pattern.js';
import { length, substring } from './strings.js';

/** Matches a pattern with string functions. That works from the start of the text, if no step ever has to be taken back. */

const LARGEST_SET = 100;

export interface Scanned {
  readonly found: Node;
  /** The whole match, and then each group. */
  readonly groups: readonly Node[];
}

/** The sets, each with its count, and the marks at which groups start and end. */
type Piece = { set: CharacterSet; min: number; max: number } | { group: number } | 'start' | 'end';

function piecesOf(pattern: Pattern, groups: { count: number }): (Piece | undefined)[] {
  if (pattern.kind === 'start' || pattern.kind === 'end') return [pattern.kind];
  if (pattern.kind === 'set') return [{ set: pattern.set, min: 1, max: 1 }];
  if (pattern.kind === 'repeat' && pattern.item.kind === 'set' && !pattern.lazy)
    return [{ ...pattern, set: pattern.item.set }];
  if (pattern.kind === 'capture') {
    const group = ++groups.count;
    return [{ group }, ...piecesOf(pattern.item, groups), { group }];
  }
  const isSequence = pattern.kind === 'sequence' || (pattern.kind === 'either' && pattern.items.length === 1);
  return isSequence ? pattern.items.flatMap((item) => piecesOf(item, groups)) : [undefined];
}

export function scan(pattern: Pattern, text: Node): Scanned | undefined {
  const [start, ...pieces] = piecesOf(pattern, { count: 0 });
  if (start !== 'start') return undefined;
  const tests: Node[] = [];
  const marks: Node[][] = [[literal(0)]];
  let offset: Node = literal(0);
  /** The characters that an earlier count has taken as many of as it could. */
  let greedy: number[] = [];
  for (const piece of pieces) {
    if (!piece || piece === 'start') return undefined;
    if (piece === 'end') tests.push(compare('=', length(text), offset));
    else if ('group' in piece) (marks[piece.group] ??= []).push(offset);
    else {
      const { set, min, max } = piece;
      if (set.reduce((size, [from, to]) => size + to - from + 1, 0) > LARGEST_SET) return undefined;
      const codes = codePointsOf(set);
      if (codes.some((code) => greedy.includes(code))) return undefined;
      greedy = [...(min === 0 ? greedy : []), ...(min < max ? codes : [])];
      const rest = substring(text, offset, max === Infinity ? undefined : literal(max));
      const characters = literal(String.fromCodePoint(...codes));
      const run = retype(subtract(length(rest), length(call('skipCharacters', [rest, characters], STRING))), {
        range: [0, 2 ** 29],
      });
      if (min > 0)
        tests.push(codes.length === 1 && max === 1 ? compare('=', rest, characters) : compare('>=', run, literal(min)));
      offset = add(offset, min === max ? literal(min) : run);
    }
  }
  marks[0].push(offset);
  return { found: and(...tests), groups: marks.map(([from, to]) => substring(text, from, subtract(to, from))) };
}
