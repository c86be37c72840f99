import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { type JestConfig, withTransformer } from '../../transformer/hosts/jest-config.js';
import type { Manifest } from '../../transformer/hosts/projects/packages.js';
import { readText, slashed } from '../../transformer/hosts/projects/text-file.js';
import { WORKER_OUTPUT } from '../worker-output.js';
import type { Change } from './edits.js';
import { parseObject, put } from './json-edits.js';
import type { Package } from './package.js';
import { mentions, withExportWrapped, withFirstIn, withImport } from './script-edits.js';
import { hasTable, valueIn, withValue } from './toml-edits.js';
import type { CompilerSettings } from './tsconfig-file.js';

/** One thing that a tool needs: a change to a file where we can make one, and the same in words. */
export interface SetupStep {
  readonly advice: string;
  readonly path?: string;
  readonly change?: Change;
  /** Set if the tool does not run the application, so that having it says nothing of whether that is compiled. */
  readonly isAside?: boolean;
}

/** Gives the steps for one tool, or nothing if the package does not use it. */
type Stack = (own: Package, options: CompilerSettings) => SetupStep | SetupStep[] | false;

/** An edit that imports one of our entries. A file that has the import is taken to use it. */
const importing =
  (entry: string, names: string | undefined, edit: Change): Change =>
  (text) => {
    if (mentions(text, `drizzle-hybrid/${entry}`)) return text;
    const edited = edit(text);
    return edited === undefined ? undefined : withImport(edited, `drizzle-hybrid/${entry}`, names);
  };

const wrapping = (entry: string): Change =>
  importing(entry, '{ withDrizzleHybrid }', (text) =>
    withExportWrapped(text || 'export default {};\n', 'withDrizzleHybrid'),
  );

/** A bundler whose config has a list of plugins. Those that run without a config get one if `creates` is set. */
function plugin(own: Package, tool: string, entry: string, { key = 'plugins', creates = false } = {}): SetupStep {
  return {
    advice: `Put drizzleHybrid() first in the ${key} of ${tool}: import drizzleHybrid from 'drizzle-hybrid/${entry}';`,
    path: own.configOf(tool) ?? (creates ? join(own.folder, `${tool}.config.mjs`) : undefined),
    change: importing(entry, 'drizzleHybrid', (text) =>
      withFirstIn(text || 'export default {};\n', key, 'drizzleHybrid()'),
    ),
  };
}

/** A bundler counts if it has a config or a script. Many projects have one only because another tool needs it. */
const bundler =
  (tool: string, entry = tool, key?: string): Stack =>
  (own) =>
    (!!own.configOf(tool) || own.runs(new RegExp(`(^|[\\s&;])${tool}(\\s|$)`))) && plugin(own, tool, entry, { key });

const next: Stack = (own) =>
  own.uses('next') && {
    advice:
      "In next.config: import { withDrizzleHybrid } from 'drizzle-hybrid/next'; export default withDrizzleHybrid(nextConfig);",
    path: own.configOf('next') ?? join(own.folder, 'next.config.mjs'),
    change: wrapping('next'),
  };

// Vitest reads Vite's config if it has none of its own.
const vitest: Stack = (own) =>
  own.uses('vitest') &&
  (!!own.configOf('vitest') || !own.configOf('vite')) && {
    ...plugin(own, 'vitest', 'vite', { creates: true }),
    isAside: true,
  };

const esbuild: Stack = (own) => {
  const script = own.find(
    ...['esbuild.config', 'esbuild', 'build', 'scripts/build'].flatMap((name) =>
      ['mjs', 'js', 'cjs', 'ts'].map((end) => `${name}.${end}`),
    ),
  );
  const isUsed =
    own.runs(/(^|[\s&;])esbuild\s/) || (own.uses('esbuild') && (!script || mentions(readText(script), 'esbuild')));
  return (
    isUsed && {
      ...plugin(own, 'esbuild', 'esbuild'),
      path: script,
      change: importing('esbuild', undefined, () => undefined),
    }
  );
};

const jest: Stack = (own) => {
  if (!own.uses('jest')) return false;
  const advice =
    "In Jest's config: import { withDrizzleHybrid } from 'drizzle-hybrid/jest'; export default withDrizzleHybrid(config);";
  const inJson = (path: string, at: string[]): SetupStep => ({
    advice,
    isAside: true,
    path,
    change(text) {
      const json = parseObject<JestConfig & { jest?: JestConfig }>(text);
      const config = json && (at.length > 0 ? (json.jest ?? {}) : json);
      if (!config || config.projects) return undefined;
      const { transform } = withTransformer(config);
      return JSON.stringify(transform) === JSON.stringify(config.transform)
        ? text
        : put(text, [...at, 'transform'], transform);
    },
  });
  const [script, json] = [own.configOf('jest'), own.find('jest.config.json')];
  const main = script
    ? { advice, isAside: true, path: script, change: wrapping('jest') }
    : inJson(json ?? join(own.folder, 'package.json'), json ? [] : ['jest']);
  // Nest's template has a second config.
  const second = own.find('test/jest-e2e.json');
  return second ? [main, inJson(second, [])] : main;
};

const bun: Stack = (own) => {
  const BUN = '"drizzle-hybrid/bun"';
  if (
    !own.find('bunfig.toml') &&
    !own.uses('@types/bun') &&
    !own.uses('bun-types') &&
    !own.runs(/\bbun (test|.*\.tsx?\b)/)
  )
    return false;
  const preloading = (text: string, table: string): string => {
    const list = valueIn(text, table, 'preload') ?? '[]';
    const items = list.replace(/^\[|\]$/g, '');
    return list.includes('drizzle-hybrid/')
      ? text
      : withValue(text, table, 'preload', `[${BUN}${items.trim() && ', '}${items}]`);
  };
  const preload: SetupStep = {
    advice: `In bunfig.toml, at the top and under [test]: preload = [${BUN}]`,
    path: join(own.folder, 'bunfig.toml'),
    change: (text) => (/^test\s*[.=]/m.test(text) ? undefined : preloading(preloading(text, ''), 'test')),
  };
  const build = {
    advice:
      "The command bun build takes no plugins. Call Bun.build with plugins: [drizzleHybrid()], from 'drizzle-hybrid/bun'.",
  };
  return own.runs(/\bbun build\b/) ? [preload, build] : preload;
};

interface NestConfig {
  readonly compilerOptions?: {
    readonly plugins?: unknown[];
    readonly builder?: string | { type: string };
    readonly webpack?: boolean;
  };
}

const nest: Stack = (own) => {
  if (!own.uses('@nestjs/cli') && !own.find('nest-cli.json')) return false;
  const path = join(own.folder, 'nest-cli.json');
  const {
    builder = 'tsc',
    webpack,
    plugins,
  } = parseObject<NestConfig>(existsSync(path) ? readText(path) : '{}')?.compilerOptions ?? {};
  const scripted = own.scripts
    .map(([, script]) => /\bnest .*(?:-b[ =]|--builder[ =]|--)(swc|webpack|rspack)\b/.exec(script)?.[1])
    .find(Boolean);
  const used = scripted ?? (webpack ? 'webpack' : typeof builder === 'string' ? builder : builder.type);
  if (used === 'swc')
    return { advice: "Nest's SWC builder takes no plugins. Build with its tsc builder, and run init again." };
  if (used !== 'tsc') return own.configOf(used) ? false : plugin(own, used, used);
  const NEST = 'drizzle-hybrid/nest';
  return {
    advice: `In nest-cli.json: "compilerOptions": { "plugins": ["${NEST}"] }`,
    path,
    change(text) {
      if (JSON.stringify(plugins ?? []).includes(NEST)) return text;
      if (text && !parseObject(text)) return undefined;
      return plugins
        ? put(text, ['compilerOptions', 'plugins', 0], NEST, true)
        : put(text || '{}\n', ['compilerOptions', 'plugins'], [NEST]);
    },
  };
};

const wrangler: Stack = (own) => {
  const path = own.find('wrangler.jsonc', 'wrangler.json', 'wrangler.toml');
  // With a framework, wrangler gets what that has built.
  if (!path || ['@cloudflare/vite-plugin', 'next', '@sveltejs/kit'].some((name) => own.uses(name))) return false;
  const buildOf = (main: string): { command: string; watch_dir: string[] } => ({
    command: `${own.install('').startsWith('bun') ? 'bunx' : 'npx'} drizzle-hybrid worker ${main}`,
    watch_dir: [
      dirname(main) === '.' ? main : dirname(main),
      ...own
        .linked()
        .map((folder) => slashed(relative(own.folder, existsSync(join(folder, 'src')) ? join(folder, 'src') : folder))),
    ],
  });
  const isSource = (main: unknown): main is string =>
    typeof main === 'string' && /^[\w./-]+\/[\w.-]+\.[cm]?tsx?$/.test(main);
  return {
    advice: `In wrangler's config: "main": "${WORKER_OUTPUT}", "build": ${JSON.stringify(buildOf('src/index.ts'))}`,
    path,
    change(text) {
      if (/^[^#/]*drizzle-hybrid worker/m.test(text)) return text;
      if (path.endsWith('.toml')) {
        const main = valueIn(text, '', 'main')?.slice(1, -1);
        if (!isSource(main) || hasTable(text, 'build') || text.match(/^\s*main\s*=/gm)?.length !== 1) return undefined;
        const start = withValue(text, '', 'main', `"${WORKER_OUTPUT}"`);
        return Object.entries(buildOf(main)).reduce(
          (all, [key, value]) => withValue(all, 'build', key, JSON.stringify(value)),
          start,
        );
      }
      const { main, build, env = {} } = parseObject<{ main?: unknown; build?: unknown; env?: object }>(text) ?? {};
      if (!isSource(main) || build || Object.values(env).some((one) => 'main' in one || 'build' in one))
        return undefined;
      return put(put(text, ['main'], WORKER_OUTPUT), ['build'], buildOf(main));
    },
  };
};

const drizzleKit: Stack = (own) =>
  (own.uses('drizzle-kit') || !!own.configOf('drizzle')) && {
    advice: "If a schema calls definition(), start drizzle.config.ts with: import 'drizzle-hybrid/register';",
    isAside: true,
    path: own.configOf('drizzle'),
    change: importing('register', undefined, (text) => text),
  };

/** Rewrites the scripts that match. Without any, it is done if one has `result`. */
function inScripts(
  own: Package,
  pattern: RegExp,
  replacement: string,
  result: RegExp,
  advice: (names: string) => string,
): SetupStep | false {
  const due = own.scripts.filter(([, script]) => pattern.test(script));
  const rewritten = (script: string): string => script.replace(new RegExp(pattern, 'g'), replacement);
  return (
    (due.length > 0 || own.runs(result)) && {
      advice: advice(due.map(([name]) => `"${name}"`).join(', ')),
      path: join(own.folder, 'package.json'),
      // An earlier step may have changed the same script.
      change: (text) =>
        due.reduce(
          (all, [name]) => put(all, ['scripts', name], rewritten(parseObject<Manifest>(all)?.scripts?.[name] ?? '')),
          text,
        ),
    }
  );
}

const HOOK = '--import drizzle-hybrid/register';

/** tsx, or Node with it or on a TypeScript file. */
const TSX =
  /((?:^|[\s&;|])(?<!--(?:import|loader) )(?:tsx(?: watch)?|node(?= [^&;|]*(?:\btsx |\.[cm]?ts\b))))(?= )(?! watch)(?![^&;|]*drizzle-hybrid\/register)/;

const tsx: Stack = (own) => {
  const advice = `Run tsx with the hook: tsx ${HOOK} app.ts`;
  return inScripts(own, TSX, `$1 ${HOOK}`, /drizzle-hybrid\/register/, () => advice) || (own.uses('tsx') && { advice });
};

const tsNode: Stack = (own) =>
  own.runs(/\bts-node(-dev)?\s/) && {
    advice: `ts-node does not compile hybrids. In its place, run: node ${HOOK} app.ts`,
  };

export const TSC = /(^|[\s&;|])tsc(?![\w-])(?![^&;|]*--(?:noEmit|emitDeclarationOnly))/i;

/** A project that has ts-patch or ttypescript keeps building with it, where that can run its compiler. */
function buildCommandOf(own: Package): string {
  const major = parseInt(own.version('typescript') ?? '', 10);
  if (major === 4) return 'ttsc';
  return major < 7 && own.version('ts-patch') ? 'tspc' : 'drizzle-hybrid build';
}

const tsc: Stack = (own, { noEmit, emitDeclarationOnly }) => {
  const command = buildCommandOf(own);
  // tspc crashes on TypeScript 7.
  const isNative = parseInt(own.version('typescript') ?? '', 10) >= 7;
  const pattern = isNative ? new RegExp(TSC.source.replace('tsc', 'tsp?c'), 'i') : TSC;
  const advice = (names: string): string => `Replace tsc with ${command} in the scripts of package.json: ${names}.`;
  const result = /\b(tspc|ttsc|drizzle-hybrid build)\b/;
  return !noEmit && !emitDeclarationOnly && inScripts(own, pattern, `$1${command}`, result, advice);
};

const STACKS: readonly Stack[] = [
  tsc,
  next,
  (own) =>
    (own.uses('vite') || !!own.configOf('vite')) &&
    (!!own.configOf('vite') || !own.uses('vitest')) &&
    plugin(own, 'vite', 'vite'),
  vitest,
  esbuild,
  bundler('rollup'),
  bundler('rolldown'),
  bundler('webpack'),
  bundler('rspack'),
  bundler('tsdown', 'rolldown'),
  bundler('tsup', 'esbuild', 'esbuildPlugins'),
  nest,
  wrangler,
  bun,
  jest,
  tsx,
  tsNode,
  drizzleKit,
];

/** The steps for every tool that a package uses, those that are done too. */
export const stepsFor = (own: Package, options: CompilerSettings): SetupStep[] =>
  STACKS.flatMap((stack) => stack(own, options) || []);
