import type { TableProblem } from './problem.js';
import type { InspectedTable } from './subject.js';

export const inRows = (count: string): string => `in ${count} ${count === '1' ? 'row' : 'rows'}`;

/** D1 gives no more columns in one result. */
const MOST_FIELDS = 100;

/** Values that a column's type in the schema does not have, where the database lets them in. */
export async function valueProblems(table: InspectedTable): Promise<TableProblem[]> {
  const { reader, inspector, real, name: own } = table;
  const suspects = [...table.info.columns.values()].flatMap(({ column, storage }) => {
    const name = table.print.nameOf(column);
    const isPlain = !table.unsound.has(name) && real.column(name)?.generated === undefined;
    return isPlain ? inspector.strays(reader.quote(name), storage).map((strays) => ({ ...strays, name })) : [];
  });
  const counts: Record<string, string> = {};
  const fields = suspects.map(({ where }, i) => [`n${i}`, `count(case when ${where} then 1 end)`]);
  while (fields.length > 0)
    Object.assign(counts, ...(await reader.rows(Object.fromEntries(fields.splice(0, MOST_FIELDS)), own.sql)));

  return suspects.flatMap(({ name, what, where, conversion }, i): TableProblem[] => {
    if (counts[`n${i}`] === '0') return [];
    const cause = `'${own.name}.${name}' holds ${what}. Find it, ${inRows(counts[`n${i}`])}, with: where ${where}`;
    const repair = conversion
      ? [`update ${own.sql} set ${reader.quote(name)} = ${conversion.to} where ${conversion.where}`]
      : [];
    return [{ kind: 'values', name, cause, repair }];
  });
}
