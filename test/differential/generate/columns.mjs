// The table that bodies are written over: every kind of column of each dialect, with its type in the grammar.
import fc from 'fast-check';
import { borderColumns } from './borders.mjs';
import * as values from './values.mjs';

const { between, nullable } = values;
const moods = JSON.stringify(values.moods);

const required = (type, builder, arbitrary) => ({ type, builder: `${builder}.notNull()`, values: arbitrary });
const optional = (type, builder, arbitrary) => ({ type: `${type}_`, builder, values: nullable(arbitrary) });

/** The columns that every dialect has. Relations and setters use these. */
const shared = (kinds) => ({
  i: required('int', kinds.int, values.int32),
  j: optional('int', kinds.int, values.int32),
  k: required('small', kinds.small, values.small),
  wide: required('int', kinds.wide, values.int53),
  x: required('num', kinds.double, values.double),
  y: optional('num', kinds.double, values.double),
  s: required('str', kinds.text, values.text),
  u: required('str', kinds.varchar, values.text),
  t: optional('str', kinds.varchar, values.text),
  flag: required('bool', kinds.boolean, fc.boolean()),
  maybe: optional('bool', kinds.boolean, fc.boolean()),
  mood: required('mood', kinds.mood, values.mood),
  lastMood: optional('mood', kinds.mood, values.mood),
  at: required('date', kinds.date, values.date),
  until: optional('date', kinds.date, values.date),
  doc: required('doc', `${kinds.json}.$type<Doc>()`, values.document),
});

export const columns = {
  pg: {
    ...shared({
      int: 'c.integer()',
      small: 'c.smallint()',
      wide: "c.bigint({ mode: 'number' })",
      double: 'c.doublePrecision()',
      text: 'c.text()',
      varchar: 'c.varchar({ length: 150 })',
      boolean: 'c.boolean()',
      mood: 'moodEnum()',
      date: 'c.timestamp({ precision: 3 })',
      json: 'c.jsonb()',
    }),
    short: required('int', 'c.smallint()', between(-32768, 32767)),
    serial: required('int', 'c.serial()', values.int32),
    big: required('big', "c.bigint({ mode: 'bigint' })", values.bigint),
    decimalBig: optional('big', "c.numeric({ mode: 'bigint' })", values.bigint),
    float: optional('num', 'c.real()', values.float),
    decimal: required('num', "c.numeric({ precision: 12, scale: 2, mode: 'number' })", values.cents),
    decimalText: required('numeral', 'c.numeric({ precision: 12, scale: 2 })', values.cents.map(String)),
    fixed: optional('str', 'c.char({ length: 5 })', values.shortText),
    uid: required('str', 'c.uuid()', values.uuid),
    micro: required('date', 'c.timestamp()', values.microseconds()),
    zoned: optional('date', 'c.timestamp({ withTimezone: true })', values.microseconds('+00')),
    day: optional('date', "c.date({ mode: 'date' })", values.day),
    dayText: required('str', 'c.date()', values.dayText),
    atText: optional('str', "c.timestamp({ mode: 'string' })", values.microseconds()),
    timeText: optional('str', 'c.time()', values.timeText),
    draft: optional('doc', 'c.json().$type<Doc>()', values.document),
    tags: required('strs', 'c.text().array()', fc.array(values.text, { maxLength: 3 })),
    counts: optional('nums', 'c.integer().array()', fc.array(values.int32, { maxLength: 3 })),
  },
  mysql: {
    ...shared({
      int: 'c.int()',
      small: 'c.tinyint()',
      wide: "c.bigint({ mode: 'number' })",
      double: 'c.double()',
      text: 'c.text()',
      varchar: 'c.varchar({ length: 150 })',
      boolean: 'c.boolean()',
      mood: `c.mysqlEnum(${moods})`,
      date: 'c.datetime({ fsp: 3 })',
      json: 'c.json()',
    }),
    short: required('int', 'c.smallint()', between(-32768, 32767)),
    medium: optional('int', 'c.mediumint()', between(-(2 ** 23), 2 ** 23 - 1)),
    unsigned: required('int', 'c.int({ unsigned: true })', between(0, 2 ** 32 - 1)),
    year: optional('int', 'c.year()', fc.constantFrom(1901, 1970, 2000, 2001, 2010, 2155)),
    big: required('big', "c.bigint({ mode: 'bigint' })", values.bigint),
    unsignedBig: optional('big', "c.bigint({ mode: 'bigint', unsigned: true })", fc.constantFrom(0n, 1n, 2n ** 63n)),
    decimalBig: optional('big', "c.decimal({ precision: 30, mode: 'bigint' })", values.bigint),
    float: optional('num', 'c.float()', values.float),
    real: optional('num', 'c.real()', values.double),
    decimal: required('num', "c.decimal({ precision: 12, scale: 2, mode: 'number' })", values.cents),
    decimalText: required('numeral', 'c.decimal({ precision: 12, scale: 2 })', values.cents.map(String)),
    fixed: optional('str', 'c.char({ length: 5 })', values.shortText),
    micro: required('date', 'c.datetime({ fsp: 6 })', values.microseconds()),
    stamp: optional('date', 'c.timestamp({ fsp: 3 })', values.unixDate),
    day: optional('date', 'c.date()', values.day),
    dayText: required('str', "c.date({ mode: 'string' })", values.dayText),
    atText: optional('str', "c.datetime({ mode: 'string', fsp: 3 })", values.dateText(values.date)),
    timeText: optional('str', 'c.time()', values.timeText),
    draft: optional('doc', 'c.json().$type<Doc>()', values.document),
  },
  sqlite: {
    ...shared({
      int: 'c.integer()',
      small: 'c.integer()',
      wide: 'c.integer()',
      double: 'c.real()',
      text: 'c.text()',
      varchar: 'c.text({ length: 150 })',
      boolean: "c.integer({ mode: 'boolean' })",
      mood: `c.text({ enum: ${moods} })`,
      date: "c.integer({ mode: 'timestamp_ms' })",
      json: "c.text({ mode: 'json' })",
    }),
    big: required('big', "c.numeric({ mode: 'bigint' })", values.int53.map(BigInt)),
    decimal: required('num', "c.numeric({ mode: 'number' })", values.cents),
    seconds: optional('date', "c.integer({ mode: 'timestamp' })", values.date),
    draft: optional('doc', "c.text({ mode: 'json' }).$type<Doc>()", values.document),
  },
};

export const columnsOf = (dialect, hasBorders) => ({ ...columns[dialect], ...(hasBorders && borderColumns[dialect]) });

/** The columns that a stored hybrid can have, by its type. No body reads them. */
export const keptColumns = { num: 'keptNumber', str: 'keptText', bool: 'keptFlag', date: 'keptDate' };

/** Rows that point at each other through `ownerId`. Most have no children, and a few have many. */
export function rowsOf(dialect, count, hasBorders) {
  const row = fc.record({
    ownerId: nullable(fc.integer({ min: 1, max: Math.ceil(count / 2) })),
    ...Object.fromEntries(Object.entries(columnsOf(dialect, hasBorders)).map(([key, column]) => [key, column.values])),
  });
  return fc
    .array(fc.noBias(row), { minLength: count, maxLength: count })
    .map((rows) => rows.map((fields, index) => ({ id: index + 1, ...fields })));
}
