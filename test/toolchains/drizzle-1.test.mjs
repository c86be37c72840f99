// The database and type tests, on Drizzle 1.0.
import { run } from '../support/command.mjs';
import { copyOfCheckout, rerun } from '../support/rerun.mjs';
import { databaseFiles } from '../support/runner/suites.mjs';
import { DRIZZLE_1 } from './installs.mjs';

function checkout() {
  const cwd = copyOfCheckout({ 'drizzle-orm': DRIZZLE_1, 'drizzle-kit': DRIZZLE_1 });
  run('node', ['-e', `assert.ok(require('./test/support/drizzle-version.mjs').isDrizzle1)`], { cwd });
  return cwd;
}

// What the SQL means on each database does not depend on Drizzle, so one of each dialect runs everything.
rerun('Drizzle 1.0', [...databaseFiles('optimiser', 'compatibility'), 'test/types/'], () => ({
  cwd: checkout(),
  env: { DATABASES: 'libsql,postgres,mariadb' },
}));

rerun(
  'the other drivers of 1.0',
  ['test/language/fixtures', 'test/scenarios/', 'test/runtime/', 'test/inspection/'],
  () => ({
    cwd: checkout(),
    env: { DATABASES: 'sql.js,pglite,drizzle-postgres' },
  }),
);
