import type { Options } from './options.js';
import { createPlugin } from './plugin.js';

/**
 * Compiles hybrids in Rolldown and tsdown.
 *
 * @example
 * export default defineConfig({ plugins: [drizzleHybrid()] });
 */
function drizzleHybrid(options?: Options): { name: string } {
  return createPlugin(options).hooks;
}

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
