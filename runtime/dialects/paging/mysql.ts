import type { Fragment } from '../../sql/fragment.js';
import { mysql } from '../mysql.js';
import { untypedParameter, finiteNumber, matching, wholeNumber } from './common.js';
import type { Carrier, KeyType, Paging } from './paging.js';

const print = '#';

const integer: Carrier = { print, bind: (printed) => wholeNumber(mysql, printed) };

// Beside a bare parameter, which is text, a decimal would be compared as a double.
const fraction = matching(/^-?\d{1,35}\.\d{1,30}$/, 'cast(# as decimal(65, 30))');
const decimal: Carrier = { print, bind: (printed) => integer.bind(printed) ?? fraction(printed) };

// The text of a FLOAT is rounded, and that of a DOUBLE is not.
const double: Carrier = {
  print: 'cast(# as double)',
  bind: (printed) => finiteNumber(printed, 'cast(# as double)'),
};

const anyText: Carrier = { print, bind: untypedParameter };

const MOMENT = /^(\d{4})-(0\d|1[0-2])-(\d\d)( ([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,6})?)?$/;

/** MySQL fails a query that compares a date with a day that its month lacks. */
function moment(printed: string): Fragment | undefined {
  const [, year, month, day] = MOMENT.exec(printed) ?? [];
  return +day <= new Date(Date.UTC(+year, +month, 0)).getUTCDate() ? untypedParameter(printed) : undefined;
}

const CARRIERS: Readonly<Record<KeyType, Carrier>> = {
  integer,
  double,
  decimal,
  number: { print, bind: (printed) => decimal.bind(printed) ?? double.bind(printed) },
  boolean: integer,
  moment: { print, bind: moment },
  uuid: anyText,
  bytes: { print: 'hex(#)', bind: matching(/^([\dA-F]{2})*$/, 'unhex(#)') },
  // It sorts by the position of its label, but compares as text.
  enum: { ...integer, compared: '(# + 0)' },
  other: anyText,
};

export const mysqlPaging: Paging = {
  isNullGreatest: false,
  placesNulls: false,
  searchesRows: false,
  hex: "coalesce(concat('x', hex(convert(# using utf8mb4))), '')",
  carrier: (type) => CARRIERS[type],
};
