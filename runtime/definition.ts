import { Param, Placeholder, SQL, is, type Column } from 'drizzle-orm';
import { className, describe, fail } from './errors.js';
import type { DialectName } from './format.js';
import { findMember } from './registry.js';
import { entering, isValue, resolve, type Scope } from './scope.js';
import { sourceScope } from './source.js';
import { columnOf, flatten, identifier, isSql, toSql } from './sql/chunks.js';
import { chunk, fill, join, q, text, type Fragment, type SqlValue } from './sql/fragment.js';
import { booleanLiteral, numberLiteral, stringLiteral, utf8Hex } from './sql/literal.js';
import { publicForm } from './sql/public-form.js';
import { columnValue } from './sql/storage.js';
import { modelTable, type ColumnInfo, type TableInfo } from './table.js';
import type { ModelBrand } from './types.js';

const CLOCK =
  /\b(now|sysdate|curdate|curtime|(current|local|utc|statement|clock|transaction|unix)_?(timestamp|date|time))\b|\bunixepoch\(\s*\)/i;

/** SQLite rejects a qualified name here, and MySQL keeps one when the table is renamed. */
class Definition extends SQL {
  override toQuery(config: Parameters<SQL['toQuery']>[0]): ReturnType<SQL['toQuery']> {
    return super.toQuery({ ...config, invokeSource: 'indexes' });
  }
}

function literal(dialect: DialectName, { value, encoder }: Param, label: string): Fragment {
  if (is(value, Placeholder)) fail(`${label} has a placeholder, and a definition cannot hold parameters.`);
  const encoded: unknown = value == null ? null : encoder.mapToDriverValue(value);
  if (isSql(encoded)) return inline(dialect, flatten(encoded), label);
  if (encoded === null) return text('null');
  if (typeof encoded === 'string') return text(asCodes(stringLiteral(dialect, encoded)));
  if (typeof encoded === 'boolean') return text(booleanLiteral(dialect, encoded));
  if (typeof encoded === 'bigint' || Number.isFinite(encoded))
    return text(numberLiteral(dialect, encoded as number | bigint));
  return fail(`${label} binds ${describe(encoded)}, which has no SQL literal. Write it into the SQL.`);
}

/** MariaDB stores a definition as text, and garbles a literal that names its character set unless it is plain ASCII. */
const asCodes = (sql: string): string =>
  sql.replace(
    /(_utf8mb4( x)?)?'((?:[^']|'')*)'/g,
    (whole, named: string | undefined, isHex: unknown, inner: string) => {
      const bytes = named && (isHex ? inner : utf8Hex(inner.replace(/''/g, "'"))).match(/../g);
      return bytes ? `char(${bytes.map((byte) => parseInt(byte, 16)).join(', ')} using utf8mb4)` : whole;
    },
  );

function inline(dialect: DialectName, { parts }: Fragment, label: string): Fragment {
  const inlined = parts.map((part) => {
    if (typeof part === 'string') return text(asCodes(part));
    if (is(part, Param)) return literal(dialect, part, label);
    if (is(part, Placeholder)) return literal(dialect, new Param(part), label);
    if (is(part, SQL)) return inline(dialect, flatten(new SQL(part.queryChunks)), label);
    const column = columnOf(part);
    if (!column) return chunk(part);
    // Only Drizzle knows what `casing` makes of a name, but an identifier stays unqualified inside other SQL too.
    return column.keyAsName && !/^[a-z]+$/.test(column.name) ? chunk(column) : identifier(column.name);
  });
  return join(inlined, '');
}

/** A column as a definition may read it. */
function definedColumn(info: TableInfo, { column, storage }: ColumnInfo, label: string): SqlValue {
  const generated: unknown = column.generated?.as;
  if (generated !== undefined) {
    // One generated column may not read another.
    const sql: unknown = typeof generated === 'function' ? entering(label, generated as () => unknown) : generated;
    return columnValue(column, storage, q`(${typeof sql === 'string' ? text(sql) : flatten(sql)})`);
  }
  if (!(column as Column & { enum?: object }).enum || info.dialect !== 'pg')
    return columnValue(column, storage, chunk(column));
  // PostgreSQL does not count a cast of an enum as immutable.
  const cases = (column.enumValues ?? []).map((value) => fill(' when # then #', text(stringLiteral('pg', value))));
  const value = columnValue(column, { ...storage, probe: undefined }, chunk(column));
  return { ...value, ...q`(case ${chunk(column)}${join(cases, '')} end)` };
}

/**
 * A hybrid as SQL for a schema: no parameters, no qualified names, and other generated columns expanded.
 *
 * @example
 * total: integer().generatedAlwaysAs((): SQL => definition(OrderLine, 'total'))
 */
export function definition<M extends ModelBrand>(
  model: abstract new () => M,
  name: Exclude<keyof M, '$model'> & string,
): SQL {
  const info = modelTable(model, 'definition()');
  const { prototype } = model as { prototype: object };
  const label = `${className(prototype)}.${name}`;
  const site = findMember(prototype, name);
  if (site?.descriptor.value) fail(`${label} is a method. definition() takes a getter; call the method from one.`);

  const field: Scope['field'] = (key) => {
    const found = info.columns.get(key);
    return found && definedColumn(info, found, `${className(prototype)}.${key}`);
  };
  const scope: Scope = { ...sourceScope(prototype, info, info.table), ddl: true, field };
  const value = resolve(scope, name);
  if (!isValue(value))
    fail(`${label} is not a single value, so it has no definition. Name one of its parts in a hybrid.`);

  // What goes into a column takes that column's form. An index must match the queries, collation and all.
  const target = info.columns.get(name);
  const fragment =
    target && site && !value.written
      ? q`(${fill(target.storage.store, value)})`
      : publicForm(scope, value, value.kind === 'string');
  const words = fragment.parts.filter((part) => typeof part === 'string').join(' ');
  // Literals are not code, except for SQLite's way to ask for the time.
  const code = words.replace(/(?:day|time|date|epoch)\((?:'%[^']*',)?\s*('now')|'(?:[^']|'')*'/gi, ' $1 ');
  if (/\bselect\b/i.test(code))
    fail(`${label} needs a subquery, which a definition cannot hold. Keep it in an ordinary column.`);
  if (CLOCK.test(code)) fail(`${label} reads the clock, which a definition may not. Use it in queries alone.`);
  return new Definition(toSql(inline(info.dialect as DialectName, fragment, label)).queryChunks);
}
