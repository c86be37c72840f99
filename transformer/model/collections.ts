import type { Context } from './context.js';
import type { Declared } from './declared.js';
import { mapTypesOf } from './functions.js';

/** Whether an object is looked into by keys that its type does not list: a `Map`, or one with an index signature. */
export const isTableType = (context: Context, declared: Declared): boolean =>
  declared.kind === 'object' &&
  !!(mapTypesOf(context, declared) ?? declared.type.getStringIndexType() ?? declared.type.getNumberIndexType());

export const isClassType = ({ ts }: Context, { type }: Declared): boolean =>
  (type.isUnion() || type.isIntersection() ? type.types : [type]).some((part) =>
    part.getSymbol()?.declarations?.some(ts.isClassLike),
  );
