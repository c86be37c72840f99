import { connectionOf } from '../connection.js';
import { inspectorOf } from '../dialects/inspect/index.js';
import { readerOf } from '../dialects/inspect/reader.js';
import { isOlder, OLDEST_SERVERS } from '../dialects/inspect/servers.js';
import { fail } from '../errors.js';
import { modelOrTable, type NamedRows } from '../tables/plain.js';
import type { ModelBrand, Selectable } from '../types.js';
import { columnProblems } from './inspection/columns.js';
import { computedProblems } from './inspection/computed.js';
import { constraintProblems } from './inspection/constraints.js';
import { printerOf } from './inspection/printer.js';
import type { SchemaProblem, TableProblem } from './inspection/problem.js';
import type { InspectedTable } from './inspection/subject.js';
import { valueProblems } from './inspection/values.js';

function given(source: unknown): NamedRows {
  const rows = modelOrTable(source, 'verifySchema()');
  return rows.alias ? fail(`verifySchema() got an alias of '${rows.model.name}'. Pass the table itself.`) : rows;
}

/** In the order in which their repairs must run. */
async function tableProblems(table: InspectedTable): Promise<TableProblem[]> {
  const problems = await columnProblems(table);
  if (table.real.isView || table.info.isView) return problems;
  for (const find of [valueProblems, computedProblems, constraintProblems]) problems.push(...(await find(table)));
  return problems;
}

/**
 * Checks what the SQL assumes of this database: its version and settings, and the columns, indexes and checks of the given
 * models or tables. It only reads, and resolves to the problems, each with its cause and the SQL that repairs it.
 *
 * @example
 * assert.deepEqual(await verifySchema(db, Order, OrderLine, users), []);
 */
export async function verifySchema(
  db: { select(fields: never): unknown },
  ...models: readonly ((abstract new () => ModelBrand) | Selectable)[]
): Promise<SchemaProblem[]> {
  if (models.length === 0)
    fail('verifySchema() needs the models or tables to check: verifySchema(db, Order, customers).');
  const all = models.map(given);
  const { dialect, table: first } = all[0].info;
  const stranger = all.find(({ info }) => info.dialect.name !== dialect.name)?.info.dialect;
  if (stranger)
    fail(`verifySchema() got tables of ${dialect.title} and of ${stranger.title}. Call it once for each database.`);
  const inspector =
    inspectorOf(dialect) ??
    fail(`verifySchema() cannot inspect ${dialect.title}, for which no SQL is derived. Use verify().`);
  const connection = connectionOf(db, first, 'verifySchema()');
  const [reader, print] = [readerOf(connection, dialect), printerOf(connection, dialect)];

  const server = await inspector.server(reader);
  const oldest = OLDEST_SERVERS[server.name];
  if (isOlder(server, oldest.version)) {
    // The questions below could fail on it too.
    const cause = `${server.name} ${server.version} is too old: the SQL needs ${oldest.needs}. Upgrade to ${oldest.version} or later.`;
    return [{ kind: 'old server', name: server.name, cause, repair: [] }];
  }
  const settings = await inspector.settings(reader, server);
  const problems = settings.map((setting): SchemaProblem => ({ kind: 'setting', ...setting }));

  const nameOf = ({ info }: NamedRows): string => print.tableName(info.table).sql;
  for (const one of new Set(all.map(nameOf))) {
    const own = all.filter((model) => nameOf(model) === one);
    const { info } = own[0];
    const name = print.tableName(info.table);
    const real = await inspector.table(reader, name, server);
    const cause = `The database has no ${info.isView ? 'view' : 'table'} ${name.sql}. Run your migrations, or generate one.`;
    const found: TableProblem[] = real
      ? await tableProblems({
          db: connection,
          reader,
          inspector,
          print,
          info,
          models: own,
          name,
          real,
          unsound: new Set(),
        })
      : [{ kind: 'missing table', name: name.name, cause, repair: [] }];
    problems.push(...found.map(({ kind, ...rest }) => ({ kind, table: name.name, ...rest })));
  }
  return problems;
}
