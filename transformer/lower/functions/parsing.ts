import { DOUBLE, NAN, NULLISH } from '../../../runtime/shape.js';
import { MOST_DIGITS, numberOfFixed, toFixed } from '../../ir/fixed.js';
import { compare, cond, dereferenced, or } from '../../ir/logic.js';
import { call as primitive, can, FLOAT, literal, retype, STRING } from '../../ir/make.js';
import type { Node, ValueType } from '../../ir/nodes.js';
import { isInteger, multiply } from '../../ir/numbers.js';
import { substring } from '../../ir/strings.js';
import { digitsOr, parsed } from '../coerce.js';
import { isScalar, type Value } from '../values.js';
import type { Call } from './call.js';
import { type CallRule } from './call.js';

/** Between numbers and their text. */

const PARSED: ValueType = { ...FLOAT, shape: FLOAT.shape | NAN };
const WHOLE: ValueType = { kind: 'number', shape: DOUBLE | NAN };

/**
 * `parseInt(null)` parses the word 'null' and gives NaN, which is NULL too. So a NULL operand needs no case of its own.
 */
function reading(call: Call, parse: (trimmed: Node) => Node, isDecimal = true): Node {
  const value = call.value(0);
  const text = isScalar(value) && value.type.kind === 'string' ? dereferenced(value) : call.text(0);
  const number = parse(primitive('trimStart', [text], STRING));
  return isDecimal ? digitsOr(text, number) : number;
}

/** A custom type's column that is read as a number, since its `fromDriver` parses it. */
const isDriverNumber = (value: Value): value is Node & { custom: object } =>
  isScalar(value) && value.kind === 'read' && !!value.custom && value.type.kind === 'number' && !can(value, NULLISH);

export const parseDecimal: CallRule = (call) => {
  const value = call.takes(1).value(0);
  if (isScalar(value) && value.kind === 'literal') return literal(parseFloat(String(value.value)));
  if (isDriverNumber(value)) return value;
  const isWholeNumber =
    isScalar(value) && (numberOfFixed(value) || (value.kind === 'read' && value.stored === 'decimal-text'));
  if (!isWholeNumber) return reading(call, (text) => primitive('leadingFloat', [text], PARSED));
  const number = parsed(dereferenced(value));
  return can(value, NULLISH) ? retype(number, { shape: number.type.shape | NAN }) : number;
};

export const parseInteger: CallRule = (call) => {
  const radix = call.takes(2).args.length > 1 ? call.constant(1) : 0;
  const value = call.value(0);
  if (isScalar(value) && value.kind === 'literal') return literal(parseInt(String(value.value), radix));
  if (![0, 10, 16].includes(radix)) call.refuse(1, 'a radix other than 10 and 16', 'Use one of those');
  if (radix !== 16 && isDriverNumber(value) && isInteger(value)) return value;
  return reading(call, (text) => integerIn(text, radix), radix !== 16);
};

function integerIn(text: Node, radix: number): Node {
  const decimal = primitive('leadingInteger', [text], WHOLE);
  if (radix === 10) return decimal;
  const first = substring(text, literal(0), literal(1));
  const isNegative = compare('=', first, literal('-'));
  const unsigned = cond(or(isNegative, compare('=', first, literal('+'))), substring(text, literal(1)), text);
  const hasPrefix = compare(
    '=',
    primitive('lower', [substring(unsigned, literal(0), literal(2))], STRING),
    literal('0x'),
  );
  const digits =
    radix === 16 ? cond(hasPrefix, substring(unsigned, literal(2)), unsigned) : substring(unsigned, literal(2));
  const hex = multiply(primitive('leadingHex', [digits], WHOLE), cond(isNegative, literal(-1), literal(1)));
  return radix === 16 ? hex : cond(hasPrefix, hex, decimal);
}

export const fixed: CallRule = (call) => {
  const digits = call.takes(1).constant(0);
  if (digits < 0 || digits > MOST_DIGITS) call.refuse(0, `more than ${MOST_DIGITS} digits`, 'Ask for fewer');
  return toFixed(call.self, digits);
};
