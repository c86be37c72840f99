// `drizzle-hybrid/bun`: for `preload` in bunfig.toml, and the plugin for `Bun.build`.
import type { Options } from './bundlers/options.js';
import { reported } from './node/loader.js';
import { mayConcernUs } from './projects/screening.js';
import { withInlineMap } from './compilers/source-map.js';
import { readText } from './projects/text-file.js';
import { Workspace } from './projects/workspace.js';

interface Loaded {
  readonly contents: string;
  readonly loader: string;
}

/** The part of Bun's plugin interface that is used here. */
interface Builder {
  onLoad(options: { filter: RegExp }, load: (file: { path: string }) => Loaded | Promise<Loaded>): void;
}

const SOURCES = /^(?!.*[\\/]node_modules[\\/]).*\.[cm]?tsx?$/;

const isWatching = process.execArgv.some((flag) => flag === '--watch' || flag === '--hot');

/** Bun does not watch a file that a plugin loads, unless it is imported as text too. */
const watch = (paths: readonly string[]): Promise<unknown> =>
  Promise.all(paths.map((path) => import(`${path}?drizzle-hybrid`, { with: { type: 'text' } })));

function setUp(builder: Builder, options: Options | undefined, watches: boolean): void {
  const workspace = new Workspace('module', options?.tsconfig ?? process.env.DRIZZLE_HYBRID_TSCONFIG);
  builder.onLoad({ filter: SOURCES }, ({ path }) => {
    const text = readText(path);
    if (watches && mayConcernUs(path, text)) workspace.invalidate();
    const result = workspace.compile(path, text);
    const load = (): Loaded => {
      const output = reported(path, result);
      const jsx = path.endsWith('x') ? 'x' : '';
      // At run time Bun wants an answer for every file that the filter lets through.
      return output ? { contents: withInlineMap(output), loader: `js${jsx}` } : { contents: text, loader: `ts${jsx}` };
    };
    return watches ? watch([path, ...(result?.dependencies ?? [])]).then(load) : load();
  });
}

/**
 * Compiles hybrids in `Bun.build`. Loading this module is enough for `bun run` and `bun test`.
 *
 * @example
 * await Bun.build({ entrypoints: ['src/main.ts'], outdir: 'dist', plugins: [drizzleHybrid()] });
 */
function drizzleHybrid(options?: Options): { name: string; setup(builder: unknown): void } {
  return {
    name: 'drizzle-hybrid',
    setup: (builder) => setUp(builder as Builder, options, false),
  };
}

(globalThis as { Bun?: { plugin(plugin: object): void } }).Bun?.plugin({
  name: 'drizzle-hybrid',
  setup: (builder: Builder) => setUp(builder, undefined, isWatching),
});

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
