/**
 * Computes a value on first use and keeps it. The function is then dropped, so that what it captured can be collected.
 */
export function once<T>(pending: (() => T) | undefined): () => T {
  let value: T;
  return () => {
    if (pending) [value, pending] = [pending(), undefined];
    return value;
  };
}
