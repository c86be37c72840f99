import { loaderRule, type WithRules } from './loader-rule.js';
import type { Options } from './options.js';

/**
 * Compiles hybrids in Rspack.
 *
 * @example
 * export default { plugins: [drizzleHybrid()] };
 */
const drizzleHybrid = (options?: Options): { apply(compiler: unknown): void } => ({
  apply: (compiler) => void (compiler as WithRules).options.module.rules.push(loaderRule(options)),
});

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
