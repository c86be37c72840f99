import { factsOf, hasFromDriver, scaleOf } from '../drizzle/internals.js';
import type { ColumnInfo, TableInfo } from '../tables/table.js';

/**
 * Drizzle 0.45 passes the rows of a `with` through JSON, which spells decimals and times otherwise than their columns do.
 * SQL computes with the column's own text, so an instance must have that too.
 */

type Row = Record<string, unknown>;

/** Text that is the column's own already stays as it is. */
function restorerOf({ column, storage: { type } }: ColumnInfo): ((text: string) => string) | undefined {
  if (type === 'dateText' || type === 'time') {
    const { precision = 0 } = factsOf(column);
    const padding = new RegExp(precision ? `(\\.\\d{${precision}})0{${6 - precision}}$` : '()\\.0{6}$');
    // JSON has a T, gives every offset its minutes, and on one server pads the seconds to six digits.
    return (text) => text.replace(/T([\d:.]+)(?:([+-]\d\d)(?::00$)?|$)/, ' $1$2').replace(padding, '$1');
  }
  const scale = type === 'decimalText' ? scaleOf(column) : 0;
  if (scale < 1 || scale === Infinity) return undefined;
  // It has been a number, which has no trailing zeros and may have an exponent.
  return (text) =>
    /e-/.test(text)
      ? Number(text).toFixed(scale)
      : text.replace(/^(-?\d+)\.?(\d*)$/, (_, whole, part: string) => `${whole}.${part.padEnd(scale, '0')}`);
}

/** MySQL's JSON has more digits of a FLOAT than the six that a select gives. */
const sixDigits = (value: unknown): unknown => (typeof value === 'number' ? +value.toPrecision(6) : value);

/** Wraps a function of a row so that it gets each column's own text. For a table with no such column it is the same function. */
export function withOwnText(info: TableInfo, use: (row: Row) => Row): (row: Row) => Row {
  return [...info.columns.values()].reduce((next, column) => {
    const { key } = column;
    const restore = restorerOf(column);
    const isRounded = factsOf(column.column).sqlType === info.dialect.columns.rounded && !hasFromDriver(column.column);
    if (!restore && !isRounded) return next;
    return (row) => {
      const given = row?.[key];
      const own = !restore ? sixDigits(given) : typeof given === 'string' ? restore(given) : given;
      return next(own === given ? row : { ...row, [key]: own });
    };
  }, use);
}
