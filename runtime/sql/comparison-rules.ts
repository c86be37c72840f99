import type { RuntimeDialect, StringSide } from '../dialects/dialect.js';

/**
 * How to compare as JavaScript does and still use an index. The compiler writes its templates by these rules, and the
 * runtime the operators of `Hybrid<T>`. `S` is a piece of SQL in the form that the caller has.
 */

export type Operator = '=' | '<>' | '<' | '<=' | '>' | '>=';

export interface Notation<S> {
  readonly dialect: RuntimeDialect;
  sql(strings: readonly string[], ...holes: readonly S[]): S;
  text(sql: string): S;
  join(pieces: readonly S[], separator: string): S;
  /** Puts a piece in the place of each `#`. */
  fill(pattern: string | undefined, piece: S): S;
}

/** `left = other`, or `left in (…)`. `isList` is set if one piece stands for several. */
export function among<S>({ sql, join }: Notation<S>, left: S, others: readonly S[], isList = false): S {
  return others.length === 1 && !isList ? sql`${left} = ${others[0]}` : sql`${left} in (${join(others, ', ')})`;
}

export type StringOperand<S> = StringSide & { readonly sql: S; readonly isList?: boolean };

/**
 * Compares strings by code point. Only `=` takes several `others`. `narrowing` is a test that the column's index answers
 * in its own collation, with the `and` after it.
 */
export function stringTest<S>(
  notation: Notation<S>,
  left: StringOperand<S>,
  operator: Operator,
  others: readonly StringOperand<S>[],
  narrowing?: S,
): S {
  const { dialect, sql, text, fill } = notation;
  const exact = (side: StringOperand<S>, peer?: StringSide): S =>
    side.isList ? side.sql : fill(dialect.strings.exactly(side, peer, narrowing !== undefined), side.sql);
  const rights = others.map((other) => exact(other, left));
  const test =
    operator === '='
      ? among(notation, exact(left), rights, others[0].isList)
      : sql`${exact(left)} ${text(operator)} ${rights[0]}`;
  return narrowing === undefined ? test : sql`${narrowing}${test}`;
}

/**
 * Compares a date column, as it is stored, with a time in milliseconds. The column can hold microseconds, which a Date
 * drops, so a millisecond is a range. `probe` gives a time in the stored form.
 */
export function dateColumnTests<S>(
  { dialect, sql, text, fill }: Notation<S>,
  stored: S,
  operator: Exclude<Operator, '<>'>,
  time: S,
  probe: (time: S) => S,
): S[] {
  const test = (how: Operator, at: S): S => sql`${stored} ${text(how)} ${probe(at)}`;
  const end = (how: '<=' | '>'): S =>
    dialect.searches.hasNextMillisecond
      ? test(how === '>' ? '>=' : '<', sql`(${time} + ${fill(dialect.parameters.casts.integer, text('1'))})`)
      : test(how, sql`(${time} + 0.999)`);
  if (operator === '=') return [test('>=', time), end('<=')];
  return [operator === '<=' || operator === '>' ? end(operator) : test(operator, time)];
}

/** How to make a double whole without changing an integer's order against it. For `=`, the double must be whole too. */
export const wholeBoundFor = (operator: Exclude<Operator, '<>'>): 'ceil' | 'floor' =>
  operator === '<' || operator === '>=' ? 'ceil' : 'floor';

/** Tests that are false where an operand is NULL. `is not null` keeps an index in use, which `coalesce` would not. */
export function falseIfNull<S>({ sql, join }: Notation<S>, tests: readonly S[], nullable: readonly S[]): S {
  return sql`(${join([...tests, ...nullable.map((operand) => sql`${operand} is not null`)], ' and ')})`;
}

/** `<>` counts, since a database turns its negation into `=`. */
export const isEquality = (operator: Operator): boolean => operator === '=' || operator === '<>';

type Comparable = string | number | bigint | boolean;

/** Each operator on two known values. Equality goes by order, so that a number can equal a bigint. */
export const COMPARED: Readonly<Record<Operator, (a: Comparable, b: Comparable) => boolean>> = {
  '=': (a, b) => a <= b && a >= b,
  '<>': (a, b) => a < b || a > b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};
