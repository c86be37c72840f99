import { type Decoder, ownDecoderOf } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import type { Kind } from '../format.js';
import { rulesOf, servesAs } from '../kinds.js';
import { except, NULL, only } from '../shape.js';
import type { SqlValue } from '../sql/fragment.js';
import { foreignValue } from '../sql/public-form.js';
import type { ColumnInfo, TableInfo } from '../tables/table.js';

/** One value of each kind, in the forms that drivers give it. */
const SAMPLES: Readonly<Partial<Record<Kind, readonly unknown[]>>> = {
  number: ['-1234.5678'],
  bigint: ['-1234'],
  string: [' aB,1 '],
  boolean: [1, true, 't'],
  date: [86_400, '1970-01-02'],
};

/** Whether a decoder makes of a sample what ours does. It was written for one driver, so one form is enough. */
const keepsValue = ({ dates }: TableInfo, decoder: Decoder, kind: Kind): boolean | undefined =>
  SAMPLES[kind]?.some((sample) => {
    try {
      return `${decoder.mapFromDriverValue(sample)}` === `${rulesOf(kind).decode(sample, dates)}`;
    } catch {
      return false;
    }
  });

/**
 * A view may have an outer join or computed fields, so its columns are what the types say. `isUndecoded` is set if the
 * builder applies the field's `.mapWith()` function itself.
 */
export function viewField(
  info: TableInfo,
  { key, column }: ColumnInfo,
  value: SqlValue,
  isUndecoded: boolean,
): SqlValue {
  const asTyped: SqlValue['asTyped'] = (kind, shape) => {
    if (servesAs(value.kind, kind)) return { ...value, shape: except(value.shape, NULL) | only(shape, NULL) };
    const decoder = ownDecoderOf(column);
    if (decoder && !isUndecoded && !keepsValue(info, decoder, kind))
      fail(
        `The view's field '${key}' has a mapWith() that changes its value, which SQL cannot follow. Do that in a hybrid.`,
      );
    // A computed field can be null, whatever its type says.
    return foreignValue(info, value, kind, NULL);
  };
  return { ...value, asTyped };
}
