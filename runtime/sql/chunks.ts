import {
  Column,
  Param,
  Placeholder,
  SQL,
  StringChunk,
  Subquery,
  Table,
  View,
  getTableName,
  is,
  isSQLWrapper,
  sql,
} from 'drizzle-orm';
import type { SQLChunk } from 'drizzle-orm';
import { chunk, join, q, text, type Fragment } from './fragment.js';
import { withStepsWritten } from './steps.js';

/** Marks SQL of ours with the fragment that it was made from. */
export const FRAGMENT = Symbol.for('drizzle-hybrid.fragment');

const INNER = Symbol.for('drizzle-hybrid.inner');

export function toSql(fragment: Fragment): SQL {
  const { parts } = withStepsWritten(fragment);
  return new SQL(parts.map((part) => (typeof part === 'string' ? new StringChunk(part) : (part as SQLChunk))));
}

/**
 * A column of a subquery's own table. The relational queries of Drizzle 0.45 move every column that they can see to
 * the root table, and they do not look inside a plain wrapper.
 */
export function innerColumn(column: Column): Fragment {
  return chunk({ [INNER]: column, getSQL: () => new SQL([column]), shouldOmitSQLParens: () => true });
}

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
  if (is(node, SQL.Aliased) || INNER in node) return chunk(node);
  // Names and parameters render themselves. What remains is a query builder.
  const inner = node.getSQL();
  if (inner.queryChunks.length === 1 && (inner.queryChunks[0] === node || !is(inner.queryChunks[0], SQL)))
    return chunk(node);
  return node.shouldOmitSQLParens?.() ? flatten(inner, outer) : q`(${flatten(inner, outer)})`;
}
