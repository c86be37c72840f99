// Compiles sources with the real transformer, in this process, the way ts-patch calls it.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { folderInside, readFiles, writeFiles } from './files.mjs';
import { root } from './paths.mjs';

const require = createRequire(import.meta.url);

export const dialects = ['pg', 'mysql', 'sqlite'];

const defaults = { target: 'es2022', lib: ['es2023'], module: 'node20', strict: true, skipLibCheck: true, types: [] };

/** Parsing Drizzle's declarations is most of a small compile, so programs share them. */
const declarations = new Map();

function createHost(options) {
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (fileName, settings, ...rest) => {
    if (fileName.includes('/.tmp/')) return getSourceFile(fileName, settings, ...rest);
    const key = `${options.target} ${settings.impliedNodeFormat} ${fileName}`;
    if (!declarations.has(key)) declarations.set(key, getSourceFile(fileName, settings, ...rest));
    return declarations.get(key);
  };
  return host;
}

function describe(diagnostic, folder) {
  const { file, start, length, code, category, messageText } = diagnostic;
  const position = file?.getLineAndCharacterOfPosition(start);
  return {
    file: file && relative(folder, file.fileName).split(sep).join('/'),
    line: position && position.line + 1,
    column: position && position.character + 1,
    text: file?.text.slice(start, start + length),
    code,
    category: ts.DiagnosticCategory[category].toLowerCase(),
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  };
}

export const formatDiagnostic = ({ file, line, column, category, code, message }) =>
  `${file}(${line},${column}): ${category} TS${code}: ${message}`;

/** Writes sources under .tmp/, as an ES module package that has ours installed. */
export function writeProject(files, options = {}) {
  const folder = folderInside('compile');
  const sources = Object.keys(files).filter((path) => /\.[cm]?tsx?$/.test(path) && !path.includes('node_modules/'));
  const tsconfig = { compilerOptions: { ...defaults, ...options }, files: sources };
  writeFiles(folder, { 'package.json': { type: 'module' }, ...files, 'tsconfig.json': tsconfig });
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(root, join(folder, 'node_modules/drizzle-hybrid'), 'junction');
  return { folder, tsconfig: join(folder, 'tsconfig.json'), rootNames: sources.map((path) => join(folder, path)) };
}

/** With COMPILER=native, the JavaScript that the tests run is that which TypeScript 7 gives. */
function emitNatively(folder) {
  symlinkSync(join(root, 'node_modules/typescript-7'), join(folder, 'node_modules/typescript'), 'junction');
  const { status, stderr } = spawnSync(process.execPath, [join(root, 'dist/cli/main.js'), 'build'], {
    cwd: folder,
    encoding: 'utf8',
  });
  if (status === null || /\n +at /.test(stderr)) throw new Error(stderr);
}

/**
 * Compiles `{ 'path.ts': source }` as one ES module program under .tmp/, and emits each file beside its source.
 *
 * Settings: `options` are compiler options as in a tsconfig; `plugin` adds to the plugin entry; `transform: false`
 * leaves the transformer out; `allowErrors: true` returns errors in `diagnostics` in place of throwing them.
 */
export function compile(files, { options = {}, plugin = {}, transform = true, allowErrors = false } = {}) {
  const { folder, rootNames } = writeProject(files, {
    ...options,
    plugins: [{ name: 'drizzle-hybrid/language-service', ...plugin }],
  });
  const converted = ts.convertCompilerOptionsFromJson({ ...defaults, ...options }, folder);
  const host = createHost(converted.options);
  let program = ts.createProgram({ rootNames, options: converted.options, host });
  if (transform) {
    program = require('drizzle-hybrid/transformer')(program, host, { transformProgram: true, ...plugin }, { ts });
  }

  const diagnostics = [
    ...converted.errors,
    ...program.getOptionsDiagnostics(),
    ...program.getSyntacticDiagnostics(),
    ...program.getSemanticDiagnostics(),
    ...program.emit().diagnostics,
  ].map((diagnostic) => describe(diagnostic, folder));
  if (transform && process.env.COMPILER === 'native') emitNatively(folder);
  const errors = diagnostics.filter(({ category }) => category === 'error');
  if (errors.length > 0 && !allowErrors) throw new Error(errors.map(formatDiagnostic).join('\n'));

  const emitted = (path) => join(folder, path.replace(/(?<!\.d)\.([cm]?)ts$/, '.$1js'));
  return {
    folder,
    /** `{ file, line, column, text, code, category, message }`, warnings included. */
    diagnostics,
    /** The JavaScript emitted for a source, or the text of any other file. */
    output: (path) => readFileSync(emitted(path), 'utf8'),
    /** Imports the module emitted for a source. */
    load: (path) => import(pathToFileURL(emitted(path)).href),
  };
}

/**
 * Compiles the same sources once per dialect, all in one program. They import their table and column builders from
 * '#kit', which is that dialect's file in fixtures/kit/. `files` may be a function of the dialect. A source named
 * like `x.pg.ts` or `x.pg.mysql.ts` is compiled for those dialects only.
 *
 * Gives `{ pg, mysql, sqlite }`, each like the result of `compile`.
 */
export function compileForDialects(files, { dialects: wanted = dialects, ...settings } = {}) {
  const kits = readFiles('fixtures/kit');
  const all = {};
  for (const dialect of wanted) {
    all[`${dialect}/package.json`] = { type: 'module', imports: { '#kit': './kit.js' } };
    all[`${dialect}/kit.ts`] = kits[`${dialect}.ts`];
    for (const [path, source] of Object.entries(typeof files === 'function' ? files(dialect) : files)) {
      const only = path.split('.').filter((part) => dialects.includes(part));
      if (only.length === 0 || only.includes(dialect)) all[`${dialect}/${path}`] = source;
    }
  }
  const { folder, diagnostics, output, load } = compile(all, settings);
  const view = (dialect) => ({
    folder: join(folder, dialect),
    diagnostics: diagnostics
      .filter(({ file }) => file === undefined || file.startsWith(`${dialect}/`))
      .map((diagnostic) => ({ ...diagnostic, file: diagnostic.file?.slice(dialect.length + 1) })),
    output: (path) => output(`${dialect}/${path}`),
    load: (path) => load(`${dialect}/${path}`),
  });
  return Object.fromEntries(wanted.map((dialect) => [dialect, view(dialect)]));
}
