import { describe, fail } from '../errors.js';
import type { SqlType } from '../format.js';
import { type Fragment, join, q, type SqlValue } from '../sql/fragment.js';
import type { Kit } from '../sql/kit.js';
import { Misfit } from '../sql/misfit.js';
import { answer, fails, type Formula } from './formulas.js';

/**
 * AND, OR, NOT and CASE over tests whose answers may be known when the expression is built. Such a test leaves no trace,
 * and what it rules out is never built, so the values that it protects are not read.
 */

/** A function stands for an operand that is built only if it is needed. */
type Part = Fragment | (() => Fragment);

const built = (part: Part): Fragment => (typeof part === 'function' ? part() : part);

const ANSWERS = /* @__PURE__ */ (() => new Map([true, false].map((holds) => [answer(holds).parts[0], holds])))();

/** The answer of a test, if it is known. That is so of another hybrid's result too. */
const answerOf = ({ parts }: Fragment): boolean | undefined => (parts.length === 1 ? ANSWERS.get(parts[0]) : undefined);

/** Halving keeps a long list within SQLite's limit on the depth of an expression. */
function joined(tests: readonly Fragment[], operator: string): Fragment {
  const half = tests.length >> 1;
  const parts = half > 25 ? [tests.slice(0, half), tests.slice(half)].map((some) => joined(some, operator)) : tests;
  return parts.length === 1 ? parts[0] : q`(${join(parts, ` ${operator} `)})`;
}

/** AND or OR. It stops at the first operand that decides it, as JavaScript does. */
export function connected(operator: 'and' | 'or', parts: readonly Part[]): Fragment {
  const decisive = operator === 'or';
  const open: Fragment[] = [];
  for (const part of parts) {
    const test = built(part);
    const known = answerOf(test);
    if (known === decisive) return answer(decisive);
    if (known === undefined) open.push(test);
  }
  return open.length === 0 ? answer(!decisive) : joined(open, operator);
}

/** NOT, which keeps a known answer known. */
export function negated(test: Fragment): Fragment {
  const known = answerOf(test);
  return known === undefined ? q`(not ${test})` : answer(!known);
}

/**
 * A branch in the place of its CASE. A bare constant would be a position in an ORDER BY, and on SQLite a bare column
 * would bring its collation.
 */
function alone(branch: Fragment): Fragment {
  const { kind, source, origin } = branch as Partial<SqlValue>;
  const isBare = kind
    ? source || (origin && kind === 'string')
    : branch.parts.every((part) => typeof part === 'string');
  return isBare && answerOf(branch) === undefined ? q`coalesce(${branch}, null)` : q`${branch}`;
}

/** A CASE: tests and their branches in turn, and last what it is otherwise. With `isTest`, it may become AND and OR. */
export function chosen(parts: readonly Part[], isTest?: boolean): Fragment {
  const arms: [test: Fragment, branch: Fragment][] = [];
  let last = parts.length - 1;
  for (let i = 0; i < last; i += 2) {
    const test = built(parts[i]);
    const known = answerOf(test);
    if (known) last = i + 1;
    else if (known === undefined) arms.push([test, built(parts[i + 1])]);
  }
  let rest = built(parts[last]);
  while (isTest && arms.length > 0) {
    const [test, branch] = arms[arms.length - 1];
    const [then, otherwise] = [branch, rest].map(answerOf);
    if (then === undefined && otherwise === undefined) break;
    if (then === otherwise) rest = branch;
    else if (then !== undefined) rest = connected(then ? 'or' : 'and', [then ? test : negated(test), rest]);
    else rest = connected(otherwise ? 'or' : 'and', [otherwise ? negated(test) : test, branch]);
    arms.pop();
  }
  if (arms.length === 0) return alone(rest);
  const whens = arms.map(([test, branch]) => q`when ${test} then ${branch}`);
  return q`case ${join(whens, ' ')} else ${rest} end`;
}

/** Whether any item of a list passes a test. What depends only on the item is worked out in JavaScript. */
export function anyOfItems(list: unknown, name: string, test: (item: unknown) => Fragment): Fragment {
  if (!Array.isArray(list) && !(list instanceof Set))
    fail(
      `'${name}' is tested item by item when the query is built, so it must be an array, but got ${describe(list)}.`,
    );
  return connected(
    'or',
    [...list].map((item) => () => test(item)),
  );
}

/** As `Kit.share`, for a value that is built only if `body` gets it, and shared only if `body` gets it twice. */
export function sharedLazily(
  $: Kit,
  build: () => Fragment,
  type: SqlType,
  body: (shared: { get(): Fragment }) => Fragment,
): Fragment {
  let value: Fragment | undefined;
  let uses = 0;
  const plain = body({ get: () => (uses++, (value ??= $.shallow(build()))) });
  if (!value || uses < 2) return plain;
  return $.share(value, type, (shared) => (shared === value ? plain : body({ get: () => shared })));
}

/**
 * Gives up if an input is not what the builder assumed, unless `reached` says that JavaScript would not read it. Any other
 * error is left to the place that uses the input, since a guard that depends on the row may protect that. It gives
 * a test that holds.
 */
export function checkShape(reached: () => Formula, read: () => unknown): Fragment {
  try {
    if (!fails(reached)) read();
  } catch (error) {
    if (error instanceof Misfit) throw error;
  }
  return answer(true);
}
