import { AFTER_TS_LOADER, isLoader, loaderRule, type WithRules } from './loader-rule.js';
import type { Options } from './options.js';

type Resolved = { readonly createData: { readonly loaders?: { loader: string }[] } };

/** The part of webpack's module factory that is used here. */
interface Factory {
  readonly hooks: { readonly afterResolve: { tap(name: string, listener: (resolved: Resolved) => void): void } };
}

function followTsLoader({ hooks }: Factory): void {
  hooks.afterResolve.tap('drizzle-hybrid', ({ createData: { loaders = [] } }) => {
    // Loaders run from last to first.
    const index = loaders.findIndex(({ loader }) => isLoader(loader, 'ts-loader'));
    if (index >= 0) loaders.splice(index, 0, { loader: AFTER_TS_LOADER });
  });
}

interface Compiler extends WithRules {
  readonly hooks: { readonly normalModuleFactory: { tap(name: string, listener: (factory: Factory) => void): void } };
}

/**
 * Compiles hybrids in webpack, whichever loader compiles the rest of the TypeScript.
 *
 * @example
 * export default { plugins: [drizzleHybrid()] };
 */
function drizzleHybrid(options?: Options): { apply(compiler: unknown): void } {
  return {
    apply(compiler) {
      (compiler as Compiler).options.module.rules.push(loaderRule(options));
      (compiler as Compiler).hooks.normalModuleFactory.tap('drizzle-hybrid', followTsLoader);
    },
  };
}

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
