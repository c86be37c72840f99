// `drizzle-hybrid/register`: for `node --import`, and for the top of drizzle.config.ts.
import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { hookDrizzleKit, isDrizzleKit } from './node/drizzle-kit.js';
import { hookRequire } from './node/require-hooks.js';

if (isDrizzleKit()) {
  hookDrizzleKit();
} else if (process.versions.bun) {
  // Bun has Node's `register`, and ignores it.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  require('./bun.js');
} else {
  register('./node/import-hooks.js', pathToFileURL(__filename));
  hookRequire();
  process.setSourceMapsEnabled(true);
}
