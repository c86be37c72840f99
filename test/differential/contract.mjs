// Decides whether the parity contract allows a difference. It runs the case's twin, in which every operand passes
// through `watch`, so a row is excused only if the getter really met such a value on it.
import * as fns from 'date-fns';
import dayjs from 'dayjs';
import _ from 'lodash';
import { transformSync } from 'esbuild';
import { exported, twinSource } from './generate/source.mjs';

/** As SQL sees a result: undefined is null, and there is one zero. */
export const normal = (value) => (value === undefined ? null : value === 0 ? 0 : value);

export function same(left, right) {
  if (left instanceof Date && right instanceof Date) return left.getTime() === right.getTime();
  return normal(left) === normal(right);
}

export const isFinite = (value) => !(typeof value === 'number' || value instanceof Date) || Number.isFinite(+value);

export const BEYOND = 'integer beyond 2^53';

/** Like `same`, but numbers may differ in their last few digits. */
export const close = (left, right) =>
  same(left, right) ||
  (typeof left === 'number' && typeof right === 'number' && Math.abs(left - right) <= Math.abs(left) * 1e-13);

/** The double that is `steps` places away. */
function neighbour(value, steps) {
  if (steps === 0 || value === 0 || !Number.isFinite(value)) return value;
  const bits = new BigInt64Array(Float64Array.of(value).buffer);
  bits[0] += BigInt(steps);
  return new Float64Array(bits.buffer)[0];
}

/** The one character outside the BMP in the values, and a single code unit that sorts where its code point does. */
const [ASTRAL, STAND_IN] = ['😀', '\ufff0'];

/**
 * The `$` of a twin, for one evaluation. `steps` moves the result of each inexact call, in the order of the calls, and
 * `largeSteps` each number beyond 2^53. An infinity becomes NaN, as it does in SQL, unless it is kept to follow the
 * getter's own path. Strings are counted and ordered by code point.
 */
class Observer {
  /** The allowed differences that the evaluation has met, after which the contract does not say what SQL gives. */
  met = new Set();
  inexactCalls = 0;
  largeNumbers = 0;
  byCodePoint = false;
  wideBigint = false;
  longBigint = false;
  /** Whether a number was beyond 1e±100, where a product or a quotient can leave the doubles. */
  extreme = false;

  constructor({ steps = [], largeSteps = [], keepsInfinity = false, path = 0 }) {
    Object.assign(this, { steps, largeSteps, keepsInfinity, path });
  }

  watch(value, traits) {
    if (typeof value === 'number' && value !== 0 && Math.abs(Math.log10(Math.abs(value))) > 100) this.extreme = true;
    if (!isFinite(value)) {
      if (!traits.includes('carries')) this.met.add('NaN or Infinity');
      return value instanceof Date || this.keepsInfinity ? value : NaN;
    }
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      // A remainder, a bit or a digit of such a number is not promised. Its size is.
      if (traits.includes('remainder') || !/carries|inexact|offsets/.test(traits)) this.met.add(BEYOND);
      // SQLite rounds to an integer of 64 bits.
      if (traits.includes('rounds') && Math.abs(value) >= 2 ** 63) this.met.add(BEYOND);
      return neighbour(value, this.largeSteps[this.largeNumbers++] ?? 0);
    }
    if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) this.wideBigint = true;
    if (typeof value === 'bigint' && Math.abs(Number(value)) >= 1e64) this.longBigint = true;
    if (typeof value !== 'string') return value;
    const cased = (character) => character > '\x7f' && character.toLowerCase() !== character.toUpperCase();
    if (traits.includes('casing') && [...value].some(cased)) this.met.add('case beyond ASCII');
    if (!traits.includes('offsets') || !value.includes(ASTRAL)) return value;
    this.byCodePoint = true;
    return value.replaceAll(ASTRAL, STAND_IN);
  }

  /** Whether to take the next branch: the bits of `path` say. */
  turn() {
    const taken = this.path % 2 === 1;
    this.path >>= 1;
    return taken;
  }

  restore(value) {
    return typeof value === 'string' ? value.replaceAll(STAND_IN, ASTRAL) : value;
  }

  nudge(value) {
    return neighbour(value, this.steps[this.inexactCalls++] ?? 0);
  }
}

/** Every way to move up to three calls by up to two places, and for more calls each one alone or all together. */
function* nudges(calls) {
  const places = [0, 1, -1, 2, -2];
  const combined = Math.min(calls, 3);
  for (let n = 1; n < places.length ** combined; n++) {
    yield Array.from({ length: combined }, (_, call) => places[Math.floor(n / places.length ** call) % places.length]);
  }
  for (const steps of calls > combined ? places.slice(1) : []) {
    yield Array(calls).fill(steps);
    for (let call = combined; call < calls; call++) yield Array(calls).fill(0).with(call, steps);
  }
}

/** Compiles the twin of a case. `observe(use)` calls `use` with the twin class and reports what happened. */
export function twinOf(testCase, schema, source = twinSource(testCase)) {
  const { code } = transformSync(source, { loader: 'ts' });
  const hasOverride = testCase.members.some(({ overrides }) => overrides);
  let observer;
  const $ = new Proxy({}, { get: (_, method) => observer[method].bind(observer) });
  const given = { ...schema, fns, dayjs, _ };
  const names = ['Item', 'fns', 'dayjs', '_', ...exported];
  const Twin = new Function('$', ...names, `${code}; return Twin;`)($, ...names.map((name) => given[name]));
  return (use, settings = {}) => {
    observer = Object.assign(new Observer(settings), { hasOverride });
    try {
      const value = use(Twin);
      return { ...observer, value: isFinite(value) ? value : null };
    } catch {
      return { ...observer, threw: true };
    }
  };
}

/** Gives `holds(use)`: whether `use` gives true for the twin on its own path, or on another through its first eight branches. */
export function anyPathOf(testCase, schema) {
  const source = twinSource(testCase)
    .replaceAll('if (', 'if ($.turn() || false && ')
    .replaceAll('switch (', 'switch (true || ')
    .replace(/case [^:]+:/g, 'case $.turn():');
  const steered = twinOf(testCase, schema, source);
  const paths = Array.from({ length: 2 ** 8 }, (_, path) => ({ path }));
  return (use) => testCase.observe()(use).value || paths.some((settings) => steered(use, settings).value);
}

/**
 * Why the database may give `actual` where the getter does not, or undefined if it may not. Where the contract says what
 * SQL gives instead, as it does for code points and for NaN in arithmetic, that is checked. `each` makes a test of two
 * values into a test of two results.
 */
export function excuse(observe, use, actual, each = (test) => test) {
  const [equal, near] = [each(same), each(close)];
  const { value, threw, met, inexactCalls, largeNumbers, byCodePoint } = observe(use);
  if (!threw && met.size === 0 && equal(value, actual)) return byCodePoint ? 'by code point' : 'NaN as NULL';
  if (met.size > 0) return [...met][0];
  // The getter gave an answer, so only an infinity, which the twin takes for NaN, can have led it elsewhere.
  if (threw) return 'NaN or Infinity';
  for (const steps of nudges(inexactCalls)) {
    const nudged = observe(use, { steps });
    if (nudged.met.size > 0 || (!nudged.threw && equal(nudged.value, actual))) return 'last digit';
  }
  if (largeNumbers > 0 && near(value, actual)) return 'last digits of a large number';
  // SQL may keep the digits that JavaScript has rounded away. That is an excuse only if the answer hangs on them.
  for (const largeSteps of nudges(largeNumbers)) {
    const nudged = observe(use, { largeSteps });
    if (nudged.threw || !near(value, nudged.value)) return BEYOND;
  }
  return undefined;
}

const DATES = {
  pg: [Date.UTC(-4713, 10, 24), 4e15],
  mysql: [Date.parse('0001'), Date.UTC(10_000, 0) - 1],
  sqlite: [-4e15, 4e15],
};

/** The limits at which a query fails in place of giving a wrong answer, and whether an evaluation reached each. */
export const loudLimits = [
  {
    name: 'fails: bigint beyond 64 bits on SQLite',
    message: /integer overflow|does not fit the 64 bits/,
    reached: ({ wideBigint }) => wideBigint,
  },
  {
    name: 'fails: bigint beyond 64 digits on MySQL',
    message: /a bigint has more than 64 digits/,
    reached: ({ longBigint }) => longBigint,
  },
  {
    name: "fails: a date beyond the database's years",
    message: /beyond the years that the database has/,
    reached: ({ value }, dialect) => value instanceof Date && (value < DATES[dialect][0] || value > DATES[dialect][1]),
  },
  {
    name: 'fails: an integer beyond 64 bits on MySQL 8',
    only: 'mysql',
    message: /BIGINT value is out of range/,
    reached: ({ met }) => met.has(BEYOND),
  },
  {
    name: 'fails: an extreme number from an override',
    message: /value out of range: (under|over)flow|DOUBLE value is out of range/,
    // The reader's SQL was made before the override. In any other body, arithmetic on such a number is guarded.
    applies: ({ hasOverride }) => hasOverride,
    reached: ({ extreme }) => extreme,
  },
];

/** The name of the limit that an error speaks of, if the evaluation that was `seen` can have caused it. */
export function limitReached({ name, dialect }, message, seen) {
  // MariaDB quotes the failing SQL, which can hold the test of another limit.
  const named = loudLimits.filter(
    ({ only = name, message: known, applies = () => true }) => only === name && known.test(message) && applies(seen),
  );
  // After a throw or an allowed difference, SQL may take a branch that the getter does not.
  return named.find((limit) => limit.reached(seen, dialect) || seen.threw || seen.met.size > 0)?.name;
}
