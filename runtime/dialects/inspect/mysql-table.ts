import { sql } from 'drizzle-orm';
import { columnDefinition, generatedAs } from './common.js';
import type { ColumnChange, NamedCheck, RealColumn, RealIndex, RealTable, TableName } from './inspector.js';
import type { Reader } from './reader.js';
import type { Server } from './servers.js';
import { groupAfter, isGroup, isWord, commaSeparated, type SqlToken, textOf, tokensOf } from './tokens.js';

/** `show create table` escapes with backslashes in every mode. */
const parse = (text: string): SqlToken[] => tokensOf(text, { backslashes: true });

function indexIn(item: string): RealIndex[] {
  const tokens = parse(item);
  const at = tokens.findIndex((token) => isWord(token, 'key'));
  if (tokens[0].kind !== 'word' || isWord(tokens[0], 'constraint') || at < 0) return [];
  return [
    {
      name: isWord(tokens[0], 'primary') ? 'PRIMARY' : tokens[at + 1].value,
      isUnique: isWord(tokens[0], 'primary', 'unique'),
      // Without the length of a prefix.
      keys: commaSeparated(item, tokens.find(isGroup)).map((key) => key.replace(/(?<=[`"])\(\d+\)( DESC)?$/, '')),
      where: undefined,
      isUsable: !/ (IGNORED|\/\*!\d+ INVISIBLE \*\/)$/.test(item),
    },
  ];
}

function checkIn(item: string): NamedCheck[] {
  const tokens = parse(item);
  const test = isWord(tokens[0], 'constraint') && groupAfter(tokens, 'check');
  return test ? [{ name: tokens[1].value, test: textOf(item, test.inner) }] : [];
}

/** A column's line of `show create table`, after its name: the type, its collation, how it is generated, and the rest. */
const LINE =
  /^(\w+(?:\((?:'(?:[^'\\]|''|\\.)*'|[^)'])*\))?(?: unsigned)?(?: zerofill)?)((?: CHARACTER SET \w+)?(?: COLLATE \w+)?)(.*)$/is;

/** `modify column` forgets whatever it is not told again, so it gets the column's whole line with one part changed. */
function changed(line: string, change: ColumnChange, server: Server): string {
  const [{ end }] = parse(line);
  const [, type, collation, rest] = LINE.exec(line.slice(end + 1)) as string[];
  const name = line.slice(0, end);
  switch (change.to) {
    case 'type':
      return `${name} ${change.type === 'serial' ? 'bigint unsigned' : change.type}${/char|text|enum/.test(change.type) ? collation : ''}${rest}`;
    case 'exact collation':
      return `${name} ${type} character set utf8mb4 collate utf8mb4_${server.name === 'MariaDB' ? 'nopad' : '0900'}_bin${rest}`;
    case 'not null':
      return `${name} ${type}${collation} not null${rest.replace(/^( NULL)?( DEFAULT NULL)?/, '')}`;
    case 'generated': {
      const expression = groupAfter(parse(rest), 'as');
      // An ordinary column can only become a stored one, and a generated one keeps its mode.
      const tail = expression ? rest.slice(expression.end) : ' STORED';
      const generation = { expression: change.expression, isStored: tail.startsWith(' STORED') };
      return `${name} ${type}${collation} ${generatedAs(generation)}${tail.replace(/^ (STORED|VIRTUAL)/, '')}`;
    }
  }
}

/** An expression in the optimiser's own words. `rand()` keeps it from being simplified away, or replaced by its column. */
async function printed(reader: Reader, table: string, expression: string): Promise<string | undefined> {
  const statement = `explain format=json select 1 from ${table} where concat(rand(), (${expression}))`;
  // A proxy such as Vitess may not take the statement. The rows are compared then.
  const [plan] = await reader.show(statement).catch(() => []);
  const condition = /"(?:attached_)?condition": (".*"),?$/m.exec(String(plan))?.[1];
  // MySQL keeps each literal with the character set of the connection that made it.
  return condition?.replace(/\b_(utf8(mb[34])?|latin1|ascii)(?=')/g, '');
}

export async function mysqlTable(reader: Reader, name: TableName, server: Server): Promise<RealTable | undefined> {
  const { quote } = reader;
  const isThis = sql`table_schema = ${name.schema ?? sql`database()`} and table_name = ${name.name}`;
  const [table] = await reader.rows({ type: 'table_type' }, sql`information_schema.tables where ${isThis}`);
  if (!table) return undefined;
  const isView = table.type.includes('VIEW');
  const create = isView ? '' : String((await reader.show(`show create table ${name.sql}`))[1]);
  const items = commaSeparated(create, parse(create).find(isGroup));
  const lines = new Map(
    items.flatMap((item) => (parse(item)[0].kind === 'name' ? [[parse(item)[0].value, item]] : [])),
  );

  const rows = await reader.rows(
    { name: 'column_name', type: 'column_type', nullable: 'is_nullable', collation: 'collation_name' },
    sql`information_schema.columns where ${isThis}`,
  );
  const columns = rows.map(({ name, type, nullable, collation }): RealColumn => {
    const line = lines.get(name) ?? '';
    const expression = groupAfter(parse(line), 'as');
    return {
      name,
      type,
      isNullable: nullable === 'YES',
      generated: expression && textOf(line, expression.inner),
      collation: collation
        ? {
            name: collation,
            isExact: /(nopad|0900)_bin$/.test(collation),
            isUsual: true,
            hasDotlessI: /_turkish_/.test(collation),
          }
        : undefined,
    };
  });
  const alter = (...actions: (string | undefined)[]): string[] => [
    `alter table ${name.sql} ${actions.filter(Boolean).join(', ')}`,
  ];

  return {
    isView,
    indexes: items.flatMap(indexIn),
    checks: items.flatMap(checkIn),
    column: (wanted) => columns.find((column) => column.name.toLowerCase() === wanted.toLowerCase()),
    async isSameExpression(real, declared) {
      const [kept, wanted] = [await printed(reader, name.sql, real), await printed(reader, name.sql, declared)];
      return kept === undefined || wanted === undefined ? undefined : kept === wanted;
    },
    addColumn: (column, type, generation) => alter(`add column ${columnDefinition(quote(column), type, generation)}`),
    async changeColumn(column, change) {
      const line = lines.get(column.name);
      if (line === undefined) return [];
      lines.set(column.name, changed(line, change, server));
      return alter(`modify column ${lines.get(column.name)}`);
    },
    putCheck: (check, old) => [
      ...(old ? alter(`drop constraint ${quote(old.name)}`) : []),
      ...alter(`add constraint ${quote(check.name)} check (${check.test})`),
    ],
    // In one statement, since a foreign key may need the index.
    putIndex: ({ name, isUnique, keys }, old) =>
      alter(
        old && `drop index ${quote(old.name)}`,
        `add ${isUnique ? 'unique ' : ''}index ${quote(name)} (${keys.join(', ')})`,
      ),
  };
}
