/** Computes a value when it is first asked for, and then lets go of what that took. */
export function once<T>(pending: (() => T) | undefined): () => T {
  let value: T;
  return () => {
    if (pending) [value, pending] = [pending(), undefined];
    return value;
  };
}
