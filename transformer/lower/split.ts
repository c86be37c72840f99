import type ts from 'typescript';
import { refuse } from '../diagnostics/finding.js';
import { and, compare, cond } from '../ir/logic.js';
import { STRING, call, constantOf, literal } from '../ir/make.js';
import type { Node } from '../ir/nodes.js';
import { add, divide, extreme, subtract, toInteger } from '../ir/numbers.js';
import { after, at as characterAt, before, contains, length } from '../ir/strings.js';
import { quote } from './lowering.js';
import type { Split } from './values.js';

/** What can be done with `string.split(separator)` without building the array. */

const MAX_INDEX = 16;

/** The string from one of its parts on, and whether it has that part. */
function from({ string, separator, skipped }: Split, index: number, at: ts.Node): { rest: Node; exists: Node } {
  if (skipped + index > MAX_INDEX)
    refuse(
      'unsupported-argument',
      at,
      `takes a part beyond the ${MAX_INDEX}th in ${quote(at)}`,
      'Store that part in a column',
    );
  let [rest, exists]: Node[] = [string, literal(true)];
  for (let i = 0; i < skipped + index; i++)
    [rest, exists] = [after(rest, separator), and(exists, contains(rest, separator))];
  return { rest, exists };
}

function knownSeparator({ separator }: Split, at: ts.Node): string {
  const text = constantOf(separator);
  return typeof text === 'string' && text !== ''
    ? text
    : refuse('unsupported-argument', at, `needs a separator that is a literal and not empty for ${quote(at)}`);
}

export function partAt(split: Split, index: number, at: ts.Node): Node {
  const { string, separator, skipped } = split;
  if (index < 0) {
    if (index < -1 || skipped > 0 || knownSeparator(split, at).length > 1) {
      refuse(
        'unsupported-argument',
        at,
        `counts parts from the end in ${quote(at)}`,
        'Take only the last part, of a split at one character',
      );
    }
    return call('lastPart', [string, separator], STRING);
  }
  // An empty separator splits into characters.
  const character = (): Node => characterAt(string, literal(skipped + index));
  if (constantOf(separator) === '') return character();
  const { rest, exists } = from(split, index, at);
  const part = cond(exists, before(rest, separator), literal(undefined));
  return separator.kind === 'literal' ? part : cond(compare('=', separator, literal('')), character(), part);
}

export function partCount(split: Split, at: ts.Node): Node {
  const { string, separator, skipped } = split;
  const width = [...knownSeparator(split, at)].length;
  const removed = subtract(length(string), length(call('replaceAll', [string, separator, literal('')], STRING)));
  const total = add(width === 1 ? removed : toInteger(divide(removed, literal(width))), literal(1 - skipped));
  return skipped > 1 ? extreme('greatest', [total, literal(0)]) : total;
}

export function joinParts(split: Split, glue: Node, at: ts.Node): Node {
  const text = knownSeparator(split, at);
  const { rest, exists } = from(split, 0, at);
  return cond(
    exists,
    constantOf(glue) === text ? rest : call('replaceAll', [rest, split.separator, glue], STRING),
    literal(''),
  );
}
