import { is, SQL } from 'drizzle-orm';
import type { IndexShape, NamedCheck, WantedIndex } from '../../dialects/inspect/inspector.js';
import { isIdentifier, textOf, tokensOf, ungrouped } from '../../dialects/inspect/tokens.js';
import { chunksOf, indexesAndChecksOf, type IndexedKey } from '../../drizzle/internals.js';
import { DEFINES } from '../../tables/keys.js';
import { isAsDeclared } from './expressions.js';
import type { TableProblem } from './problem.js';
import type { InspectedTable } from './subject.js';

/** SQL that holds a `definition()` is compared with the database's. Hand-written SQL is found by its name alone. */
const hasDefinition = (source: unknown): boolean =>
  is(source, SQL) && (DEFINES in source || chunksOf(source).some(hasDefinition));

const isSameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** A key of an index without its direction and its class of operators. */
const bare = (key: string): string => key.replace(/(\s+(asc|desc|nulls (first|last)|\w+_ops))+\s*$/i, '');

/** The name of the column that a key is, if it is no expression. */
function columnIn(key: string): string | undefined {
  const tokens = ungrouped(tokensOf(bare(key)));
  return tokens.length === 1 && isIdentifier(tokens[0]) ? tokens[0].value : undefined;
}

/** An index that the schema declares. `defined` has those of its keys, and its condition, that hold a definition. */
interface DeclaredIndex extends WantedIndex {
  readonly defined: ReadonlySet<string>;
}

function declaredIndexes({ info, print, reader, name: table }: InspectedTable): DeclaredIndex[] {
  const columns = [...info.columns.values()].map(({ column }) => column);
  function keyText({ expression, column: name, options }: IndexedKey): string {
    const column = columns.find((one) => one.name === name);
    return column ? [reader.quote(print.nameOf(column)), ...options].join(' ') : print.inSchema(expression);
  }
  return indexesAndChecksOf(info.table).indexes.map((index) => {
    const keys = index.keys.map(keyText);
    const sources = [...index.keys.map(({ expression }) => expression), index.where];
    return {
      ...index,
      name: index.name ?? [table.name, ...keys.map(columnIn), index.constraint ? 'unique' : 'index'].join('_'),
      keys,
      where: index.where === undefined ? undefined : print.inSchema(index.where),
      defined: new Set(sources.filter(hasDefinition).map(print.inSchema)),
    };
  });
}

/** Undefined if nothing is known to differ, but not all could be compared. */
async function isSameIndex(
  table: InspectedTable,
  real: IndexShape,
  wanted: DeclaredIndex,
): Promise<boolean | undefined> {
  if (real.isUnique !== wanted.isUnique || real.keys.length !== wanted.keys.length) return false;
  if (!real.where !== !wanted.where) return false;
  const pairs = wanted.keys.map((key, i) => [real.keys[i], key]);
  if (real.where && wanted.where) pairs.push([real.where, wanted.where]);
  let verdict: boolean | undefined = true;
  for (const [kept, declared] of pairs) {
    const [has, wants] = [kept, declared].map(columnIn);
    let isSame: boolean | undefined;
    if (has !== undefined && wants !== undefined) isSame = isSameName(has, table.real.column(wants)?.name ?? wants);
    else if (wanted.defined.has(declared)) isSame = await isAsDeclared(table, bare(kept), bare(declared));
    if (isSame === false) return false;
    verdict &&= isSame;
  }
  return verdict;
}

async function someOf<T>(items: readonly T[], test: (item: T) => Promise<boolean | undefined>): Promise<boolean> {
  for (const item of items) if (await test(item)) return true;
  return false;
}

/** PostgreSQL cuts a long name. */
const isNamed = (real: { name: string }, { name }: { name: string }): boolean =>
  isSameName(real.name, name) || (real.name.length === 63 && name.startsWith(real.name));

async function indexProblem(table: InspectedTable, wanted: DeclaredIndex): Promise<TableProblem | undefined> {
  const { name, keys } = wanted;
  const { indexes } = table.real;
  const old = indexes.find((index) => isNamed(index, wanted));
  if (old?.isUsable && (await isSameIndex(table, old, wanted)) !== false) return undefined;
  // One that does the same under another name will do.
  const others = indexes.filter((index) => index !== old && index.isUsable);
  if (await someOf(others, (index) => isSameIndex(table, index, wanted))) return undefined;

  const repair = table.real.putIndex(wanted, old);
  const loss = wanted.isUnique ? 'duplicates can get in' : 'queries read the whole table';
  if (!old) {
    const cause = `'${table.name.name}' has no index '${name}' on ${keys.join(', ')}, so ${loss}. drizzle-kit loses an index when it drops and adds its column.`;
    return { kind: 'missing index', name, cause, repair };
  }
  const shown = ({ isUnique, keys, where }: IndexShape): string =>
    `${isUnique ? 'unique ' : ''}on ${keys.join(', ')}${where ? ` where ${where}` : ''}`;
  const fault = old.isUsable ? `is ${shown(old)}, and the schema says ${shown(wanted)}` : 'is invalid or switched off';
  return { kind: 'outdated index', name, cause: `The index '${name}' of '${table.name.name}' ${fault}.`, repair };
}

async function checkProblem(table: InspectedTable, name: string, source: unknown): Promise<TableProblem | undefined> {
  const wanted: NamedCheck = { name, test: table.print.inSchema(source) };
  const { checks } = table.real;
  const old = checks.find((check) => isNamed(check, wanted));
  const isSame = ({ test }: NamedCheck): Promise<boolean | undefined> => isAsDeclared(table, test, wanted.test);
  if (old ? !hasDefinition(source) || (await isSame(old)) !== false : await someOf(checks, isSame)) return undefined;

  const repair = table.real.putCheck(wanted, old);
  if (!old) return { kind: 'missing check', name, cause: `'${table.name.name}' has no check '${name}'.`, repair };
  const tests = [old, wanted].map(({ test }) => textOf(test, ungrouped(tokensOf(test))));
  const cause = `The check '${name}' of '${table.name.name}' is ${tests[0]}, and the schema says ${tests[1]}.`;
  return { kind: 'outdated check', name, cause, repair };
}

/** The checks and indexes that are missing, or were made from another definition. */
export async function constraintProblems(table: InspectedTable): Promise<TableProblem[]> {
  const problems: (TableProblem | undefined)[] = [];
  // Indexes come last, since the repair of a check may make the table anew with the indexes that it has.
  for (const { name, test } of indexesAndChecksOf(table.info.table).checks)
    problems.push(await checkProblem(table, name, test));
  for (const index of declaredIndexes(table)) problems.push(await indexProblem(table, index));
  return problems.filter((problem) => problem !== undefined);
}
