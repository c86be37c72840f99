import type { Storage } from '../tables/column-types.js';
import type { Target } from '../dialects/dialect.js';
import type { Decoder } from '../drizzle-internals.js';
import { COLLATES, type Kind } from '../format.js';
import { DOUBLE, FRACTION, INTEGER, mayBe, NAN, NULLISH, type Shape } from '../shape.js';
import { finite } from './bind.js';
import { fill, type Fragment, has, q, type SqlValue, valueOf } from './fragment.js';
import { withStepsWritten } from './steps.js';

/** A value as Drizzle gets it. `collate` is off for the authors of hand-written SQL, who expect the usual collation. */
export function publicForm({ dialect, dates }: Target, value: SqlValue, collate: boolean): Fragment {
  if (value.written) return value.written.fragment;
  if (value.origin) return value.origin.typed ?? value.origin.stored;
  const kept = dates && value.asStored?.(dates);
  if (kept) return kept;
  let pattern: string | undefined;
  if (value.kind === 'date') pattern = dates?.store;
  else if (value.kind === 'bigint' && collate) pattern = dialect.results.bigint;
  else if (value.kind === 'string' && collate)
    pattern = dialect.strings.inheritCollation ? dialect.strings.byCodePoint : undefined;
  else if (value.kind === 'string' && has(value, COLLATES)) pattern = dialect.strings.uncollated;
  // A driver may write a parameter into the text, and a bare 1 in ORDER BY is a column's position.
  else if (value.kind === 'boolean' && value.source) pattern = 'coalesce(#, null)';
  const form = fill(pattern, withStepsWritten(value.guard?.(value) ?? value));
  const [first] = form.parts;
  return typeof first === 'string' && first.startsWith('(') ? form : q`(${form})`;
}

/** Takes SQL that we did not derive to be of the given kind. It is in parentheses already. */
export function foreignValue({ dialect, dates }: Target, fragment: Fragment, kind: Kind, shape: Shape): SqlValue {
  const { casts } = dialect.parameters;
  const patterns: Partial<Record<Kind, string>> = { number: casts.double, string: casts.string, date: dates?.read };
  const numeric =
    kind === 'number' ? DOUBLE | FRACTION | (mayBe(shape, NULLISH) ? 0 : NAN) : kind === 'date' ? INTEGER : 0;
  return valueOf(fill(patterns[kind], fragment), kind, shape | numeric);
}

function decodeDate(value: unknown, dates: Storage | undefined): unknown {
  if (value instanceof Date) return value;
  if (typeof value !== 'string' || finite(value) !== null) {
    // A number is milliseconds, or seconds if the table's dates need converting, as SQLite's timestamp mode does.
    return new Date(Math.round(Number(value) * (dates?.read ? 1000 : 1)));
  }
  const [, year, month, day, time = '00:00:00', sign, hours, minutes = 0, seconds = 0] =
    /^(\d+)-(\d+)-(\d+)(?:[ T]([\d:.]+))?(?:([+-])(\d\d)(?::(\d\d))?(?::(\d\d))?)?/.exec(value) ?? [];
  const offset = sign ? (+hours * 3600 + +minutes * 60 + +seconds) * (sign === '-' ? -1000 : 1000) : 0;
  const date = new Date(`1970-01-01T${time}Z`);
  return new Date(date.setUTCFullYear(value.endsWith('BC') ? 1 - +year : +year, +month - 1, +day) - offset);
}

/** From what a driver returns to the declared type. Decoding a decoded value changes nothing. */
export function decoderOf(kind: Kind, dates: Storage | undefined): Decoder {
  const decoders: Record<Kind, (value: unknown) => unknown> = {
    number: finite,
    bigint: (value) => BigInt(value as string),
    string: String,
    boolean: (value) => value === 't' || value === 'true' || Boolean(Number(value)),
    date: (value) => decodeDate(value, dates),
    other: (value) => value,
  };
  return { mapFromDriverValue: decoders[kind] };
}
