import { quoted } from '../common.js';
import { sqlite } from '../sqlite.js';
import type { Repair } from './inspector.js';
import type { Reader } from './reader.js';
import { isGroup, isIdentifier, isWord, hasName, replacing, type SqlToken, tokensOf } from './tokens.js';

/** A row of `sqlite_master`. */
export interface SchemaEntry {
  readonly type: string;
  readonly name: string;
  readonly table: string;
  readonly sql: string;
}

const leaves = (tokens: readonly SqlToken[]): SqlToken[] =>
  tokens.flatMap((token) => (isGroup(token) ? leaves(token.inner) : [token]));

/** A check may name its table before a column, and the copy has another name. */
const unqualified = (item: string): string =>
  leaves(tokensOf(item)).reduceRight(
    (text, token, i, all) =>
      isIdentifier(token) && all[i + 1]?.kind === 'symbol' && all[i + 1].value === '.'
        ? replacing(text, [token, all[i + 1]], '')
        : text,
    item,
  );

/** With foreign keys on, dropping a table deletes the rows that refer to it. In a transaction they cannot be turned off. */
const STOP_IF_ENFORCED = `select ${sqlite.unless('Run this repair outside a transaction').replace('#', 'foreign_keys')} from pragma_foreign_keys`;

/**
 * SQLite changes a column or a check only by making the table anew. This gives a function from the definitions that the
 * table should have, and the columns to copy, to the steps that SQLite's manual lists under ALTER TABLE.
 */
export function rebuilderOf(
  { quote }: Reader,
  own: SchemaEntry,
  entries: readonly SchemaEntry[],
): (items: readonly string[], copied: Iterable<string>) => Repair {
  const [table, copy] = [own.name, `_repaired_${own.name}`];
  const isOwn = (name: string): boolean => name.toLowerCase() === table.toLowerCase();
  const isReferenced = entries.some((entry) =>
    leaves(tokensOf(entry.sql)).some((token, i, all) => isWord(all[i - 1], 'references') && isOwn(token.value)),
  );
  // Without this, the rename fails on a view or a trigger that reads the table which was just dropped.
  const isRead = entries.some((entry) => ['view', 'trigger'].includes(entry.type) && hasName(entry.sql, table));
  const only = (test: boolean, ...statements: string[]): string[] => (test ? statements : []);

  return (items, copied) => {
    const columns = [...copied].map(quote).join(', ');
    const options = own.sql.slice(tokensOf(own.sql).find(isGroup)?.end);
    return [
      ...only(isReferenced, 'pragma foreign_keys = off', STOP_IF_ENFORCED),
      `create table ${quote(copy)} (${items.map(unqualified).join(', ')})${options}`,
      ...only(
        hasName(own.sql, 'autoincrement'),
        `insert into sqlite_sequence select ${quoted(copy)}, seq from sqlite_sequence where name = ${quoted(table)}`,
      ),
      `insert into ${quote(copy)} (${columns}) select ${columns} from ${quote(table)}`,
      `drop table ${quote(table)}`,
      ...only(isRead, 'pragma legacy_alter_table = on'),
      `alter table ${quote(copy)} rename to ${quote(table)}`,
      ...only(isRead, 'pragma legacy_alter_table = off'),
      ...entries.filter((entry) => entry !== own && isOwn(entry.table)).map((entry) => entry.sql),
      ...only(isReferenced, 'pragma foreign_keys = on'),
    ];
  };
}
