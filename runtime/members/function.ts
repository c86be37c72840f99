import { fail } from '../errors.js';
import { unwrap } from '../queries/operand.js';
import { isValue, WRITTEN, type WrittenFunction } from '../rows/scope.js';
import { handWrittenValue } from './adopt.js';
import { handOver, handOverArgument } from './hand-written.js';

type AnyFunction = (...args: never[]) => unknown;

/** What `hybrid.function` does. */
export function functionWithSql(fn: AnyFunction, build: (...args: unknown[]) => unknown): AnyFunction {
  if (typeof fn !== 'function' || typeof build !== 'function')
    fail('hybrid.function needs two functions: hybrid.function(slugify, (text) => sql`…`).');
  const written: WrittenFunction = (site, scope, args, kind, shape) => {
    const handed = args.map((arg) => {
      const value = unwrap(arg);
      return value && isValue(value)
        ? handOver(scope, value, site.label)
        : handOverArgument(site, scope, arg, undefined);
    });
    return handWrittenValue(site, scope, build(...handed), { kind, shape });
  };
  // One function can be given SQL twice, as for two databases.
  const own = WRITTEN in fn || !Object.isExtensible(fn) ? (...args: never[]): unknown => fn(...args) : fn;
  return Object.defineProperty(own, WRITTEN, { value: written });
}
