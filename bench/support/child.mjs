// Runs one row and sends its results to run.mjs.
import { finish } from '../../test/support/session.mjs';
import { selected } from './options.mjs';

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => finish().finally(() => process.exit(1)));

try {
  const { default: row } = await import(`../rows/${selected[0]}.mjs`);
  for await (const result of row()) await new Promise((resolve) => process.send(result, resolve));
} finally {
  await finish();
}
process.exit(0);
