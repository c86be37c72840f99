import {
  Column,
  Param,
  Placeholder,
  SQL,
  StringChunk,
  Subquery,
  Table,
  View,
  entityKind,
  getTableName,
  is,
  isSQLWrapper,
  noopEncoder,
  sql,
  type SQLChunk,
} from 'drizzle-orm';
import { byObject } from '../remember.js';
import { chunk, join, q, text, type Fragment } from './fragment.js';
import { withStepsWritten } from './steps.js';

/** Marks SQL of ours with the fragment that it was made from. */
export const FRAGMENT = Symbol.for('drizzle-hybrid.fragment');

const INNER = Symbol.for('drizzle-hybrid.inner');

/** Gives empty SQL its chunks. The constructor would test each for being a table, which only the source of a query needs. */
export function withChunks<T extends SQL>(empty: T, chunks: SQLChunk[]): T {
  (empty as { queryChunks: SQLChunk[] }).queryChunks = chunks;
  return empty;
}

/** Drizzle searches a chunk's ancestors for each class that it is not. This is the same column with none to search. */
const plainColumn = /* @__PURE__ */ byObject((column: Column): Column => {
  // Drizzle 1.0 knows the classes of another copy of itself only if they are functions with a prototype.
  const constructor: unknown = Object.assign(
    Object.setPrototypeOf(function () {}, null),
    { [entityKind]: Column[entityKind] },
  );
  return Object.create(Object.create(column, { constructor: { value: constructor } })) as Column;
});

/** A parameter that needs no encoding goes bare, as in a `sql` template. Drizzle binds it with far less work. */
function chunkOf(part: string | object): SQLChunk {
  if (typeof part === 'string') return new StringChunk(part);
  if (part instanceof Column) return plainColumn(part);
  const { encoder, value } = part as Param;
  return (
    encoder === noopEncoder && (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean')
      ? value
      : part
  ) as SQLChunk;
}

export function toSql(fragment: Fragment): SQL {
  return withChunks(new SQL([]), withStepsWritten(fragment).parts.map(chunkOf));
}

/** Drizzle asks a chunk a dozen times for its class and that class's ancestors, unless it has none. */
const CLASSLESS: object = /* @__PURE__ */ Object.create(null);

/**
 * A column of a subquery's own table. The relational queries of Drizzle 0.45 move every column that they can see to
 * the root table, and they do not look inside a plain wrapper.
 */
export function innerColumn(column: Column): Fragment {
  const inner = withChunks(new SQL([]), [column]);
  return chunk(
    Object.assign(Object.create(CLASSLESS), { [INNER]: column, getSQL: () => inner, shouldOmitSQLParens: () => true }),
  );
}

/** The same under one of our aliases. A name that neither `casing` nor escaping can change is written as text. */
export function aliasedColumn(dialect: string, alias: string, column: Column): Fragment {
  if (!(column.keyAsName ? /^[a-z]+$/ : /^\w+$/).test(column.name)) return innerColumn(column);
  const quote = dialect === 'mysql' ? '`' : '"';
  return chunk(
    Object.assign(new StringChunk([alias, column.name].map((name) => quote + name + quote).join('.')), {
      [INNER]: column,
    }),
  );
}

const NOTE = Symbol.for('drizzle-hybrid.note');

/** A chunk that writes nothing, and carries facts about the SQL beside it. */
export const note = (facts: object): SQLChunk => Object.assign(new StringChunk(''), { [NOTE]: facts });

export const noteOf = (part: unknown): unknown => (part as { [NOTE]?: object })[NOTE];

export const identifier = (name: string): Fragment => chunk(sql.identifier(name));

export const isSql = (value: unknown): boolean => isSQLWrapper(value) && !is(value, Placeholder);

/** The column of a part, hidden or not. */
export function columnOf(part: unknown): Column | undefined {
  return is(part, Column) ? part : (part as { [INNER]?: Column })[INNER];
}

/** Flattens anyone's SQL. Given the name of the outer table, it hides the columns of every other. */
export function flatten(node: unknown, outer?: string): Fragment {
  const all = (nodes: readonly unknown[], separator: string): Fragment =>
    join(
      nodes.map((child) => flatten(child, outer)),
      separator,
    );
  if (node === undefined) return text('');
  if (Array.isArray(node)) return q`(${all(node, ', ')})`;
  // An enum is a function. It is no SQL wrapper, and in Drizzle 1.0 neither is a table or a view.
  if (is(node, Table) || is(node, View) || typeof node === 'function') return chunk(node);
  if (!isSQLWrapper(node)) return chunk(new Param(node));
  if (FRAGMENT in node) return node[FRAGMENT] as Fragment;
  if (INNER in node || NOTE in node) return chunk(node);
  if (is(node, StringChunk)) return text([node.value].flat().join(''));
  if (is(node, Column))
    return outer === undefined || getTableName(node.table) === outer ? chunk(node) : innerColumn(node);
  if (is(node, Subquery))
    return node._.isWith ? chunk(node) : q`(${flatten(node._.sql, outer)}) ${identifier(node._.alias)}`;
  if (is(node, SQL)) {
    return (node as unknown as { shouldInlineParams: boolean }).shouldInlineParams
      ? chunk(node)
      : all(node.queryChunks, '');
  }
  if (is(node, SQL.Aliased)) return chunk(node);
  // Names and parameters render themselves. What remains is a query builder.
  const inner = node.getSQL();
  if (inner.queryChunks.length === 1 && (inner.queryChunks[0] === node || !is(inner.queryChunks[0], SQL)))
    return chunk(node);
  return node.shouldOmitSQLParens?.() ? flatten(inner, outer) : q`(${flatten(inner, outer)})`;
}
