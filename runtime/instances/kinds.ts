/** What `oneOf` leaves on classes, for the code that makes instances and inserts them. */

type Row = Record<string, unknown>;

/** Gives the class for a row's values. */
export type Chooser = (values: unknown, caller: string) => new (values?: object) => Row;

/** Holds the `Chooser` of a `oneOf`. */
export const CHOOSE = Symbol.for('drizzle-hybrid.choose');

export const chooserOf = (model: object): Chooser | undefined =>
  Object.getOwnPropertyDescriptor(model, CHOOSE)?.value as Chooser | undefined;

/** A method of the classes that a `oneOf` lists. It gives values the class's discriminator, or checks the one that they have. */
export const DISCRIMINATE = Symbol.for('drizzle-hybrid.discriminate');

/** Values that are not yet complete may still lack it. */
export type Discriminator = (values: Row, isComplete: boolean) => void;

export function discriminate(prototype: object, values: Row, isComplete = false): void {
  (prototype as { [DISCRIMINATE]?: Discriminator })[DISCRIMINATE]?.(values, isComplete);
}
