// What hover and `explain` show is what is sent. The settings are those of the fixtures' own tests, which compile them too.
import assert from 'node:assert/strict';
import { test } from 'uvu';
import { compileForDialects, dialects } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { once } from '../support/session.mjs';
import { comparePreviews } from './compare.mjs';

const plugin = { ignore: ['ascii-case-mapping'] };

const { 'level.pg.ts': asEnum, ...queries } = readFiles('fixtures/queries');

const FIXTURES = {
  language: [readFiles('fixtures/language'), { plugin }],
  everyday: [readFiles('fixtures/everyday'), { allowErrors: true, plugin }],
  scenarios: [readFiles('fixtures/scenarios'), { options: { declaration: true }, allowErrors: true }],
  queries: [(dialect) => ({ ...queries, ...(dialect === 'pg' && { 'level.ts': asEnum }) }), { plugin }],
  across: [readFiles('fixtures/across'), { plugin }],
};

/** These read a value that is computed when the program runs, and that changes their SQL. */
const SAMPLED = {
  language: [
    'null-and-nan.ts Sources.besideUnsetBigint',
    'null-and-nan.ts Tests.isWithinLimit',
    'outer-values.ts OuterValues.limited',
    'regressions.ts Regressions.missingEntry',
    'regressions.ts Regressions.isWholeRate',
  ],
  everyday: ['kinds.ts Outer.isLevel', 'kinds.ts Outer.mapped'],
};

const isFor = (path, dialect) => !/\.(pg|mysql|sqlite)\./.test(path) || path.includes(`.${dialect}.`);

for (const [name, [files, settings]] of Object.entries(FIXTURES)) {
  const programs = once(() => compileForDialects(files, settings));
  for (const dialect of dialects) {
    test(`the previews of fixtures/${name} are the queries on ${dialect}`, async () => {
      const sources = typeof files === 'function' ? files(dialect) : files;
      const paths = Object.keys(sources).filter(
        (path) => /Model\(|extends /.test(sources[path]) && path.endsWith('.ts') && isFor(path, dialect),
      );
      const results = await comparePreviews(programs()[dialect], dialect, paths);
      assert.ok(results.some(({ query }) => query));
      const different = results.filter(({ same }) => !same);
      assert.deepEqual(
        different.filter(({ label }) => !SAMPLED[name]?.includes(label)),
        [],
      );
      for (const { gaps } of different) assert.match(gaps.join(), /A sample stands for it/);
      // All of every table is read.
      assert.deepEqual(
        results.flatMap(({ gaps }) => gaps.filter((gap) => /table|Model\(|keys/.test(gap))),
        [],
      );
    });
  }
}

test.run();
