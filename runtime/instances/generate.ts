let forbidden = false;

/**
 * Runs a function body over the given names, or gives undefined where the platform forbids that. V8 fits code to the
 * objects that pass through it, so a copy for each model is several times faster than one for all. Every caller has an
 * ordinary path that does the same.
 */
export function generate<T>(names: Record<string, unknown>, body: string): T | undefined {
  if (forbidden) return undefined;
  try {
    return new Function(...Object.keys(names), `'use strict';${body}`)(...Object.values(names)) as T;
  } catch {
    // A content security policy reports each attempt.
    forbidden = true;
    return undefined;
  }
}
