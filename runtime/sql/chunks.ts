import {
  Column,
  Param,
  Placeholder,
  SQL,
  StringChunk,
  Subquery,
  getTableName,
  is,
  isSQLWrapper,
  noopEncoder,
  sql,
  type SQLChunk,
} from 'drizzle-orm';
import type { RuntimeDialect } from '../dialects/dialect.js';
import { followsCasing, hidden, isNamedObject, contentsOf, quickColumn, withChunks } from '../drizzle/internals.js';
import { chunk, join, q, text, type Fragment } from './fragment.js';
import { withStepsExpanded } from './steps.js';

/** Marks SQL of ours with the fragment that it was made from. */
export const FRAGMENT = Symbol.for('drizzle-hybrid.fragment');

const INNER = Symbol.for('drizzle-hybrid.inner');

/** A parameter that needs no encoding goes bare, as in a `sql` template. Drizzle binds it with far less work. */
function chunkOf(part: string | object): SQLChunk {
  if (typeof part === 'string') return new StringChunk(part);
  if (part instanceof Column) return quickColumn(part);
  const { encoder, value } = part as Param;
  return (
    encoder === noopEncoder && (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean')
      ? value
      : part
  ) as SQLChunk;
}

export function toSql(fragment: Fragment): SQL {
  return withChunks(new SQL([]), withStepsExpanded(fragment).parts.map(chunkOf));
}

/** A column of a subquery's own table, which Drizzle must not move to another. */
export const innerColumn = (column: Column): Fragment => chunk(Object.assign(hidden(column), { [INNER]: column }));

/** The same under one of our aliases. A name that neither `casing` nor escaping can change is written as text. */
export function aliasedColumn({ quote }: RuntimeDialect, alias: string, column: Column): Fragment {
  if (followsCasing(column) || !/^\w+$/.test(column.name)) return innerColumn(column);
  const name = [alias, column.name].map((part) => quote + part + quote).join('.');
  return chunk(Object.assign(new StringChunk(name), { [INNER]: column }));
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
  if (isNamedObject(node)) return chunk(node);
  // The proxy around a subquery hides its getSQL().
  if (!isSQLWrapper(node) && !is(node, Subquery)) return chunk(new Param(node));
  if (FRAGMENT in node) return node[FRAGMENT] as Fragment;
  if (INNER in node || NOTE in node) return chunk(node);
  if (is(node, Column))
    return outer === undefined || getTableName(node.table) === outer ? chunk(node) : innerColumn(node);
  const inside = contentsOf(node);
  if (inside.is === 'atom') return chunk(node);
  if (inside.is === 'text') return text(inside.text);
  if (inside.is === 'subquery') return q`(${flatten(inside.sql, outer)}) ${identifier(inside.alias)}`;
  return inside.inParentheses ? q`(${all(inside.chunks, '')})` : all(inside.chunks, '');
}
