import { quoted } from '../../dialects/common.js';
import type { ColumnChange, GeneratedAs, RealColumn } from '../../dialects/inspect/inspector.js';
import { factsOf } from '../../drizzle/internals.js';
import type { ColumnInfo } from '../../tables/table.js';
import type { TableProblem } from './problem.js';
import type { InspectedTable } from './subject.js';

/** How the schema generates a column, if it does. */
export function generationOf({ print }: InspectedTable, { column }: ColumnInfo): GeneratedAs | undefined {
  if (!column.generated) return undefined;
  const { as, mode } = column.generated as { as: unknown; mode?: string };
  return { expression: print.inSchema(typeof as === 'function' ? as() : as), isStored: mode === 'stored' };
}

/** A column's type as a migration would write it. */
function declaredType({ reader }: InspectedTable, { column }: ColumnInfo): string {
  const { sqlType, enumName, isArray } = factsOf(column);
  const type = enumName?.map(reader.quote).join('.') ?? sqlType;
  return isArray && !type.endsWith(']') ? `${type}[]` : type;
}

function missing(table: InspectedTable, declared: ColumnInfo, name: string): TableProblem {
  const generation = generationOf(table, declared);
  const { notNull, hasDefault } = declared.column;
  const canAdd = !table.real.isView && (generation || !(notNull || hasDefault));
  return {
    kind: 'missing column',
    name,
    cause: `'${table.name.name}' has no column '${name}'. Run your migrations, or generate one.`,
    repair: canAdd ? table.real.addColumn(name, declaredType(table, declared), generation) : [],
  };
}

/** A definition spells out the labels of an enum, and a comparison can be decided by them. */
function wrongLabels(table: InspectedTable, declared: ColumnInfo, real: RealColumn): TableProblem | undefined {
  const [wanted, labels] = [declared.storage.labels, real.labels];
  if (!wanted || !labels) return undefined;
  const lacking = wanted.filter((label) => !labels.includes(label));
  const extra = labels.filter((label) => !wanted.includes(label));
  if (lacking.length + extra.length === 0) return undefined;
  const literal = (label: string): string => table.print.inQuery(table.info.dialect.literals.string(label));
  return {
    kind: 'type',
    name: real.name,
    cause: `'${table.name.name}.${real.name}' has the labels ${labels.map(quoted).join(', ')}, and the schema says ${wanted.map(quoted).join(', ')}.`,
    repair:
      extra.length > 0
        ? []
        : lacking.map((label) => `alter type ${real.type} add value if not exists ${literal(label)}`),
  };
}

/** What a column's collation does to answers, if anything. */
function harmOfCollation(
  { models }: InspectedTable,
  { key, storage }: ColumnInfo,
  real: RealColumn,
): string | undefined {
  const { collation } = real;
  if (!collation || storage.kind !== 'string') return undefined;
  if (collation.hasDotlessI) return "maps the case of 'I' and 'i' as Turkish does, and JavaScript does not";
  if (collation.isExact) return undefined;
  if (models.some(({ info }) => info.columns.get(key)?.storage.isExact))
    return 'takes different strings for equal, although the model declares exactText. Change it, or remove the option';
  return collation.isUsual
    ? undefined
    : "takes different strings for equal. So do Drizzle's `eq` and `groupBy` on a hybrid that returns the column";
}

async function problemsOf(table: InspectedTable, declared: ColumnInfo, real: RealColumn): Promise<TableProblem[]> {
  const { column, storage } = declared;
  const { name } = real;
  const label = `'${table.name.name}.${name}'`;
  const problems: TableProblem[] = [];
  async function report(kind: TableProblem['kind'], cause: string, change: ColumnChange): Promise<void> {
    problems.push({ kind, name, cause, repair: table.real.isView ? [] : await table.real.changeColumn(real, change) });
  }

  const type = declaredType(table, declared);
  if (!table.inspector.isSameType(type, real, storage)) {
    table.unsound.add(name);
    const cause = `${label} has the type ${real.type}, and the SQL is written for ${type}. Change the column, or the schema.`;
    await report('type', cause, { to: 'type', type });
  } else {
    const labels = wrongLabels(table, declared, real);
    if (labels) {
      table.unsound.add(name);
      problems.push(labels);
    }
    const harm = harmOfCollation(table, declared, real);
    if (harm)
      await report('collation', `The collation of ${label}, ${real.collation?.name}, ${harm}.`, {
        to: 'exact collation',
      });
  }
  // MariaDB cannot say `not null` of a generated column, and no database says it of a view's.
  if (column.notNull && real.isNullable && !column.generated && real.generated === undefined && !table.real.isView) {
    const cause = `${label} can be NULL, although the schema says notNull(), so a filter and its not() can both drop a row. Fill any such rows before the repair.`;
    await report('nullable', cause, { to: 'not null' });
  }
  return problems;
}

/** The columns that are missing, or are not as they are declared. It fills `table.unsound`. */
export async function columnProblems(table: InspectedTable): Promise<TableProblem[]> {
  const problems: TableProblem[] = [];
  // A generated column is added after those that it may read.
  const isLast = ({ column }: ColumnInfo): number => Number(!!column.generated);
  for (const declared of [...table.info.columns.values()].sort((a, b) => isLast(a) - isLast(b))) {
    const name = table.print.nameOf(declared.column);
    const real = table.real.column(name);
    if (!real) table.unsound.add(name);
    problems.push(...(real ? await problemsOf(table, declared, real) : [missing(table, declared, name)]));
  }
  return problems;
}
