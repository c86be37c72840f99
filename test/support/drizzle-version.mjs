// Everything that the tests must spell differently for Drizzle 0.45 and 1.0.
import * as orm from 'drizzle-orm';

export const isDrizzle1 = 'defineRelations' in orm;

/** Wraps a driver's client. `driver` is the subpath of drizzle-orm, such as 'node-postgres'. */
export async function connect(driver, client, config = {}) {
  const { drizzle } = await import(`drizzle-orm/${driver}`);
  if (driver.endsWith('-proxy')) return drizzle(...client, config);
  if (driver === 'sql-js' || driver === 'd1') return drizzle(client, config);
  if (isDrizzle1) return drizzle({ client, ...config });
  return drizzle(client, driver === 'mysql2' ? { mode: 'planetscale', ...config } : config);
}

/** `links` is `{ table: { name: ['one' | 'many', target, { ownColumn: targetColumn }] } }`, by keys of `tables`. */
function relationsConfig(tables, links) {
  const mapValues = (object, map) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));
  const pick = (table, keys) => keys.map((key) => table[key]);
  if (isDrizzle1) {
    const define = (r) =>
      mapValues(links, (own, key) =>
        mapValues(own, ([kind, target, on]) =>
          r[kind][target]({ from: pick(r[key], Object.keys(on)), to: pick(r[target], Object.values(on)) }),
        ),
      );
    return { relations: orm.defineRelations(tables, define) };
  }
  // 0.45 finds the columns of a to-many relation on a to-one relation that points back.
  const schema = { ...tables };
  const one = (from, name, to, fields, references, relationName) =>
    orm.relations(tables[from], (r) => ({
      [name]: r.one(tables[to], {
        fields: pick(tables[from], fields),
        references: pick(tables[to], references),
        relationName,
      }),
    }));
  for (const [key, own] of Object.entries(links)) {
    for (const [name, [kind, target, on]] of Object.entries(own)) {
      const id = `${key}_${name}`;
      if (kind === 'one') schema[id] = one(key, name, target, Object.keys(on), Object.values(on), id);
      else {
        schema[id] = orm.relations(tables[key], (r) => ({ [name]: r.many(tables[target], { relationName: id }) }));
        schema[`${id}_back`] = one(target, `${id}_back`, key, Object.values(on), Object.keys(on), id);
      }
    }
  }
  return { schema };
}

function queryConfig({ where, extras, with: nested, ...rest }) {
  const entries = (object, map) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));
  return {
    ...rest,
    ...(where && { where: isDrizzle1 ? { RAW: where } : where }),
    ...(extras && { extras: isDrizzle1 ? extras : (t) => entries(extras, (build, key) => build(t).as(key)) }),
    ...(nested && { with: entries(nested, (config) => (config === true ? true : queryConfig(config))) }),
  };
}

/**
 * Gives `findMany(table, { columns, where, orderBy, extras, with })`, which runs a relational query. `where`, `orderBy`
 * and each of `extras` are functions of the callback's argument.
 */
export async function relational(database, tables, links) {
  const db = await database.connect(relationsConfig(tables, links));
  return async (table, config = {}) => db.query[table].findMany(queryConfig(config));
}

/** Snake-case column names are a setting of the connection in 0.45, and of the table in 1.0. */
export const snakeCase = {
  config: isDrizzle1 ? {} : { casing: 'snake_case' },
  /** Source text that binds `table` to a builder of such tables. */
  importTable: (dialect) =>
    isDrizzle1
      ? `import { snakeCase } from 'drizzle-orm/${dialect}-core';\nconst { table } = snakeCase;`
      : `import { ${dialect}Table as table } from 'drizzle-orm/${dialect}-core';`,
};

/** Gives a function from Drizzle SQL to `{ sql, params }` that needs no database. */
export async function renderer(dialect) {
  const { PgDialect, MySqlDialect, SQLiteSyncDialect, SQLiteDialect } = await import(`drizzle-orm/${dialect}-core`);
  const instance = new (PgDialect ?? MySqlDialect ?? SQLiteSyncDialect ?? SQLiteDialect)();
  return (query) => instance.sqlToQuery(query.getSQL());
}
