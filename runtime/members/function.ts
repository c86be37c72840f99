import { fail } from '../errors.js';
import { unwrap } from '../queries/operand.js';
import { isValue, HAND_WRITTEN_CALL, type HandWrittenCall } from '../rows/scope.js';
import { handWrittenValue } from './adopt.js';
import { handOver, handOverArgument } from './hand-written.js';

type AnyFunction = (...args: never[]) => unknown;

/** What `hybrid.function` does. */
export function functionWithSql(fn: AnyFunction, build: (...args: unknown[]) => unknown): AnyFunction {
  if (typeof fn !== 'function' || typeof build !== 'function')
    fail('hybrid.function needs two functions: hybrid.function(slugify, (text) => sql`…`).');
  const call: HandWrittenCall = (site, scope, args, kind, shape) => {
    const handed = args.map((arg) => {
      const value = unwrap(arg);
      return value && isValue(value)
        ? handOver(scope, value, site.label)
        : handOverArgument(site, scope, arg, undefined);
    });
    return handWrittenValue(site, scope, build(...handed), { kind, shape });
  };
  // A function that has SQL already, say for another database, or that is frozen, gets a wrapper to carry this SQL.
  const own = HAND_WRITTEN_CALL in fn || !Object.isExtensible(fn) ? (...args: never[]): unknown => fn(...args) : fn;
  return Object.defineProperty(own, HAND_WRITTEN_CALL, { value: call });
}
