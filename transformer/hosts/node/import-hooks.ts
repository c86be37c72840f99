// The hooks for `import`. Node runs them on a thread of their own.
import { readFileSync } from 'node:fs';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Loader, isTypeScript } from './loader.js';

const loader = new Loader('module');

/** A Node that strips types adds `-typescript` to these. */
const FORMATS = ['module', 'commonjs'] as const;

const pathOf = (url: string | undefined): string | undefined =>
  url?.startsWith('file:') ? fileURLToPath(url) : undefined;

export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    const importer = pathOf(context.parentURL);
    const found = isTypeScript(importer) && loader.workspace.resolve(pathOf(specifier) ?? specifier, importer);
    if (!found) throw error;
    return next(pathToFileURL(found).href, context);
  }
};

export const load: LoadHook = async (url, context, next) => {
  const path = pathOf(url);
  if (!isTypeScript(path)) return next(url, context);
  const format = FORMATS.find((name) => context.format?.startsWith(name)) ?? loader.formatOf(path);
  // Without a source, Node goes on to `require`, and so to the other hooks.
  if (format === 'commonjs') return { format, shortCircuit: true };

  const compiled = loader.compileModels(path);
  if (compiled !== undefined) {
    // Another loader is still told of the file, since it may be watching. What it makes of it does not matter.
    await Promise.resolve(next(url, { ...context, format })).catch(() => undefined);
    return { format, source: compiled, shortCircuit: true };
  }
  const loaded = await next(url, { ...context, format });
  const isUntouched = readFileSync(path).equals(Buffer.from((loaded.source ?? '') as string));
  return isUntouched ? { format, source: loader.transpile(path) } : loaded;
};
