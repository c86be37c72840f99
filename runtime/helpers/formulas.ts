import { is, Placeholder } from 'drizzle-orm';
import { finite } from '../kinds.js';
import { mayBe, type Shape } from '../shape.js';
import { reasonOf } from '../sql/bind.js';
import { all, any } from '../sql/compare.js';
import { COMPARED, type Operator } from '../sql/comparison-rules.js';
import type { Fragment, SqlValue } from '../sql/fragment.js';

/** Works out in JavaScript a test that reads only arguments and outer values. */

type Scalar = string | number | bigint | boolean | null;

/**
 * A constant, an input, or an operation with its operands, as in `['>', ['length', input], 0]`. A function stands for a
 * part that may be read only if it is needed. As in SQL, null stands for undefined and NaN too, and a date is its time.
 */
export type Formula = Scalar | SqlValue | (() => Formula) | readonly [operation: string, ...operands: unknown[]];

/** The value of a placeholder or of SQL, and of whatever is computed from one. */
const UNKNOWN = Symbol();

type Result = Scalar | typeof UNKNOWN;

/** The operations that give null if an operand is null, under the compiler's names for them. */
const COMPUTED = {
  add: (a: number, b: number) => a + b,
  subtract: (a: number, b: number) => a - b,
  multiply: (a: number, b: number) => a * b,
  divide: (a: number, b: number) => a / b,
  modulo: (a: number, b: number) => a % b,
  negate: (a: number) => -a,
  abs: Math.abs,
  floor: Math.floor,
  nearWhole: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  least: Math.min,
  greatest: Math.max,
  toDouble: Number,
  toInteger: Number,
  nullIf: (a: Scalar, b: Scalar) => (a === b ? null : a),
  concat: (...parts: string[]) => parts.join(''),
  length: (text: string) => [...text].length,
  position: (text: string, part: string) =>
    text.includes(part) ? [...text.slice(0, text.indexOf(part))].length + 1 : 0,
  substring: (text: string, from: number, count: number) => [...text].splice(from - 1, count).join(''),
  right: (text: string, count: number) => (count ? [...text].slice(-count).join('') : ''),
  lower: (text: string) => text.toLowerCase(),
  upper: (text: string) => text.toUpperCase(),
  trim: (text: string) => text.trim(),
  not: (test: boolean) => !test,
};

export const isComputed = (operation: string): boolean => Object.hasOwn(COMPUTED, operation);

const asInSql = (value: unknown): Scalar =>
  typeof value === 'number' || value instanceof Date ? finite(value) : ((value ?? null) as Scalar);

/** What an input holds in JavaScript. A placeholder for a list counts as a list that is there. */
function heldBy({ source, held = source, kind }: SqlValue): unknown {
  return !held || (is(held.value, Placeholder) && kind !== 'other') ? UNKNOWN : held.value;
}

function evaluate(formula: Formula): Result {
  if (typeof formula === 'function') return evaluate(formula());
  if (typeof formula !== 'object' || formula === null) return formula;
  if (!Array.isArray(formula)) return asInSql(heldBy(formula as SqlValue));
  const [operation, ...operands] = formula as [string, ...Formula[]];
  const [first, second, third] = operands;
  switch (operation) {
    case 'is': {
      // An input that has a `when` was given null or undefined by SQL, which alone knows which.
      const value = (first as SqlValue).when ? UNKNOWN : heldBy(first as SqlValue);
      return value === UNKNOWN ? value : mayBe(reasonOf(value), second as Shape);
    }
    case 'and':
    case 'or':
    case 'coalesce': {
      const passedOver = operation === 'coalesce' ? null : operation === 'and';
      for (const operand of operands) {
        const value = evaluate(operand);
        if (value !== passedOver) return value;
      }
      return passedOver;
    }
  }
  const value = evaluate(first);
  if (value === UNKNOWN) return value;
  switch (operation) {
    case 'isNull':
      return value === null;
    case 'case':
      return evaluate(value ? second : third);
    case 'in':
      return Array.isArray(second) || second instanceof Set ? value !== null && [...second].includes(value) : UNKNOWN;
    case 'lookup': {
      const entry =
        value !== null && Object.hasOwn(second as object, value as string)
          ? Reflect.get(second as object, value as string)
          : undefined;
      return third ? mayBe(reasonOf(entry), third as Shape) : asInSql(entry);
    }
  }
  const values = [value, ...operands.slice(1).map(evaluate)];
  if (values.includes(UNKNOWN)) return UNKNOWN;
  const compare = COMPARED[operation as Operator];
  // A comparison is false if an operand is null.
  if (values.includes(null)) return operation in COMPARED ? false : null;
  const compute = (compare ?? COMPUTED[operation as keyof typeof COMPUTED]) as (...values: unknown[]) => unknown;
  return asInSql(compute(...values));
}

/** Whether a test is known to fail. */
export const fails = (formula: Formula): boolean => evaluate(formula) === false;

/** SQL for a test whose answer is known. */
export const answer = (holds: boolean): Fragment => (holds ? all([]) : any([]));

/** The answer of a test, or `otherwise()` if it depends on a placeholder or on SQL. */
export function decided(formula: Formula, otherwise: () => Fragment): Fragment {
  const value = evaluate(formula);
  return value === UNKNOWN ? otherwise() : answer(!!value);
}
