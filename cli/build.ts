import { dirname } from 'node:path';
import { loadCompiler } from '../transformer/hosts/compilers/load-compiler.js';
import { tsconfigFor } from '../transformer/hosts/compilers/stock-tsc.js';

/** Builds with the TypeScript of the project that the arguments name. */
export function build(args: readonly string[]): Promise<number | undefined> {
  const at = args.findIndex((arg) => /^(-p|--project)$/i.test(arg));
  const tsconfig = at < 0 ? undefined : tsconfigFor(args[at + 1]);
  return loadCompiler(tsconfig ? dirname(tsconfig) : process.cwd()).build(args);
}
