// What the libraries are given: dates, amounts, formats, and text of every form.
import fc from 'fast-check';

const { constantFrom, integer, oneof, tuple } = fc;

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

/** When the clocks change: by an hour, at midnight, and by half an hour on the first of a month. */
export const CHANGES = {
  'America/New_York': ['2024-03-10T07:00Z', '2024-11-03T06:00Z'],
  'America/Sao_Paulo': ['2017-10-15T03:00Z', '2018-02-18T02:00Z'],
  'Australia/Lord_Howe': ['2023-09-30T15:30Z', '2024-04-06T15:00Z'],
};
const ENDS = ['2024-02-29', '2023-03-01', '2024-01-31', '2024-04-30', '2025-01-01', '2000-02-29', '1968-01-01'];

/** While `change` is set, every date is near that time, so that two dates of a case often share a repeated hour. */
export const focus = { change: undefined };

const weighted = (...pairs) => oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const sum = (...parts) => tuple(...parts).map((values) => values.reduce((a, b) => a + b));
const steps = (count, size) => integer({ min: -count, max: count }).map((n) => n * size);
const among = (texts) => constantFrom(...texts.map(Date.parse));
const nudge = constantFrom(0, 0, 0, 1, -1, 1234);

const anyTime = weighted(
  [2, sum(among(ENDS), steps(3, DAY), steps(12, HOUR), constantFrom(0, 0, 365 * DAY, -366 * DAY), nudge)],
  [1, integer({ min: Date.UTC(1950, 0), max: Date.UTC(2100, 0) })],
);
const daysAway = weighted(
  [1, constantFrom(0)],
  [1, constantFrom(1, -1, 7, -7, 14, 28, -29, 30, -30, 31, -31, 366, -366)],
);
const fromChange = sum(
  steps(5, 15 * MINUTE),
  daysAway.map((days) => days * DAY),
  nudge,
);

export const time = tuple(anyTime, fromChange).map(([any, offset]) =>
  focus.change ? Date.parse(focus.change) + offset : any,
);

export const validDate = time.map((value) => new Date(value));
export const date = weighted([14, validDate], [1, constantFrom(null, undefined, new Date(NaN))]);

/** Small enough that a date stays after 1914. Before that, zones have offsets with seconds, which each library rounds. */
export const amount = weighted(
  [6, constantFrom(0, 1, -1, 2, 7, 12, -12, 28)],
  [2, integer({ min: -25, max: 25 })],
  [4, constantFrom(0.5, -0.5, 1.5, -1.5, 2.5, 0.1, -0.9, 1.005, 1 / 3, -13.7)],
  [1, constantFrom(NaN, null, undefined)],
);

const iso = validDate.map((value) => value.toISOString());
const day = weighted(
  [6, iso.map((text) => text.slice(0, 10))],
  [
    2,
    tuple(
      constantFrom(2000, 2200, 2023, 2024, 2026, 2100),
      constantFrom('02-29', '02-30', '04-31', '11-31', '12-31'),
    ).map((parts) => parts.join('-')),
  ],
);
const clock = tuple(iso, constantFrom(16, 19, 21, 22, 23)).map(([text, end]) => text.slice(11, end));
const offset = constantFrom('', '', '', 'Z', 'Z', '+02:00', '-05:30', '+0200', '-0330', '+00:00');

/** Text that SQL must read, or know to be no date. */
export const usualText = weighted(
  [2, day],
  [6, sum(day, constantFrom('T', ' '), clock, offset)],
  [1, sum(day, constantFrom(' '), clock, constantFrom('+00', '-05'))],
  [1, sum(constantFrom('2024-03-10', '1999-12-31'), constantFrom('T02:30:59.123456', ' 23:59:59.000999'), offset)],
  [1, constantFrom('2024', '2024-03', '1969-12', '', 'soon', 'null')],
);

/** Text on which SQL may fail, as long as it gives no other answer. */
export const RARE_TEXTS = [
  [
    '20240305',
    '20240305T101500Z',
    '202403',
    '2024-W10',
    '2024-W10-2',
    '2024W102',
    '2024-065',
    '2024065',
    '+002024-03-05',
  ],
  ['10:30', '10:30:15Z', '10', '2030', '05-03', '20', '2024-', '2024-13', '2024-3-5', '2024-03-5', '2024-03T10:00'],
  ['2024-13-01', '2024-00-10', '2024-01-32', '2024-01-00', '0000-00-00', '0000-00-00 00:00:00', '0001-01-01T00:00:00Z'],
  [
    '0050-06-01 10:00:00Z',
    '2024/03/05',
    '03/05/2024',
    '05.03.2024',
    '05-03-2024',
    '2024.03.05',
    'March 5, 2024',
    'week 5',
  ],
  ['Tue, 05 Mar 2024 10:15:00 GMT', '1709633700000', '/Date(1709633700000)/', ' 2024-03-05', '2024-03-05\n', '-1'],
  [
    '',
    ' ',
    'T',
    'Z',
    'z',
    'T10',
    'T1015',
    'T10:15z',
    't10:15',
    '10:15',
    '  10:15',
    'T 10:15',
    'TT10:15',
    'T10:15 ',
    ' 10:15 ',
    'x',
  ]
    .concat([
      'T24:00',
      'T24:00:00Z',
      'T24:30',
      'T25:00',
      'T10:60',
      'T23:59:60',
      'T10:15:30,5',
      'T10:15:30.',
      'T10.5',
      'T1:05',
    ])
    .concat([
      'T10:15+02',
      'T10:15 +02:00',
      ' 10:15:00.000 +02:00',
      ' 10:15:00 +0200',
      ' 10:15 Z',
      'T10:15+2',
      'T10:15+15:00',
      '+02:00',
    ])
    .concat(['T10:15+02:00[Europe/Paris]', ' 10:15 UTC', ' 10:15 PM', ' 10:15:30.5 ', 'T10:15:30+02:00:00'])
    .flatMap((rest) => [`2024-03-05${rest}`, `2024-02-30${rest}`]),
].flat();

export const rareText = constantFrom(...RARE_TEXTS);

/** Formats made of a library's tokens, its quotes and punctuation. */
export const formatOf = (tokens) =>
  fc
    .array(
      tuple(
        constantFrom(...tokens, 'M', 'MM', 'H', 'HH', 'h', 'hh', 'm', 'mm', 's', 'ss', 'SSS'),
        constantFrom('-', ' ', ':', ', ', '.', '/', '0', 'é'),
      ),
      { minLength: 1, maxLength: 4 },
    )
    .map((parts) => parts.flat().join(''));

/** Any run of the characters that have a meaning in a format. */
export const oddFormat = fc.string({ unit: constantFrom(..."''[]\\\n-,THmMdDYyoa"), maxLength: 7 });

export { weighted };
