import assert from 'node:assert/strict';
import { test } from 'uvu';
import { start } from '../support/watcher.mjs';
import { answer, invalidAt, invalidModels, models, printed, project } from './project.mjs';

test('--watch emits, reports an error as it appears, and recovers', async () => {
  const app = project();
  const watcher = start(app, 'tspc', '--watch', '--preserveWatchOutput', '--pretty', 'false');
  const nextBuild = async () => (await watcher.until('a build', (line) => line.includes('Watching for'))).join('\n');

  try {
    assert.match(await nextBuild(), /Found 0 errors/);
    assert.deepEqual(printed(app), answer);

    app.write({ 'src/models.ts': invalidModels });
    assert.match(await nextBuild(), invalidAt);

    app.write({ 'src/models.ts': models.replace('+ settings.padding', '+ 100') });
    assert.match(await nextBuild(), /Found 0 errors/);
    assert.equal(printed(app).selected[0].padded, 105);
  } finally {
    await watcher.stop();
  }
});

test.run();
