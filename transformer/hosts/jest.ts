import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Options } from './bundlers/options.js';
import { hash } from './cache/probes.js';
import type { ModuleFormat } from './compilers/emit-options.js';
import { withTransformer } from './jest-config.js';
import { reported } from './node/loader.js';
import { mayConcernUs } from './projects/screening.js';
import type { Output } from './compilers/source-map.js';
import { Workspace, type Result } from './projects/workspace.js';
import { wrapConfig } from './wrap-config.js';

interface JestOptions extends Options {
  /** The transformer for files without models, as in Jest's `transform`. Left out, TypeScript strips their types. */
  readonly next?: string | readonly [name: string, options?: unknown];
}

/** The part of what Jest passes with a file that is used here. */
interface Call {
  readonly config: { readonly rootDir: string };
  readonly configString: string;
  readonly instrument: boolean;
  readonly supportsStaticESM?: boolean;
}

interface Transformer {
  getCacheKey?(text: string, path: string, call: Call): string;
  process(text: string, path: string, call: Call): { code: string };
}

type Factory = Transformer & { default?: Factory; createTransformer?(options: unknown): Transformer };

const workspaces = new Map<string, Workspace>();
const isWatching = process.argv.some((flag) => /^--watch(All)?(=true)?$/.test(flag));
let runs = 0;

function workspaceFor({ tsconfig }: JestOptions, { supportsStaticESM }: Call): Workspace {
  const format: ModuleFormat = supportsStaticESM ? 'module' : 'commonjs';
  const key = `${format} ${tsconfig}`;
  if (!workspaces.has(key)) workspaces.set(key, new Workspace(format, tsconfig));
  return workspaces.get(key) as Workspace;
}

function loadNext(name: string, options: unknown, { rootDir }: Call['config']): Transformer {
  const load = createRequire(join(rootDir, 'package.json'));
  // Jest has babel-jest whether or not the project does.
  const paths = [rootDir, process.cwd(), ...(require.main?.paths ?? [])];
  const exported = load(load.resolve(name.replace('<rootDir>', rootDir), { paths })) as Factory;
  const factory = exported.default ?? exported;
  return factory.createTransformer?.(options) ?? factory;
}

/** `drizzle-hybrid/jest`, as Jest calls an entry of `transform`. It does so for each test file. */
export function createTransformer(options: JestOptions = {}): object {
  for (const workspace of workspaces.values()) workspace.invalidate();
  // A watching Jest keeps each file's code until that file or the config changes, but a model depends on other files too.
  if (isWatching) Reflect.set(options, 'drizzleHybridRun', ++runs);

  const [name, nextOptions = {}] = [options.next].flat() as [string?, unknown?];
  let next: Transformer | undefined;
  const nextFor = ({ config }: Call): Transformer | undefined =>
    name ? (next ??= loadNext(name, nextOptions, config)) : undefined;
  // Jest adds its counters for coverage afterwards, to our files and to theirs.
  const passedOn = (call: Call): Call & { transformerConfig: unknown } => ({
    ...call,
    instrument: false,
    transformerConfig: nextOptions,
    configString: call.configString.replace(/"drizzleHybridRun":\d+,?/g, ''),
  });

  function resultOf(text: string, path: string, call: Call): Result | undefined {
    const workspace = workspaceFor(options, call);
    const result = mayConcernUs(path, text) ? workspace.compile(path, text) : undefined;
    return name || result?.output || result?.errors.length ? result : workspace.transpile(path, text);
  }

  return {
    getCacheKey(text: string, path: string, call: Call): string {
      const result = resultOf(text, path, call);
      const theirs = result?.output ? '' : nextFor(call)?.getCacheKey?.(text, path, passedOn(call));
      return hash(JSON.stringify([result, theirs, text, path, passedOn(call).configString, call.instrument]));
    },
    process: (text: string, path: string, call: Call): Output | { code: string } | undefined =>
      reported(path, resultOf(text, path, call)) ?? nextFor(call)?.process(text, path, passedOn(call)),
  };
}

/**
 * Compiles hybrids in Jest. Every other file still goes to the transformer that the config has.
 *
 * @example
 * export default withDrizzleHybrid({ preset: 'ts-jest' });
 */
export function withDrizzleHybrid<Config extends object>(config: Config): Config {
  return wrapConfig(config, withTransformer) as Config;
}

// Jest would look for a default export in a module that is marked as compiled.
module.exports = { createTransformer, withDrizzleHybrid };
