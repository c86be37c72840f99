// The runtime as a bundler ships it. The benchmark reports these sizes, and the test holds them.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { compile } from '../support/compile.mjs';
import { once } from '../support/session.mjs';

const APPLICATION = `
import { Model, expressions, hybrid, hydrate } from 'drizzle-hybrid';
import { integer, pgTable } from 'drizzle-orm/pg-core';

const intervals = pgTable('intervals', { start: integer().notNull(), end: integer().notNull() });

class Interval extends Model(intervals) {
  @hybrid
  get length() { return this.end - this.start; }
}

export const interval = expressions(Interval);
export const load = (rows: (typeof intervals.$inferSelect)[]) => hydrate(Interval, rows);
`;

const compiled = once(() => compile({ 'application.ts': APPLICATION }));

export const entries = {
  application: "export * from './application.js';",
  all: "export * from 'drizzle-hybrid';",
};

/** Minified for no platform in particular, so that a Node built-in cannot resolve. Drizzle is left out by default. */
export function bundle(contents, options = {}) {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: compiled().folder },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'neutral',
    target: 'es2022',
    external: ['drizzle-orm'],
    metafile: true,
    write: false,
    ...options,
  });
  const [{ text }] = outputFiles;
  const [{ imports, inputs }] = Object.values(metafile.outputs);
  return { text, gzipped: gzipSync(text, { level: 9 }).length, imports: imports.map(({ path }) => path), inputs };
}
