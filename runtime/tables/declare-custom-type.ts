import { describe, fail } from '../errors.js';

/** The parts of what Drizzle's `customType` takes that decide a column's value. */
export interface CustomTypeDeclaration {
  dataType(config: never): string;
  fromDriver?(value: never): unknown;
  toDriver?(value: never): unknown;
  codec?: string;
}

/**
 * Tells the compiler what a `customType` of a compiled package does, for all its columns. `type` is the package's function
 * for such columns, or one of the columns. The call stands at the top level of any file of the project. Only the compiler
 * reads it, and each query holds the real column to it.
 *
 * @example
 * declareCustomType(intervals.start, { dataType: () => 'numeric', fromDriver: (text: string) => Number(text) });
 */
export function declareCustomType(type: object, declaration: CustomTypeDeclaration): void {
  if (Object(type) !== type || typeof declaration?.dataType !== 'function')
    fail(
      `declareCustomType() needs a custom type or one of its columns, and an object with a dataType function, but got ${describe(type)} and ${describe(declaration)}.`,
    );
}
