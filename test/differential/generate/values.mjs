// Awkward values: those on which the obvious SQL and JavaScript part ways, with some random ones between them.
import { sql } from 'drizzle-orm';
import fc from 'fast-check';

const mostly = (values, others) =>
  fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...values) }, { weight: 1, arbitrary: others });

export const nullable = (values) => fc.option(values, { freq: 3 });

export const small = fc.integer({ min: -3, max: 6 });
export const between = (min, max) =>
  mostly(
    [min, max, ...[0, 0, 1, -1, 2, -2, 3, 5, -7, 10, 100].filter((value) => min <= value && value <= max)],
    fc.integer({ min, max }),
  );
export const int32 = between(-(2 ** 31), 2 ** 31 - 1);
export const int53 = fc.oneof(int32, fc.constantFrom(2 ** 31, -(2 ** 32) - 1, 3e9, 2 ** 53 - 1, -(2 ** 53) + 1));

export const bigint = mostly(
  [0n, 1n, -1n, 2n, -7n, 10n, 2n ** 53n + 1n, -(2n ** 53n) - 1n, 2n ** 63n - 1n, -(2n ** 63n)],
  fc.bigInt({ min: -(2n ** 40n), max: 2n ** 40n }),
);

export const double = mostly(
  [
    ...[0, 0, 1, -1, 2, 3, -7, 10, 0.5, -0.5, 1.5, -1.5, 2.5, -2.5, 0.1, 0.2, 0.3, -0.1, 1 / 3, 1e-7],
    ...[709.5, 709.9, -744.2, -750],
    ...[0.49999999999999994, 2 ** 31 + 0.5, 2 ** 52 - 0.5, 2 ** 52 + 1, 123456789.125, 1e21, -3e25],
  ],
  fc.integer({ min: -1e8, max: 1e8 }).map((value) => value / 1000),
);
export const float = fc.constantFrom(0, 1, -1, 0.1, 0.5, -2.5, 0.3, 1234.56, 1e-7, 16777216, 1 / 3, 3e10);
export const cents = mostly([0, 10, 20, 30, 50, -250, 100, 1999], fc.integer({ min: -1e9, max: 1e9 })).map(
  (value) => value / 100,
);

export const texts = [
  ...['', '', ' ', 'a', 'A', 'a ', ' a', 'a\t', 'b', 'B', 'ab', 'aB', 'abc', 'aaa', 'abab', 'Z', 'a b c', 'a,b,,c'],
  ...[
    '%',
    '_',
    'a%',
    'a_c',
    "'",
    "o'c",
    '"',
    '\\',
    'a\\b',
    '\\1',
    '?',
    '$1',
    '$&',
    '--',
    '.',
    '*',
    '[a]',
    'a\nb',
    'a\n',
  ],
  ...['é', 'e', 'É', 'e\u0301', 'ß', 'ss', '\u00a0a\u2003', '\u3000a', '日本', '😀', 'a😀b', '\uff5e'],
  ...['0', '1', '10', '9', '-7', ' 12 ', '1.5', '1e3', 'null', 'true', 'low', 'Hello, World 2'],
];
export const text = mostly(texts, fc.string({ unit: fc.constantFrom(..."abAB 1,-_%'é"), maxLength: 8 }));
export const shortText = text.filter((value) => value.length <= 5);

export const moods = ['low', 'high', 'Mid', ''];
export const mood = fc.constantFrom(...moods);
export const uuids = ['00000000-0000-0000-0000-000000000000', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'];
export const uuid = mostly(uuids, fc.uuid());

export const instants = [
  ...['1970-01-01T00:00:00.000Z', '1969-12-31T23:59:59.999Z', '1969-12-31T23:59:58.500Z', '1970-01-01T00:00:01.001Z'],
  ...['1955-11-05T06:15:00.250Z', '1900-03-01T00:00:00.000Z', '1600-02-29T12:00:00.001Z', '2000-02-29T23:59:59.999Z'],
  ...['2024-03-10T02:30:00.000Z', '2024-12-31T23:59:59.500Z', '2025-01-01T00:00:00.000Z', '2038-01-19T03:14:08.000Z'],
  '9999-12-31T23:59:59.000Z',
];
export const date = mostly(
  instants.map((instant) => new Date(instant)),
  fc.date({ min: new Date('1800-01-01'), max: new Date('2200-01-01'), noInvalidDate: true }),
);
/** MySQL's TIMESTAMP holds only these. */
export const unixDate = date.filter((value) => value >= 1000 && value < 2 ** 31 * 1000);
export const day = date.map((value) => new Date(value.toISOString().slice(0, 10)));
export const dayText = date.map((value) => value.toISOString().slice(0, 10));
export const dateText = (dates) => dates.map((value) => value.toISOString().replace('T', ' ').slice(0, -1));
export const timeText = date.map((value) => value.toISOString().slice(11, 19));

/** A timestamp with more digits than a `Date` has, so it is written as a literal. */
export const microseconds = (zone = '') =>
  fc
    .tuple(dateText(date), fc.constantFrom('000', '000', '001', '500', '999'))
    .map(([stamp, digits]) => sql.raw(`'${stamp}${digits}${zone}'`));

export const document = fc.record(
  {
    theme: text,
    size: double,
    on: fc.boolean(),
    note: nullable(text),
    extra: int32,
    labels: fc.array(text, { maxLength: 3 }),
    scores: fc.array(double, { maxLength: 3 }),
    inner: fc.record({ depth: double, 'odd key': text }, { noNullPrototype: true }),
  },
  { requiredKeys: ['theme', 'size', 'on', 'note', 'labels', 'scores'], noNullPrototype: true },
);
