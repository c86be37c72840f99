// Checks and emits a program with the real transformer, in this process, the way ts-patch calls it.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative, sep } from 'node:path';
import { root } from './paths.mjs';
import { once } from './session.mjs';

const require = createRequire(import.meta.url);

/** A run that finds everything in the cache never loads it. */
const typescript = once(() => require('typescript'));

const pathFrom = (folder, path) => relative(folder, path).split(sep).join('/');

/** Parsing Drizzle's declarations is much of a small compile, so programs share them. */
const declarations = new Map();

function createHost(options) {
  const ts = typescript();
  const host = ts.createCompilerHost(options);
  // As tsc does.
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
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
  const ts = typescript();
  const { file, start, length, code, category, messageText } = diagnostic;
  const position = file?.getLineAndCharacterOfPosition(start);
  return {
    file: file && pathFrom(folder, file.fileName),
    line: position && position.line + 1,
    column: position && position.character + 1,
    text: file?.text.slice(start, start + length),
    code,
    category: ts.DiagnosticCategory[category].toLowerCase(),
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  };
}

/** With COMPILER=native, the JavaScript that the tests run is that which TypeScript 7 gives. */
function emitNatively(folder) {
  const link = join(folder, 'node_modules/typescript');
  if (!existsSync(link)) symlinkSync(join(root, 'node_modules/typescript-7'), link, 'junction');
  const { status, stderr } = spawnSync(process.execPath, [join(root, 'dist/cli/main.js'), 'build'], {
    cwd: folder,
    encoding: 'utf8',
  });
  if (status === null || /\n +at /.test(stderr)) throw new Error(stderr);
}

/** The transformer prints its warnings. Gives what `work` gives, and those in place of printing them. */
function withWarnings(work) {
  const { write } = process.stderr;
  const warnings = [];
  process.stderr.write = (text) => warnings.push(text);
  try {
    return [work(), warnings];
  } finally {
    process.stderr.write = write;
  }
}

/**
 * Compiles the project that is in a folder. Gives its `diagnostics`, the text of its `warnings`, the files that it
 * `emitted` as `{ path: text }`, and the paths of the files that it `read` from elsewhere in the checkout.
 */
export function buildProject(folder, { plugin, transform }) {
  const ts = typescript();
  const { compilerOptions, files } = JSON.parse(readFileSync(join(folder, 'tsconfig.json'), 'utf8'));
  // The transformer is to find its settings in the entry that it is called with.
  const { options, errors } = ts.convertCompilerOptionsFromJson({ ...compilerOptions, plugins: undefined }, folder);
  const host = createHost(options);
  const written = [];
  const { writeFile } = host;
  host.writeFile = (path, ...rest) => (written.push(path), writeFile(path, ...rest));

  let program = ts.createProgram({ rootNames: files.map((path) => join(folder, path)), options, host });
  if (transform) {
    program = require('drizzle-hybrid/transformer')(program, host, { transformProgram: true, ...plugin }, { ts });
  }
  const [diagnostics, warnings] = withWarnings(() => [
    ...errors,
    ...program.getOptionsDiagnostics(),
    ...program.getSyntacticDiagnostics(),
    ...program.getSemanticDiagnostics(),
    ...program.emit().diagnostics,
  ]);
  if (transform && process.env.COMPILER === 'native') emitNatively(folder);

  return {
    diagnostics: diagnostics.map((diagnostic) => describe(diagnostic, folder)),
    warnings,
    emitted: Object.fromEntries(written.map((path) => [pathFrom(folder, path), readFileSync(path, 'utf8')])),
    read: program
      .getSourceFiles()
      .filter(({ fileName }) => pathFrom(folder, fileName).startsWith('../'))
      .map(({ fileName }) => pathFrom(root, fileName)),
  };
}
