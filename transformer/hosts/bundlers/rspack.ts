import { loaderRule, type WithRules } from './loader-rule.js';
import type { Options } from './options.js';

/**
 * Compiles hybrids in Rspack.
 *
 * @example
 * export default { plugins: [drizzleHybrid()] };
 */
function drizzleHybrid(options?: Options): { apply(compiler: unknown): void } {
  return {
    apply: (compiler) => void (compiler as WithRules).options.module.rules.push(loaderRule(options)),
  };
}

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
