// Each function of library/, run as plain JavaScript, gives what the real library gives, or says that it cannot.
// SEED and RUNS choose other values and more of them.
import assert from 'node:assert/strict';
import { inspect, isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { test } from 'uvu';
import { inZone } from '../support/zone.mjs';
import { cases } from './cases.mjs';
import { given, Loud } from './intrinsics.mjs';
import { FILES, LIBRARIES, load, SHARED, surfaceOf } from './ours.mjs';
import { libraries } from './real.mjs';
import { CHANGES, focus, time } from './values.mjs';

const seed = Number(process.env.SEED ?? 25);
const runs = Number(process.env.RUNS ?? 50);

/** The function or method that a case is for. */
const subjectOf = (name) => name.replace(/[,?].*/, '');

test('each file of library/ is a library with cases, or a part that they share', () => {
  assert.deepEqual(FILES.toSorted(), [...LIBRARIES, ...SHARED].sort());
});

for (const library of LIBRARIES) {
  test(`each function and method of ${library} has a case that must answer`, () => {
    const names = Object.keys(cases[library]).filter((name) => !name.endsWith('?'));
    assert.deepEqual([...new Set(names.map(subjectOf))].sort(), surfaceOf(library));
  });
}

/** SQL has no -0, and one invalid date. */
const normal = (value) =>
  Array.isArray(value) ? value.map(normal) : value instanceof Date ? { date: +value } : value === 0 ? 0 : value;

/** Runs something with the clock stopped, and without the warnings that date-fns 2 prints for text. */
function at(now, run) {
  const [RealDate, { warn }] = [Date, console];
  globalThis.Date = new Proxy(RealDate, {
    construct: (_, args) => new RealDate(...(args.length > 0 ? args : [now])),
    get: (_, key) => (key === 'now' ? () => now : RealDate[key]),
  });
  console.warn = () => {};
  try {
    return run();
  } finally {
    globalThis.Date = RealDate;
    console.warn = warn;
  }
}

/** Whether the clocks skip a date's time of day on the first of the month that another date is in. */
function isSkippedOnFirst(date, month) {
  const first = new Date(month.getFullYear(), month.getMonth(), 1, date.getHours(), date.getMinutes());
  return first.getMinutes() !== date.getMinutes() || first.getHours() !== date.getHours();
}

/** The one difference that docs/libraries.md allows here: dayjs adds months by way of the first of the month. */
function isAllowed(name, args, expected) {
  if (!/^Dayjs\.(add|subtract|diff)$/.test(name) || !/^(M|y|month|year)s?$/.test(args.at(-1))) return false;
  const given = name.endsWith('diff') ? [args[0][1], args[1][1]] : [args[0][1], expected[0]];
  const dates = given.map((value) => new Date(value)).filter((date) => !isNaN(date));
  return dates.some((date) => dates.some((month) => isSkippedOnFirst(date, month)));
}

/** The differences in some runs of a case. `mayBeLoud` says which of our errors are allowed. */
function differences(real, ours, name, samples, mayBeLoud) {
  const call = cases[real.library][name].at(-1);
  Object.assign(given, { version: real.version, library: real.called(subjectOf(name)) });
  let answers = 0;
  const found = samples.flatMap(([now, knows, ...args]) =>
    at(now, () => {
      let expected, actual;
      try {
        expected = normal(call(real.api, ...args));
      } catch {
        // A row on which the getter throws has no answer.
        return [];
      }
      answers++;
      try {
        given.knows = knows;
        actual = normal(call(ours, ...args));
      } catch (error) {
        if (error instanceof Loud && mayBeLoud(error)) return [];
        actual = String(error);
      }
      const show = (value) => inspect(value, { breakLength: Infinity, depth: 4, compact: true });
      return isDeepStrictEqual(actual, expected) || isAllowed(name, args, expected)
        ? []
        : `${name} of ${show(args)} at ${now}${knows ? ', known' : ''}: ${show(actual)}, and not ${show(expected)}`;
    }),
  );
  return answers > 0 ? found : [`${name} always throws in the real library`];
}

for (const real of libraries) {
  const ours = await load(real.library);
  const conditions = [
    { zone: 'UTC', count: runs * 2 },
    ...(real.library === 'lodash' ? [] : [{ zone: 'Europe/London', count: runs }]),
    ...Object.entries(real.library === 'lodash' ? {} : CHANGES).flatMap(([zone, changes]) =>
      changes.map((change) => ({ zone, change, count: runs })),
    ),
    ...Object.keys(real.settings).map((setting) => ({ zone: 'America/New_York', setting, count: Math.ceil(runs / 5) })),
  ];
  for (const [index, { zone, change, setting, count }] of conditions.entries()) {
    test(`${real.library} ${real.version} in ${zone}${change ? ` near ${change}` : ''}${setting ? `, set to ${setting}` : ''}`, () =>
      inZone(zone, () => {
        const restore = real.settings[setting]?.();
        focus.change = change;
        try {
          const found = Object.entries(cases[real.library]).flatMap(([name, parts], place) => {
            const values = fc.tuple(time, fc.boolean(), ...parts.slice(0, -1));
            const isRare = name.endsWith('?');
            const samples = fc.sample(fc.noBias(values), {
              seed: seed * 1e5 + index * 1000 + place,
              numRuns: isRare ? count * 4 : count,
            });
            const mayBeLoud = ({ message }) => isRare || !!real.loud[setting]?.test(message);
            return differences(real, ours, name, samples, mayBeLoud).slice(0, 2);
          });
          if (found.length > 0) assert.fail(found.join('\n'));
        } finally {
          restore?.();
          focus.change = undefined;
        }
      }));
  }
}

test.run();
