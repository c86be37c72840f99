import { describe, fail } from '../errors.js';
import {
  DOUBLE,
  FALLIBLE,
  FRACTION,
  INTEGER,
  NAN,
  NULL,
  NULLISH,
  SQL_NULL,
  UNDEFINED,
  type DialectName,
  type Kind,
  type Parameter,
} from '../format.js';
import { argument, objectScope, rowOperand, wrap } from '../operand.js';
import type { Site } from '../registry.js';
import { assign, building, isScope, isValue, resolve, type Resolved, type Scope, type Writer } from '../scope.js';
import { CASTS, bind, rebound } from './bind.js';
import { any, exactly, key, probe, seek, stored, type Operator } from './compare.js';
import { fill, join, q, text, valueOf, type Fragment, type SqlValue } from './fragment.js';
import { derived, isAny, relabelled, whenOf, type NullTests } from './nulls.js';
import { canFail } from './steps.js';
import { DATES } from './storage.js';
import { shallow, share, type Related } from './subquery.js';

/** One translation of a getter or setter. It gives up, by throwing a `Misfit`, on inputs that it was not made for. */
export type Builder = (t: Scope, $: Kit) => SqlValue | Scope;

export class Misfit {
  constructor(readonly reason: string) {}
}

const SURPRISES: readonly (readonly [number, string])[] = [
  [NULL, 'can be null'],
  [UNDEFINED, 'can be undefined'],
  [FRACTION, 'can have a fraction'],
  [NAN, 'can be NaN'],
];

function expect(value: SqlValue, shape: number, label: string): SqlValue {
  const surprise = value.shape & ~shape;
  if (!surprise) return value;
  throw new Misfit(`${label} ${SURPRISES.find(([bit]) => surprise & bit)?.[1] ?? 'has another SQL type'}`);
}

function sameConstant(actual: unknown, expected: unknown): boolean {
  if (typeof expected !== 'object' || expected === null) return actual === expected;
  if (typeof actual !== 'object' || actual === null) return false;
  const entries = Object.entries(expected);
  return (
    Object.keys(actual).length === entries.length && entries.every(([k, v]) => sameConstant(Reflect.get(actual, k), v))
  );
}

/** The `$` of compiled code: everything a builder may call. Its methods are part of the format. */
export class Kit {
  readonly sql = q;
  readonly stored = stored;
  readonly key = key;
  readonly probe = probe;
  readonly seek = seek;
  readonly pass = wrap;

  constructor(
    private readonly site: Site,
    private readonly scope: Scope,
    private readonly params: readonly Parameter[],
    private readonly args: readonly unknown[],
    private readonly isSetter: boolean,
    /** No builder fits as things are. Assigned fields are then checked to fit their columns, and overflow is risked. */
    private readonly isLastResort: boolean,
  ) {}

  private lookUp(row: Scope, name: string, args?: readonly unknown[], viaSuper?: boolean): Resolved {
    return resolve(row, name, args, viaSuper ? Object.getPrototypeOf(this.site.home) : row.owner);
  }

  private argumentLabel(index: number): string {
    return `'${this.params[index][0]}' of ${this.site.label}`;
  }

  /** Reads a column, part or hybrid, or calls a method. */
  get(row: Scope, name: string, kind: Kind, shape: number, args?: readonly unknown[], viaSuper?: boolean): SqlValue {
    let value = this.lookUp(row, name, args, viaSuper);
    // A null field of an object has no kind of its own.
    if (isValue(value) && value.source && value.kind !== kind) value = rebound(row.dialect, value, kind, NULLISH, name);
    if (!isValue(value) || (value.kind !== kind && kind !== 'other')) {
      throw new Misfit(`'${name}' is not a ${kind} that SQL can compute with`);
    }
    // A getter relies on an integer column's range, unless it is ready for a double there. A setter never does.
    const reliesOnRange = kind === 'number' && !this.isSetter && !(shape & DOUBLE);
    if (value.fitted && (reliesOnRange || value.shape & ~shape)) {
      if (!this.isLastResort) throw new Misfit(`'${name}' may not fit its column`);
      value = value.fitted();
    }
    if (!(shape & FALLIBLE || this.isLastResort || value.written) && row.dialect === 'sqlite' && canFail(value))
      throw new Misfit(`'${name}' can overflow`);
    return expect(value, kind === 'other' ? shape | ~NULLISH : shape, `'${name}'`);
  }

  /** Reads a composite. */
  part(row: Scope, name: string, viaSuper?: boolean): Scope {
    const part = this.lookUp(row, name, undefined, viaSuper);
    if (!isScope(part)) throw new Misfit(`'${name}' is not a composite`);
    return part;
  }

  /** Whether a composite reads as null. */
  absent(row: Scope): Fragment {
    return row.composite?.absent() ?? any([]);
  }

  related(row: Scope, name: string, build: (related: Related) => Fragment): Fragment {
    const link = this.lookUp(row, name);
    if (isValue(link) || isScope(link)) throw new Misfit(`'${name}' is not a relation`);
    return link.site.member.subquery!(link, build);
  }

  /** With `tests`, whoever reads the result can ask why it is NULL. */
  result(fragment: Fragment, kind: Kind, shape: number, tests?: NullTests): SqlValue {
    const value = valueOf(this.shallow(fragment), kind, shape);
    return tests ? { ...value, when: whenOf(value, tests) } : value;
  }

  /** A date with the test that it needs before it is handed to Drizzle. */
  guarded(date: SqlValue, guard: SqlValue['guard']): SqlValue {
    return { ...date, guard };
  }

  /** A result that is only ever null or undefined. Whoever reads it gives it a kind. */
  nothing(shape: number, tests?: NullTests): SqlValue {
    return {
      ...this.result(text('coalesce(null, null)'), 'other', shape, tests),
      source: { value: shape & NULL ? null : undefined },
    };
  }

  /** Orders two strings by code point, so that a binary index on the first can be searched. */
  inOrder(left: SqlValue, operator: Operator, right: SqlValue): Fragment {
    return exactly(this.scope.dialect)({ ...left, kind: 'string' }, operator, right);
  }

  shallow(fragment: Fragment): Fragment {
    return shallow(this.scope, fragment);
  }

  share(fragment: Fragment, type: string, body: (shared: Fragment) => Fragment): Fragment {
    return share(this.scope, fragment, type, body);
  }

  /** An argument that is one value. */
  arg(index: number, shape: number): SqlValue {
    const [, kind, declared] = this.params[index];
    const label = this.argumentLabel(index);
    const value = argument(this.scope, this.args[index], kind as Kind, declared, label);
    if (kind === 'number' || kind === 'date' || !(value.shape & NAN)) return expect(value, shape, label);
    // Text or a bigint that was made from NaN is NULL, like a missing one.
    return expect(relabelled(value, NAN, declared & NULL || UNDEFINED), shape, label);
  }

  /** An argument that is a model or a value object. */
  row(index: number): Scope {
    return rowOperand(this.scope, this.args[index], this.argumentLabel(index));
  }

  /** An argument as the caller gave it. */
  given(index: number): unknown {
    return this.args[index];
  }

  /** A value from outside the class, as it is now. */
  outer(index: number): unknown {
    building.outerReads++;
    return this.site.member.compiled?.outer?.[index]();
  }

  bound(value: unknown, kind: Kind, shape: number, name: string): SqlValue {
    const label = `'${name}' in ${this.site.label}`;
    return expect(bind(this.scope.dialect, value, kind, shape, label), shape, label);
  }

  /** Gives up unless an outer value is still what the builder has written into its SQL. A `fixed` one is checked once. */
  assume(index: number, expected: unknown, name: string, fixed?: boolean): void {
    const actual = fixed ? this.site.member.compiled?.outer?.[index]() : this.outer(index);
    if (!sameConstant(actual, expected)) throw new Misfit(`'${name}' has changed since it was compiled`);
  }

  /** Binds the items of an array. */
  items(list: unknown, kind: Kind, name: string): SqlValue[] {
    const label = `'${name}' in ${this.site.label}`;
    if (!Array.isArray(list) && !(list instanceof Set)) fail(`${label} must be an array, but got ${describe(list)}.`);
    // NaN would be NULL, and make the whole test NULL.
    return [...list]
      .map((item) => bind(this.scope.dialect, item, kind, 0, `An item of ${label}`))
      .filter(({ shape }) => !(shape & NAN));
  }

  /** Writes a test over a list, or `otherwise` if it is empty. */
  among(items: readonly SqlValue[], otherwise: Fragment, build: (list: Fragment) => Fragment): Fragment {
    return items.length ? build(join(items, ', ')) : otherwise;
  }

  /** One fragment for each entry of an object, with its key and value bound. */
  entries(
    object: object,
    kind: Kind,
    shape: number,
    name: string,
    build: (key: SqlValue, value: SqlValue) => Fragment,
  ): Fragment {
    const each = Object.entries(object).map(([k, v]) =>
      build(this.bound(k, 'string', 0, name), this.bound(v, kind, shape, name)),
    );
    return join(each, '');
  }

  /** A bound value as JavaScript prints it. SQL can print only a whole number. */
  text(value: SqlValue): Fragment {
    const { dialect } = this.scope;
    const cast = { pg: '#::bigint::text', mysql: 'concat(cast(# as signed))' }[dialect];
    const digits =
      value.source && !value.when
        ? fill(CASTS[dialect]?.string, derived(value, String))
        : fill(
            cast ?? 'cast(cast(# as integer) as text)',
            expect(
              (value.shape & FRACTION && value.fitted?.()) || value,
              ~FRACTION,
              'a number that is turned into text',
            ),
          );
    if (!(value.shape & NULLISH)) return digits;
    return q`case when ${this.is(value, NULL)} then 'null' when ${this.missing(value)} then 'undefined' else ${digits} end`;
  }

  /** Whether a value is null, undefined or NaN, as `bits` ask. */
  is(value: SqlValue, bits: number): Fragment {
    const test = isAny(value, bits);
    if (!test) throw new Misfit('what it reads does not say whether its NULL is null, undefined or NaN');
    return test;
  }

  /** The value, or `otherwise` where it is one of `bits`. */
  orElse(value: SqlValue, bits: number, otherwise: Fragment): Fragment {
    // An integer would miss the type that the other may give it.
    if (!(value.shape & (bits | INTEGER))) return value;
    return value.shape & SQL_NULL & ~bits
      ? q`case when ${this.is(value, bits)} then ${otherwise} else ${value} end`
      : q`coalesce(${value}, ${otherwise})`;
  }

  /** Whether an argument is undefined rather than null. */
  missing(value: SqlValue): Fragment {
    return this.is(value, UNDEFINED);
  }

  /** A date's UTC date and time, for the database's date functions. */
  wall(value: SqlValue): Fragment {
    if (value.origin && value.kind === 'date') return fill(value.origin.storage.wall, value.origin.stored);
    const { store, wall } = DATES[this.scope.dialect as DialectName];
    return fill(wall, fill(store, value));
  }

  /** An object that a body builds, to assign to a composite or pass to a method. */
  record(fields: object): object {
    return wrap({ ...objectScope(this.scope, fields, this.site.label), instance: undefined });
  }

  merge(condition: Fragment, then: Scope, otherwise: Scope): Scope {
    return (then.writer as Writer).merge(condition, then, otherwise);
  }

  /** The row after an assignment. */
  set(row: Scope, path: readonly string[], input: unknown, viaSuper?: boolean): Scope {
    return assign(row, path, input, viaSuper ? Object.getPrototypeOf(this.site.home) : row.owner);
  }
}
