// The database tests on MySQL, which refuses or gets wrong some SQL that MariaDB takes.
import { root } from '../support/paths.mjs';
import { rerun } from '../support/rerun.mjs';
import { databaseFiles } from '../support/runner/suites.mjs';
import { mysql8 } from './servers.mjs';

rerun('MySQL 8.4', [...databaseFiles('preview'), 'test/editor/write-out'], async () => ({
  cwd: root,
  env: { DATABASES: 'mysql', TEST_ALL: '', MYSQL_URL: await mysql8() },
}));
