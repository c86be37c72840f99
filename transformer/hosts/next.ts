import { LOADER, loaderRule } from './bundlers/loader-rule.js';
import type { Options } from './bundlers/options.js';
import { installedVersion } from './projects/packages.js';
import { wrapConfig } from './wrap-config.js';

interface WebpackConfig {
  readonly module: { readonly rules: unknown[] };
}

interface NextConfig {
  readonly turbopack?: { readonly rules?: object };
  readonly webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

/** Keeps Turbopack from sending files through Node that the loader would only hand back. Next.js 15 has no such setting. */
const CONDITION = { content: /\bclass\b|drizzle-hybrid|\.update\(/ };

function withLoader(config: NextConfig, options: Options | undefined): NextConfig {
  const hasConditions = !(parseInt(installedVersion(process.cwd(), 'next') ?? '', 10) < 16);
  const rule = {
    loaders: [{ loader: LOADER, options: { ...options } }],
    ...(hasConditions && { condition: CONDITION }),
  };
  return {
    ...config,
    turbopack: { ...config.turbopack, rules: { ...config.turbopack?.rules, '*.{ts,tsx,mts,cts}': rule } },
    webpack(given, context) {
      const own = config.webpack ? config.webpack(given, context) : given;
      own.module.rules.push(loaderRule(options));
      return own;
    },
  };
}

/**
 * Compiles hybrids in Next.js, with Turbopack and with webpack. The config may be an object or a function.
 *
 * @example
 * export default withDrizzleHybrid(nextConfig);
 */
export function withDrizzleHybrid<Config extends object = object>(config?: Config, options?: Options): Config {
  return wrapConfig<NextConfig>(config, (given) => withLoader(given, options)) as Config;
}
