import type { Range } from '../../runtime/tables/column-types.js';
import { coalesce } from './logic.js';
import { INT32, SAFE, call, integer, literal, retype, within } from './make.js';
import type { Node } from './nodes.js';
import { add, multiply, number, subtract, toInteger } from './numbers.js';
import type { Operation } from './operations.js';

/** JavaScript's 32-bit operators, on the 64-bit integers of SQL. */

const UINT32: Range = [0, 2 ** 32 - 1];

const bits = (operation: Operation, a: Node, b: Node, range: Range): Node => call(operation, [a, b], integer(range));

function toUint32(node: Node): Node {
  const known = number(node);
  if (known !== undefined) return literal(known >>> 0);
  const whole = coalesce(toInteger(node), literal(0));
  return within(whole.type.range, UINT32) ? whole : bits('bitAnd', whole, literal(UINT32[1]), UINT32);
}

export function toInt32(node: Node): Node {
  const known = number(node);
  if (known !== undefined) return literal(known | 0);
  const whole = coalesce(toInteger(node), literal(0));
  if (within(whole.type.range, INT32)) return whole;
  // A SQLite driver may bind a whole number as a real, so the sum must stay within 2^53.
  const low = within(whole.type.range, [SAFE[0], SAFE[1] - 2 ** 31]) ? whole : toUint32(whole);
  return subtract(bits('bitAnd', add(low, literal(2 ** 31)), literal(UINT32[1]), UINT32), literal(2 ** 31));
}

export const bitwise = (operation: 'bitAnd' | 'bitOr' | 'bitXor', a: Node, b: Node): Node =>
  operation !== 'bitAnd' && number(b) === 0 ? toInt32(a) : bits(operation, toInt32(a), toInt32(b), INT32);

export function shift(operator: '<<' | '>>' | '>>>', a: Node, b: Node): Node {
  const known = number(b);
  const by = known === undefined ? bits('bitAnd', toUint32(b), literal(31), [0, 31]) : literal(known & 31);
  const right = (node: Node): Node => (number(by) === 0 ? node : bits('shiftRight', node, by, UINT32));
  if (operator === '>>>') return right(toUint32(a));
  if (operator === '<<')
    return toInt32(
      multiply(
        toInt32(a),
        known === undefined ? bits('shiftLeft', literal(1), by, [1, 2 ** 31]) : literal(2 ** (known & 31)),
      ),
    );
  // Databases differ on shifting a negative number, so it is moved above zero and back.
  const offset = known === undefined ? right(literal(2 ** 31)) : literal(2 ** (31 - (known & 31)));
  return retype(subtract(right(add(toInt32(a), literal(2 ** 31))), offset), { range: INT32 });
}
