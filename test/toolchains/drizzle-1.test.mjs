// The database and type tests, on Drizzle 1.0.
import { run } from '../support/command.mjs';
import { copyOfCheckout, rerun } from '../support/rerun.mjs';
import { DRIZZLE_1 } from './installs.mjs';

const FOLDERS = ['scenarios', 'runtime', 'language', 'inspection', 'differential', 'types'].map(
  (name) => `test/${name}/`,
);

rerun('Drizzle 1.0', FOLDERS, () => {
  const cwd = copyOfCheckout({ 'drizzle-orm': DRIZZLE_1, 'drizzle-kit': DRIZZLE_1 });
  run('node', ['-e', `assert.ok(require('./test/support/drizzle-version.mjs').isDrizzle1)`], { cwd });
  return { cwd };
});
