// The tests that hold SQL against getters, on the drivers that the offline suite lacks.
import { join } from 'node:path';
import { rerun } from '../support/rerun.mjs';
import { checkout } from './packages.mjs';
import { mysql8, postgres18 } from './servers.mjs';

const PATTERNS = ['test/language/fixtures', 'test/scenarios/', 'test/runtime/long-lists', 'test/runtime/json-text'];

rerun('postgres.js on PostgreSQL 18', [...PATTERNS, 'test/inspection/', 'test/differential/'], async () => ({
  cwd: checkout(),
  env: { DATABASES: 'postgres.js', PG_URL: await postgres18() },
}));

rerun(
  'MySQL 8.4',
  ['language', 'scenarios', 'runtime', 'optimiser', 'compatibility', 'inspection', 'differential'].map(
    (name) => `test/${name}/`,
  ),
  async () => ({ cwd: checkout(), env: { DATABASES: 'mysql', MYSQL_URL: await mysql8() } }),
);

rerun('D1 and the proxies', [...PATTERNS, 'test/inspection/'], async () => ({
  cwd: checkout(),
  env: { DATABASES: 'd1,sqlite-proxy,pg-proxy,mysql-proxy', PG_URL: await postgres18() },
}));

rerun('Bun', PATTERNS, async () => ({
  cwd: checkout(),
  program: join(checkout(), 'node_modules/.bin/bun'),
  env: { DATABASES: 'bun:sqlite,bun-sql', PG_URL: await postgres18() },
}));
