import { className, describe, fail } from '../errors.js';
import { addFamily } from '../instances/families.js';
import { CHOOSE, type Chooser, chooserOf, DISCRIMINATE, type Discriminator } from '../instances/kinds.js';
import { rulesOf } from '../kinds.js';
import { type Branch, memberByClass } from '../members/by-class.js';
import { isPlain } from './operand.js';
import { findSite, namesOf, register } from '../rows/registry.js';
import { byObject } from '../remember.js';
import { type Classes, CLASSES, type Scope } from '../rows/scope.js';
import { mayBe, NULL } from '../shape.js';
import { descends } from '../sql/cases.js';
import { all, isAmong, isNull, stored } from '../sql/compare.js';
import { type Fragment, join, q, type SqlValue, text, valueOf } from '../sql/fragment.js';
import { columnAt, type ColumnInfo, isPending, modelTable, tableOf } from '../tables/table.js';
import type { AnyModelClass, ColumnKey, OneOf, OnlyValues } from '../types.js';

type Row = Record<string, unknown>;
type Class = new (values?: object) => Row;

/** A class, and the values of the discriminator that give a row that class. The base has none: it gets all others. */
interface Variant {
  readonly model: Class;
  readonly values: readonly string[];
}

/** The discriminator's value for one of the keys that `oneOf` was given. */
function valueFor(prototype: object, key: string, name: string): unknown {
  const { kind } = (tableOf(prototype)?.columns.get(key) as ColumnInfo).storage;
  return rulesOf(kind).fromKey?.(name) ?? name;
}

function hasValueIn(row: Scope, key: string, names: readonly string[]): Fragment {
  const { dialect } = row;
  // Assigning to the discriminator does not change an instance's class.
  const column = (!row.isSaved && row.writes?.get(key)?.original) || (row.field(key) as SqlValue);
  // They are constants of the model. Unlike parameters, literals let a query group by a member that depends on them.
  const literal = (name: string): SqlValue => {
    const value = valueFor(row.owner, key, name);
    const sql =
      typeof value === 'string'
        ? dialect.literals.string(value)
        : text(typeof value === 'boolean' ? dialect.literals.boolean(value) : String(value));
    return valueOf(sql, column.kind, 0);
  };
  const literals = names.map(literal);
  const isOfLabels = names.length > 0 && names.every((name) => column.origin?.storage.labels?.includes(name));
  if (!isOfLabels) return isAmong(dialect, column, literals);
  return all(
    [
      q`${stored(column)} in (${join(literals, ', ')})`,
      mayBe(column.shape, NULL) ? q`not ${all([isNull(column)])}` : [],
    ].flat(),
  );
}

/** The prototype for rows that are of some of the classes: what they have in common, and a CASE for each other member. */
function prototypeFor(model: object, key: string, every: readonly Variant[], variants: readonly Variant[]): object {
  const isAnyOf = (row: Scope, some: readonly Variant[]): Fragment => {
    const others = every.filter((variant) => !some.includes(variant));
    const among = (list: readonly Variant[]): Fragment =>
      hasValueIn(
        row,
        key,
        list.flatMap(({ values }) => values),
      );
    return some.some(({ values }) => values.length === 0) ? q`(not ${among(others)})` : among(some);
  };
  const ownerFor = (some: readonly Variant[]): object =>
    some.every((variant) => variant.model === some[0].model)
      ? some[0].model.prototype
      : prototypeFor(model, key, every, some);
  const under = (ancestor: object): Variant[] =>
    variants.filter((variant) => descends(variant.model.prototype, ancestor));

  let common: object = variants[0].model.prototype;
  while (under(common).length < variants.length) common = Object.getPrototypeOf(common);
  const classes: Classes = {
    test: (row, ancestor) => (descends(common, ancestor) ? all([]) : isAnyOf(row, under(ancestor))),
    narrow: byObject((ancestor: object) => (under(ancestor).length > 0 ? ownerFor(under(ancestor)) : ancestor)),
  };
  const prototype = Object.create(common, { constructor: { value: model }, [CLASSES]: { value: classes } }) as object;

  for (const name of new Set(variants.flatMap((variant) => namesOf(variant.model.prototype)))) {
    const siteIn = (variant: Variant): Branch['site'] => findSite(variant.model.prototype, name);
    // What most classes have comes last, as the ELSE, which needs no test.
    const share = (site: Branch['site']): number =>
      variants.filter((variant) => siteIn(variant) === site).length + Number(site?.home === common);
    const sites = [...new Set(variants.map(siteIn))].sort((a, b) => share(a) - share(b));
    if (sites.length === 1) continue;
    const branches = sites.map((site): Branch => {
      const some = variants.filter((variant) => siteIn(variant) === site);
      let owner: object | undefined;
      return {
        site,
        test: (row) => isAnyOf(row, some),
        narrow: (row) => ({ ...row, owner: (owner ??= ownerFor(some)), cache: new Map() }),
      };
    });
    const [{ descriptor }] = sites.filter((site) => site !== undefined);
    Object.defineProperty(
      prototype,
      name,
      descriptor.value ? { value: unmarked(descriptor.value) } : { get: unmarked(() => {}) },
    );
    if (sites.every((site) => !site || site.member)) register(prototype, name, memberByClass(branches));
  }
  return prototype;
}

/** Stands for a function on a prototype that no instance has. */
const unmarked = ({ length }: () => void): (() => void) => Object.defineProperty(() => {}, 'length', { value: length });

function markListed(prototype: object, key: string, names: readonly string[]): void {
  const earlier = Object.getOwnPropertyDescriptor(prototype, DISCRIMINATE)?.value as Discriminator | undefined;
  function value(values: Row, isComplete: boolean): void {
    earlier?.(values, isComplete);
    if (names.length === 1) values[key] ??= valueFor(prototype, key, names[0]);
    if ((isComplete || values[key] != null) && isPlain(values[key]) && !names.includes(String(values[key])))
      fail(
        `A ${className(prototype)} must have the ${key} ${names.join(' or ')}, or its row would load as another class.`,
      );
  }
  Object.defineProperty(prototype, DISCRIMINATE, { value, configurable: true });
}

/**
 * Several classes on one table. A column says which a row has, and a value that is not listed gives the base class. The
 * result stands wherever a model class does: `hydrate` gives each row its class, and SQL follows each row's overrides.
 *
 * @example
 * const AnyTask = oneOf(Task, 'kind', { bug: Bug, doc: Doc });
 * const all = hydrate(AnyTask, await db.select().from(tasks).orderBy(expressions(AnyTask).effort));
 */
export function oneOf<
  Base extends AnyModelClass,
  Key extends ColumnKey<InstanceType<Base>>,
  Listed extends Readonly<Record<string, new () => InstanceType<Base>>>,
>(
  base: Base,
  key: Key,
  classes: Listed & OnlyValues<InstanceType<Base>[Key], Listed>,
): OneOf<InstanceType<Base>, Key, Listed>;
export function oneOf(base: AnyModelClass, key: string, classes: Readonly<Record<string, unknown>>): unknown {
  const Base = base as unknown as Class;
  const listed = new Map(Object.entries(classes as Record<string, Class>));
  // In an import cycle the table comes later.
  const info = isPending(base) ? undefined : modelTable(base, 'oneOf()');
  const { column, storage } = info?.columns.get(key) ?? {};
  if (info && (!storage || !rulesOf(storage.kind).fromKey))
    fail(`oneOf() needs a column of ${base.name} that holds a string, a number or a boolean, and '${key}' is none.`);
  for (const [name, model] of listed) {
    if (typeof model !== 'function' || !descends(model.prototype, base.prototype) || chooserOf(model))
      fail(
        `oneOf() needs a class that extends ${base.name} for '${name}', but got ${describe(model)}. If it is imported, look for an import cycle.`,
      );
    if (storage && String(valueFor(base.prototype, key, name)) !== name)
      fail(`'${name}' is no value of ${base.name}.${key}.`);
  }

  const variants: Variant[] = [...new Set(listed.values())].map((model) => ({
    model,
    values: [...listed.keys()].filter((name) => listed.get(name) === model),
  }));
  for (const { model, values } of variants) if (model !== Base) markListed(model.prototype, key, values);
  const isExhaustive =
    column?.notNull && column.enumValues?.length && column.enumValues.every((name) => listed.has(name));
  if (!isExhaustive) variants.push({ model: Base, values: [] });

  const classOf = (value: unknown): Class => (value != null && listed.get(String(value))) || Base;
  const choose: Chooser = (values, caller) => {
    const given: unknown = Reflect.get(Object(values), key);
    if (given === undefined && caller === 'hydrate()' && typeof values === 'object' && values !== null)
      fail(`hydrate() needs '${key}' to tell which ${base.name} a row is. Select it too.`);
    const value = given === undefined ? columnAt(modelTable(base, caller), key).default : given;
    if (!isPlain(value)) fail(`${caller} needs a plain value for '${key}', to tell which ${base.name} it makes.`);
    return classOf(value);
  };
  function OneOf(values?: object): Row {
    return new (choose(values, 'The constructor'))(values);
  }
  const prototype = prototypeFor(OneOf, key, variants, variants);
  const has = (one: object): boolean => variants.some(({ model }) => descends(model.prototype, one));
  addFamily(base.prototype, { key, prototype, has, classOf });
  return Object.defineProperties(Object.setPrototypeOf(OneOf, base), {
    name: { value: base.name },
    prototype: { value: prototype },
    [CHOOSE]: { value: choose },
    [Symbol.hasInstance]: { value: (value: unknown) => value instanceof base },
  });
}
