// Applications that have the packed package installed, for each TypeScript that the plugin supports.
import { readFileSync } from 'node:fs';
import { writeFiles } from '../support/files.mjs';
import { application, FROM_CHECKOUT, pluginEntry } from '../support/packed.mjs';

/** Each version with the dependencies that give it. The offline suite has only the checkout's. */
export const versions = { ...(process.env.TEST_ALL && { 5.9: { typescript: '~5.9.3' } }), '6.0': FROM_CHECKOUT };

export const strictOptions = {
  target: 'es2022',
  lib: ['es2023', 'dom'],
  module: 'node20',
  types: [],
  strict: true,
  skipLibCheck: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
};

export const tsconfig = (options = {}, plugins = [pluginEntry]) => ({
  compilerOptions: { ...strictOptions, ...options, plugins },
});

/** The tsconfig entry of saboteur.cjs. It goes before ours, so that ours wraps it. */
export const saboteurEntry = { name: 'saboteur', transform: 'saboteur/compiler', transformProgram: true };

export function project(version, files) {
  const app = application({ 'tsconfig.json': tsconfig(), ...files }, versions[version]);
  writeFiles(app.installed, {
    'node_modules/saboteur/index.js': readFileSync(new URL('saboteur.cjs', import.meta.url)),
    'node_modules/saboteur/compiler.js': "module.exports = require('./index.js').inCompiler;",
  });
  return app;
}
