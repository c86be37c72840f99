import { NAN } from '../../runtime/shape.js';
import type { Range } from '../../runtime/tables/column-types.js';
import { withIdiom } from './idioms.js';
import { coalesce, compare, cond } from './logic.js';
import { argsOf, call, constantOf, integer, literal, MERGEABLE, retype, STRING, within } from './make.js';
import type { Node } from './nodes.js';
import { add, clamp, extreme, negate, rounded, subtract, toInteger } from './numbers.js';

/** JavaScript's string operations, on operands that are neither null nor undefined. */

/** No database holds a longer string. */
const MAX_LENGTH = 2 ** 29;
const LENGTHS: Range = [0, MAX_LENGTH];

const ZERO = literal(0);
const text = (node: Node): string | undefined => constantOf(node) as string | undefined;
const atLeastZero = (node: Node): Node => extreme('greatest', [node, ZERO]);

export function concat(...nodes: readonly Node[]): Node {
  const args: Node[] = [];
  for (const node of nodes.flatMap((n) => (n.size <= MERGEABLE && argsOf(n, 'concat')) || [n])) {
    const before = args.length > 0 ? text(args[args.length - 1]) : undefined;
    if (before !== undefined && text(node) !== undefined) args[args.length - 1] = literal(before + text(node));
    else if (text(node) !== '') args.push(node);
  }
  return args.length > 1 ? call('concat', args, STRING) : (args[0] ?? literal(''));
}

export function length(string: Node): Node {
  const known = text(string);
  return known === undefined ? call('length', [string], integer(LENGTHS)) : literal([...known].length);
}

/** A number as a string method takes it: truncated, with NaN as 0. */
export function toIndex(node: Node): Node {
  if (node.kind === 'literal')
    return literal(Math.max(-MAX_LENGTH, Math.min(Math.trunc(Number(node.value)) || 0, MAX_LENGTH)));
  return toInteger(clamp(rounded('trunc', coalesce(node, ZERO)), [-MAX_LENGTH, MAX_LENGTH]));
}

/** From an offset that is not negative, to the end or for a count that is not negative. */
export function substring(string: Node, from: Node, count?: Node): Node {
  if (count) return call('substring', [string, add(from, literal(1)), count], STRING);
  return constantOf(from) === 0 ? string : call('substringFrom', [string, add(from, literal(1))], STRING);
}

const isNegative = (index: Node): Node =>
  within(index.type.range, LENGTHS) ? literal(false) : compare('<', index, ZERO);

/** An index that counts from the end if it is negative. */
function fromEitherEnd(string: Node, index: Node): Node {
  const offset = cond(isNegative(index), atLeastZero(add(length(string), index)), index);
  return offset.kind === 'literal' ? offset : retype(offset, { range: LENGTHS });
}

export function slice(string: Node, start: Node, end?: Node): Node {
  const known = constantOf(start) as number | undefined;
  if (!end && known !== undefined && known < 0) return call('right', [string, negate(start)], STRING);
  const from = fromEitherEnd(string, start);
  return substring(string, from, end && atLeastZero(subtract(fromEitherEnd(string, end), from)));
}

/** `substring`, which swaps its ends if they are in the wrong order. */
export function between(string: Node, start: Node, end?: Node): Node {
  const [a, b] = [atLeastZero(start), end && atLeastZero(end)];
  if (!b) return substring(string, a);
  if (constantOf(a) === 0) return substring(string, a, b);
  const from = extreme('least', [a, b]);
  return substring(string, from, atLeastZero(subtract(extreme('greatest', [a, b]), from)));
}

const position = (string: Node, search: Node): Node => call('position', [string, search], integer(LENGTHS));

export const contains = (string: Node, search: Node): Node => compare('>', position(string, search), ZERO);

export function indexOf(string: Node, search: Node, start?: Node): Node {
  if (!start || constantOf(start) === 0) return subtract(position(string, search), literal(1));
  const from = extreme('least', [atLeastZero(start), length(string)]);
  const found = position(substring(string, from), search);
  return cond(compare('=', found, ZERO), literal(-1), subtract(add(found, from), literal(1)));
}

export const startsWith = (string: Node, search: Node): Node =>
  compare('=', substring(string, ZERO, length(search)), search);

export const endsWith = (string: Node, search: Node): Node =>
  compare('=', call('right', [string, length(search)], STRING), search);

/** The character at an index, or `outside` if there is none. */
export function characterAt(string: Node, index: Node, outside: Node): Node {
  const character = substring(string, atLeastZero(index), literal(1));
  const found =
    text(outside) === ''
      ? character
      : coalesce(call('nullIf', [character, literal('')], { ...STRING, shape: NAN }), outside);
  return cond(isNegative(index), outside, found);
}

export function at(string: Node, index: Node): Node {
  return characterAt(string, cond(isNegative(index), add(length(string), index), index), literal(undefined));
}

export const repeat = (string: Node, count: Node): Node => call('repeat', [string, atLeastZero(count)], STRING);

export function padding(string: Node, width: Node, filler: Node): Node {
  const missing = atLeastZero(subtract(width, length(string)));
  const [character, count] = [text(filler), constantOf(width) as number];
  if (character?.length !== 1) return substring(repeat(filler, missing), ZERO, missing);
  const padded = repeat(filler, missing);
  return count > 0 && count <= 32
    ? withIdiom(padded, () => substring(literal(character.repeat(count)), length(string)))
    : padded;
}

/** What comes before the first separator, which is not empty; the whole string if there is none. */
export function textBefore(string: Node, separator: Node): Node {
  const count = (found: Node): Node => atLeastZero(subtract(found, literal(1)));
  // The search appends the separator so that it is always found. That is safe for one character; a longer one, such as
  // 'aa', could match across the seam.
  if (text(separator)?.length === 1)
    return substring(string, ZERO, count(position(concat(string, separator), separator)));
  const found = position(string, separator);
  return cond(compare('>', found, ZERO), substring(string, ZERO, count(found)), string);
}

/** What comes after the first separator. Meaningful only where there is one. */
export function textAfter(string: Node, separator: Node): Node {
  return substring(string, atLeastZero(add(position(string, separator), subtract(length(separator), literal(1)))));
}

export function replaceFirst(string: Node, search: Node, replacement: Node): Node {
  const found = position(string, search);
  const head = substring(string, ZERO, atLeastZero(subtract(found, literal(1))));
  return cond(compare('>', found, ZERO), concat(head, replacement, textAfter(string, search)), string);
}
