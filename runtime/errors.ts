export function fail(message: string, options?: ErrorOptions): never {
  throw new Error(`drizzle-hybrid: ${message}`, options);
}

export function readOnly(label: string, reason: string): never {
  return fail(`${label} cannot be written: it ${reason}. Leave it out.`);
}

/** A value as an error message shows it: its type, never its content. */
export function describe(value: unknown): string {
  if (value == null) return String(value);
  return typeof value === 'object' ? `an object (${value.constructor?.name ?? 'no class'})` : `a ${typeof value}`;
}

/** The class of a prototype or an instance. */
export function className(object: object): string {
  return object.constructor?.name || 'Model';
}

/** What the error of reading a relation or a column that is not loaded carries, for `hydrate` and `verify`. */
export interface NotLoaded {
  readonly instance: object;
  readonly name: string;
}

const NOT_LOADED = Symbol.for('drizzle-hybrid.notLoaded');

export function failNotLoaded(message: string, what: NotLoaded): never {
  throw Object.defineProperty(new Error(`drizzle-hybrid: ${message}`), NOT_LOADED, { value: what });
}

export function notLoaded(error: unknown): NotLoaded | undefined {
  return (error as { [NOT_LOADED]?: NotLoaded } | null | undefined)?.[NOT_LOADED];
}
