import type { DialectName } from '../../runtime/dialects/index.js';
import type * as Formatter from '../../vendor/sql-formatter.js';
import { analyseInline, analyseMember, isTranslated, type MemberAnalysis } from '../analysis/member.js';
import { differences } from '../diagnostics/differences.js';
import { dialects, isDialect } from '../dialects/index.js';
import type { Context } from '../model/context.js';
import type { Subject } from '../model/inlines.js';
import type { Member } from '../model/members.js';
import { modelWithKindsAt, type RowWithKinds } from '../model/one-of.js';
import { schemaOf } from '../model/scan/tables.js';
import { propertyNamed } from '../model/types.js';
import type * as Show from './show.js';
import type * as WriteOut from './write-out.js';

/** A member's SQL, without running the user's code. Column names are as declared: `casing` is a setting of the connection. */
export interface Preview {
  readonly dialect: DialectName;
  /** Unformatted. A bound value appears as `:name`. */
  readonly sql?: string;
  /** Why there is no `sql`. */
  readonly reason?: string;
  /** The SET list of its setter, if one is derived. */
  readonly set?: string;
  /** Its own table's columns by key, and others' as `table.key`. */
  readonly columns: readonly string[];
  /** What the source does not show, and the query may depend on. Each is a sentence. */
  readonly gaps: readonly string[];
  /** The allowed differences that apply to it, each a sentence. */
  readonly differences: readonly string[];
}

/** Drizzle and the formatter take a while to load, and checking needs neither. */
// eslint-disable-next-line @typescript-eslint/no-require-imports
const load = <T>(name: string): T => require(name) as T;

function attempt<T>({ ts }: Context, work: () => T): { value?: T; reason?: string } {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof ts.OperationCanceledException) throw error;
    return { reason: String((error as Error).message).replace(/^drizzle-hybrid: /, '') };
  }
}

function rowsOf(context: Context, subject: Exclude<Subject, Member>): RowWithKinds {
  if (subject.name !== 'scan') return modelWithKindsAt(context, subject.rows) ?? subject.row;
  return { ...subject.row, named: subject.table.name, relatedBy: schemaOf(context, context.program).declarations };
}

/**
 * One preview for a model's member, and one per dialect for that of a mixin or a value class. `on` is the model that it
 * is used on, whose table and overrides then count, and `through` the composites that lead from there to it.
 */
export function previewOf(
  context: Context,
  member: Subject,
  on?: RowWithKinds,
  through: readonly string[] = [],
): Preview[] {
  const {
    row: own,
    get,
    set,
    misplaced,
  }: Omit<MemberAnalysis, 'member'> = member.role === 'inline'
    ? { ...analyseInline(context, member), row: rowsOf(context, member) }
    : analyseMember(context, member);
  const row = on?.isModel && (on.kinds || propertyNamed(on.type, through[0] ?? member.name)) ? on : own;
  const names = row.dialect === undefined ? Object.keys(dialects) : [row.dialect];
  return names.filter(isDialect).map((dialect) => {
    const outcome = misplaced ?? get?.get(dialect);
    if (outcome && !isTranslated(outcome))
      return { dialect, reason: outcome.message, columns: [], gaps: [], differences: [] };
    const setter = set?.get(dialect);
    let gaps: ReadonlySet<string> | undefined;
    const { value, reason } = attempt(context, () => {
      const showing = new (load<typeof Show>('./show.js').Showing)(context, member, row, dialect);
      gaps = showing.gaps;
      const sql = showing.value(row === on ? through : []);
      return {
        sql,
        set: setter && isTranslated(setter) ? attempt(context, () => showing.setList()).value : undefined,
        columns: showing.columns,
      };
    });
    const applying = [...(outcome?.differences ?? [])].map((name) => differences[name]);
    return {
      dialect,
      sql: value?.sql,
      reason,
      set: value?.set,
      columns: [...(value?.columns ?? [])],
      gaps: [...(gaps ?? [])],
      differences: applying,
    };
  });
}

/** The derived SQL as the source of a `@hybrid.expression`. Undefined if it has none that is right for every input. */
export function handWrittenForm(context: Context, member: Member): WriteOut.HandWrittenForm | undefined {
  const { row, get } = analyseMember(context, member);
  const { dialect } = row;
  if (member.role !== 'hybrid' || !get || dialect === undefined || !isDialect(dialect)) return undefined;
  return attempt(context, () => load<typeof WriteOut>('./write-out.js').writeOut(context, member, dialect)).value;
}

export function formatSql(sql: string, dialect: DialectName): string {
  try {
    const formatter = load<typeof Formatter>('../../vendor/sql-formatter.js');
    return formatter.formatDialect(sql, {
      dialect: formatter[dialects[dialect].formatterLanguage],
      expressionWidth: 80,
      paramTypes: { named: [':'] },
    });
  } catch {
    // Hand-written SQL need not be something that the formatter can parse.
    return sql;
  }
}
