import { fill, type Fragment } from '../../sql/fragment.js';
import { postgres } from '../postgres.js';
import { untypedParameter, bytesOfHex, matching, wholeNumber } from './common.js';
import type { Carrier, KeyType, Paging } from './paging.js';

const print = '#::text';

const NUMBER = /^(-?\d{1,1000}(\.\d{1,1000})?(e[+-]\d{1,3})?|NaN|-?Infinity)$/;

const MOMENT =
  /^(?!0000)(\d{4,5})-(\d\d)-(\d\d)( ([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,6})?([+-](0\d|1[0-5])(:[0-5]\d){0,2})?)?( BC)?$/;

function moment(printed: string): Fragment | undefined {
  const [, year, month, day] = MOMENT.exec(printed) ?? [];
  const date = new Date(0);
  date.setUTCFullYear(printed.endsWith('BC') ? 1 - +year : +year, +month - 1, +day);
  return date.getUTCMonth() === +month - 1 || /^-?infinity$/.test(printed) ? untypedParameter(printed) : undefined;
}

function double(bits: string): Fragment | undefined {
  if (!/^[\da-f]{16}$/.test(bits)) return undefined;
  return fill('#::float8', untypedParameter(String(new DataView(bytesOfHex(bits).buffer).getFloat64(0))));
}

const anyText: Carrier = { print, bind: matching(/^[^\0]*$/) };

// Where `extra_float_digits` is 0, as on Supabase, the text of a double has only 15 digits. So none is cast to text.
const CARRIERS: Readonly<Record<KeyType, Carrier>> = {
  integer: { print, bind: (printed) => wholeNumber(postgres, printed) },
  double: { print: "encode(float8send(#::float8), 'hex')", bind: double },
  decimal: { print, bind: matching(NUMBER, '#::numeric') },
  number: {
    print:
      "case when pg_typeof(#)::text in ('real', 'double precision') then ltrim(to_char(#::float8, '9.9999999999999999EEEE')) else #::text end",
    bind: matching(NUMBER, '#::numeric'),
  },
  boolean: { print, bind: matching(/^(true|false)$/, '#::text::boolean') },
  moment: { print, bind: moment },
  uuid: { print, bind: matching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/) },
  bytes: { print: "encode(#, 'hex')", bind: matching(/^([\da-f]{2})*$/, "decode(#, 'hex')") },
  enum: anyText,
  other: anyText,
};

export const postgresPaging: Paging = {
  isNullGreatest: true,
  placesNulls: true,
  searchesRows: true,
  hex: "coalesce('x' || encode(convert_to(#, 'UTF8'), 'hex'), '')",
  carrier: (type) => CARRIERS[type],
};
