/**
 * What the files here cannot say in plain JavaScript, or not in a way that gives short SQL. The compiler has a rule for
 * each, in transformer/lower/functions/intrinsics.ts, and never runs this file. The tests run the other files with
 * test/libraries/intrinsics.mjs in its place.
 *
 * A wall is a date whose UTC fields are the fields of a local time. A `source` is the text of a JavaScript function that
 * runs when an expression is built. Its first argument is the real library, or the export of it that the user has called.
 */

const compiled = (...args: unknown[]): never => {
  throw new Error(`An intrinsic exists only in the compiler, but was called with ${args.length} arguments.`);
};

// What the compiler knows

/** The major version of the library that the project has installed. */
export const majorVersion: () => number = compiled;

/** Whether this translation is the one for a process in UTC. */
export const isUtc: () => boolean = compiled;

/** Whether the compiler knows a number to be whole. */
export const isKnownWhole: (value: number) => boolean = compiled;

/** Whether a value is a string wherever it is not null. */
export const isText: (value: unknown) => boolean = compiled;

/** `isNaN`, with no SQL at all where the compiler knows that it is not. */
export const isInvalid: (value: Date | number) => boolean = compiled;

/** Whether it is a model or a composite. */
export const isRow: (value: unknown) => boolean = compiled;

/** Whether it is a `Set` or a `Map`. */
export const hasSize: (value: unknown) => boolean = compiled;

// Dates

export type Period = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';

/** Which text without a zone is local time, and not UTC. With `times`, a day alone is UTC. */
export type LocalText = 'all' | 'times' | 'none';

/**
 * A date from a date, milliseconds or text. Null and undefined give an invalid one. A date column in string mode is its
 * date. Text that is known when the expression is built goes to `source`, and any other to `inSql`.
 */
export const read: (value: unknown, local: LocalText, source: string, inSql: (text: string) => Date) => Date = compiled;

/** A date from a day and perhaps a time, with `Z`, an offset such as `+02:00`, or neither. It takes any day up to the 31st. */
export const readIso: (text: string, local: LocalText) => Date = compiled;

/** What `compute` gives, or `missing` for an invalid date. Both are NULL in SQL, so this adds none. */
export const ifValid: <T, M extends null | undefined>(date: Date, compute: () => T, missing: M) => T | M = compiled;

export const toWall: (date: Date) => Date = compiled;

export const fromWall: (wall: Date) => Date = compiled;

/** A date that is some whole milliseconds later. */
export const shift: (date: Date, milliseconds: number) => Date = compiled;

/** It keeps the day, unless the month is too short. */
export const plusMonths: (wall: Date, months: number) => Date = compiled;

export const floorTo: (wall: Date, period: Period) => Date = compiled;

// Numbers and text

/** `Number(value + 'e' + places)` */
export const movePoint: (value: number, places: number) => number = compiled;

/** 100 more than the number of two digits. SQL is quick to read a number that has no zero in front. */
export const hundredAnd: (text: string) => number = compiled;

/** Whether text matches one of some constant globs, with spaces between them. `#` is a digit, and `_` a space. */
export const hasForm: (text: string, globs: string) => boolean = compiled;

/** The matches of a pattern in a constant. */
export const tokensOf: (constant: string, pattern: string) => string[] = compiled;

/** A constant with each match of a pattern replaced. */
export const rewritten: (constant: string, pattern: string, replacement: string) => string = compiled;

// The real library

/** Whether JavaScript has some text when the expression is built. */
export const isBound: (text: string) => boolean = compiled;

/** The number that `source` makes of such text. */
export const numberFrom: (source: string, text: string) => number = compiled;

/** A global setting. Its usual value is written into the SQL, and any other is bound. */
export const setting: <T extends boolean | number | string>(name: string, source: string, usual: T) => T = compiled;

/** Building the expression throws unless `source` gives true. `otherwise` says what is then the case. */
export const assumeSetting: (otherwise: string, source: string) => true = compiled;

// What has no SQL

/** Refuses the user's call. */
export const unsupported: (what: string) => never = compiled;

/** The value. Where it is NaN or invalid and `isUnknown` holds, the query fails. The build warns of that. */
export const orFail: <T>(value: T, isUnknown: boolean, what: string) => T = compiled;

/** The index of an item. If SQL has none and the callback uses it, the build warns and building the expression throws. */
export const indexFor: (callback: unknown, index: number) => number = compiled;
