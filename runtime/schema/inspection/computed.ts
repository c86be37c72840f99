import { getTableColumns, sql } from 'drizzle-orm';
import type { GeneratedAs, RealColumn } from '../../dialects/inspect/inspector.js';
import { uncached } from '../../dialects/inspect/reader.js';
import { className } from '../../errors.js';
import { READS_CLOCK } from '../../format.js';
import { hydrate } from '../../instances/hydrate.js';
import { findMember } from '../../rows/registry.js';
import { resolve } from '../../rows/resolve.js';
import { isValue } from '../../rows/scope.js';
import { sourceScope } from '../../rows/source.js';
import { fill, has } from '../../sql/fragment.js';
import { publicForm } from '../../sql/public-form.js';
import type { NamedRows } from '../../tables/plain.js';
import type { ColumnInfo } from '../../tables/table.js';
import { totalOrder } from '../load-relation.js';
import { generationOf } from './columns.js';
import { isAsDeclared } from './expressions.js';
import type { TableProblem } from './problem.js';
import type { InspectedTable } from './subject.js';
import { inRows } from './values.js';

type Class = NamedRows['model'];

/** A column that the database or a stored hybrid computes, as it is declared and as it is. */
interface ComputedColumn {
  readonly declared: ColumnInfo;
  readonly real: RealColumn;
  readonly label: string;
}

const BATCH = 200;

/** The SQL of a stored hybrid's getter, in the form of its column. Undefined if no row can be held to it. */
function getterSql({ info, print }: InspectedTable, model: Class, { key, storage }: ColumnInfo): string | undefined {
  // As for a migration, so that the stored hybrids which it reads are computed too.
  const scope = { ...sourceScope(model.prototype, info, info.table), ddl: true };
  const value = resolve(scope, key);
  if (!isValue(value) || value.isStructure || has(value, READS_CLOCK)) return undefined;
  return print.inQuery(value.exposed ? publicForm(scope, value, false) : fill(storage.store, value));
}

function isHeld(instance: object, key: string, stored: unknown): boolean {
  try {
    const value: unknown = Reflect.get(instance, key);
    const plain = (one: unknown): unknown => (typeof one === 'bigint' ? String(one) : (one ?? null));
    // As JSON, NaN and an invalid date are null, as they are in the column.
    return JSON.stringify(plain(value)) === JSON.stringify(plain(stored));
  } catch {
    // The getter has no answer here, or needs a relation. The SQL's answer stands.
    return false;
  }
}

/**
 * Whether the getter too disagrees with some row that `differs` finds. A column that `toInsert` has written holds
 * JavaScript's answer, from which the SQL's may have an allowed difference.
 */
async function getterConfirms(
  { db, info }: InspectedTable,
  model: Class,
  key: string,
  differs: string,
): Promise<boolean> {
  for (let offset = 0; ; offset += BATCH) {
    const query = db.select(getTableColumns(info.table)).from(info.table);
    const rows = await uncached(
      query
        .where(sql.raw(differs))
        .orderBy(...totalOrder(info))
        .limit(BATCH)
        .offset(offset),
    );
    if (rows.some((row) => !isHeld(hydrate(model as never, row as never), key, row[key]))) return true;
    if (rows.length < BATCH) return false;
  }
}

/** The test that finds the rows on which a column does not hold `value`, and their number, if there are any. */
async function rowsBehind(
  { reader, inspector, name }: InspectedTable,
  { declared, real }: ComputedColumn,
  value: string,
): Promise<{ differs: string; count: string } | undefined> {
  const differs = inspector.differs(reader.quote(real.name), value, real, declared.storage);
  const [{ count }] = await reader.rows({ count: 'count(*)' }, `${name.sql} where ${differs}`);
  return count === '0' ? undefined : { differs, count };
}

async function againstSchema(
  table: InspectedTable,
  column: ComputedColumn,
  generation: GeneratedAs,
): Promise<TableProblem | undefined> {
  const { real, label } = column;
  let cause = `${label} is an ordinary column, although the schema generates it, so nothing writes it.`;
  if (real.generated !== undefined) {
    const isSame = await isAsDeclared(table, real.generated, generation.expression, real);
    const canCount = isSame === undefined && table.unsound.size === 0;
    if (isSame !== false && !(canCount && (await rowsBehind(table, column, generation.expression)))) return undefined;
    cause = `${label} is generated as ${real.generated}, and the schema says ${generation.expression}. drizzle-kit does not always migrate a changed expression.`;
  }
  const repair = await table.real.changeColumn(real, { to: 'generated', ...generation });
  return { kind: 'generated column', name: real.name, cause, repair };
}

async function againstGetter(
  table: InspectedTable,
  column: ComputedColumn,
  model: Class,
): Promise<TableProblem | undefined> {
  const { declared, real, label } = column;
  const value = getterSql(table, model, declared);
  const behind = value !== undefined && (await rowsBehind(table, column, value));
  if (!behind || !(await getterConfirms(table, model, declared.key, behind.differs))) return undefined;
  const found = `${label} does not hold what ${className(model.prototype)}.${declared.key} gives, ${inRows(behind.count)}.`;
  if (real.generated !== undefined) {
    const cause = `${found} Generate it from the getter's definition(), and run the repair that is reported then.`;
    return { kind: 'generated column', name: real.name, cause, repair: [] };
  }
  return {
    kind: 'stored values',
    name: real.name,
    cause: `${found} The getter has changed, or something has written the table without toInsert or toUpdate.`,
    repair: [`update ${table.name.sql} set ${table.reader.quote(real.name)} = ${value} where ${behind.differs}`],
  };
}

async function problemOf(table: InspectedTable, column: ComputedColumn): Promise<TableProblem | undefined> {
  const { declared, real, label } = column;
  const generation = generationOf(table, declared);
  let problem = generation && (await againstSchema(table, column, generation));
  if (!generation && real.generated !== undefined) {
    const cause = `${label} is generated as ${real.generated}, which the schema does not say, so a write to it fails. Declare it with generatedAlwaysAs().`;
    problem = { kind: 'generated column', name: real.name, cause, repair: [] };
  }
  // Rows are read whole, so every column must be sound.
  for (const { model } of table.unsound.size === 0 ? table.models : []) {
    if (findMember(model.prototype, declared.key)?.member.type === 'hybrid')
      problem ??= await againstGetter(table, column, model);
  }
  return problem;
}

/** The generated columns and stored hybrids that have fallen behind the code. */
export async function computedProblems(table: InspectedTable): Promise<TableProblem[]> {
  const problems: TableProblem[] = [];
  for (const declared of table.info.columns.values()) {
    const real = table.real.column(table.print.nameOf(declared.column));
    const problem = real && (await problemOf(table, { declared, real, label: `'${table.name.name}.${real.name}'` }));
    if (problem) problems.push(problem);
  }
  return problems;
}
