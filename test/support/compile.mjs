// Compiles sources with the real transformer. What was compiled before, by any process, comes from the cache.
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { keep, recall } from './reuse/compiled.mjs';
import { drivers } from './drivers.mjs';
import { folderInside, readFiles, writeFiles } from './files.mjs';
import { otherDrivers } from './other-drivers.mjs';
import { root } from './paths.mjs';
import { buildProject } from './build-project.mjs';

export const dialects = ['pg', 'mysql', 'sqlite'];

const defaults = { target: 'es2022', lib: ['es2023'], module: 'node20', strict: true, skipLibCheck: true, types: [] };

export const formatDiagnostic = ({ file, line, column, category, code, message }) =>
  `${file}(${line},${column}): ${category} TS${code}: ${message}`;

/** Writes sources under .tmp/, as an ES module package that has ours installed. */
export function writeProject(files, options = {}, folder = folderInside('compile')) {
  const sources = Object.keys(files).filter((path) => /\.[cm]?tsx?$/.test(path) && !path.includes('node_modules/'));
  const tsconfig = { compilerOptions: { ...defaults, ...options }, files: sources };
  writeFiles(folder, { 'package.json': { type: 'module' }, ...files, 'tsconfig.json': tsconfig });
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  const link = join(folder, 'node_modules/drizzle-hybrid');
  if (!existsSync(link)) symlinkSync(root, link, 'junction');
  return { folder, tsconfig: join(folder, 'tsconfig.json'), rootNames: sources.map((path) => join(folder, path)) };
}

/**
 * Compiles parts, each `{ prefix, files }` with the prefix on all its paths, and gives the diagnostics of each. Every
 * part has its own entry in the cache. Those that have none yet are compiled as one program, since much of the time goes
 * into Drizzle's types, however small the sources.
 */
function compileParts(folder, parts, settings = {}) {
  const { options = {}, plugin = {}, transform = true, allowErrors = false, cache = true } = settings;
  const requestOf = (part) => [part, options, plugin, transform];
  const plugins = [{ name: 'drizzle-hybrid/language-service', ...plugin }];
  const write = (some) =>
    writeProject(Object.assign({}, ...some.map(({ files }) => files)), { ...options, plugins }, folder);

  const results = new Map(parts.map((part) => [part, cache && recall(requestOf(part), folder)]));
  const missing = parts.filter((part) => !results.get(part));
  if (missing.length > 0) {
    write(missing);
    const { diagnostics, warnings, emitted, read } = buildProject(folder, { plugin, transform });
    for (const part of missing) {
      const isOwn = (path) => path.startsWith(part.prefix) || !parts.some(({ prefix }) => path.startsWith(prefix));
      results.set(part, {
        diagnostics: diagnostics.filter(({ file }) => file === undefined || isOwn(file)),
        warnings: warnings.filter((text) => isOwn(text.split(`${basename(folder)}/`)[1] ?? '')),
        emitted: Object.fromEntries(Object.entries(emitted).filter(([path]) => isOwn(path))),
      });
      if (cache) keep(requestOf(part), folder, results.get(part), read);
    }
  }
  if (missing.length < parts.length) {
    write(parts);
    for (const { emitted } of results.values()) writeFiles(folder, emitted);
  }

  for (const { warnings } of results.values()) for (const text of warnings) process.stderr.write(text);
  const found = parts.map((part) => results.get(part).diagnostics);
  const errors = found.flat().filter(({ category }) => category === 'error');
  if (errors.length > 0 && !allowErrors) throw new Error(errors.map(formatDiagnostic).join('\n'));
  return found;
}

function resultIn(folder, diagnostics) {
  const emitted = (path) => join(folder, path.replace(/(?<!\.d)\.([cm]?)ts$/, '.$1js'));
  return {
    folder,
    /** `{ file, line, column, text, code, category, message }`. The transformer's warnings go to stderr. */
    diagnostics,
    /** The JavaScript emitted for a source, or the text of any other file. */
    output: (path) => readFileSync(emitted(path), 'utf8'),
    /** Imports the module emitted for a source. */
    load: (path) => import(pathToFileURL(emitted(path)).href),
  };
}

/**
 * Compiles `{ 'path.ts': source }` as one ES module program under .tmp/, and emits each file beside its source.
 *
 * Settings: `options` are compiler options as in a tsconfig; `plugin` adds to the plugin entry; `transform: false`
 * leaves the transformer out; `allowErrors: true` returns errors in `diagnostics` in place of throwing them;
 * `cache: false` is for a test that has changed the compiler in memory.
 */
export function compile(files, settings) {
  const folder = folderInside('compile');
  const [diagnostics] = compileParts(folder, [{ prefix: '', files }], settings);
  return resultIn(folder, diagnostics);
}

/** Whether DATABASES leaves a database of this dialect in the run. */
const isInRun = (dialect) =>
  [...drivers, ...otherDrivers].some(
    (driver) => driver.dialect === dialect && (process.env.DATABASES?.split(',').includes(driver.name) ?? true),
  );

/**
 * Compiles the same sources once per dialect. They import their table and column builders from '#kit', which is that
 * dialect's file in fixtures/kit/. `files` may be a function of the dialect. A source named like `x.pg.ts` or
 * `x.pg.mysql.ts` is compiled for those dialects only.
 *
 * Gives `{ pg, mysql, sqlite }`, each like the result of `compile`. A dialect that DATABASES leaves out is compiled
 * when it is first asked for.
 */
export function compileForDialects(files, { dialects: wanted = dialects, ...settings } = {}) {
  const folder = folderInside('compile');
  const kits = readFiles('fixtures/kit');
  function partFor(dialect) {
    const own = {
      'package.json': { type: 'module', imports: { '#kit': './kit.js' } },
      'kit.ts': kits[`${dialect}.ts`],
    };
    for (const [path, source] of Object.entries(typeof files === 'function' ? files(dialect) : files)) {
      const only = path.split('.').filter((part) => dialects.includes(part));
      if (only.length === 0 || only.includes(dialect)) own[path] = source;
    }
    const prefix = `${dialect}/`;
    return { prefix, files: Object.fromEntries(Object.entries(own).map(([path, source]) => [prefix + path, source])) };
  }

  const results = {};
  function add(some) {
    const found = compileParts(folder, some.map(partFor), settings);
    for (const [index, dialect] of some.entries()) {
      const diagnostics = found[index].map((one) => ({ ...one, file: one.file?.replace(`${dialect}/`, '') }));
      results[dialect] = resultIn(join(folder, dialect), diagnostics);
    }
    return results;
  }
  add(wanted.some(isInRun) ? wanted.filter(isInRun) : wanted);

  const lazily = (dialect) => ({ enumerable: true, get: () => results[dialect] ?? add([dialect])[dialect] });
  return Object.defineProperties({}, Object.fromEntries(wanted.map((dialect) => [dialect, lazily(dialect)])));
}
