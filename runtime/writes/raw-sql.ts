import { Name, SQL, getTableName, is } from 'drizzle-orm';
import { unwrap } from '../queries/operand.js';
import { columnOf, flatten, note, noteOf } from '../sql/chunks.js';
import { text, type Fragment } from '../sql/fragment.js';
import { withStepsExpanded } from '../sql/steps.js';
import type { TableInfo } from '../tables/table.js';

/** What hand-written SQL does without saying so: in sql`revision + 1`, the column is only text. */
export interface RawFacts {
  /** The keys of the columns that its text may name. */
  readonly mentions: readonly string[];
  /** A function that it calls, which gives another answer each time. */
  readonly volatile?: string;
}

const VOLATILE = /\b(rand|random\w*|\w*uuid\w*|nextval|clock_timestamp|timeofday|sysdate)\s*\(/i;

/** `casing` is a setting of the connection, so `updatedAt` must match `updated_at`. */
const looseName = (name: string): string => name.toLowerCase().replaceAll('_', '');

function factsOfText(info: TableInfo, { parts }: Fragment): RawFacts {
  const code = parts
    .map((part) => (typeof part === 'string' ? part : is(part, Name) ? `"${part.value}"` : ' '))
    .join('')
    .replace(/'[^']*'/g, ' ');
  const words = [...code.matchAll(/"([^"]*)"|`([^`]*)`|([\p{L}\d_$]+)(?![\p{L}\d_$(])/gu)];
  const names = new Set(words.map(([, a, b, c]) => looseName(a ?? b ?? c)));
  const mentioned = [...info.columns.values()].filter(({ column }) => names.has(looseName(column.name)));
  return { mentions: mentioned.map(({ key }) => key), volatile: VOLATILE.exec(code)?.[1] };
}

/** A value for an update. If it is hand-written SQL, its facts go with it into whatever is built from it. */
export function withFacts(info: TableInfo, input: unknown): unknown {
  if (!is(input, SQL) || unwrap(input)) return input;
  const facts = factsOfText(info, flatten(input));
  return facts.mentions.length > 0 || facts.volatile ? new SQL([note(facts), input]) : input;
}

/** The facts of all the hand-written SQL in a fragment. */
export const factsIn = (fragment: Fragment): RawFacts[] =>
  withStepsExpanded(fragment).parts.flatMap((part) => (noteOf(part) as RawFacts | undefined) ?? []);

/** The key of a part, if it is a column of the table's own row. */
export function keyOfPart(info: TableInfo, part: unknown): string | undefined {
  const column = columnOf(part);
  if (!column || getTableName(column.table) !== getTableName(info.table)) return undefined;
  return [...info.columns.values()].find((candidate) => candidate.column.name === column.name)?.key;
}

/** The columns that a generated column is computed from, directly or through others. */
export function columnsBehind(info: TableInfo, key: string): Set<string> {
  const found = new Set([key]);
  for (const next of found) {
    const as: unknown = info.columns.get(next)?.column.generated?.as;
    const sql: unknown = typeof as === 'function' ? as() : as;
    if (sql === undefined) continue;
    const fragment = typeof sql === 'string' ? text(sql) : flatten(sql);
    const named = fragment.parts.flatMap((part) => keyOfPart(info, part) ?? []);
    for (const source of [...named, ...factsOfText(info, fragment).mentions]) found.add(source);
  }
  found.delete(key);
  return found;
}
