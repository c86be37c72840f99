import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import { invalidAt, invalidModels, models, project } from './project.mjs';

const invalid = (options) => project(options, { 'src/models.ts': invalidModels });
const emitted = (app) => existsSync(join(app.folder, 'dist'));

function assertRefused({ status, stdout, stderr }) {
  assert.notEqual(status, 0);
  assert.match(stdout, invalidAt);
  assert.equal(stdout.match(/error TS/g).length, 1, stdout);
  assert.equal(stderr, '');
}

test('a body without SQL is one error at its node, and what is emitted anyway throws', () => {
  const app = invalid();
  assertRefused(app.attempt('tspc'));
  const { status, stderr } = app.attempt('node', 'dist/main.js');
  assert.equal(status, 1);
  assert.match(stderr, /padded/);
});

test('--noEmit reports it', () => {
  const app = invalid();
  assertRefused(app.attempt('tspc', '--noEmit'));
  assert.equal(emitted(app), false);
});

test('noEmitOnError emits nothing', () => {
  const app = invalid({ noEmitOnError: true });
  assertRefused(app.attempt('tspc'));
  assert.equal(emitted(app), false);
});

test('--noEmit passes a valid project', () => {
  const app = project();
  assert.equal(app.run('tspc', '--noEmit'), '');
  assert.equal(emitted(app), false);
});

test("TypeScript's own errors in a model are reported, without a crash", () => {
  const broken = models.replace('this.end - this.start', 'this.missing - nowhere()');
  const { status, stdout, stderr } = project({}, { 'src/models.ts': broken }).attempt('tspc');
  assert.notEqual(status, 0);
  assert.match(stdout, /error TS2339/);
  assert.match(stdout, /error TS2304/);
  assert.equal(stderr, '');
});

test('a syntax error in a model is reported, without a crash', () => {
  const broken = models.replace('this.end - this.start', 'this.end - (this.');
  const { status, stdout, stderr } = project({}, { 'src/models.ts': broken }).attempt('tspc');
  assert.notEqual(status, 0);
  assert.match(stdout, /error TS1003/);
  assert.equal(stderr, '');
});

test.run();
