import { readLoaded } from '../instances/unloaded.js';
import { finite } from '../kinds.js';
import type { SortKey } from './relation-config.js';

/** Moves the surrogates above the rest of the BMP, which turns UTF-16 order into code point order. */
const byCodePoint = (text: string): string =>
  text.replace(/[\ud800-\uffff]/g, (unit) =>
    String.fromCharCode(unit.charCodeAt(0) + (unit < '\ue000' ? 0x2000 : -0x800)),
  );

function rank(value: unknown): string | number | bigint | undefined {
  if (value == null) return undefined;
  if (typeof value === 'string') return byCodePoint(value);
  if (typeof value === 'bigint') return value;
  return finite(value) ?? undefined;
}

/**
 * Sorts instances as the relation's SQL does: null first, and text by code point. It throws if that takes a key which is
 * not loaded. `label` names the order in that error.
 */
export function sorted<T extends object>(items: readonly T[], keys: readonly SortKey[], label: string): T[] {
  const ranked = items.map((item) => ({ item, ranks: [] as ReturnType<typeof rank>[] }));
  // A later key is read only for a tie.
  const rankAt = ({ item, ranks }: (typeof ranked)[number], i: number): ReturnType<typeof rank> =>
    (ranks[i] ??= rank(readLoaded(label, item, keys[i][0])));
  ranked.sort((left, right) => {
    for (const [i, [, descending]] of keys.entries()) {
      const [a, b] = [rankAt(left, i), rankAt(right, i)];
      if (a !== b) return (a === undefined || (b !== undefined && a < b)) !== descending ? -1 : 1;
    }
    return 0;
  });
  return ranked.map(({ item }) => item);
}
