import { fileOf } from './module.js';
import type { Options } from './options.js';

export const LOADER = require.resolve('./loader.js');
export const AFTER_TS_LOADER = require.resolve('./after-ts-loader.js');

export const isLoader = (path: string, name: string): boolean => path.split(/[\\/]/).includes(name);

/** The rule of webpack and Rspack that sends sources through our loader first. */
export const loaderRule = (options: Options | undefined): object => ({
  test: (path: string) => fileOf(path) !== undefined,
  enforce: 'pre',
  use: [{ loader: LOADER, options: { ...options } }],
});

/** The part of their compilers that a plugin adds the rule to. */
export interface WithRules {
  readonly options: { readonly module: { readonly rules: unknown[] } };
}
