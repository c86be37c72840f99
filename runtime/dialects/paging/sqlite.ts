import { sqlite } from '../sqlite.js';
import { untypedParameter, bytesOfHex, finiteNumber, wholeNumber } from './common.js';
import type { Carrier, Paging } from './paging.js';

/** Any column can hold a value of any type, so each is printed as a literal, which tells its type. */
const literal: Carrier = {
  print: "case typeof(#) when 'null' then null when 'real' then printf('%!.19e', #) else quote(#) end",
  bind(printed) {
    if (/^'.*'$/s.test(printed)) return untypedParameter(printed.slice(1, -1).replaceAll("''", "'"));
    if (/^X'([\dA-F]{2})*'$/.test(printed)) return untypedParameter(bytesOfHex(printed.slice(2, -1)));
    return wholeNumber(sqlite, printed) ?? finiteNumber(printed);
  },
};

export const sqlitePaging: Paging = {
  isNullGreatest: false,
  placesNulls: true,
  searchesRows: true,
  // The hex of NULL is empty, and no literal is.
  hex: "coalesce('x' || nullif(hex(#), ''), '')",
  carrier: () => literal,
};
