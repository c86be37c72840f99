// What programs are written against. A release may add to these lists, and may never change or drop an entry.
import { createRequire } from 'node:module';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const require = createRequire(import.meta.url);

const EXPORTS = {
  'drizzle-hybrid': [
    'CursorError',
    'Model',
    'composite',
    'create',
    'declareCustomType',
    'definition',
    'expressions',
    'hybrid',
    'hydrate',
    'inline',
    'keyset',
    'models',
    'oneOf',
    'optional',
    'relation',
    'saveOrder',
    'synonym',
    'toInsert',
    'toPlain',
    'toUpdate',
    'withRelatedTables',
  ],
  'drizzle-hybrid/testing': ['verify', 'verifySchema'],
};

for (const [entry, names] of Object.entries(EXPORTS)) {
  test(`${entry} exports what it should, and nothing else`, async () => {
    assert.equal(Object.keys(await import(entry)).sort(), names);
    assert.equal(Object.keys(require(entry)).sort(), names);
  });
}

test('the entries of the package', () => {
  const entries = [
    'bun',
    'compiled',
    'esbuild',
    'jest',
    'language-service',
    'loader',
    'nest',
    'next',
    'package.json',
    'register',
    'rolldown',
    'rollup',
    'rspack',
    'testing',
    'transformer',
    'vite',
    'webpack',
  ];
  assert.equal(Object.keys(require('drizzle-hybrid/package.json').exports).sort(), [
    '.',
    ...entries.map((name) => `./${name}`),
  ]);
});

test('each diagnostic keeps its code', () => {
  const { catalogue } = require('../../dist/transformer/diagnostics/catalogue.js');
  assert.equal(Object.fromEntries(Object.entries(catalogue).map(([name, { code }]) => [code, name])), {
    990001: 'unsupported-syntax',
    990002: 'unknown-call',
    990003: 'plain-member',
    990004: 'not-a-column',
    990005: 'loop',
    990006: 'side-effect',
    990007: 'randomness',
    990008: 'shadowed-global',
    990009: 'identity-comparison',
    990010: 'any-type',
    990011: 'cycle',
    990012: 'local-time',
    990013: 'no-strict-null-checks',
    990014: 'unsupported-column',
    990015: 'mixed-types',
    990016: 'inexact-text',
    990017: 'unsupported-on-dialect',
    990018: 'unsupported-regex',
    990019: 'unsupported-argument',
    990020: 'ambiguous-null',
    990021: 'needs-order',
    990022: 'too-large',
    990023: 'unsupported-result',
    990024: 'unknown-dialect',
    990025: 'internal-error',
    990101: 'misplaced-decorator',
    990102: 'not-a-model',
    990103: 'reserved-name',
    990104: 'defined-twice',
    990105: 'plain-override',
    990106: 'missing-member',
    990107: 'type-mismatch',
    990108: 'synonym-cycle',
    990109: 'invalid-relation',
    990110: 'unfit-override',
    990201: 'plain-member-in-sql',
    990202: 'setter-without-sql',
    990301: 'ascii-case-mapping',
    990302: 'infinity-is-null',
    990303: 'unordered-sum',
    990304: 'missing-row',
    990305: 'exact-like',
    990306: 'import-cycle',
    990307: 'unindexed-sum',
    990308: 'library-limit',
    990310: 'unfit-column',
    990311: 'mapped-field',
    990312: 'respelled-text',
    990313: 'dropped-nulls',
    990314: 'shadowed-alias',
    990317: 'unmapped-write',
  });
});

test.run();
