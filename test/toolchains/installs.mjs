// The toolchains under test. Each set is one install, shared by all tests that name it.
import { pinned } from '../support/packed.mjs';

const bundlers = { rollup: '4.71.1', webpack: '5.114.1', 'webpack-cli': '6.0.1' };

export const DRIZZLE_1 = '1.0.0-rc.6';
export const BUN = '1.5.0';
export const MINIFLARE = '4.20260426.0';

/** What `npm install typescript` gives, and the tools that need no compiler API of their own. */
export const typescript7 = {
  typescript: '7.1.2',
  'ts-patch': undefined,
  ...bundlers,
  vite: '8.4.4',
  vitest: '4.1.12',
  'esbuild-loader': '4.5.0',
  'rollup-plugin-esbuild': '6.2.1',
  ...pinned('esbuild', 'tsx', 'drizzle-kit'),
};

/** A project that has installed the 6.0 API beside 7. */
export const bridged = { typescript: '7.1.2', '@typescript/typescript6': '6.0.2', 'ts-patch': undefined };

/** The layout that Microsoft gives for running 6 and 7 side by side, in which tspc crashes. */
export const aliased = {
  typescript: 'npm:@typescript/typescript6@6.0.2',
  '@typescript/native': 'npm:typescript@7.1.2',
  'ts-patch': undefined,
};

/** TypeScript 6 with 7 beside it, the next versions of the rest, and the tools that need `typescript` to be 6. */
export const sideBySide = {
  '@typescript/native': `npm:typescript@${typescript7.typescript}`,
  'ts-patch': '4.0.1',
  'drizzle-orm': DRIZZLE_1,
  'drizzle-kit': DRIZZLE_1,
  ...bundlers,
  '@rollup/plugin-typescript': '12.3.1',
  tslib: '2.8.1',
  'ts-loader': '9.6.2',
  pnpm: '10.20.0',
};

/** The frameworks and their own tools. */
export const frameworks = {
  'ts-patch': undefined,
  next: '16.5.2',
  react: '19.3.1',
  'react-dom': '19.3.1',
  '@types/react': '19.3.4',
  '@nestjs/cli': '12.0.15',
  '@nestjs/common': '12.6.3',
  '@nestjs/core': '12.6.3',
  '@nestjs/platform-express': '12.6.3',
  'reflect-metadata': '0.2.2',
  'class-transformer': '0.5.1',
  rxjs: '7.8.2',
  wrangler: '4.173.1',
  bun: BUN,
  hono: '5.0.3',
  jest: '30.5.2',
  'ts-jest': '29.4.15',
  '@swc/jest': '0.2.39',
  '@swc/core': '1.16.31',
  '@rspack/core': '2.3.7',
  '@rspack/cli': '2.3.7',
  rolldown: '1.5.1',
  tsdown: '0.23.9',
  tsup: '9.0.0',
  '@sveltejs/kit': '3.5.3',
  '@sveltejs/adapter-node': '6.0.6',
  '@sveltejs/vite-plugin-svelte': '7.3.3',
  svelte: '5.61.1',
  vite: '8.4.4',
  ...pinned('tsx'),
};

/** Those of them that need no TypeScript 6 of their own, on 7. */
export const frameworksOn7 = {
  typescript: typescript7.typescript,
  ...Object.fromEntries(
    Object.entries(frameworks).filter(([name]) => /^(ts-patch|next|react|@types|bun|jest|@swc)/.test(name)),
  ),
};

export const typescript49 = {
  typescript: '4.9.5',
  ttypescript: '1.5.15',
  'ts-patch': undefined,
  '@types/node': undefined,
};
