import { building, nested } from '../rows/building.js';
import { describe, fail } from '../errors.js';
import { FAILS, type Kind, type Parameter, type SqlType, type Traits } from '../format.js';
import { rulesOf, servesAs } from '../kinds.js';
import { indexedHybrids } from '../tables/keys.js';
import { argument, objectScope, rowOperand, wrap } from '../queries/operand.js';
import { findSite } from '../rows/registry.js';
import { resolve } from '../rows/resolve.js';
import {
  assign,
  CLASSES,
  isScope,
  isValue,
  type Related,
  type Resolved,
  type Scope,
  type Site,
  type Writer,
  HAND_WRITTEN_CALL,
  type HandWrittenCall,
} from '../rows/scope.js';
import {
  DOUBLE,
  except,
  FALLIBLE,
  fitsIn,
  FRACTION,
  INTEGER,
  mayBe,
  NAN,
  NULL,
  NULLISH,
  only,
  type Shape,
  SQL_NULL,
  UNDEFINED,
} from '../shape.js';
import { bind, reasonOf, rebound } from './bind.js';
import { type ArgumentForm, definitionsOf, formOf, instanceTest, knownArgument, narrowedTo } from './cases.js';
import { identifier } from './chunks.js';
import { any, exactly, key, probe, seek, stored } from './compare.js';
import type { Operator } from './comparison-rules.js';
import { fill, type Fragment, has, join, q, rewritten, type SqlValue, text, valueOf, withTraits } from './fragment.js';
import { asTable, bindItems, cellOf } from './lists.js';
import { Misfit, OtherCase, type Otherwise } from './misfit.js';
import { derived, isNullBecause, type NullTests, relabelled, whenOf } from './nulls.js';
import { arrayHolds, datesCompared, keptAsDate, textAmong } from './searches.js';
import { shallow, share } from './sharing.js';
import { withStepsExpanded } from './steps.js';
import { decodeStructure, encodedRow, type Maker } from './structure.js';
import { inZone, isInUtc, textAsDate, zoneMisfit } from './zone.js';

/** One translation of a getter or setter. It gives up, by throwing a `Misfit`, on inputs that it was not made for. */
export type Builder = (t: Scope, $: Kit, helpers?: object) => SqlValue | Scope;

const SURPRISES: readonly (readonly [number, string])[] = [
  [NULL, 'can be null'],
  [UNDEFINED, 'can be undefined'],
  [FRACTION, 'can have a fraction'],
  [NAN, 'can be NaN'],
];

function expect(value: SqlValue, shape: Shape, label: string): SqlValue {
  const surprise = except(value.shape, shape);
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

/**
 * The `$` of compiled code. Its members are part of the format, and it gets no more of them: every application carries
 * them all. What new compiled code needs, it imports.
 */
export class Kit {
  readonly stored = stored;
  readonly key = key;
  readonly probe = probe;
  readonly pass = wrap;
  readonly #makers: Maker[] = [];

  constructor(
    private readonly site: Site,
    private readonly scope: Scope,
    private readonly params: readonly Parameter[],
    private readonly args: readonly unknown[],
    private readonly isSetter: boolean,
    /**
     * Set on the second round, after no builder has fitted. A field that may not fit its column is then read behind a
     * check that fails the statement, and a bigint that may overflow is read even where JavaScript would not read it.
     */
    private readonly isLastResort: boolean,
  ) {}

  /** The tag for SQL. */
  sql(strings: readonly string[], ...fragments: readonly Fragment[]): Fragment {
    return q(strings, ...fragments);
  }

  /** The tag for SQL that has traits. */
  sqlWith(traits: Traits): typeof q {
    return (strings, ...fragments) => withTraits(q(strings, ...fragments), traits);
  }

  seek(value: SqlValue, others: readonly Fragment[]): Fragment {
    return seek(this.scope.dialect, value, others);
  }

  textAmong(column: SqlValue, others: readonly SqlValue[], literals: readonly unknown[], exact: Fragment): Fragment {
    return textAmong(this.scope, column, others, literals, exact);
  }

  arrayHolds(array: SqlValue, item: Fragment, exact: Fragment): Fragment {
    return arrayHolds(this.scope, array, item, exact);
  }

  /** Notes that `date` is `offset` milliseconds after `column`, or after the current time if there is no column. */
  shiftedDate(date: SqlValue, column: SqlValue | undefined, offset: number): SqlValue {
    return keptAsDate(this.scope, date, column, offset);
  }

  /** Compares `left` with `right`, or else the current time, plus `offset`, as stored dates. Failing that, `otherwise()`. */
  compareDates(
    left: SqlValue,
    operator: Operator,
    right: SqlValue | undefined,
    offset: Fragment | undefined,
    otherwise: () => Fragment,
  ): Fragment {
    return datesCompared(this.scope, left, operator, right, offset) ?? otherwise();
  }

  /** SQL that walks the related rows one by one in their order, or `otherwise()` if SQL cannot find each next row. */
  stepping(
    related: Related,
    reverse: boolean,
    build: (key: Fragment, isLater: Fragment) => Fragment,
    otherwise: () => Fragment,
  ): Fragment {
    const steps = related.steps(reverse);
    return steps ? build(...steps) : otherwise();
  }

  /**
   * The compiler has copied the body of the hybrid `name` into this builder. Gives up if a subclass overrides that hybrid,
   * or if an index was made from its definition, which the copy would not match.
   */
  inlined(row: Scope, name: string, count = 0): void {
    if (this.#isOverridden(row, name, count) || (row.table && indexedHybrids(row.table).has(name)))
      throw new OtherCase(`'${name}' is overridden`);
  }

  /** `count` is how many definitions the compiler has seen, or 0 for a member of the hybrid's own class. */
  #isOverridden({ owner }: Scope, name: string, count: number): boolean {
    const found = findSite(owner, name);
    if (!count) return found !== findSite(this.site.home, name);
    return definitionsOf(owner, name) > count || (!!found && CLASSES in found.home);
  }

  #readOuter(index: number, args?: readonly unknown[]): unknown {
    return this.site.member.compiled?.outer?.[index](args);
  }

  /** The prototype of a class from outside, which is taken not to change. */
  #classAt(index: number): object {
    return (this.#readOuter(index) as { prototype: object }).prototype;
  }

  /** `row instanceof Class` */
  instanceOf(row: Scope, index: number): Fragment {
    return instanceTest(row, this.#classAt(index));
  }

  /** The row, where it is known to be an instance of a class. */
  as(row: Scope, index: number): Scope {
    return narrowedTo(row, this.#classAt(index));
  }

  #lookUp(row: Scope, name: string, args?: readonly unknown[], viaSuper?: boolean): Resolved {
    return resolve(row, name, args, viaSuper ? Object.getPrototypeOf(this.site.home) : row.owner);
  }

  #outerLabel(name: string): string {
    return `'${name}' in ${this.site.label}`;
  }

  #argumentLabel(index: number): string {
    return `'${this.params[index][0]}' of ${this.site.label}`;
  }

  /** Reads a column, part or hybrid, or calls a method. */
  get(row: Scope, name: string, kind: Kind, shape: Shape, args?: readonly unknown[], viaSuper?: boolean): SqlValue {
    let value = this.#lookUp(row, name, args, viaSuper);
    if (isValue(value) && value.asTyped) value = value.asTyped(kind, shape);
    // A field such as `other.note` that holds null has no kind yet, so it is bound again as the kind that is wanted.
    if (isValue(value) && value.source && value.kind !== kind) value = rebound(row.dialect, value, kind, NULLISH, name);
    if (!isValue(value) || !servesAs(value.kind, kind)) {
      throw new Misfit(`'${name}' is not a ${kind} that SQL can compute with`);
    }
    // A getter multiplies two integer columns in 64 bits because it knows their range, which an assigned field may have
    // left. A setter, and a getter that expects a double, do not rely on that range.
    const reliesOnRange = kind === 'number' && !this.isSetter && !mayBe(shape, DOUBLE);
    if (value.fitted && (reliesOnRange || !fitsIn(value.shape, shape))) {
      if (!this.isLastResort) throw new Misfit(`'${name}' may not fit its column`);
      value = value.fitted();
    }
    if (!(mayBe(shape, FALLIBLE) || this.isLastResort || value.exposed) && has(value, FAILS))
      throw new Misfit(`'${name}' can overflow`);
    const quick = !this.scope.asDefined && value.origin && !value.origin.given && value.origin.storage.readInQueries;
    if (quick) value = rewritten(value, fill(quick, stored(value)));
    return expect(value, kind === 'other' ? shape | ~NULLISH : shape, `'${name}'`);
  }

  /** Reads a composite. */
  part(row: Scope, name: string, viaSuper?: boolean): Scope {
    const part = this.#lookUp(row, name, undefined, viaSuper);
    if (!isScope(part)) throw new Misfit(`'${name}' is not a composite`);
    return part;
  }

  /** Whether a composite reads as null. */
  absent(row: Scope): Fragment {
    return row.composite?.absent() ?? any([]);
  }

  related(row: Scope, name: string, build: (related: Related) => Fragment): Fragment {
    const link = this.#lookUp(row, name);
    if (isValue(link) || isScope(link)) throw new Misfit(`'${name}' is not a relation`);
    return link.site.member.subquery!(link, build);
  }

  /** With `tests`, whoever reads the result can ask why it is NULL. */
  result(fragment: Fragment, kind: Kind, shape: Shape, tests?: NullTests): SqlValue {
    const value = valueOf(this.shallow(fragment), kind, shape);
    return tests ? { ...value, when: whenOf(value, tests) } : value;
  }

  constant(literal: Fragment, kind: Kind, shape: Shape): SqlValue {
    return { ...this.result(q`coalesce(${literal}, null)`, kind, shape), literal };
  }

  /** A date with the test that it needs before it is handed to Drizzle. */
  guarded(date: SqlValue, guard: SqlValue['guard']): SqlValue {
    return { ...date, guard };
  }

  /** A result that is only ever null or undefined. Whoever reads it gives it a kind. */
  nothing(shape: Shape, tests?: NullTests): SqlValue {
    return {
      ...this.result(text('coalesce(null, null)'), 'other', shape, tests),
      source: { value: mayBe(shape, NULL) ? null : undefined },
    };
  }

  /** Orders two strings by code point, so that a binary index on the first can be searched. */
  inOrder(left: SqlValue, operator: Operator, right: SqlValue): Fragment {
    return exactly(this.scope.dialect)({ ...left, kind: 'string' }, operator, right);
  }

  shallow(fragment: Fragment): Fragment {
    return shallow(this.scope, fragment);
  }

  share(fragment: Fragment, type: SqlType, body: (shared: Fragment) => Fragment): Fragment {
    return share(this.scope, fragment, type, body);
  }

  /** An argument that is one value. Its `kind` is given if the parameter allows several. */
  arg(index: number, shape: Shape, kind = this.params[index][1]): SqlValue {
    const declared = this.params[index][2];
    const label = this.#argumentLabel(index);
    const value = argument(this.scope, this.args[index], kind as Kind, declared, label);
    if (rulesOf(kind as Kind).hasNaN || !mayBe(value.shape, NAN)) return expect(value, shape, label);
    // Text or a bigint that was made from NaN is NULL, like a missing one.
    return expect(relabelled(value, NAN, declared & NULL || UNDEFINED), shape, label);
  }

  /** An argument that is a model or a value object. */
  row(index: number): Scope {
    return rowOperand(this.scope, this.args[index], this.#argumentLabel(index));
  }

  /** An argument as the caller gave it. */
  given(index: number): unknown {
    return this.args[index];
  }

  /** A value from outside the class, as it is now. `items` has the items of lists that it is read from. */
  outer(index: number, items?: object): unknown {
    building.outerReads++;
    return this.#readOuter(index, items ? Object.assign([...this.args], items) : this.args);
  }

  /** As `outer`, for a value that a call gives. `args` are the indexes of the method's arguments that the call uses. */
  called(index: number, name: string, args: readonly number[], items?: object): unknown {
    this.inQueries(name);
    building.outerReads++;
    const known = Object.assign([...this.args], items);
    for (const i of args) if (i < known.length) known[i] = knownArgument(this.args[i], this.#argumentLabel(i), name);
    return this.#readOuter(index, known);
  }

  /** Fails in a definition, for a call whose result may change. */
  inQueries(call: string): void {
    if (this.scope.ddl)
      fail(`${this.site.label} calls '${call}', whose result a definition would keep for good. Use a constant.`);
  }

  /** A call of a `hybrid.function`. */
  written(fn: { [HAND_WRITTEN_CALL]: HandWrittenCall }, args: readonly unknown[], kind: Kind, shape: Shape): SqlValue {
    return fn[HAND_WRITTEN_CALL](this.site, this.scope, args, kind, shape);
  }

  /** Gives up unless an argument has one of these forms. */
  form(index: number, ...forms: readonly ArgumentForm[]): void {
    if (forms.includes(formOf(this.scope, this.args[index]))) return;
    const reason = `${this.#argumentLabel(index)} is ${describe(this.args[index])}, which is not known to be of a type that it takes`;
    throw new OtherCase(reason, 'Pass a value or a column');
  }

  /**
   * Gives up if a member whose body is written into this builder is overridden. `path` leads from the row to its class,
   * where the compiler has seen `count` definitions of it.
   */
  following(row: Scope, path: readonly (string | number)[], name: string, count: number): void {
    if (path.length > 0) {
      const check = (next: Scope): Fragment => (this.following(next, path.slice(1), name, count), text(''));
      const [step] = path;
      if (typeof step === 'number') return void check(this.as(row, step));
      const next = this.#lookUp(row, step);
      return void (isScope(next) ? check(next) : this.related(row, step, (related) => check(related.row)));
    }
    if (this.#isOverridden(row, name, count))
      throw new Misfit(
        `it holds the body of '${name}', which ${findSite(row.owner, name)?.label} overrides`,
        `Override '${this.site.name}' too, or make both of '${name}' hybrids that return single values`,
      );
  }

  /** Gives up unless the process's zone is UTC, or is not. */
  zone(isUtc: boolean): void {
    if (isInUtc(this.scope) !== isUtc) throw zoneMisfit(this.scope);
  }

  /** A date and time in the process's zone from those in UTC, or the other way round. */
  inZone(way: 'toLocal' | 'fromLocal', wall: Fragment): Fragment {
    return inZone(this.scope, way, wall);
  }

  asDate(value: SqlValue, name: string, isDayLocal: boolean): SqlValue {
    return textAsDate(this.scope, value, name, isDayLocal);
  }

  /** Gives a name to a table of a subquery that is no relation. */
  alias(build: (alias: Fragment) => Fragment): Fragment {
    return nested(this.scope.alias, (alias) => build(identifier(alias)));
  }

  /** Whether any item of a list passes a test. */
  anyItem(
    list: Iterable<unknown>,
    kind: Kind | 'row',
    shape: Shape,
    name: string,
    test: (item: SqlValue | Scope) => Fragment,
  ): Fragment {
    const label = `An item of ${this.#outerLabel(name)}`;
    return any(
      [...list].map((item) =>
        test(kind === 'row' ? rowOperand(this.scope, item, label) : this.bound(item, kind, shape, name)),
      ),
    );
  }

  /** A model or a composite inside an object or a list. */
  encoded(row: Scope): Fragment {
    return encodedRow(row, this.#makers);
  }

  /** The tag of an instance that is made by calling its constructor. */
  classTag(made: new (...args: unknown[]) => unknown): Fragment {
    return text(`'${this.#makers.push((args) => new made(...args)) - 1}'`);
  }

  /** An object or a list, from its text. */
  structure(json: SqlValue): SqlValue {
    const makers = this.#makers;
    const mapFromDriverValue = (value: unknown): unknown =>
      typeof value === 'string' ? decodeStructure(JSON.parse(value), makers) : value;
    const exposed = { fragment: q`(${withStepsExpanded(json)})`, decoder: { mapFromDriverValue } };
    return { ...json, kind: 'other', origin: undefined, source: undefined, exposed, isStructure: true };
  }

  bound(value: unknown, kind: Kind, shape: Shape, name: string): SqlValue {
    const label = this.#outerLabel(name);
    return expect(bind(this.scope.dialect, value, kind, shape, label), shape, label);
  }

  /** Gives up unless an outer value is still what the builder has written into its SQL. A `fixed` one is checked once. */
  assume(index: number, expected: unknown, name: string, fixed?: boolean, otherwise?: Otherwise): void {
    const actual = fixed ? this.#readOuter(index) : this.outer(index);
    if (sameConstant(actual, expected)) return;
    const [reason, advice, isCase] = otherwise ?? [`'${name}' has changed since it was compiled`];
    throw new (isCase ? OtherCase : Misfit)(reason, advice);
  }

  /** Binds the items of an array. */
  items(list: unknown, kind: Kind, name: string): SqlValue[] {
    const label = this.#outerLabel(name);
    if (!Array.isArray(list) && !(list instanceof Set)) fail(`${label} must be an array, but got ${describe(list)}.`);
    return bindItems(this.scope, [...list], kind, `An item of ${label}`);
  }

  /** Writes a test over a list, or `otherwise` if it is empty. */
  among(items: readonly SqlValue[], otherwise: Fragment, build: (list: Fragment) => Fragment): Fragment {
    return items.length ? build(join(items, ', ')) : otherwise;
  }

  /** One fragment for each entry of an object, with its key and value bound. */
  entries(
    object: object,
    kind: Kind,
    shape: Shape,
    name: string,
    build: (key: SqlValue, value: SqlValue) => Fragment,
  ): Fragment {
    const each = Object.entries(object).map(([k, v]) =>
      build(this.bound(k, 'string', 0, name), this.bound(v, kind, shape, name)),
    );
    return join(each, '');
  }

  /**
   * Looks a key up in an object so large that it must be bound as one table, and otherwise gives `each()`. With `asked`,
   * the answer is whether the entry is NULL for one of those reasons.
   */
  lookUpIn(
    object: object,
    kind: Kind,
    shape: Shape,
    name: string,
    asked: Shape,
    key: Fragment,
    each: () => Fragment,
  ): Fragment {
    const label = this.#outerLabel(name);
    const rows = Object.entries(object).map(([k, v]): [string, unknown] => [
      k,
      asked ? mayBe(reasonOf(v), asked) : cellOf(this.scope, v, kind, shape, label),
    ]);
    const table = asTable(this.scope, rows);
    if (!table) return each();
    for (const value of Object.values(object)) this.bound(value, kind, shape, name);
    const entry = q`(with _e as materialized (${table}) select v from _e where k = ${key})`;
    return asked ? q`coalesce(${entry}, ${text(this.scope.dialect.literals.boolean(mayBe(asked, UNDEFINED)))})` : entry;
  }

  /** A bound value as JavaScript prints it. SQL can print only a whole number. */
  text(value: SqlValue): Fragment {
    const digits = this.#digits(value);
    if (!mayBe(value.shape, NULLISH)) return digits;
    return q`case when ${this.is(value, NULL)} then 'null' when ${this.missing(value)} then 'undefined' else ${digits} end`;
  }

  #digits(value: SqlValue): Fragment {
    const { parameters, strings } = this.scope.dialect;
    if (value.source && !value.when) return fill(parameters.casts.string, derived(value, String));
    const whole = mayBe(value.shape, FRACTION) && value.fitted ? value.fitted() : value;
    return fill(strings.ofInteger, expect(whole, ~FRACTION, 'a number that is turned into text'));
  }

  /** Whether a value is null, undefined or NaN, as `bits` ask. */
  is(value: SqlValue, bits: Shape): Fragment {
    const test = isNullBecause(value, bits);
    if (!test) throw new Misfit('what it reads does not say whether its NULL is null, undefined or NaN');
    return test;
  }

  /** The value, or `otherwise` where it is one of `bits`. */
  orElse(value: SqlValue, bits: Shape, otherwise: Fragment): Fragment {
    // An integer gets its COALESCE even if it is never NULL: in `coalesce(n, 0.5)` the 0.5 makes the result a double,
    // and the builder relies on that.
    if (!mayBe(value.shape, bits | INTEGER)) return value;
    return only(value.shape, SQL_NULL) & ~bits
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
    const { store, wall } = this.scope.dialect.columns.dates ?? {};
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
