import type { Storage } from '../tables/column-types.js';
import type { Target } from '../dialects/dialect.js';
import type { Decoder } from '../drizzle/internals.js';
import { type Kind } from '../format.js';
import { rulesOf } from '../kinds.js';
import { type Shape } from '../shape.js';
import { fill, type Fragment, q, type SqlValue, valueOf } from './fragment.js';
import { withStepsExpanded } from './steps.js';

/** A value as Drizzle gets it. `collate` is off for the authors of hand-written SQL, who expect the usual collation. */
export function publicForm(target: Target, value: SqlValue, collate: boolean): Fragment {
  if (value.exposed) return value.exposed.fragment;
  if (value.origin) return value.origin.typed ?? value.origin.stored;
  const kept = target.dates && value.asStored?.(target.dates);
  if (kept) return kept;
  const pattern = rulesOf(value.kind).toPublic(target, value, collate);
  const form = fill(pattern, withStepsExpanded(value.guard?.(value) ?? value));
  const [first] = form.parts;
  return typeof first === 'string' && first.startsWith('(') ? form : q`(${form})`;
}

/** Takes SQL that we did not derive to be of the given kind. It is in parentheses already. */
export function foreignValue(target: Target, fragment: Fragment, kind: Kind, shape: Shape): SqlValue {
  const { fromForeign, foreignShape } = rulesOf(kind);
  return valueOf(fill(fromForeign(target), fragment), kind, shape | foreignShape(shape));
}

/** From what a driver returns to the declared type. Decoding a decoded value changes nothing. */
export function decoderOf(kind: Kind, dates: Storage | undefined): Decoder {
  const { decode } = rulesOf(kind);
  return { mapFromDriverValue: (value) => decode(value, dates) };
}
