// A copy of the checkout with the drivers that only these tests need.
import { join } from 'node:path';
import { run } from '../support/command.mjs';
import { copyOfCheckout } from '../support/rerun.mjs';
import { once } from '../support/session.mjs';
import { BUN, MINIFLARE } from '../toolchains/installs.mjs';

export const checkout = once(() => {
  const cwd = copyOfCheckout({ postgres: '3.4.11', miniflare: MINIFLARE, bun: BUN });
  run('node', ['install.js'], { cwd: join(cwd, 'node_modules/bun') });
  return cwd;
});
