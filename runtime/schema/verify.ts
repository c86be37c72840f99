import { and, getTableColumns, sql, type SQL } from 'drizzle-orm';
import { type Connection, connectionOf } from '../connection.js';
import { className, fail, notLoaded } from '../errors.js';
import { expressions } from '../queries/expressions.js';
import { hydrate } from '../instances/hydrate.js';
import { primaryKey } from '../tables/keys.js';
import { findMember, namesOf } from '../rows/registry.js';
import { isNotFinite } from '../sql/bind.js';
import { toSql } from '../sql/chunks.js';
import { chunk, fill, q } from '../sql/fragment.js';
import { decoderOf } from '../sql/public-form.js';
import { columnAt, type TableInfo, tableOf } from '../tables/table.js';
import type { Compiled } from '../format.js';
import { hostAdvice } from '../host-advice.js';
import { inline } from '../queries/inline.js';
import { loadRelation, totalOrder } from './load-relation.js';
import { modelOrTable, type NamedRows, PLAIN } from '../tables/plain.js';
import type { AnyModelClass, ModelBrand, Selectable } from '../types.js';

type Row = Record<string, unknown>;

/** One row on which a hybrid's two sides differ. */
export interface Disagreement {
  readonly member: string;
  /** The row's primary key: its value, or an object if it has several columns. Without one, the whole row. */
  readonly key: unknown;
  /** What the getter gave, or the error that it threw. */
  readonly instance: unknown;
  readonly sql: unknown;
  /** For a method, the arguments that it was called with. */
  readonly args?: readonly unknown[];
  /** What is wrong with the row itself, if `verify` can tell. */
  readonly hint?: string;
}

/** Which members `verify` checks, on which rows. */
export interface VerifyOptions<M> {
  /** Functions of a row to check, each under the name that a disagreement is to have. Write the object at the call. */
  readonly functions?: Readonly<Record<string, (row: M) => unknown>>;
  /** How many rows to read at a time. The default is 500. */
  readonly batchSize?: number;
  /** The most rows to check. */
  readonly limit?: number;
  readonly where?: SQL;
  /** The hybrids to check. The default is all of them. */
  readonly members?: readonly (keyof M & string)[];
  /** For each method, the argument lists to call it with. A method that needs arguments and has none here is left out. */
  readonly args?: {
    readonly [K in keyof M]?: M[K] extends (...args: infer A) => unknown ? readonly Readonly<A>[] : never;
  };
}

/** A hybrid with one list of arguments, or a function. */
interface Check {
  readonly member: string;
  readonly args?: readonly unknown[];
}

/** Its two sides. */
interface Sides {
  readonly check: Check;
  readonly sql: unknown;
  run(row: object): unknown;
}

function checksOf(prototype: object, { members, args = {} }: VerifyOptions<Row>): Check[] {
  const isHybrid = (name: string): boolean => findMember(prototype, name)?.member.type === 'hybrid';
  const unknown = [...(members ?? []), ...Object.keys(args)].find((name) => !isHybrid(name));
  if (unknown !== undefined)
    fail(`verify() was asked for '${unknown}', which is no hybrid of ${className(prototype)}.`);
  return (members ?? namesOf(prototype).filter(isHybrid)).flatMap((member) => {
    const method = findMember(prototype, member)?.descriptor.value as (() => unknown) | undefined;
    if (!method) return [{ member }];
    const samples = (args[member] ?? (method.length === 0 ? [[]] : [])) as readonly unknown[];
    if (members && samples.length === 0)
      fail(`verify() was asked for the method '${member}'. Give it sample arguments in args.`);
    if (!samples.every(Array.isArray))
      fail(`verify() needs lists of arguments for '${member}', such as { ${member}: [[1], [2]] }.`);
    return samples.map((sample) => ({ member, args: sample }));
  });
}

function sidesOf(given: object, { model }: NamedRows, options: VerifyOptions<Row>): Sides[] {
  const t = expressions(given as AnyModelClass) as Row;
  const ofMembers = checksOf(model.prototype, options).map((check): Sides => {
    const { member, args } = check;
    const on = (row: object): unknown =>
      args ? Reflect.apply(Reflect.get(row, member) as () => unknown, row, args) : Reflect.get(row, member);
    return { check, sql: on(t), run: on };
  });
  const ofFunctions = Object.entries(options.functions ?? {}).map(([member, compiled]): Sides => {
    const { call: run } = compiled as Partial<Compiled>;
    if (typeof compiled !== 'object' || !run)
      fail(
        `verify() has no SQL for the function '${member}'. Write { functions: { ${member} } } at the call itself, in a file that the transformer compiles. ${hostAdvice()}`,
      );
    return { check: { member }, sql: inline(given as AnyModelClass, compiled as never), run };
  });
  if (PLAIN in model.prototype && ofFunctions.length === 0)
    fail(`verify() got the table '${model.name}' and nothing to check. Give it { functions: { … } }.`);
  return [...ofMembers, ...ofFunctions];
}

/** Equal under the parity contract: what SQL has no value for is NULL, and a fraction's last digit is the database's. */
function agrees(instance: unknown, selected: unknown): boolean {
  const plain = (value: unknown): unknown => (isNotFinite(value) ? null : (value ?? null));
  const [a, b] = [plain(instance), plain(selected)];
  if (typeof a === 'number' && typeof b === 'number') {
    return (
      a === b || (!(Number.isInteger(a) && Number.isInteger(b)) && Math.abs(a - b) <= Math.abs(a) * 2 * Number.EPSILON)
    );
  }
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b;
  if (a instanceof Date || b instanceof Date)
    return a instanceof Date && b instanceof Date && a.getTime() === b.getTime();
  if (a instanceof Set) return b instanceof Set && agrees([...a], [...b]);
  if (Array.isArray(a) && a.length !== (b as unknown[]).length) return false;
  // A model is selected without the relations that the instance has loaded.
  const columns = tableOf(a)?.columns.keys();
  if (columns) return [...columns].every((key) => agrees(Reflect.get(a, key), Reflect.get(b, key)));
  return [...Object.keys(a), ...Object.keys(b)].every((key) => agrees(Reflect.get(a, key), Reflect.get(b, key)));
}

/** A field for each JSON column, which says whether it holds a string. */
function textInJson({ columns, dialect }: TableInfo): { holdsText?: Record<string, SQL> } {
  const tests = [...columns.values()]
    .filter(({ storage }) => storage.type === 'json')
    .map(({ key, column }) => [key, toSql(fill(dialect.columns.holdsJsonText, chunk(column))).mapWith(Number)]);
  return tests.length > 0 ? { holdsText: Object.fromEntries(tests) } : {};
}

/** Drizzle parses such a string again, so the instance has an object where SQL sees none. */
function hintFor(row: Row, holdsText: Row = {}): { hint?: string } {
  const key = Object.keys(holdsText).find((key) => holdsText[key] && typeof row[key] === 'object');
  return key === undefined
    ? {}
    : { hint: `The JSON in '${key}' was stored encoded twice, so SQL sees a string. docs/drivers.md has the repair.` };
}

/** The columns of which the model's `exactText` is not true. */
async function inexactColumns(db: Connection, { columns, dialect, table }: TableInfo): Promise<Disagreement[]> {
  const found: Disagreement[] = [];
  for (const { key, column } of [...columns.values()].filter(({ storage }) => storage.isExact)) {
    const isExact = toSql(q`(${dialect.strings.isExact(chunk(column), chunk(table))})`).mapWith(
      decoderOf('boolean', undefined),
    );
    const [row] = (await db.select({ isExact }).from(sql`(select 1 as one) _o` as never)) as Row[];
    const hint = `The model declares exactText, but the collation of '${key}' takes different strings for equal. Change it, or remove the option.`;
    if (!row.isExact) found.push({ member: key, key: undefined, instance: true, sql: false, hint });
  }
  return found;
}

/** Runs the JavaScript side, and loads each relation when it asks for one. */
async function onInstance(db: Connection, instance: object, { run }: Sides): Promise<unknown> {
  for (;;) {
    try {
      return run(instance);
    } catch (error) {
      const missing = notLoaded(error);
      if (!missing) return error;
      await loadRelation(db, missing.instance, missing.name);
    }
  }
}

type Database = { select(fields: never): unknown };

function verifyRows<M extends ModelBrand>(
  db: Database,
  model: new () => M,
  options?: VerifyOptions<M>,
): Promise<Disagreement[]>;
function verifyRows<Rows extends Selectable>(
  db: Database,
  table: Rows,
  options: Omit<VerifyOptions<Rows['$inferSelect']>, 'members' | 'args'>,
): Promise<Disagreement[]>;
async function verifyRows(db: Database, given: object, settings: object = {}): Promise<Disagreement[]> {
  const options = settings as VerifyOptions<Row>;
  const rows = modelOrTable(given, 'verify()');
  const { model, info } = rows;
  if (rows.alias) fail(`verify() got an alias of '${model.name}'. Pass the table itself.`);
  const database = connectionOf(db, info.table, 'verify()');
  const { batchSize = 500, limit = Infinity, where } = options;
  if (!Number.isInteger(batchSize) || batchSize < 1) fail('The batchSize of verify() must be a whole number above 0.');
  if (!(limit >= 1)) fail('The limit of verify() must be a number above 0.');
  const checks = sidesOf(given, rows, options);
  const selected = checks.map((sides, i) => [`h${i}`, sides.sql]);
  const fields = { row: getTableColumns(info.table), sql: Object.fromEntries(selected) as Row, ...textInJson(info) };
  const keys = primaryKey(info);
  // A key that JavaScript holds exactly can say where the next batch starts. Any other needs an offset.
  const storage = keys.length === 1 ? info.columns.get(keys[0])?.storage : undefined;
  const cursor = !!storage && ['number', 'bigint', 'string'].includes(storage.kind) && storage.type !== 'enum';

  const disagreements = await inexactColumns(database, info);
  let after: SQL | undefined;
  for (let done = 0; done < limit && checks.length > 0;) {
    const size = Math.min(batchSize, limit - done);
    const query = database
      .select(fields)
      .from(info.table)
      .where(and(where && sql`(${where})`, after))
      .orderBy(...totalOrder(info))
      .limit(size);
    const batch = (await (cursor ? query : query.offset(done))) as { row: Row; sql: Row; holdsText?: Row }[];
    for (const { row, sql: values, holdsText } of batch) {
      const instance = PLAIN in model.prototype ? row : hydrate(model as new () => ModelBrand, row as object);
      const key =
        keys.length === 1 ? row[keys[0]] : keys.length ? Object.fromEntries(keys.map((k) => [k, row[k]])) : row;
      for (const [i, sides] of checks.entries()) {
        const value = await onInstance(database, instance, sides);
        if (!agrees(value, values[`h${i}`]))
          disagreements.push({
            ...sides.check,
            key,
            instance: value,
            sql: values[`h${i}`],
            ...hintFor(row, holdsText),
          });
      }
      if (cursor) after = sql`${columnAt(info, keys[0])} > ${sql.param(key, columnAt(info, keys[0]))}`;
    }
    done += batch.length;
    if (batch.length < size) break;
  }
  return disagreements;
}

/**
 * Runs each hybrid of a model, and each function that is named, both ways on the table's own rows, and resolves to the
 * disagreements. It only reads.
 *
 * @example
 * assert.deepEqual(await verify(db, Interval, { args: { contains: [[6], [15]] } }), []);
 */
export const verify = verifyRows as typeof verifyRows & { readonly $inline: 'verify' };
