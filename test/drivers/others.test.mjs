// The tests that hold SQL against getters, on the drivers that the offline suite lacks.
import { join } from 'node:path';
import { rerun } from '../support/rerun.mjs';
import { checkout, PATTERNS } from './packages.mjs';
import { postgres18 } from './servers.mjs';

rerun('postgres.js on PostgreSQL 18', [...PATTERNS, 'test/inspection/', 'test/differential/'], async () => ({
  cwd: checkout(),
  env: { DATABASES: 'postgres.js', PG_URL: await postgres18() },
}));

rerun('D1 and the proxies', [...PATTERNS, 'test/inspection/'], async () => ({
  cwd: checkout(),
  env: { DATABASES: 'd1,sqlite-proxy,pg-proxy,mysql-proxy', PG_URL: await postgres18() },
}));

rerun('Bun', PATTERNS, async () => ({
  cwd: checkout(),
  program: join(checkout(), 'node_modules/.bin/bun'),
  env: { DATABASES: 'bun:sqlite,bun-sql', PG_URL: await postgres18() },
}));
