import { createWebpackPlugin } from 'unplugin';
import { formatWithFrame } from '../format.js';
import { withInlineMap } from '../output.js';
import type { Options } from './options.js';
import { createPlugin, type Host } from './plugin.js';

/** webpack names the module, and leaves the position to the message. */
const report: Host['report'] = (context, { ts, errors, warnings }) => {
  for (const warning of warnings) context.warn({ message: formatWithFrame(ts, warning) });
  for (const error of errors) context.error({ message: formatWithFrame(ts, error) });
};

/** esbuild-loader drops the source map that it is handed, but reads one that is in the code. */
const handOver: Host['handOver'] = (context, output) => {
  const native = context.getNativeBuildContext?.();
  const loaders: readonly { path: string }[] = (native?.framework === 'webpack' && native.loaderContext?.loaders) || [];
  return loaders.some(({ path }) => path.includes('esbuild-loader')) ? withInlineMap(output) : output;
};

const create = createWebpackPlugin<Options | undefined, false>(
  (options) => createPlugin(options, { report, handOver }).hooks,
);

/**
 * Compiles hybrids in webpack, ahead of the loader that compiles TypeScript.
 *
 * @example
 * export default { plugins: [drizzleHybrid()] };
 */
const drizzleHybrid = (options?: Options): { apply(compiler: unknown): void } => create(options);

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
