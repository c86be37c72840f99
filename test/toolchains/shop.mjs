// The application that every toolchain builds, and what it must print.
import * as assert from 'uvu/assert';
import { readFiles } from '../support/files.mjs';
import { application, pluginEntry } from '../support/packed.mjs';

export const sources = readFiles('fixtures/toolchains/shop');
export const drivers = readFiles('fixtures/toolchains/drivers', /\.(mjs|ts)$/);
const models = sources['src/models.ts'];

/** The line and column, both from 1, at which some text stands. */
export function positionOf(needle, text = models) {
  assert.ok(text.includes(needle), `'${needle}' is not in the source`);
  const lines = text.slice(0, text.indexOf(needle)).split('\n');
  return { line: lines.length, column: lines.at(-1).length + 1 };
}

export const answers = {
  selected: [
    { total: 24.5, place: '34', légende: 'café mug' },
    { total: 32, place: '12', légende: 'café tea' },
  ],
  found: [{ title: 'Tea' }],
  cheap: 1,
  instances: [
    { title: 'Tea', total: 32 },
    { title: 'Mug', total: 24.5 },
  ],
  updated: [{ price: 7 }, { price: 7 }],
  thrownAt: `models.ts:${positionOf('throw new').line}`,
};

/** A models file with two errors, and where the first is. */
export const invalid = {
  'src/models.ts': models
    .replace('this.aisle + this.shelf', 'Math.random()')
    .replace('this.total > limit', 'new Date(limit + this.total).toDateString() > "1"'),
};
export const invalidAt = positionOf('random()', invalid['src/models.ts']);

export function tsconfig(options = {}, rest = {}) {
  const compilerOptions = {
    target: 'es2022',
    // Reading the DOM's types would take a fifth of each build.
    lib: ['es2022'],
    module: 'nodenext',
    strict: true,
    skipLibCheck: true,
    types: [],
    rootDir: 'src',
    outDir: 'dist',
    sourceMap: true,
    plugins: [pluginEntry],
    ...options,
  };
  return { compilerOptions, include: ['src'], ...rest };
}

export const shop = (files, dependencies) =>
  application({ ...sources, 'tsconfig.json': tsconfig(), ...files }, dependencies);

export const commonJs = { 'package.json': { private: true, type: 'commonjs' } };

/** Runs a program, by default the built application, and compares what it prints. */
export function assertAnswers(app, ...command) {
  const printed = app.run(...(command.length > 0 ? command : ['node', '--enable-source-maps', 'dist/main.js']));
  assert.equal(JSON.parse(printed), answers);
}

/** A build passes, and prints the one warning that the models have. */
export function assertBuilt({ status, output }) {
  assert.is(status, 0, output);
  assert.is(output.match(/TS990301/g)?.length, 1, output);
}

/** A build of `invalid` fails, and prints both errors and the place of the first. */
export function assertRefused({ status, output }) {
  assert.is.not(status, 0, output);
  assert.match(output, /TS990007: Hybrid 'place'/, output);
  assert.match(output, /TS990012: Hybrid 'costsOver'/, output);
  // Some bundlers count columns from 0.
  const { line, column } = invalidAt;
  assert.match(output, new RegExp(`models\\.ts ?[(:]${line}[,:](${column}|${column - 1})\\b`), output);
}
