import { createWebpackPlugin } from 'unplugin';
import { formatWithFrame } from '../format.js';
import { withInlineMap } from '../output.js';
import { pending } from './after-ts-loader.js';
import type { Options } from './options.js';
import { createPlugin, type Host } from './plugin.js';

/** webpack names the module, and leaves the position to the message. */
const report: Host['report'] = (context, { ts, errors, warnings }) => {
  for (const warning of warnings) context.warn({ message: formatWithFrame(ts, warning) });
  for (const error of errors) context.error({ message: formatWithFrame(ts, error) });
};

const AFTER_TS_LOADER = require.resolve('./after-ts-loader.js');

const isLoader = (path: string, name: string): boolean => path.split(/[\\/]/).includes(name);

const handOver: Host['handOver'] = (context, output) => {
  const native = context.getNativeBuildContext?.();
  const loaderContext = native?.framework === 'webpack' ? native.loaderContext : undefined;
  const loaders: readonly { path: string }[] = loaderContext?.loaders ?? [];
  if (loaders.some(({ path }) => path === AFTER_TS_LOADER)) return void pending.set(loaderContext, output);
  // esbuild-loader drops the source map that it is handed, but reads one that is in the code.
  return loaders.some(({ path }) => isLoader(path, 'esbuild-loader')) ? withInlineMap(output) : output;
};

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

const create = createWebpackPlugin<Options | undefined, false>((options) => ({
  ...createPlugin(options, { report, handOver }).hooks,
  webpack: (compiler) => compiler.hooks.normalModuleFactory.tap('drizzle-hybrid', followTsLoader),
}));

/**
 * Compiles hybrids in webpack, whichever loader compiles the rest of the TypeScript.
 *
 * @example
 * export default { plugins: [drizzleHybrid()] };
 */
const drizzleHybrid = (options?: Options): { apply(compiler: unknown): void } => create(options);

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
