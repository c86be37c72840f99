// The rules that releases had for definitions. test/compatibility/ holds the text that they give.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'uvu';

const require = createRequire(import.meta.url);
const { GENERATIONS, replacementsOf } = require('../../dist/transformer/dialects/released/index.js');
const { functions } = require('../../dist/transformer/lower/functions/index.js');
const { intrinsics } = require('../../dist/transformer/lower/functions/intrinsics.js');
const { RuleBook } = require('../../dist/transformer/lower/rule-book.js');

const [today, first, second] = [() => 'today', () => 'first', () => 'second'];
const replacements = replacementsOf(
  [
    { functions: {}, operations: { sqlite: { floor: 'first' } }, rules: [[today, first]] },
    {
      functions: { parseInt: second },
      operations: { sqlite: { floor: 'second', ceil: 'second' } },
      rules: [[today, second]],
    },
  ],
  'sqlite',
);

test('a definition takes each rule from the oldest generation that has it', () => {
  const rules = new RuleBook(replacements, 'definitions');
  assert.deepEqual(
    ['floor', 'ceil', 'abs'].map((name) => rules.entry('operations', name, 'today')),
    ['first', 'second', 'today'],
  );
  assert.equal(rules.entry('functions', 'parseInt', today), second);
  assert.equal(rules.pick(today), first);
});

test("a query takes today's rules, and notes when a definition would not", () => {
  const rules = new RuleBook(replacements, 'queries');
  assert.equal(rules.entry('operations', 'abs', 'today'), 'today');
  assert.equal(rules.differsForDefinitions, false);
  assert.equal(rules.entry('functions', 'parseInt', today), today);
  assert.equal(rules.differsForDefinitions, true);
});

test('each released function is under a name that the function table has', () => {
  const names = GENERATIONS.flatMap((generation) => Object.keys(generation.functions));
  assert.deepEqual(
    names.filter((name) => !(name in functions || name in intrinsics)),
    [],
  );
});

test.run();
