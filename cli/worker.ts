import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, relative, resolve } from 'node:path';
import type * as Esbuild from 'esbuild';
import drizzleHybrid from '../transformer/hosts/bundlers/esbuild.js';
import { findUp } from '../transformer/hosts/projects/packages.js';
import { SCRIPT, TYPESCRIPT } from '../transformer/hosts/projects/screening.js';
import { SetupError } from '../transformer/hosts/setup-error.js';
import { isInstalled, slashed } from '../transformer/hosts/projects/text-file.js';
import { WORKER_OUTPUT } from './worker-output.js';

function esbuildOfWrangler(): typeof Esbuild {
  try {
    const wrangler = createRequire(resolve('package.json')).resolve('wrangler/package.json');
    return createRequire(wrangler)('esbuild') as typeof Esbuild;
  } catch {
    throw new SetupError(
      'This command bundles with the esbuild of wrangler, which is not installed. Install wrangler.',
    );
  }
}

const packageOf = (folder: string): string | undefined => findUp(folder, 'package.json');

/** Leaves packages and files that are no scripts to wrangler, which knows their conditions, rules and polyfills. */
const sourcesOnly: Esbuild.Plugin = {
  name: 'sources-only',
  setup(build) {
    const RESOLVING = {};
    build.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData === RESOLVING || kind === 'entry-point') return undefined;
      const found = await build.resolve(path, { kind, resolveDir, pluginData: RESOLVING });
      if (found.external || found.errors.length > 0) return path.startsWith('.') ? undefined : { external: true };
      if ((isInstalled(found.path) ? TYPESCRIPT : SCRIPT).test(found.path)) return undefined;
      // The dependencies of another package of the workspace may not be in reach by name.
      const isInReach = isInstalled(found.path) && packageOf(resolveDir) === packageOf(process.cwd());
      const fromOutput = slashed(relative(dirname(resolve(WORKER_OUTPUT)), found.path));
      return { external: true, path: isInReach ? path : fromOutput + found.suffix };
    });
  },
};

/** Bundles a Worker's own sources with their hybrids compiled, as wrangler's custom build. Gives the exit code. */
export async function worker(entry: string, tsconfig: string | undefined): Promise<number> {
  if (!existsSync(entry)) throw new SetupError(`${entry} does not exist. Name the source file of the Worker.`);
  const building = esbuildOfWrangler().build({
    entryPoints: [entry],
    outfile: WORKER_OUTPUT,
    tsconfig,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    conditions: ['workerd', 'worker', 'browser'],
    keepNames: true,
    sourcemap: true,
    // Wrangler replaces this itself, by whether it develops or deploys.
    define: { 'process.env.NODE_ENV': 'process.env.NODE_ENV' },
    logLevel: 'warning',
    plugins: [drizzleHybrid(), sourcesOnly],
  });
  // esbuild has printed the errors.
  return building.then(
    () => 0,
    () => 1,
  );
}
