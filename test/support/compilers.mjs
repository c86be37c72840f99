// The checkout's two versions of TypeScript, as the product loads them.
import { createRequire } from 'node:module';
import { once } from './session.mjs';

const require = createRequire(import.meta.url);

export const compilers = {
  classic: once(() =>
    require('../../dist/transformer/hosts/classic/index.js').classicCompiler(
      require('typescript'),
      require.resolve('typescript/package.json'),
    ),
  ),
  native: once(() =>
    require('../../dist/transformer/hosts/native/index.js').nativeCompiler(
      require.resolve('typescript-7/package.json'),
      require('typescript-7').version,
    ),
  ),
};
