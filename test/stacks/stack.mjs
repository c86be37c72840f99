// What every stack must do with the models of fixtures/stacks/db. They run on Node 24, which some of the tools need.
import assert from 'node:assert/strict';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readFiles } from '../support/files.mjs';
import { application } from '../support/packed.mjs';
import { freePort } from '../support/ports.mjs';
import { commandsOf } from '../support/programs.mjs';
import { start } from '../support/watcher.mjs';
import { frameworks } from '../toolchains/installs.mjs';

const db = readFiles('fixtures/stacks/db');

export const tsconfig = (options = {}, rest = {}) => ({
  compilerOptions: {
    target: 'es2022',
    module: 'esnext',
    moduleResolution: 'bundler',
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    ...options,
  },
  ...rest,
});

/** A package.json that names some of the installed tools. */
export const manifest = (tools, rest = {}) => ({
  private: true,
  type: 'module',
  dependencies: Object.fromEntries(['drizzle-orm', 'drizzle-hybrid', ...tools].map((name) => [name, '*'])),
  ...rest,
});

/** An application with the models in the folder `at`. */
export function stack(files, at = 'src/db', tools = frameworks) {
  const models = Object.entries(db).map(([name, text]) => [`${at}/${name}`, text]);
  const app = application({ ...Object.fromEntries(models), 'tsconfig.json': tsconfig(), ...files }, tools);
  app.env.PATH = commandsOf('nodejs', '24') + delimiter + app.env.PATH;
  // The run's preload is for Node 20. This version can keep the code that it has compiled for the tools.
  Object.assign(app.env, { NODE_OPTIONS: '', NODE_COMPILE_CACHE: join(app.installed, 'node_modules/.cache/node') });
  return {
    ...app,
    /** Runs `init --yes`, which must leave nothing to do, also for a second run. */
    init() {
      assert.match(app.run('drizzle-hybrid', 'init', '--yes'), /Changed [^]*The build is ready/);
      assert.doesNotMatch(app.run('drizzle-hybrid', 'init', '--yes'), /Changed|Added/);
    },
    setRate: (rate) => app.write({ [`${at}/rates.ts`]: `export const RATE = ${rate};\n` }),
    /** With an invalid hybrid, the command must fail and point at its line. */
    assertRefuses(...command) {
      const path = `${at}/models.ts`;
      app.write({ [path]: db['models.ts'].replace('* RATE', '* RATE * Math.random()') });
      const { status, output } = app.attempt(...command);
      app.write({ [path]: db['models.ts'] });
      assert.notEqual(status, 0, output);
      // eslint-disable-next-line no-control-regex
      assert.match(output.replace(/\x1b\[\d+m/g, ''), /models\.ts[(:]10[,:]3[56]/, output);
      assert.match(output, /Hybrid 'total' calls Math\.random/, output);
    },
  };
}

/** The rate must stand in the SQL: an old build would notice the new constant, and bind it. */
export const isAnswer = (text, rate) =>
  new RegExp(`price\\W+ \\* ${rate}\\b`).test(text) && text.includes(`"total":${10 * rate}}]`);

export const assertAnswer = (text, rate = 2) => assert.ok(isAnswer(text, rate), text);

/** Asks until the answer is for this rate. */
export async function eventually(ask, rate, log = () => '') {
  let last;
  for (const end = Date.now() + 120_000; Date.now() < end; await sleep(300)) {
    last = await Promise.resolve().then(ask).catch(String);
    if (isAnswer(last, rate)) return;
  }
  assert.fail(`No answer for the rate ${rate}. The last was: ${last.slice(0, 2000)}\n${log()}`);
}

/** Runs a program for as long as `use` takes. */
export async function running(app, command, use) {
  const program = start(app, ...command);
  try {
    return await use(program);
  } finally {
    await program.stop();
  }
}

/** Starts a server, whose command has PORT in the place of its port. `use` gets a function that fetches a path from it. */
export async function serving(app, command, use) {
  const port = await freePort();
  const get = async (path = '/') =>
    (await fetch(`http://127.0.0.1:${port}${path}`, { signal: AbortSignal.timeout(60_000) })).text();
  const words = command.split(' ').map((word) => (word === 'PORT' ? String(port) : word));
  return running({ ...app, env: { ...app.env, PORT: port, HOST: '127.0.0.1' } }, words, (program) =>
    use(get, program.drain()),
  );
}

/** A watcher must follow two edits of the constant: the first after a clean build renews more than later ones do. */
export async function assertFollows(app, ask, log) {
  await eventually(ask, 2, log);
  for (const rate of [3, 4]) {
    // A watcher may not be listening yet when its first answer comes, so the file is saved again now and then.
    const saving = setInterval(() => app.setRate(rate), 20_000);
    app.setRate(rate);
    await eventually(ask, rate, log).finally(() => clearInterval(saving));
  }
}

/** Waits for a server to start, and gives its first answer. */
export async function firstAnswer(get) {
  for (let tries = 0; ; tries++) {
    try {
      return await get();
    } catch (error) {
      if (tries > 300) throw error;
      await sleep(300);
    }
  }
}

export const MAIN =
  "import { ask } from './db/index';\nvoid ask().then((answer) => console.log(JSON.stringify(answer)));\n";
