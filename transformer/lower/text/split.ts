import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { withIdiom } from '../../ir/idioms.js';
import { and, compare, cond } from '../../ir/logic.js';
import { call, constantOf, integer, literal, make, STRING, TRUE } from '../../ir/make.js';
import type { Node, Row } from '../../ir/nodes.js';
import { add, divide, extreme, subtract, toInteger } from '../../ir/numbers.js';
import { at as characterAt, concat, contains, length, textAfter, textBefore } from '../../ir/strings.js';
import { askJson } from '../coerce.js';
import { fromJsonText } from '../lists/json-text.js';
import { quote } from '../lowering.js';
import type { Opened, Rows, Split } from '../values.js';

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
    [rest, exists] = [textAfter(rest, separator), and(exists, contains(rest, separator))];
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
  const part = cond(exists, textBefore(rest, separator), literal(undefined));
  const place = skipped + index;
  if (/^(?![\\?])[ -~]$/.test(String(constantOf(separator))) && place <= 2) {
    const hasPart = (): Node =>
      place < 2 ? exists : compare('>', partCount({ ...split, skipped: 0 }, at), literal(place));
    withIdiom(part, () =>
      cond(hasPart(), call('part', [string, separator, literal(place + 1)], STRING), literal(undefined)),
    );
  }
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

/** The parts as a JSON array, for the methods that look at each. */
export function splitAsJson(split: Split, at: ts.Node): Rows {
  const separator = JSON.stringify(knownSeparator(split, at)).slice(1, -1);
  // In the JSON of the whole string, the separator must not be found inside an escape such as \n or \u001f.
  if (/^[\w"]/.test(separator) || (separator.includes('\\') && separator !== '\\n'))
    refuse(
      'unsupported-argument',
      at,
      `goes through the parts of a split at a letter, a digit or a quote in ${quote(at)}`,
      'Take parts by their indexes',
    );
  const replace = (text: Node, from: string, to: string): Node =>
    call('replaceAll', [text, literal(from), literal(to)], STRING);
  const quoted = call('jsonString', [split.string], STRING);
  const escaped = separator.includes('\\') ? replace(quoted, '\\\\', '\\u005c') : quoted;
  const column = fromJsonText(concat(literal('['), replace(escaped, separator, '","'), literal(']')), 0);
  const open = (): Opened => {
    const row: Row = { kind: 'related' };
    const index = make({ kind: 'element', row, part: 'index' }, integer([0, 2 ** 31]));
    return {
      sources: [{ kind: 'items', json: column, path: [], row }],
      where: split.skipped ? compare('>=', index, literal(split.skipped)) : TRUE,
      order: [{ row, descending: false }],
      item: askJson('string', make({ kind: 'element', row, part: 'value' }, { kind: 'other', shape: 0 }), [], STRING),
      index: subtract(index, literal(split.skipped)),
    };
  };
  return { form: 'rows', name: at.getText(), ordered: true, open, nullness: split.nullness };
}
