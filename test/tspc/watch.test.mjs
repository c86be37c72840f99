import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { on } from 'node:events';
import { createInterface } from 'node:readline';
import { test } from 'uvu';
import { cleanEnvironment } from '../support/command.mjs';
import { answer, invalidAt, invalidModels, models, printed, project } from './project.mjs';

test('--watch emits, reports an error as it appears, and recovers', async () => {
  const app = project();
  const child = spawn('tspc', ['--watch', '--preserveWatchOutput', '--pretty', 'false'], {
    cwd: app.folder,
    env: { ...cleanEnvironment(), ...app.env },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 300_000,
  });
  const lines = on(createInterface({ input: child.stdout }), 'line', { close: ['close'] });

  async function nextBuild() {
    let output = '';
    while (!output.includes('Watching for file changes')) {
      const { done, value } = await lines.next();
      assert.ok(!done, `tspc ended:\n${output}`);
      output += `${value[0]}\n`;
    }
    return output;
  }

  try {
    assert.match(await nextBuild(), /Found 0 errors/);
    assert.deepEqual(printed(app), answer);

    app.write({ 'src/models.ts': invalidModels });
    assert.match(await nextBuild(), invalidAt);

    app.write({ 'src/models.ts': models.replace('+ settings.padding', '+ 100') });
    assert.match(await nextBuild(), /Found 0 errors/);
    assert.equal(printed(app).selected[0].padded, 105);
  } finally {
    child.kill();
  }
});

test.run();
