import type { RuntimeDialect, Target } from './dialects/dialect.js';
import { fail } from './errors.js';
import { COLLATES, type Kind, type SqlType } from './format.js';
import { DOUBLE, FRACTION, INTEGER, mayBe, NAN, NULLISH, type Shape } from './shape.js';
import { type Fragment, has, type SqlValue, text } from './sql/fragment.js';
import { numberLiteral } from './sql/literal.js';

/**
 * What the runtime does with one kind of value. Every field is required, so a new `Kind` does not compile until it has
 * answered each question. In a pattern, `#` is the operand, and `undefined` leaves the operand as it is.
 *
 * Two more tables by kind stand beside the only code that reads them: sql/sort-key.ts and sql/structure.ts.
 */
export interface KindRules {
  // In JavaScript

  /** Its name in messages. */
  readonly noun: string;
  /** Whether a value that is neither null nor undefined can be given for this kind. */
  accepts(value: unknown): boolean;
  /** Whether a value can change in place, so that `toUpdate` must compare its content to see a change. */
  readonly isMutable: boolean;
  /** Whether it has a value such as NaN or an invalid date, which is NULL in SQL. */
  readonly hasNaN: boolean;
  /** The value that a key of `oneOf`'s classes stands for. Undefined if such a column cannot choose a class. */
  readonly fromKey: ((key: string) => unknown) | undefined;

  // Binding

  /** An accepted value as the driver gets it. `label` names it in an error. */
  encode(value: unknown, dialect: RuntimeDialect, label: string): unknown;
  /** The numeric bits of a parameter's shape, from what `encode` gave. It may also get a placeholder or null. */
  boundShape(encoded: unknown): Shape;
  /** Its type in SQL, which chooses a parameter's cast. Undefined if only its column knows. */
  sqlType(shape: Shape): SqlType | undefined;

  // Literals

  /** An accepted value as SQL text, for where no parameter may stand. Undefined if it has no literal. */
  literal(value: unknown, dialect: RuntimeDialect): Fragment | undefined;

  // Comparing

  /** Which of the comparisons in sql/compare.ts gives JavaScript's answer. */
  readonly comparison: Comparison;
  /** Whether the database compares and sorts it by a collation, unless it is told to go by code point. */
  readonly hasCollation: boolean;

  // To and from SQL that we did not derive

  /** The pattern that turns hand-written SQL into the form that derived SQL computes with. */
  fromForeign(target: Target): string | undefined;
  /** The numeric bits of that form's shape. `declared` says whether it may be null or undefined. */
  foreignShape(declared: Shape): Shape;
  /** The pattern that turns a computed value into what Drizzle gets. `collate` is off for hand-written SQL. */
  toPublic(target: Target, value: SqlValue, collate: boolean): string | undefined;

  // Decoding

  /** From what a driver returns, other than null, to the JavaScript value. Decoding twice must change nothing. */
  decode(value: unknown, dates: Target['dates']): unknown;
}

export type Comparison = 'byCodePoint' | 'asNumbers' | 'asInstants' | 'asComputed' | 'asStored';

/** A number or a date as SQL has it. */
export function finite(value: unknown): number | null {
  const number = Number(value);
  return Number.isFinite(number) ? number : null;
}

export const numericType = (shape: Shape): SqlType => (mayBe(shape, DOUBLE) ? 'double' : 'integer');

const unchanged = (value: unknown): unknown => value;
const none = (): undefined => undefined;
const noBits = (): Shape => 0;

const number: KindRules = {
  noun: 'number',
  accepts: (value) => typeof value === 'number',
  isMutable: false,
  hasNaN: true,
  fromKey: Number,
  encode: finite,
  boundShape: (encoded) => (encoded === null || Number.isSafeInteger(encoded) ? INTEGER : DOUBLE | FRACTION),
  sqlType: numericType,
  literal: (value, dialect) => (Number.isFinite(value) ? text(numberLiteral(dialect, value as number)) : undefined),
  comparison: 'asNumbers',
  hasCollation: false,
  fromForeign: ({ dialect }) => dialect.parameters.casts.double,
  // Where the type allows no null, a NULL can only be NaN.
  foreignShape: (declared) => DOUBLE | FRACTION | (mayBe(declared, NULLISH) ? 0 : NAN),
  toPublic: none,
  decode: finite,
};

const bigint: KindRules = {
  noun: 'bigint',
  accepts: (value) => typeof value === 'bigint',
  isMutable: false,
  hasNaN: false,
  fromKey: BigInt,
  encode(value, { parameters: { bigintBits }, title }, label) {
    if (bigintBits && BigInt.asIntN(bigintBits, value as bigint) !== value)
      fail(`${label} does not fit the ${bigintBits} bits of a ${title} integer.`);
    return String(value);
  },
  boundShape: noBits,
  sqlType: () => 'bigint',
  literal: (value, dialect) => text(numberLiteral(dialect, value as bigint)),
  comparison: 'asComputed',
  hasCollation: false,
  fromForeign: none,
  foreignShape: noBits,
  toPublic: ({ dialect }, _value, collate) => (collate ? dialect.results.bigint : undefined),
  decode: (value) => BigInt(value as string),
};

const string: KindRules = {
  noun: 'string',
  accepts: (value) => typeof value === 'string',
  isMutable: false,
  hasNaN: false,
  fromKey: unchanged,
  encode: unchanged,
  boundShape: noBits,
  sqlType: () => 'string',
  literal: (value, { literals }) => literals.string(value as string),
  comparison: 'byCodePoint',
  hasCollation: true,
  fromForeign: ({ dialect }) => dialect.parameters.casts.string,
  foreignShape: noBits,
  toPublic({ dialect: { strings } }, value, collate) {
    if (collate) return strings.inheritCollation ? strings.byCodePoint : undefined;
    return has(value, COLLATES) ? strings.uncollated : undefined;
  },
  decode: String,
};

const boolean: KindRules = {
  noun: 'boolean',
  accepts: (value) => typeof value === 'boolean',
  isMutable: false,
  hasNaN: false,
  fromKey: (key) => key === 'true',
  encode: (value, { parameters }) => (parameters.hasBooleans ? value : Number(value)),
  boundShape: noBits,
  sqlType: () => 'boolean',
  literal: (value, { literals }) => text(literals.boolean(value as boolean)),
  comparison: 'asComputed',
  hasCollation: false,
  fromForeign: none,
  foreignShape: noBits,
  // A driver may write a parameter into the text, and a bare 1 in ORDER BY is a column's position.
  toPublic: (_target, { source }) => source && 'coalesce(#, null)',
  decode: (value) => value === 't' || value === 'true' || Boolean(Number(value)),
};

function decodeDate(value: unknown, dates: Target['dates']): unknown {
  if (value instanceof Date) return value;
  if (typeof value !== 'string' || finite(value) !== null) {
    // A number is milliseconds, or seconds if the table's dates need converting, as SQLite's timestamp mode does.
    return new Date(Math.round(Number(value) * (dates?.read ? 1000 : 1)));
  }
  const [, year, month, day, time = '00:00:00', sign, hours, minutes = 0, seconds = 0] =
    /^(\d+)-(\d+)-(\d+)(?:[ T]([\d:.]+))?(?:([+-])(\d\d)(?::(\d\d))?(?::(\d\d))?)?/.exec(value) ?? [];
  const offset = sign ? (+hours * 3600 + +minutes * 60 + +seconds) * (sign === '-' ? -1000 : 1000) : 0;
  const date = new Date(`1970-01-01T${time}Z`);
  return new Date(date.setUTCFullYear(value.endsWith('BC') ? 1 - +year : +year, +month - 1, +day) - offset);
}

const date: KindRules = {
  noun: 'Date',
  accepts: (value) => value instanceof Date,
  isMutable: true,
  hasNaN: true,
  fromKey: undefined,
  encode: finite,
  boundShape: () => INTEGER,
  sqlType: numericType,
  // How a date is spelled depends on its column, whose encoder turns it into text or a number first.
  literal: none,
  comparison: 'asInstants',
  hasCollation: false,
  fromForeign: ({ dates }) => dates?.read,
  foreignShape: () => INTEGER,
  toPublic: ({ dates }) => dates?.store,
  decode: decodeDate,
};

/** What SQL cannot compute with, such as JSON or a custom type. Its column encodes and decodes it. */
const other: KindRules = {
  noun: 'other',
  accepts: () => true,
  isMutable: true,
  hasNaN: false,
  fromKey: undefined,
  encode: unchanged,
  boundShape: noBits,
  sqlType: none,
  literal: none,
  comparison: 'asStored',
  hasCollation: false,
  fromForeign: none,
  foreignShape: noBits,
  toPublic: none,
  decode: unchanged,
};

/** `kindOfValue` takes the first that accepts a value, so `other` comes last. */
const KINDS: Readonly<Record<Kind, KindRules>> = { number, string, boolean, date, bigint, other };

/** The compiler has one more kind, `none`, for a bare null or undefined. It counts as `other`. */
export const rulesOf = (kind: Kind | 'none'): KindRules => KINDS[kind as Kind] ?? other;

const NAMES = /* @__PURE__ */ Object.keys(KINDS) as Kind[];

export const kindOfValue = (value: unknown): Kind => NAMES.find((kind) => KINDS[kind].accepts(value)) as Kind;

/** Whether a value of one kind can stand where another is wanted. Where `other` is wanted, any can. */
export const servesAs = (kind: Kind, wanted: Kind): boolean => kind === wanted || wanted === 'other';

/** A JavaScript value as SQL text. Undefined if it has no literal. */
export const literalFor = (dialect: RuntimeDialect, value: unknown): Fragment | undefined =>
  KINDS[kindOfValue(value)].literal(value, dialect);
