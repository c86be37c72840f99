import type { GeneratedAs } from './inspector.js';

/** What several inspectors share. */

export const generatedAs = ({ expression, isStored }: GeneratedAs): string =>
  `generated always as (${expression}) ${isStored ? 'stored' : 'virtual'}`;

/** A column as `add column` takes it. */
export const columnDefinition = (name: string, type: string, generation: GeneratedAs | undefined): string =>
  `${name} ${type}${generation ? ` ${generatedAs(generation)}` : ''}`;

/** As much of a SQL type as derived SQL depends on. */
export interface TypeTraits {
  /** Types of one family are read, compared and computed with in the same way. */
  readonly family: string;
  /** Of an integer. */
  readonly bytes?: number;
  /** Of a decimal: its digits after the point, if they are fixed. */
  readonly scale?: number;
  /** Of a time: its digits after the second. */
  readonly digits?: number;
}

/** A declared type that we do not know is never computed with, so any real one will do. */
export function fitsType(declared: TypeTraits | undefined, real: TypeTraits | undefined): boolean {
  if (!declared) return true;
  if (declared.family !== real?.family || declared.scale !== real.scale) return false;
  const [wanted, digits] = [declared.digits ?? 0, real.digits ?? 0];
  // SQL that allows for microseconds is right without them too.
  return (real.bytes ?? 0) <= (declared.bytes ?? 0) && (wanted === digits || (wanted > 3 && digits >= 3));
}

/** A type such as `numeric(12, 2)`, as its words and its numbers. */
export function partsOfType(type: string): { words: string; numbers: number[] } {
  const words = type.toLowerCase().replace(/\(.*\)/s, ' ');
  return {
    words: words.replace(/\s+/g, ' ').trim(),
    numbers: /\(([\d, ]+)\)/.exec(type)?.[1].split(',').map(Number) ?? [],
  };
}
