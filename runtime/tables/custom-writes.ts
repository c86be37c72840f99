import type { Column } from 'drizzle-orm';
import { customFactsOf } from '../drizzle/custom-types.js';
import { fail } from '../errors.js';
import type { SqlValue } from '../sql/fragment.js';

const SAMPLES: Readonly<Record<string, unknown>> = { number: 12.25, bigint: 12n, string: ' aB', boolean: true };

/** Whether a `toDriver` only changes a value's JavaScript type, as `String` does to a number. */
function keepsValue(toDriver: unknown, { kind, origin }: SqlValue): boolean {
  if (kind === 'other') {
    const source = origin && customFactsOf(origin.column);
    return !source || source.toDriver === toDriver;
  }
  try {
    const [sample, result] = [SAMPLES[kind], (toDriver as (value: unknown) => unknown)(SAMPLES[kind])];
    return sample !== undefined && (kind === 'string' ? result === sample : Number(result) === Number(sample));
  } catch {
    return false;
  }
}

/** Fails if a value that the database computes would reach a custom type's column without its `toDriver`. */
export function refuseUnmapped(column: Column, value: SqlValue, label: string): void {
  const toDriver = customFactsOf(column)?.toDriver;
  if (toDriver && !keepsValue(toDriver, value))
    fail(
      `${label} gets a value that the database computes, and its column's custom type has a toDriver that is not applied there. ` +
        'Assign it in a setter, give it a JavaScript value, or give it sql`…` in the stored form.',
    );
}
