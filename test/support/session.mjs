/** What this run left out, and why. The runner prints it at the end. */
export const skips = new Set();

const cleanups = [];

/** Registers work for the end of the run, such as closing a connection. The last registered runs first. */
export function atEnd(cleanup) {
  cleanups.push(cleanup);
}

/** Runs every clean-up, even after one has failed. */
export async function finish() {
  const errors = [];
  while (cleanups.length > 0) {
    try {
      await cleanups.pop()();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}

/** Makes a function that does its work on the first call and gives the same result from then on. */
export function once(make) {
  let made;
  return () => (made ??= { value: make() }).value;
}
