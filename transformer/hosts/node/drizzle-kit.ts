import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { Loader, isTypeScript } from './loader.js';

export const isDrizzleKit = (): boolean => /(^|[\\/])drizzle-kit([\\/]bin\.c?js)?$/.test(process.argv[1] ?? '');

/** drizzle-kit 0.31 prints an error that a schema or a definition throws, and then exits with 0. */
function failOnPrintedError(): void {
  const { error: print } = console;
  console.error = (...values: unknown[]) => {
    if (values[0] instanceof Error) process.once('exit', () => (process.exitCode = 1));
    print(...values);
  };
}

/**
 * drizzle-kit has a TypeScript loader built in, which takes no plugins and in 1.0 goes past Node's hooks. It reads each
 * file as text, so in its process a model file reads as its compiled form.
 */
export function hookDrizzleKit(): void {
  const loader = new Loader('module');
  const { readFileSync } = fs;
  const compiled = new Map<string, string | undefined>();
  const read = (...args: Parameters<typeof readFileSync>): string | Buffer => {
    const [path, options] = args;
    // TypeScript and the loader read bytes, and so get the file itself.
    if (options !== 'utf8' || typeof path !== 'string' || !isTypeScript(path)) return readFileSync(...args);
    if (!compiled.has(path)) compiled.set(path, loader.compileModels(path));
    return compiled.get(path) ?? readFileSync(...args);
  };
  fs.readFileSync = read as typeof readFileSync;
  syncBuiltinESMExports();
  failOnPrintedError();
}
