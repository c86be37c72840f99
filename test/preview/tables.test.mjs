import assert from 'node:assert/strict';
import { test } from 'uvu';
import { compileForDialects, dialects } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { once } from '../support/session.mjs';
import { comparePreviews } from './compare.mjs';

const programs = once(() => compileForDialects(readFiles('fixtures/preview')));

for (const dialect of dialects) {
  const paths = ['tables.ts', 'hidden.ts', ...(dialect === 'pg' ? ['names.pg.ts'] : [])];
  const compared = once(() => comparePreviews(programs()[dialect], dialect, paths));
  const resultOf = async (name) => (await compared()).find(({ label }) => label === name);

  test(`a preview is the query however its table is declared, on ${dialect}`, async () => {
    const results = (await compared()).filter(({ label }) => !label.startsWith('hidden.ts'));
    assert.equal(results.length, dialect === 'pg' ? 13 : 9);
    assert.deepEqual(
      results.filter(({ same, query, gaps }) => !same || !query || gaps.length > 0),
      [],
    );
    assert.match((await resultOf('tables.ts Author.isAda')).shown, /^\(.the_name. = 'Ada'\)$/);
  });

  test(`a preview says what the source does not show, on ${dialect}`, async () => {
    const hidden = (name) => resultOf(`hidden.ts ${name}`);
    const { same, gaps } = await hidden('Note.next');
    assert.deepEqual({ same, gaps }, { same: true, gaps: [] });
    for (const [name, gap] of [
      ['Note.isLarge', /all of the table 'preview_notes', so a column's name may differ/],
      ['Label.isNew', /what JSON gives \(hidden\.ts:6\)\. The options of Model\(\) may differ/],
      ['Draft.next', /the keys and indexes/],
    ])
      assert.match((await hidden(name)).gaps.join(), gap);
    for (const [name, reason] of [
      ['Note.year', /how preview_notes\.at is declared, and its SQL depends on that/],
      ['Note.count', /what JSON gives/],
    ]) {
      assert.equal((await hidden(name)).shown, undefined);
      assert.match((await hidden(name)).reason, reason);
    }
    assert.match((await hidden('Note.computed')).shown, /\/\* not shown \*\/ setting\.constructor/);
  });
}

test.run();
