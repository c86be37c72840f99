import { constantOf } from '../ir/make.js';
import type { Node } from '../ir/nodes.js';
import { isWhole } from '../ir/numbers.js';
import type { SqlRule } from './dialect.js';

/**
 * Arithmetic on doubles that is NULL where JavaScript's is infinite, for a database that would fail the query. Each test
 * is exact, since it scales by powers of two, and cannot itself leave the doubles, since it clamps first.
 */

const two = (exponent: number): string => (2 ** exponent).toExponential();
const large = (operand: string): string => `greatest(abs(${operand}), 1)`;
const small = (operand: string): string => `least(abs(${operand}), 1)`;
const half = (operand: string): string => `(case when abs(${operand}) > 1 then ${operand} else 0 end) / 2`;

const SUM_OVERFLOWS = `abs(${half('{0}')} + ${half('{1}')}) >= ${two(1023)}`;
const PRODUCT_OVERFLOWS = `${large('{0}')} * ${two(-512)} * (${large('{1}')} * ${two(-512)}) >= 1`;
const PRODUCT_VANISHES =
  `least(abs({0}), abs({1}), ${two(-500)}) * ${two(575)} * ` +
  `(least(greatest(abs({0}), abs({1})), 1) * ${two(500)}) <= 1`;
const QUOTIENT_OVERFLOWS = `greatest(abs({0}), ${two(-60)}) * ${two(-512)} >= ${small('{1}')} * ${two(512)}`;
const QUOTIENT_VANISHES = `${small('{0}')} * ${two(537)} <= ${large('{1}')} * ${two(-538)}`;

const magnitude = (node: Node): number => Math.abs(Number(constantOf(node)));
const neverShrinks = (node: Node): boolean => isWhole(node) || magnitude(node) >= 1;
const neverGrows = (node: Node): boolean => magnitude(node) <= 1;

/** The guard is inside the left operand, where no planner can move it. A NULL stays one, whatever the tests give. */
function guarded(operator: string, overflows: string | false, vanishes: string | false): string {
  const guards = `${overflows ? `when ${overflows} then null ` : ''}${vanishes ? `when ${vanishes} then 0 * {0} ` : ''}`;
  return `(${guards ? `(case ${guards}else {0} end)` : '{0}'} ${operator} {1})`;
}

/** `underflowFails`: whether a result that is too small for a double fails too, in place of being 0. */
export function boundedArithmetic(underflowFails: boolean): Record<`bounded${'Add' | 'Multiply' | 'Divide'}`, SqlRule> {
  return {
    boundedAdd: guarded('+', SUM_OVERFLOWS, false),
    boundedMultiply(r, { args }) {
      const vanishes = underflowFails && !args.some(neverShrinks) && PRODUCT_VANISHES;
      return r.fill(guarded('*', !args.some(neverGrows) && PRODUCT_OVERFLOWS, vanishes), ...args);
    },
    boundedDivide(r, { args }) {
      const vanishes = underflowFails && !neverGrows(args[1]) && QUOTIENT_VANISHES;
      return r.fill(guarded('/', !neverShrinks(args[1]) && QUOTIENT_OVERFLOWS, vanishes), ...args);
    },
  };
}
