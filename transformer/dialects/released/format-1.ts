import { WHITE_SPACE } from '../../ir/pattern.js';
import { longLookupTable } from '../../lower/outer/outer-values.js';
import { handedOnJson } from '../../lower/rows/fields.js';
import { shiftedWall } from '../calendar.js';
import { jsonBoolean, MYSQL_REGEX, runAtEnd, trimming } from '../mysql.js';
import { includesPresent } from '../postgres-json.js';
import { printPattern, printSet } from '../regex.js';
import { sql } from '../template.js';
import { type Generation, inPlaceOf } from './generation.js';

const SPACES = `${printSet(WHITE_SPACE, MYSQL_REGEX)}+`;

/** The rules of format 1 that format 2 changed. */
export const format1: Generation = {
  functions: {},
  operations: {
    mysql: { trim: trimming(`^${SPACES}|${SPACES}\\z`), trimEnd: trimming(`${SPACES}\\z`) },
    sqlite: { power: 'power({0}, {1})', log10: 'log10({0})', nearWhole: 'floor({0})' },
  },
  rules: [
    // A constant table is written into the SQL, however long it is.
    inPlaceOf(longLookupTable, (table) => table),
    // A JSON column that another hybrid returns is one opaque value.
    inPlaceOf(handedOnJson, (_cx, read) => read),
    // A date is shifted as milliseconds.
    inPlaceOf(shiftedWall, () => undefined),
    // PostgreSQL
    inPlaceOf(
      includesPresent,
      (array, item) => sql`coalesce(${array} @> nullif(jsonb_build_array(${item}), '[null]'), false)`,
    ),
    // MySQL
    inPlaceOf(runAtEnd, (run) => `${printPattern(run, MYSQL_REGEX)}\\z`),
    inPlaceOf(
      jsonBoolean,
      (json) => sql`(case when json_type(${json}) <> 'NULL' then json_unquote(${json}) = 'true' end)`,
    ),
  ],
};
