import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../test/support/command.mjs';
import { root } from '../../test/support/paths.mjs';
import { compare, elapsed, time } from '../support/measure.mjs';
import { scaled } from '../support/options.mjs';
import { createProject } from '../support/project.mjs';

const COMMANDS = {
  ours: ['dist/cli/main.js', 'build'],
  tsc: ['node_modules/typescript-7/lib/tsc.js'],
  tspc: ['node_modules/ts-patch/bin/tspc.js'],
};

/** The elapsed time of a clean build by each command. */
function measure(models, others, names) {
  const build = (name) => {
    const cwd = createProject(models, {
      plugin: true,
      others,
      typescript: name === 'tspc' ? undefined : 'typescript-7',
    });
    const [script, ...args] = COMMANDS[name];
    return () => {
      rmSync(join(cwd, 'dist'), { recursive: true, force: true });
      run(process.execPath, [join(root, script), ...args], { cwd });
      assert.equal(readFileSync(join(cwd, 'dist/item0.js'), 'utf8').includes('hybrid.define('), name !== 'tsc');
    };
  };
  return time(Object.fromEntries(names.map((name) => [name, build(name)])), { rounds: 7, clock: elapsed });
}

export default async function* () {
  const models = scaled(100);
  const only = await measure(models, 0, ['ours', 'tspc', 'tsc']);
  yield compare(`build on TypeScript 7, ${models} models`, 'tspc on 6', only.ours, only.tspc, { limit: 0.5 });
  yield compare(`build on TypeScript 7, ${models} models`, 'plain tsc 7', only.ours, only.tsc);
  const mixed = await measure(models, models * 9, ['ours', 'tsc']);
  yield compare(`the same, with ${models * 9} other files`, 'plain tsc 7', mixed.ours, mixed.tsc, { limit: 1.5 });
}
