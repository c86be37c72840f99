/** A `oneOf`, as a write needs it: a stored hybrid's column holds the answer of the class that its row loads as. */
export interface Family {
  /** The discriminator. */
  readonly key: string;
  /** The prototype for a row of any of its classes. */
  readonly prototype: object;
  /** Whether a class is one of them, or stands above one. */
  has(prototype: object): boolean;
  classOf(discriminator: unknown): new (values?: object) => Record<string, unknown>;
}

const FAMILIES = Symbol.for('drizzle-hybrid.families');

/** The families over a class and over those that it extends, the newest first. */
export const familiesOf = (prototype: object): readonly Family[] =>
  (prototype as { [FAMILIES]?: Family[] })[FAMILIES] ?? [];

export function addFamily(base: object, family: Family): void {
  const own = Object.hasOwn(base, FAMILIES) ? familiesOf(base) : [];
  const inherited = (): readonly Family[] => familiesOf(Object.getPrototypeOf(base));
  const get = (): Family[] => [...new Set([family, ...own, ...inherited()])];
  Object.defineProperty(base, FAMILIES, { get, configurable: true });
}
