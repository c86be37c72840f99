// How each function and method is called. A case is what it is given, and then a function of the library and of those.
// It must give a plain value. A case whose name ends in `?` may be refused or fail loudly; any other must answer.
import fc from 'fast-check';
import { amount, date, formatOf, oddFormat, rareText, time, usualText, validDate, weighted } from './values.mjs';

const { boolean, constantFrom, integer, record, tuple } = fc;

const each = (names, make) => Object.fromEntries(names.split(/\s+/).map((name) => [name, make(name)]));
const optional = (arbitrary) => weighted([1, constantFrom(undefined)], [3, arbitrary]);
const some = (names, value) =>
  record(
    each(names, () => value),
    { requiredKeys: [] },
  );

/** Anything that stands for a date. */
const dateLike = weighted([12, date], [1, time], [1, usualText]);

/** The tests stop the clock at `now`, and these are around it. */
const offsetFromNow = weighted(
  [3, integer({ min: -60, max: 60 }).map((hours) => hours * 3_600_000)],
  [1, integer({ min: -4e10, max: 4e10 })],
);
const aroundNow = (offset) => (offset === null ? null : new Date(Date.now() + offset));
const nearNow = weighted([12, offsetFromNow], [1, constantFrom(null, NaN)]);

// date-fns

const calls = (names, ...args) => each(names, (name) => [...args, (fns, ...values) => fns[name](...values)]);
const all = (prefixes, units) => prefixes.flatMap((prefix) => units.split(' ').map((unit) => prefix + unit)).join(' ');
const weekOptions = optional(record({ weekStartsOn: optional(integer({ min: 0, max: 6 })) }));

const dateFns = {
  ...calls('toDate isValid isWeekend', dateLike),
  ...calls(all(['get'], 'Time UnixTime Year Quarter Month Date Day DaysInMonth Hours Minutes Seconds'), dateLike),
  ...calls(all(['startOf', 'endOf'], 'Minute Hour Day Month Quarter Year'), dateLike),
  ...calls('startOfToday endOfToday'),
  ...calls('startOfWeek endOfWeek', dateLike, weekOptions),
  ...calls(
    all(['add', 'sub'], 'Milliseconds Seconds Minutes Hours Days Weeks Months Quarters Years'),
    dateLike,
    amount,
  ),
  ...calls('add sub', dateLike, some('years months weeks days hours minutes seconds', amount)),
  ...calls('isBefore isAfter isEqual compareAsc compareDesc isSameDay isSameMonth isSameYear', dateLike, dateLike),
  ...calls(all(['differenceIn'], 'Milliseconds Seconds Minutes Hours Days Weeks Months Years'), dateLike, dateLike),
  ...calls(all(['differenceInCalendar'], 'Days Months Years'), dateLike, dateLike),
  ...calls('isWithinInterval', dateLike, record({ start: dateLike, end: dateLike })),
  ...each('isPast isFuture isToday isTomorrow isYesterday isThisMonth isThisYear', (name) => [
    nearNow,
    (fns, offset) => fns[name](aroundNow(offset)),
  ]),
  ...calls('fromUnixTime', weighted([1, amount], [1, time.map((value) => value / 1000)])),
  ...calls('parseISO', weighted([14, usualText], [1, constantFrom(null, undefined)])),
  ...calls('format lightFormat', dateLike, formatOf(['yyyy', 'yy', 'd', 'dd', "'at'", "''", "'o''clock'"])),
  'parseISO?': [rareText, (fns, text) => fns.parseISO(text)],
  'toDate?': [rareText, (fns, text) => fns.toDate(text)],
  'format?': [validDate, oddFormat, (fns, ...args) => fns.format(...args)],
  'lightFormat?': [validDate, oddFormat, (fns, ...args) => fns.lightFormat(...args)],
};

// dayjs and moment

const UNITS = 'millisecond second minute hour day week month year'.split(' ');
const unit = constantFrom(...UNITS, ...UNITS.map((name) => `${name}s`), ...'ms s m h d w M y'.split(' '));

/** A date and the way to wrap it: `create`, `utc`, or not at all. */
const wrapped = tuple(constantFrom('create', 'create', 'utc'), dateLike);
const argument = tuple(constantFrom('create', 'utc', 'plain'), dateLike);
const wrap = (library, [way, value]) => (way === 'plain' ? value : library[way](value));
const state = (object) => [object.valueOf(), object.hour()];

function wrapperCases(owner) {
  const method = (names, make) => Object.fromEntries(names.split(' ').map((name) => [`${owner}.${name}`, make(name)]));
  return {
    ...each('create utc', (name) => [argument, (library, value) => state(library[name](wrap(library, value)))]),
    'create?': [rareText, (library, text) => library.create(text).valueOf()],
    'create, an early year?': [constantFrom('0050-06-01'), (library, text) => library.create(text).year()],
    'utc?': [rareText, (library, text) => library.utc(text).valueOf()],
    unix: [weighted([1, amount], [1, time.map((value) => value / 1000)]), (library, n) => state(library.unix(n))],
    ...method('isValid year month date day hour minute second daysInMonth toDate toISOString valueOf unix', (name) => [
      wrapped,
      (library, self) => wrap(library, self)[name](),
    ]),
    ...method('utc local clone', (name) => [wrapped, (library, self) => state(wrap(library, self)[name]())]),
    ...method('add subtract', (name) => [
      wrapped,
      weighted([8, amount], [1, amount.map(String)]),
      optional(unit),
      (library, self, ...args) => state(wrap(library, self)[name](...args)),
    ]),
    ...method('startOf endOf', (name) => [wrapped, unit, (library, self, of) => state(wrap(library, self)[name](of))]),
    ...method('diff isBefore isAfter isSame isSameOrBefore isSameOrAfter', (name) => [
      wrapped,
      argument,
      optional(unit),
      (library, self, other, of) => wrap(library, self)[name](wrap(library, other), of),
    ]),
    [`${owner}.diff, exactly`]: [
      wrapped,
      argument,
      constantFrom(...UNITS.slice(0, 6)),
      (library, self, other, of) => wrap(library, self).diff(wrap(library, other), of, true),
    ],
    ...each(`${owner}.format ${owner}.format?`, (name) => [
      wrapped,
      name.endsWith('?') ? oddFormat : formatOf(['YYYY', 'YY', 'D', 'DD', 'T', '[at]', "'", '\\HH']),
      (library, self, format) => wrap(library, self).format(format),
    ]),
  };
}

const dayjs = {
  ...wrapperCases('Dayjs'),
  'Dayjs.isToday': [
    constantFrom('create', 'utc'),
    nearNow,
    (library, way, offset) => library[way](aroundNow(offset)).isToday(),
  ],
};

const usualDuration = constantFrom('01:30:00', '00:00:59', '23:15', '99:99:99', '90', '-1.5', '', 'soon');
const RARE_DURATIONS = [
  '1:30',
  '-01:30',
  '01:30:00.250',
  '2.01:30:00',
  '2 01:30',
  'P1M2DT3H',
  '-P1W',
  'PT0.5S',
  '100:00:00',
  '3 days',
];
const rareDuration = constantFrom(...RARE_DURATIONS);

const moment = {
  ...wrapperCases('Moment'),
  'Moment.isBetween': [
    wrapped,
    argument,
    argument,
    optional(unit),
    optional(constantFrom('()', '[]', '(]', '[)', null)),
    (library, self, from, to, ...rest) =>
      wrap(library, self).isBetween(wrap(library, from), wrap(library, to), ...rest),
  ],
  ...Object.fromEntries(
    ['add', 'subtract'].flatMap((name) =>
      Object.entries({ '': usualDuration, '?': rareDuration }).map(([mark, text]) => [
        `Moment.${name}, text${mark}`,
        [wrapped, text, optional(unit), (library, self, ...args) => state(wrap(library, self)[name](...args))],
      ]),
    ),
  ),
  duration: [amount, (library, length) => library.duration(length).asSeconds()],
  'duration?': [rareDuration, (library, text) => library.duration(text).asHours()],
  ...each(all(['Duration.as'], 'Milliseconds Seconds Minutes Hours Days'), (name) => [
    weighted([1, amount], [2, time], [1, usualDuration]),
    (library, length) => library.duration(length)[name.split('.')[1]](),
  ]),
};

// luxon

const zone = constantFrom(undefined, undefined, { zone: 'utc' });
const dateTime = tuple(date, zone, weighted([9, constantFrom(0)], [1, constantFrom(0.25, -0.5)]));
const make = ({ DateTime }, [value, options, fraction]) =>
  fraction && value ? DateTime.fromMillis(+value + fraction, options) : DateTime.fromJSDate(value, options);
const shown = (value) => [value.toMillis(), value.hour];
const member = (object, name) => (typeof object[name] === 'function' ? object[name]() : object[name]);
const members = (owner, names, makeCase) =>
  Object.fromEntries(names.split(' ').map((name) => [`${owner}.${name}`, makeCase(name)]));

const luxonUnit = constantFrom(...UNITS, ...UNITS.map((name) => `${name}s`));
const spanUnit = constantFrom(...'milliseconds seconds minutes hours days months years'.split(' '));
const amounts = weighted(
  [3, tuple(luxonUnit, amount).map((entry) => Object.fromEntries([entry]))],
  [2, some(UNITS.map((name) => `${name}s`).join(' '), amount)],
  [1, amount.map(Number)],
);
const diff = (luxon, a, b, of) => make(luxon, a).diff(make(luxon, b), of);

const luxon = {
  'DateTime.fromJSDate': [dateLike, zone, ({ DateTime }, ...args) => shown(DateTime.fromJSDate(...args))],
  'DateTime.fromISO': [
    weighted([14, usualText], [1, constantFrom(null)]),
    zone,
    ({ DateTime }, ...args) => shown(DateTime.fromISO(...args)),
  ],
  'DateTime.fromISO?': [rareText, zone, ({ DateTime }, ...args) => shown(DateTime.fromISO(...args))],
  ...members('DateTime', 'fromMillis fromSeconds', (name) => [
    weighted([1, amount], [1, time.map((value) => value / 1000)]),
    zone,
    ({ DateTime }, ...args) => DateTime[name](...args).toMillis(),
  ]),
  ...members('DateTime', 'now local utc', (name) => [({ DateTime }) => shown(DateTime[name]())]),
  ...members(
    'DateTime',
    'isValid year month day weekday hour minute second daysInMonth toISODate toJSDate toMillis toSeconds valueOf',
    (name) => [dateTime, (library, self) => member(make(library, self), name)],
  ),
  'DateTime.toUTC': [dateTime, (library, self) => shown(make(library, self).toUTC())],
  ...members('DateTime', 'plus minus', (name) => [
    dateTime,
    amounts,
    (library, self, by) => shown(make(library, self)[name](by)),
  ]),
  ...members('DateTime', 'startOf endOf', (name) => [
    dateTime,
    luxonUnit,
    (library, self, of) => shown(make(library, self)[name](of)),
  ]),
  'DateTime.hasSame': [
    dateTime,
    dateTime,
    luxonUnit,
    (library, a, b, of) => make(library, a).hasSame(make(library, b), of),
  ],
  'DateTime.diff': [dateTime, dateTime, spanUnit, (library, a, b, of) => diff(library, a, b, of)[of]],
  'DateTime.diffNow': [dateTime, spanUnit, (library, self, of) => make(library, self).diffNow(of)[of]],
  ...members('DateTime', 'toFormat toFormat?', (name) => [
    dateTime,
    name.endsWith('?') ? oddFormat : formatOf(['yyyy', 'yy', 'd', 'dd', 'LL', "'at'", "'o''clock'"]),
    (library, self, format) => make(library, self).toFormat(format),
  ]),
  ...members('Span', 'years months days hours minutes seconds milliseconds', (name) => [
    dateTime,
    dateTime,
    optional(spanUnit),
    (...args) => diff(...args)[name],
  ]),
  'Span.toMillis': [dateTime, dateTime, (...args) => diff(...args).toMillis()],
  'Span.as': [dateTime, dateTime, spanUnit, (library, a, b, of) => diff(library, a, b, of).as(of)],
  'Span.as, from milliseconds': [
    dateTime,
    dateTime,
    constantFrom(...UNITS.slice(0, 6)),
    (library, a, b, of) => diff(library, a, b).as(of),
  ],
};

// lodash

const number = weighted(
  [3, amount],
  [3, tuple(integer({ min: -1e9, max: 1e9 }), constantFrom(10, 1000, 1e5, 7, 1e12)).map(([n, by]) => n / by)],
);
const text = constantFrom('', 'a', 'B', 'ab', '10', '9', null);
const listOf = (item) => weighted([12, fc.array(item, { maxLength: 4 })], [1, constantFrom(null, undefined)]);
const anything = fc.oneof(
  number,
  text,
  boolean(),
  date,
  listOf(number),
  constantFrom({}, { a: undefined }, { length: 0 }, 0n, new Set(), new Set([0]), new Map([[1, 2]])),
);
const rowsOf = (value) => listOf(weighted([9, record({ id: fc.nat(), value })], [1, constantFrom(null)]));
const picker = constantFrom(
  'value',
  'missing',
  (row) => row?.value,
  (row, index) => index ?? row?.value,
);
const ordered = (make) => fc.oneof(make(number), make(text), make(optional(validDate)));

const lodash = {
  ...calls('isNil isNull isUndefined isString isNumber isEmpty', anything),
  ...calls('defaultTo', anything, anything),
  ...calls('clamp', number, optional(number), optional(number)),
  ...calls('round floor ceil', number, constantFrom(undefined, null, 0, 1, 2, 3, 6, 1.5)),
  ...calls('sum mean', listOf(number)),
  'sum, of text': [listOf(constantFrom('1.5', '20', '')), (_, list) => _.sum(list)],
  ...calls('sumBy meanBy', rowsOf(number), picker),
  ...calls('max min', ordered(listOf)),
  ...calls('maxBy minBy', ordered(rowsOf), picker),
  ...calls(
    'map',
    rowsOf(number),
    fc.oneof(
      picker,
      constantFrom((_row, index, list) => [index, list.length]),
    ),
  ),
  ...calls('uniq compact head first last', listOf(fc.oneof(number, text))),
};

export const cases = { 'date-fns': dateFns, dayjs, moment, luxon, lodash };
