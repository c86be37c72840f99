/** Code points, from and to. */
export type CharacterSet = readonly (readonly [number, number])[];

/** A regular expression with nothing left that engines disagree on: flags and classes are spelled out as sets. */
export type Pattern =
  | { readonly kind: 'set'; readonly set: CharacterSet }
  | { readonly kind: 'start' | 'end' }
  | { readonly kind: 'sequence' | 'either'; readonly items: readonly Pattern[] }
  | {
      readonly kind: 'repeat';
      readonly item: Pattern;
      readonly min: number;
      readonly max: number;
      readonly lazy: boolean;
    }
  | { readonly kind: 'capture'; readonly item: Pattern }
  | { readonly kind: 'look'; readonly item: Pattern; readonly behind: boolean; readonly negate: boolean };

/** What JavaScript's trim() removes. */
export const WHITE_SPACE: CharacterSet = [
  [0x9, 0xd],
  [0x20, 0x20],
  [0xa0, 0xa0],
  [0x1680, 0x1680],
  [0x2000, 0x200a],
  [0x2028, 0x2029],
  [0x202f, 0x202f],
  [0x205f, 0x205f],
  [0x3000, 0x3000],
  [0xfeff, 0xfeff],
];

export function codePointsOf(set: CharacterSet): number[] {
  return set.flatMap(([from, to]) => Array.from({ length: to - from + 1 }, (_, i) => from + i));
}
