// Decides whether the parity contract allows a difference. It runs the case's twin, in which every operand passes
// through `watch`, so a row is excused only if the getter really met such a value on it.
import { transformSync } from 'esbuild';
import { exported, twinSource } from './source.mjs';

/** As SQL sees a result: undefined is null, and there is one zero. */
export const normal = (value) => (value === undefined ? null : value === 0 ? 0 : value);

export function same(left, right) {
  if (left instanceof Date && right instanceof Date) return left.getTime() === right.getTime();
  return normal(left) === normal(right);
}

export const isFinite = (value) => !(typeof value === 'number' || value instanceof Date) || Number.isFinite(+value);

/** The double that is `steps` places away. */
function neighbour(value, steps) {
  if (steps === 0 || value === 0 || !Number.isFinite(value)) return value;
  const bits = new BigInt64Array(Float64Array.of(value).buffer);
  bits[0] += BigInt(steps);
  return new Float64Array(bits.buffer)[0];
}

/**
 * The `$` of a twin, for one evaluation. `steps` moves the result of each inexact call, in the order of the calls.
 * An infinity becomes NaN, as it does in SQL, unless it is kept to follow the getter's own path.
 */
class Observer {
  /** The allowed differences that the evaluation has met. */
  met = new Set();
  inexactCalls = 0;
  wideBigint = false;
  longBigint = false;

  constructor(steps = [], keepsInfinity = false) {
    this.steps = steps;
    this.keepsInfinity = keepsInfinity;
  }

  watch(value, traits) {
    if (!isFinite(value)) {
      if (!traits.includes('carries')) this.met.add('NaN or Infinity');
      return value instanceof Date || this.keepsInfinity ? value : NaN;
    }
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      this.met.add('integer beyond 2^53');
    }
    if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) this.wideBigint = true;
    if (typeof value === 'bigint' && Math.abs(Number(value)) >= 1e64) this.longBigint = true;
    if (typeof value === 'string') {
      if (traits.includes('offsets') && /[\ud800-\udfff]/.test(value)) this.met.add('outside the BMP');
      const cased = (character) => character > '\x7f' && character.toLowerCase() !== character.toUpperCase();
      if (traits.includes('casing') && [...value].some(cased)) this.met.add('case beyond ASCII');
    }
    return value;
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
export function twinOf(testCase, schema) {
  const { code } = transformSync(twinSource(testCase), { loader: 'ts' });
  let observer;
  const $ = { watch: (value, traits) => observer.watch(value, traits), nudge: (value) => observer.nudge(value) };
  const names = ['Item', ...exported];
  const Twin = new Function('$', ...names, `${code}; return Twin;`)($, ...names.map((name) => schema[name]));
  return (use, steps, keepsInfinity) => {
    observer = new Observer(steps, keepsInfinity);
    try {
      const value = use(Twin);
      return { ...observer, value: isFinite(value) ? value : null };
    } catch {
      return { ...observer, threw: true };
    }
  };
}

/**
 * Why the database may give `actual` where the getter does not, or undefined if it may not. NaN and Infinity that pass
 * only through arithmetic and comparisons are no excuse: the contract says what SQL then gives, and that is checked.
 */
export function excuse(observe, use, actual, equal = same) {
  const { value, threw, met, inexactCalls } = observe(use);
  if (!threw && met.size === 0 && equal(value, actual)) return 'NaN as NULL';
  if (met.size > 0) return [...met][0];
  // The getter gave an answer, so only an infinity, which the twin takes for NaN, can have led it elsewhere.
  if (threw) return 'NaN or Infinity';
  for (const steps of nudges(inexactCalls)) {
    const nudged = observe(use, steps);
    if (nudged.met.size > 0 || (!nudged.threw && equal(nudged.value, actual))) return 'last digit';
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
];

/** The name of the limit that an error speaks of, if the evaluation that was `seen` can have caused it. */
export function limitReached(dialect, message, seen) {
  const limit = loudLimits.find((known) => known.message.test(message));
  // After a throw or an allowed difference, SQL may take a branch that the getter does not.
  return limit && (limit.reached(seen, dialect) || seen.threw || seen.met.size > 0) ? limit.name : undefined;
}
