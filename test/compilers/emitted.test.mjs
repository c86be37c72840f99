// The tests of what compiled models do, on the JavaScript that TypeScript 7 gives.
import { root } from '../support/paths.mjs';
import { rerun } from '../support/rerun.mjs';

const FILES = [
  'test/scenarios/',
  'test/plain/plain',
  'test/servers/lost-data',
  ...['following', 'inline', 'one-of'].map((name) => `test/runtime/${name}`),
];

rerun('TypeScript 7', FILES, () => ({ cwd: root, env: { COMPILER: 'native', DATABASES: 'libsql' } }));
