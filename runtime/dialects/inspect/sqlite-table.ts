import { sql } from 'drizzle-orm';
import { columnDefinition, generatedAs } from './common.js';
import type { ColumnChange, NamedCheck, RealColumn, RealIndex, RealTable, TableName } from './inspector.js';
import type { Reader } from './reader.js';
import { rebuilderOf, type SchemaEntry } from './sqlite-rebuild.js';
import {
  groupAfter,
  isGroup,
  isIdentifier,
  isWord,
  commaSeparated,
  hasName,
  replacing,
  type SqlToken,
  textOf,
  tokensOf,
  ungrouped,
} from './tokens.js';

/** SQLite keeps each `create` statement as it was written, so what the pragmas do not tell is read from that text. */

const isSame = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** An expression without what does not change its meaning: spaces, quotes, case and the names of tables. */
function canonical(tokens: readonly SqlToken[]): unknown[] {
  return ungrouped(tokens).flatMap((token, i, all) => {
    if ([token, all[i + 1]].some((one) => one?.kind === 'symbol' && one.value === '.')) return [];
    return [isGroup(token) ? canonical(token.inner) : isIdentifier(token) ? token.value.toLowerCase() : token.value];
  });
}

/** Each check of a column's or a table's definition, with the tokens that it takes up. */
function checksIn(item: string): (NamedCheck & { tokens: SqlToken[] })[] {
  return tokensOf(item).flatMap((token, i, all) => {
    if (!isWord(all[i - 1], 'check')) return [];
    const isNamed = isWord(all[i - 3], 'constraint');
    const name = isNamed ? all[i - 2].value : '';
    return [{ name, test: textOf(item, token.inner), tokens: all.slice(i - (isNamed ? 3 : 1), i + 1) }];
  });
}

const CONSTRAINTS = ['constraint', 'primary', 'unique', 'check', 'foreign'];
const AFTER_TYPE = [...CONSTRAINTS, 'not', 'null', 'default', 'collate', 'references', 'generated', 'as'];

function defines(item: string, column: string): boolean {
  const [first] = tokensOf(item);
  return !isWord(first, ...CONSTRAINTS) && isSame(first.value, column);
}

const collationIn = (tokens: readonly SqlToken[]): SqlToken | undefined =>
  tokens.find((_, i) => isWord(tokens[i - 1], 'collate'));

function changed(item: string, change: ColumnChange): string {
  const tokens = tokensOf(item);
  const end = tokens.findIndex((token, i) => i > 0 && isWord(token, ...AFTER_TYPE));
  const nameAndType = end < 0 ? tokens : tokens.slice(0, end);
  switch (change.to) {
    case 'type':
      return replacing(item, nameAndType, `${textOf(item, [tokens[0]])} ${change.type}`);
    case 'exact collation':
      return replacing(item, [collationIn(tokens) as SqlToken], 'binary');
    case 'not null':
      return `${item} not null`;
    case 'generated': {
      const expression = groupAfter(tokens, 'as');
      return expression
        ? replacing(item, [expression], `(${change.expression})`)
        : `${textOf(item, nameAndType)} ${generatedAs(change)}`;
    }
  }
}

function indexFrom({ name, sql: text }: SchemaEntry): RealIndex {
  const tokens = tokensOf(text);
  const at = tokens.findIndex(isGroup);
  const where = textOf(text, tokens.slice(at + 2)) || undefined;
  return { name, isUnique: isWord(tokens[1], 'unique'), keys: commaSeparated(text, tokens[at]), where, isUsable: true };
}

/** The index that a `unique` or a `primary key` in the table's own definition makes. */
function impliedIndex(item: string): RealIndex[] {
  const tokens = tokensOf(item);
  if (!tokens.some((token) => isWord(token, 'unique', 'primary'))) return [];
  const keys = isWord(tokens[0], ...CONSTRAINTS)
    ? commaSeparated(item, tokens.find(isGroup))
    : [textOf(item, [tokens[0]])];
  return [{ name: '', isUnique: true, keys, where: undefined, isUsable: true }];
}

export async function sqliteTable(reader: Reader, name: TableName): Promise<RealTable | undefined> {
  const { quote } = reader;
  const entries = await reader.rows(
    { type: 'type', name: 'name', table: 'tbl_name', sql: 'sql' },
    sql`sqlite_master where sql is not null and instr(lower(sql), lower(${name.name.replace(/["`].*/s, '')})) order by rowid`,
  );
  const own = entries.find((entry) => ['table', 'view'].includes(entry.type) && isSame(entry.name, name.name));
  if (!own) return undefined;
  // A view or a virtual table has no definitions of columns.
  const isView = !isWord(tokensOf(own.sql)[1], 'table');
  const items = isView ? [] : commaSeparated(own.sql, tokensOf(own.sql).find(isGroup));
  const indexes = entries.filter(({ type, table }) => type === 'index' && isSame(table, own.name));

  const rows = await reader.rows(
    { name: 'name', type: 'type', required: '"notnull" or pk' },
    sql`pragma_table_xinfo(${own.name})`,
  );
  const columns = rows.map(({ name, type, required }): RealColumn => {
    const item = items.find((one) => defines(one, name)) ?? '';
    const tokens = tokensOf(item);
    const expression = groupAfter(tokens, 'as');
    const collation = collationIn(tokens)?.value ?? 'binary';
    const isExact = isSame(collation, 'binary');
    return {
      name,
      type: type.toLowerCase(),
      isNullable: required !== '1',
      generated: expression && textOf(item, expression.inner),
      collation: { name: collation, isExact, isUsual: isExact, hasDotlessI: false },
    };
  });

  const rebuild = rebuilderOf(reader, own, entries);
  // The repairs keep `items` and `copied` up to date, so that one rebuild does not undo another.
  const copied = new Set(columns.filter(({ generated }) => generated === undefined).map((column) => column.name));
  const alter = (action: string): string => `alter table ${name.sql} ${action}`;

  /** A virtual column can be dropped and added without a rebuild, if only indexes read it. */
  function canReplace(column: string, at: number): boolean {
    const readers = [
      ...items.filter((_, i) => i !== at),
      ...entries.filter((entry) => entry !== own && entry.type !== 'index').map((entry) => entry.sql),
    ];
    const isBound = tokensOf(items[at]).some((token) => isWord(token, 'stored', 'unique'));
    return !isBound && !readers.some((text) => hasName(text, column));
  }

  return {
    isView,
    indexes: [...indexes.map(indexFrom), ...items.flatMap(impliedIndex)],
    checks: items.flatMap(checksIn),
    column: (wanted) => columns.find((column) => isSame(column.name, wanted)),
    isSameExpression: async (real, declared) =>
      JSON.stringify(canonical(tokensOf(real))) === JSON.stringify(canonical(tokensOf(declared))),

    addColumn(column, type, generation) {
      const item = columnDefinition(quote(column), type, generation);
      const at = items.findIndex((one) => isWord(tokensOf(one)[0], ...CONSTRAINTS));
      items.splice(at < 0 ? items.length : at, 0, item);
      if (!generation) copied.add(column);
      return generation?.isStored ? rebuild(items, copied) : [alter(`add column ${item}`)];
    },

    async changeColumn(column, change) {
      const at = items.findIndex((item) => defines(item, column.name));
      if (at < 0) return [];
      items[at] = changed(items[at], change);
      if (change.to !== 'generated') return rebuild(items, copied);
      copied.delete(column.name);
      if (!canReplace(column.name, at)) return rebuild(items, copied);
      const over = indexes.filter((index) => hasName(index.sql, column.name));
      return [
        ...over.map((index) => `drop index ${quote(index.name)}`),
        alter(`drop column ${quote(column.name)}`),
        alter(`add column ${items[at]}`),
        ...over.map((index) => index.sql),
      ];
    },

    putCheck(check, old) {
      const text = `constraint ${quote(check.name)} check (${check.test})`;
      const find = (item: string): SqlToken[] | undefined =>
        checksIn(item).find((one) => one.name === old?.name)?.tokens;
      const at = items.findIndex(find);
      if (at < 0) items.push(text);
      else items[at] = replacing(items[at], find(items[at]) as SqlToken[], text);
      return rebuild(items, copied);
    },

    putIndex: (index, old) => [
      ...(old ? [`drop index ${quote(old.name)}`] : []),
      `create ${index.isUnique ? 'unique ' : ''}index ${quote(index.name)} on ${name.sql} (${index.keys.join(', ')})${index.where ? ` where ${index.where}` : ''}`,
    ],
  };
}
