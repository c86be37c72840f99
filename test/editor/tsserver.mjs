// A real tsserver, spoken to over stdio as an editor does.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { createInterface } from 'node:readline';
import { cleanEnvironment } from '../support/command.mjs';
import { atEnd } from '../support/session.mjs';

export function locationOf(text, position) {
  const lines = text.slice(0, position).split('\n');
  return { line: lines.length, offset: lines.at(-1).length + 1 };
}

export const positionOf = (text, { line, offset }) =>
  text.split('\n', line - 1).reduce((sum, { length }) => sum + length + 1, 0) + offset - 1;

/** Text after the protocol's edits, which all refer to the text as it was. */
export function applyEdits(text, edits) {
  return edits
    .map(({ start, end, newText }) => ({ start: positionOf(text, start), end: positionOf(text, end), newText }))
    .sort((a, b) => a.start - b.start || a.end - b.end)
    .reduceRight((result, { start, end, newText }) => result.slice(0, start) + newText + result.slice(end), text);
}

/**
 * Starts the tsserver that is installed for an application of packed.mjs. Paths are relative to the application.
 * `script` is another server to start.
 */
export function startServer(app, { script = join(app.installed, 'node_modules/typescript/lib/tsserver.js') } = {}) {
  const log = join(app.folder, 'tsserver.log');
  const child = spawn(
    process.execPath,
    [
      script,
      '--disableAutomaticTypingAcquisition',
      '--suppressDiagnosticEvents',
      ...['--logFile', log, '--logVerbosity', 'normal'],
      ...['--cancellationPipeName', join(app.folder, 'cancel-*')],
    ],
    { cwd: app.folder, env: cleanEnvironment() },
  );
  let errors = '';
  child.stderr.on('data', (text) => (errors += text));
  const pending = new Map();
  const exited = new Promise((resolve) => child.once('close', resolve));
  void exited.then((code) =>
    pending.forEach(({ reject }) => reject(new Error(`tsserver exited with ${code}: ${errors}`))),
  );
  createInterface({ input: child.stdout }).on('line', (line) => {
    const message = line.startsWith('{') ? JSON.parse(line) : {};
    if (message.type !== 'response') return;
    const { resolve, reject } = pending.get(message.request_seq);
    pending.delete(message.request_seq);
    if (message.success || message.message === 'No content available.') resolve(message.body);
    else reject(new Error(message.message));
  });

  let seq = 0;
  const texts = new Map();
  const absolute = (path) => join(app.folder, path);
  const server = {
    /** The file whose existence cancels the next request. */
    cancellationFile: () => join(app.folder, `cancel-${seq + 1}`),
    errors: () => errors,
    log: () => readFileSync(log, 'utf8'),
    text: (path) => texts.get(path) ?? app.read(path),
    relative: (file) => relative(app.folder, file).split(sep).join('/'),

    send: (command, parameters) =>
      new Promise((resolve, reject) => {
        pending.set(++seq, { resolve, reject });
        child.stdin.write(`${JSON.stringify({ seq, type: 'request', command, arguments: parameters })}\n`);
      }),

    /** Opens files, or replaces the text of open ones, without saving. */
    async open(files) {
      const changedFiles = [];
      const openFiles = [];
      for (const [path, newText] of Object.entries(files)) {
        const old = texts.get(path);
        if (old === undefined) openFiles.push({ file: absolute(path), fileContent: newText });
        else if (old !== newText) {
          const textChanges = [{ start: locationOf(old, 0), end: locationOf(old, old.length), newText }];
          changedFiles.push({ fileName: absolute(path), textChanges });
        }
        texts.set(path, newText);
      }
      await server.send('updateOpen', { openFiles, changedFiles });
    },

    /** A request at a position, or at the `|` in a piece of the file's text. */
    at(command, path, where, parameters) {
      const text = server.text(path);
      const found = typeof where === 'number' ? where : text.indexOf(where.replace('|', ''));
      if (found < 0) throw new Error(`${path} does not contain ${where}`);
      const position = typeof where === 'number' ? where : found + where.indexOf('|');
      return server.send(command, { file: absolute(path), ...locationOf(text, position), ...parameters });
    },

    /** The semantic diagnostics, in the form that compile.mjs gives them. */
    async diagnostics(path) {
      const text = server.text(path);
      const found = await server.send('semanticDiagnosticsSync', { file: absolute(path) });
      return found.map(({ start, end, code, category, text: message }) => ({
        file: path,
        line: start.line,
        column: start.offset,
        text: text.slice(positionOf(text, start), positionOf(text, end)),
        code,
        category,
        message,
      }));
    },

    /** The quick fixes for one of those diagnostics. */
    fixes({ file, line, column, text, code }) {
      const source = server.text(file);
      const end = locationOf(source, positionOf(source, { line, offset: column }) + text.length);
      const range = { startLine: line, startOffset: column, endLine: end.line, endOffset: end.offset };
      return server.send('getCodeFixes', { file: absolute(file), ...range, errorCodes: [code] });
    },

    /** `{ path: text }` of the files that some changes touch, as they would then be. An edit given twice is made once. */
    changed(changes) {
      const paths = [...new Set(changes.map(({ fileName }) => server.relative(fileName)))];
      return Object.fromEntries(
        paths.map((path) => {
          const edits = changes.flatMap((change) =>
            server.relative(change.fileName) === path ? change.textChanges : [],
          );
          const unique = new Map(edits.map((edit) => [JSON.stringify(edit), edit]));
          return [path, applyEdits(server.text(path), [...unique.values()])];
        }),
      );
    },

    async stop() {
      child.stdin.end();
      await exited;
    },
  };
  atEnd(server.stop);
  return server;
}
