import { sql, type SQL } from 'drizzle-orm';
import { columnDefinition } from './common.js';
import type { ColumnChange, RealColumn, RealIndex, RealTable, Repair, TableName, WantedIndex } from './inspector.js';
import type { Reader } from './reader.js';
import { isOlder, type Server } from './servers.js';
import { hasName, type SqlToken, tokensOf } from './tokens.js';

interface PostgresColumn extends RealColumn {
  /** Its number in the catalogue. */
  readonly position: string;
  readonly isStored: boolean;
}

async function columnsOf(reader: Reader, oid: SQL): Promise<PostgresColumn[]> {
  const rows = await reader.rows(
    {
      name: 'a.attname::text',
      position: 'a.attnum',
      // A domain computes as the type under it does.
      type: "case t.typtype when 'd' then format_type(t.typbasetype, t.typtypmod) else format_type(t.oid, a.atttypmod) end",
      required: '(a.attnotnull or t.typnotnull)::int',
      mode: 'a.attgenerated::text',
      expression: 'pg_get_expr(d.adbin, d.adrelid)',
      labels: '(select json_agg(enumlabel order by enumsortorder)::text from pg_enum where enumtypid = t.oid)',
      collation: 'c.collname::text',
      exact: 'c.collisdeterministic::int',
    },
    sql`pg_attribute a join pg_type t on t.oid = a.atttypid
      left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
      left join pg_collation c on c.oid = a.attcollation
      where a.attrelid = ${oid} and a.attnum > 0 and not a.attisdropped order by a.attnum`,
  );
  return rows.map(({ name, position, type, required, mode, expression, labels, collation, exact }) => ({
    name,
    position,
    type,
    isNullable: required !== '1',
    generated: mode ? expression : undefined,
    isStored: mode !== 'v',
    labels: labels ? (JSON.parse(labels) as string[]) : undefined,
    collation: collation
      ? { name: collation, isExact: exact === '1', isUsual: exact === '1', hasDotlessI: /^(tr|az)[-_]/.test(collation) }
      : undefined,
  }));
}

async function indexesOf(reader: Reader, oid: SQL): Promise<(RealIndex & { drop: string })[]> {
  // The catalogue keeps a key's collation apart from its expression.
  const key = `pg_get_indexdef(i.indexrelid, k + 1, false) || case when i.indcollation[k] not in (0, coalesce(
      (select attcollation from pg_attribute where attrelid = i.indrelid and attnum = i.indkey[k]), 0))
    then ' collate ' || i.indcollation[k]::regcollation else '' end`;
  const rows = await reader.rows(
    {
      name: 'c.relname::text',
      isUnique: 'i.indisunique::int',
      isValid: 'i.indisvalid::int',
      keys: `(select json_agg(${key} order by k)::text from generate_series(0, i.indnkeyatts - 1) k)`,
      where: 'pg_get_expr(i.indpred, i.indrelid)',
      drop: `coalesce((select format('alter table %s drop constraint %I', conrelid::regclass, conname) from pg_constraint
        where conindid = c.oid and contype in ('p', 'u', 'x')), 'drop index ' || c.oid::regclass)`,
    },
    sql`pg_index i join pg_class c on c.oid = i.indexrelid where i.indrelid = ${oid}`,
  );
  return rows.map((row) => ({
    ...row,
    isUnique: row.isUnique === '1',
    isUsable: row.isValid === '1',
    keys: JSON.parse(row.keys) as string[],
    where: row.where || undefined,
  }));
}

/** The statements that make the indexes and constraints again which are dropped with some columns. */
async function dependants(reader: Reader, oid: SQL, columns: readonly PostgresColumn[]): Promise<string[]> {
  const positions = sql`${`{${columns.map(({ position }) => position).join()}}`}::text::int2[]`;
  const rows = await reader.rows(
    { statement: 'statement' },
    sql`(select replace(pg_get_indexdef(indexrelid), ' ON ONLY ', ' ON ') as statement from pg_index
        where indrelid = ${oid} and exists (select from pg_depend where classid = 'pg_class'::regclass
          and objid = indexrelid and refobjid = indrelid and refobjsubid = any(${positions}))
      union all select format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
        from pg_constraint where conrelid = ${oid} and conkey && ${positions} and contype in ('c', 'f', 'p', 'u', 'x')
      ) _d order by 1`,
  );
  return rows.map(({ statement }) => statement);
}

const CAST = /::(double precision|character varying|[\w".]+)(\([\d,]+\))?( with(out)? time zone)?(\[\])?/g;

/** A plan's expression without its casts, and the parentheses that they bring. */
function withoutCasts(expression: string): string {
  const outline = (tokens: readonly SqlToken[]): string =>
    tokens.map(({ value, inner }) => value || (inner.length === 1 ? outline(inner) : `(${outline(inner)})`)).join(' ');
  return outline(tokensOf(expression.replace(CAST, '')));
}

/** The catalogue has an expression in its own words, so the planner is asked to print both. It runs neither. */
async function isSameExpression(
  reader: Reader,
  table: string,
  pair: string[],
  type = 'text',
): Promise<boolean | undefined> {
  const fields = pair.map((expression) => `(${expression})::${type}::text collate "C"`);
  const [plan] = await reader.show(
    `explain (verbose, format json) select ${fields.join(', ')} from ${table} where false`,
  );
  // Drivers differ in whether they parse JSON.
  const [{ Plan }] = [typeof plan === 'string' ? JSON.parse(plan) : plan].flat() as { Plan: { Output: string[] } }[];
  const [kept, wanted] = Plan.Output;
  if (kept !== wanted) {
    // Where the planner has decided a choice, it may print the cast of the branch that is left for only one of the two.
    return /\b(CASE|COALESCE)\b/.test(pair[0]) && withoutCasts(kept) === withoutCasts(wanted) ? undefined : false;
  }
  // A plan does not show collations, and an index serves only its own.
  const [real, declared] = pair.map((one) => `pg_collation_for((select (${one})::text from ${table} where false))`);
  const collations = await reader.row({ real, declared });
  return collations.real === collations.declared;
}

function createIndex({ quote }: Reader, table: string, index: WantedIndex): string {
  const { name, isUnique, keys, where, constraint, method = 'btree', parameters = {} } = index;
  const list = `(${keys.join(', ')})`;
  if (constraint)
    return `alter table ${table} add constraint ${quote(name)} unique ${constraint.nullsNotDistinct ? 'nulls not distinct ' : ''}${list}`;
  const settings = Object.entries(parameters).map(([key, value]) => `${key} = ${String(value)}`);
  return [
    `create ${isUnique ? 'unique ' : ''}index ${quote(name)} on ${table}`,
    method !== 'btree' && `using ${method}`,
    list,
    settings.length > 0 && `with (${settings.join(', ')})`,
    where && `where ${where}`,
  ]
    .filter(Boolean)
    .join(' ');
}

const INTEGERS: Readonly<Record<string, string>> = { smallserial: 'smallint', serial: 'integer', bigserial: 'bigint' };

/** PostgreSQL cuts a name at 63 bytes. */
function shortened(name: string): string {
  const bytes = encodeURIComponent(name).replace(/%../g, '%').length;
  return bytes <= 63 ? name : shortened([...name].slice(0, -1).join(''));
}

export async function postgresTable(reader: Reader, name: TableName, server: Server): Promise<RealTable | undefined> {
  const { quote } = reader;
  const oid = sql`to_regclass(${name.sql}::text)`;
  const [relation] = await reader.rows({ kind: 'relkind::text' }, sql`pg_class where oid = ${oid}`);
  if (!relation) return undefined;
  const columns = await columnsOf(reader, oid);
  const indexes = await indexesOf(reader, oid);
  const checks = await reader.rows(
    { name: 'conname::text', test: 'pg_get_expr(conbin, conrelid)' },
    sql`pg_constraint where conrelid = ${oid} and contype = 'c'`,
  );
  const alter = (action: string): string => `alter table ${name.sql} ${action}`;

  /** Drops generated columns, and after `between` adds them again, with what depended on them. */
  async function remade(list: readonly PostgresColumn[], between: Repair = []): Promise<Repair> {
    const add = ({ name, type, generated = '', isStored, isNullable }: PostgresColumn): string =>
      `add column ${columnDefinition(quote(name), type, { expression: generated, isStored })}${isNullable ? '' : ' not null'}`;
    return [
      ...list.map((column) => alter(`drop column ${quote(column.name)}`)),
      ...between,
      ...list.map((column) => alter(add(column))),
      ...(list.length > 0 ? await dependants(reader, oid, list) : []),
    ];
  }

  async function changeColumn(real: RealColumn, change: ColumnChange): Promise<Repair> {
    const at = columns.findIndex((column) => column.name === real.name);
    const column = columns[at];
    const alterColumn = (action: string): string => alter(`alter column ${quote(column.name)} ${action}`);
    if (change.to === 'not null') return [alterColumn('set not null')];
    if (change.to === 'generated') {
      return column.generated !== undefined && !isOlder(server, '17')
        ? [alterColumn(`set expression as (${change.expression})`)]
        : remade([{ ...column, generated: change.expression }]);
    }
    const type = change.to === 'type' ? (INTEGERS[change.type] ?? change.type) : column.type;
    columns[at] = { ...column, type };
    const statement = alterColumn(
      change.to === 'type'
        ? `type ${type}${conversion(quote(column.name), column, type)}`
        : `type ${type} collate "default"`,
    );
    // A column cannot change while a generated one reads it.
    return remade(
      columns.filter(({ generated }) => generated !== undefined && hasName(generated, column.name)),
      [statement],
    );
  }

  return {
    isView: ['v', 'm'].includes(relation.kind),
    indexes,
    checks,
    column: (wanted) => columns.find((column) => column.name === shortened(wanted)),
    isSameExpression: (real, declared, column) => isSameExpression(reader, name.sql, [real, declared], column?.type),
    addColumn: (column, type, generation) => [
      alter(`add column ${columnDefinition(quote(column), type, generation && { ...generation, isStored: true })}`),
    ],
    changeColumn,
    putCheck: (check, old) => [
      alter(
        `${old ? `drop constraint ${quote(old.name)}, ` : ''}add constraint ${quote(check.name)} check (${check.test})`,
      ),
    ],
    putIndex: (index, old) => [
      ...indexes.filter((one) => one === old).map(({ drop }) => drop),
      createIndex(reader, name.sql, index),
    ],
  };
}

/** The `using` of a change of type. */
function conversion(column: string, from: RealColumn, to: string): string {
  if (from.generated !== undefined) return '';
  const [had, has] = [from.type, to].map((type) => /^timestamp.*with time zone$/.test(type));
  // Drizzle takes a timestamp without a zone for UTC. A cast would take the session's zone.
  if (had !== has && [from.type, to].every((type) => /^timestamp[^[]*$/.test(type)))
    return ` using ${column} at time zone 'UTC'`;
  // Through text, a real keeps the digits that the application has seen, and one enum becomes another.
  if (from.type === 'real' && to === 'double precision') return ` using ${column}::text::${to}`;
  return from.labels ? ` using ${column}::text::${to}` : /char|text/.test(to) ? '' : ` using ${column}::${to}`;
}
