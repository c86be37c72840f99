import { SQL } from 'drizzle-orm';
import type { Target } from '../dialects/dialect.js';
import { aliasedWithEncoder, type Encoder, fitSubclass, inExtrasBetween, withChunks } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import { kindOfValue, rulesOf } from '../kinds.js';
import { boundColumn, isPlain, operand, RESOLVED } from './operand.js';
import { isValue, type Resolved } from '../rows/scope.js';
import { FRACTION, INTEGER, mayBe, NULLISH } from '../shape.js';
import { isNotFinite, parameterOf, withoutInfinity } from '../sql/bind.js';
import { flatten, FRAGMENT, toSql } from '../sql/chunks.js';
import { all, any, type Comparer, exactly, isAmong, isNull, stored, twoValued } from '../sql/compare.js';
import type { Operator } from '../sql/comparison-rules.js';
import { fill, type Fragment, q, type SqlValue, text, valueOf } from '../sql/fragment.js';
import { bindItems } from '../sql/lists.js';
import { decoderOf, publicForm } from '../sql/public-form.js';
import { type TotalName, aggregateOf } from './totals.js';

/** Compares the expression with whatever the caller gave. */
export type Test = (operator: Operator, other: unknown) => Fragment;

/** A hybrid's value, with the comparator that it is declared with. */
export interface Compared extends SqlValue {
  readonly comparison?: Comparer;
}

const TEST = Symbol.for('drizzle-hybrid.test');

interface Testable {
  readonly [TEST]: Test;
  readonly [RESOLVED]: Resolved;
  readonly target: Target;
  readonly label: string;
}

const condition = ({ target }: Testable, test: Fragment): SQL =>
  present(target, valueOf(test, 'boolean', 0), 'A comparison');

const operator = (op: Operator) =>
  function (this: Testable, other: unknown): SQL {
    return condition(this, this[TEST](op, other));
  };

const total = (name: TotalName) =>
  function (this: Testable): SQL {
    const { target, label } = this;
    const over = (window?: Fragment): SQL =>
      present(target, aggregateOf(target, this[RESOLVED], name, label, window), `${label}.${name}()`);
    return Object.assign(over(), { over: (window?: SQL) => over(flatten(window)) });
  };

/** Up to this many dates are searched as ranges, which a column's index can answer. */
const FEW_DATES = 16;

/** One IN for plain values that are compared exactly. Undefined if each needs a test of its own. */
function listTest(target: Target, resolved: Resolved, others: readonly unknown[], label: string): Fragment | undefined {
  if (!isValue(resolved) || !others.every(isPlain) || others.some(isNotFinite)) return undefined;
  const { kind, shape, comparison, collated } = resolved as Compared;
  if (comparison || collated || kind === 'other' || (kind === 'date' && others.length <= FEW_DATES)) return undefined;
  // No whole number equals a fraction, and one in the list would cost an integer column its index.
  const isImpossible = (other: unknown): boolean =>
    typeof other === 'number' && kind === 'number' && !mayBe(shape, FRACTION) && !Number.isInteger(other);
  const items = others.filter((other) => other != null && !isImpossible(other));
  const test = isAmong(target.dialect, resolved, bindItems(target, items, kind, `What ${label} is compared with`));
  return others.some((other) => other == null) ? any([test, isNull(resolved)]) : test;
}

export const operators = {
  eq: operator('='),
  ne: operator('<>'),
  lt: operator('<'),
  lte: operator('<='),
  gt: operator('>'),
  gte: operator('>='),
  sum: total('sum'),
  avg: total('avg'),
  min: total('min'),
  max: total('max'),
  in(this: Testable, others: readonly unknown[]): SQL {
    if (!Array.isArray(others)) fail(`in() needs an array. For a subquery, use Drizzle's inArray().`);
    const list = listTest(this.target, this[RESOLVED], others, this.label);
    if (list) return condition(this, list);
    // Halving keeps a long list within SQLite's limit on the depth of an expression.
    const either = (tests: Fragment[]): Fragment =>
      tests.length > 50
        ? any([either(tests.slice(0, tests.length >> 1)), either(tests.slice(tests.length >> 1))])
        : any(tests);
    return condition(this, either(others.map((other) => this[TEST]('=', other))));
  },
  between(this: Testable, low: unknown, high: unknown): SQL {
    return condition(this, all([this[TEST]('>=', low), this[TEST]('<=', high)]));
  },
};

/** The encoder for Drizzle's own operators. It throws where they would give the wrong rows. */
const encoderOf = ({ encode, label }: HybridSql): Encoder =>
  encode ??
  fail(
    `${label} has its own way to compare, which Drizzle's operators cannot use. Call its .eq(), .ne(), .lt(), .lte(), .gt(), .gte(), .in() or .between().`,
  );

/** What `Hybrid<T>` is at run time. Drizzle mutates SQL objects, so each read of a member makes a new one. */
export class HybridSql extends SQL {
  declare [RESOLVED]: Resolved;
  declare [FRAGMENT]: Fragment;
  declare [TEST]: Test;
  declare target: Target;
  /** Undefined where Drizzle's own operators would give the wrong rows. */
  declare encode: Encoder | undefined;
  declare label: string;

  static {
    Object.assign(this.prototype, operators);
    fitSubclass(this.prototype, encoderOf);
  }

  collated(): SQL {
    return collated(this.target, this[RESOLVED], this.label);
  }

  override as(alias: string): SQL.Aliased<never>;
  override as(): SQL<never>;
  override as(alias?: string): unknown {
    if (alias === undefined) return this;
    // The `extras` of Drizzle 0.45 run no decoder, so there a number is cast to a type that the driver gives as a number.
    const around = (this[RESOLVED] as SqlValue).kind === 'number' && this.target.dialect.results.asDouble;
    return aliasedWithEncoder(around ? inExtrasBetween(this, around) : this, alias, () => encoderOf(this));
  }
}

export function hybridSql(chunks: SQL[], target: Target, resolved: Resolved, label: string, test: Test): HybridSql {
  const sql = withChunks(new HybridSql([]), chunks);
  sql[RESOLVED] = resolved;
  sql[TEST] = test;
  sql.target = target;
  sql.label = label;
  return sql;
}

/** The other side of a comparison with `value`. */
export function counterpart(target: Target, value: SqlValue, other: unknown, label: string): SqlValue {
  const { origin, kind } = value;
  const what = `What ${label} is compared with`;
  if (kind !== 'other' || !isPlain(other) || other == null)
    return withoutInfinity(target.dialect, operand(target, other, kind, NULLISH, what));
  return origin
    ? boundColumn(target.dialect, { key: '', ...origin }, other, what)
    : operand(target, other, kindOfValue(other), 0, what);
}

/**
 * Whether a number can be bound without a cast. It must be whole. PostgreSQL gives a bare parameter the type of the other
 * side, so against an integer it must also fit a smallint.
 */
function needsNoCast({ dialect }: Target, { shape }: SqlValue, other: unknown): boolean {
  return (
    Number.isSafeInteger(other) &&
    (!dialect.parameters.takeTypes || !mayBe(shape, INTEGER) || Math.abs(other as number) < 2 ** 15)
  );
}

/**
 * Whether the database sorts a string by a rule of its own, such as a column's collation. Filters on it must then follow
 * that rule too, or paging would lose rows.
 */
const hasOwnOrder = ({ kind, exposed, origin }: SqlValue): boolean =>
  rulesOf(kind).hasCollation && (!!exposed || (!!origin?.storage.ownOrder && !origin.given));

/** The other side of a comparison with such a string. It has no collation, and no type but the one that it needs. */
function inOwnOrder(target: Target, { origin, exposed }: SqlValue, other: SqlValue): Fragment {
  if (!other.source) return publicForm(target, other, false);
  return exposed || !target.dialect.parameters.takeTypes
    ? parameterOf(other)
    : fill(origin?.storage.probe ?? origin?.storage.store, other);
}

/** How the operators of `Hybrid<T>` compare. */
function comparisonOf(target: Target, value: Compared): Comparer {
  const exact = exactly(target.dialect);
  if (value.comparison || !hasOwnOrder(value)) return value.comparison ?? exact;
  return (left, operator, right) => {
    if (!left.collated && (operator === '=' || operator === '<>')) return exact(left, operator, right);
    const test = q`${publicForm(target, left, false)} ${text(operator)} ${inOwnOrder(target, left, right)}`;
    // Text that is not one of an enum's labels is bound as NULL, and the test must then be false.
    return left.origin?.storage.store && !left.exposed ? q`coalesce(${test}, 1 = 0)` : test;
  };
}

function collated(target: Target, resolved: Resolved, label: string): SQL {
  if (!isValue(resolved) || (resolved.kind !== 'string' && !(resolved.kind === 'other' && resolved.exposed)))
    fail(`${label} is no string, so it has no collation. Leave out collated().`);
  const exposed = resolved.exposed ?? { fragment: publicForm(target, resolved, false) };
  return present(target, { ...resolved, kind: 'string', comparison: undefined, collated: true, exposed }, label);
}

const cannotCompare = (label: string): never =>
  fail(
    `${label} is an object or a list, or of a custom type that SQL cannot read, so it can only be selected and tested for null. Compare its parts in a hybrid.`,
  );

/**
 * A 32-bit float holds 4.0999999 where the instance has 4.1, its shortest decimal. Moving the other side by as much makes
 * the column compare as the instance does, and keeps its index.
 */
function besideFloat(other: number): number {
  const held = Math.fround(other);
  for (let digits = 1; digits < 10; digits++) {
    const shown = Number(held.toPrecision(digits));
    if (Math.fround(shown) === held) return held + (other - shown) || other;
  }
  return other;
}

/** What Drizzle's own operators compare `value` with, when they are given `other`. */
function encoded(target: Target, value: SqlValue, other: unknown, label: string, collate: boolean): unknown {
  const { origin, kind, exposed } = value;
  if (value.isStructure) cannotCompare(label);
  if (typeof other === 'string' && (hasOwnOrder(value) || (exposed && kind !== 'bigint')))
    return exposed || !target.dialect.parameters.takeTypes
      ? other
      : toSql(inOwnOrder(target, value, counterpart(target, value, other, label)));
  if (kind === 'number' && !origin && !exposed && needsNoCast(target, value, other)) return other;
  const isFloat = origin?.storage.type === 'float32' && typeof other === 'number';
  const bound = counterpart(target, value, isFloat ? besideFloat(other) : other, label);
  if (bound.origin) return toSql(bound.origin.stored);
  if (rulesOf(kind).hasCollation && target.dialect.strings.collateParameters)
    return toSql(fill(target.dialect.strings.byCodePoint, bound));
  if (origin) return toSql(fill(origin.storage.probe ?? origin.storage.store, bound));
  // SQLite gives a computed bigint above 2^53 as padded text, and `inArray` finds it only as the same text.
  if (kind === 'bigint' && !exposed && (other as bigint) > Number.MAX_SAFE_INTEGER)
    return toSql(publicForm(target, bound, collate));
  return toSql(bound.kind === 'date' ? fill(target.dates?.store, bound) : bound);
}

/** Hands a value to Drizzle. */
export function present(target: Target, value: Compared, label: string, collate = true): HybridSql {
  return presenter(target, value, label, collate)();
}

/** Does once the part of `present` that is the same each time. Drizzle mutates only the outermost object. */
export function presenter(target: Target, given: Compared, label: string, collate: boolean): () => HybridSql {
  // A `misleading` column, such as MySQL's enum, is handed on as a computed value, to sort and compare as the getter's.
  // So is a float where the instance gets it rounded to six digits, which many stored values share.
  const storage = given.origin?.storage;
  const isMisleading = storage?.misleading ?? (storage?.type === 'float32' && !target.dialect.parameters.takeTypes);
  const value = collate && isMisleading ? { ...given, origin: undefined } : given;
  const fragment = publicForm(target, value, collate);
  const inner = toSql(fragment);
  const comparison = comparisonOf(target, value);
  const test: Test = (op, other) => {
    if (value.isStructure && !value.comparison && other != null) cannotCompare(label);
    return twoValued(
      target.dialect,
      comparison,
      op === '=' ? given : value,
      op,
      counterpart(target, value, other, label),
    );
  };
  // A bound number has a wider type than its column, and may come back as text.
  const column = value.kind === 'number' && value.origin?.given ? undefined : value.origin?.column;
  const decoder = value.exposed?.decoder ?? column ?? decoderOf(value.kind, target.dates);
  const encode = value.comparison ? undefined : (other: unknown) => encoded(target, value, other, label, collate);
  return () => {
    // The extra level matters: Drizzle strips the table from the top-level columns of a selected field.
    const sql = hybridSql([inner], target, value, label, test);
    sql[FRAGMENT] = fragment;
    sql.mapWith(decoder);
    sql.encode = encode;
    return sql;
  };
}

/** A column that also has the operators. A mixin's hand-written SQL cannot know which of its fields are columns. */
export function comparableColumn(target: Target, column: object, value: SqlValue, label: string): object {
  const { [TEST]: test } = present(target, value, label);
  return Object.assign(Object.create(column), operators, {
    [TEST]: test,
    [RESOLVED]: value,
    [FRAGMENT]: stored(value),
    target,
    label,
    collated: () => collated(target, value, label),
  });
}
