// Everything that the tests must spell differently for Drizzle 0.45 and 1.0.
import * as orm from 'drizzle-orm';

export const isDrizzle1 = 'defineRelations' in orm;

/** Wraps a driver's client. `driver` is the subpath of drizzle-orm, such as 'node-postgres'. */
export async function connect(driver, client, config = {}) {
  const { drizzle } = await import(`drizzle-orm/${driver}`);
  if (driver === 'sql-js') return drizzle(client, config);
  if (isDrizzle1) return drizzle({ client, ...config });
  return drizzle(client, driver === 'mysql2' ? { mode: 'planetscale', ...config } : config);
}
