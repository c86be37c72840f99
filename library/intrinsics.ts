/**
 * What the files here cannot say in plain JavaScript, or not in a way that gives short SQL. The compiler has a rule for
 * each, in transformer/lower/functions/intrinsics.ts, and never runs this file.
 *
 * A wall is a date whose UTC fields are the fields of a local time.
 */

const compiled = (...args: unknown[]): never => {
  throw new Error(`An intrinsic exists only in the compiler, but was called with ${args.length} arguments.`);
};

export type Period = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';

/** A date from a date, milliseconds or ISO text. Null and undefined give an invalid one. */
export const read: (value: unknown, isDayLocal: boolean) => Date = compiled;

/** Whether this translation is the one for a process in UTC. */
export const isUtc: () => boolean = compiled;

/** Whether the compiler knows a number to be whole. */
export const isKnownWhole: (value: number) => boolean = compiled;

export const toWall: (date: Date) => Date = compiled;

export const fromWall: (wall: Date) => Date = compiled;

/** A date that is some whole milliseconds later. */
export const shift: (date: Date, milliseconds: number) => Date = compiled;

/** It keeps the day, unless the month is too short. */
export const plusMonths: (wall: Date, months: number) => Date = compiled;

export const floorTo: (wall: Date, period: Period) => Date = compiled;

/** `Number(value + 'e' + places)` */
export const movePoint: (value: number, places: number) => number = compiled;

/** A constant format as its runs of one letter, its quoted parts and its other characters. */
export const tokensOf: (format: string) => string[] = compiled;

/** The text of a token that is no field. `marks` are the two characters around a quoted part. */
export const plainText: (token: string, marks: string) => string | undefined = compiled;

/** Has the runtime check a global setting. `test` is the source of a function of what the user has imported. */
export const assumeSetting: (name: string, test: string) => true = compiled;

/** Refuses the user's call. */
export const unsupported: (what: string) => never = compiled;
