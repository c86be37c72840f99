// `drizzle-hybrid lsp`, from the packed package, with a client of the protocol and in Neovim.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { suite } from 'uvu';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { cleanEnvironment } from '../support/command.mjs';
import { application } from '../support/packed.mjs';
import { typescript7 } from '../toolchains/installs.mjs';
import { positionOf, tsconfig } from '../toolchains/shop.mjs';

const MODEL = `import { Model, hybrid, synonym } from 'drizzle-hybrid';
import { integer, pgTable, timestamp } from 'drizzle-orm/pg-core';
import { taxed } from './tax.js';

const items = pgTable('items', { price: integer().notNull(), at: timestamp().notNull(), due: timestamp().notNull() });

export class Item extends Model(items) {
  /* 🙂 */ @hybrid get total() { return taxed(this.price); }
  @synonym('total') accessor sum!: number;
}
`;
const WRONG = MODEL.replace('  @synonym', '  @hybrid get isDue() { return this.at === this.due; }\n  @synonym');
const tax = (body) => `export const taxed = (n: number): number => ${body};\n`;
const FILES = { 'tsconfig.json': tsconfig({ plugins: undefined }), 'src/item.ts': MODEL, 'src/tax.ts': tax('n * 2') };

async function editor(app) {
  const child = spawn('drizzle-hybrid', ['lsp', '--stdio'], {
    cwd: app.folder,
    env: { ...cleanEnvironment(), ...app.env },
  });
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const uriOf = (path) => pathToFileURL(join(app.folder, path)).href;
  const [published, texts, messages, faults] = [new Map(), new Map(), [], []];
  connection.onNotification('textDocument/publishDiagnostics', (sent) => published.set(sent.uri, sent));
  connection.onNotification('window/showMessage', ({ message }) => messages.push(message));
  connection.onNotification('window/logMessage', ({ message }) => faults.push(message));
  connection.listen();
  await connection.sendRequest('initialize', { processId: process.pid, rootUri: uriOf('.'), capabilities: {} });
  await connection.sendNotification('initialized', {});

  let version = 0;
  const at = (path, needle) => {
    const { line, column } = positionOf(needle, texts.get(path));
    return { line: line - 1, character: column - 1 };
  };
  const until = async (what, fits) => {
    for (const end = Date.now() + 60_000; !(await fits()); await sleep(50))
      assert.ok(Date.now() < end, `${what}: ${JSON.stringify([...published.values(), faults])}`);
  };
  return {
    messages,
    faults,
    until,
    at,
    type(path, text) {
      const textDocument = { uri: uriOf(path), languageId: 'typescript', version: ++version, text };
      const isOpen = texts.has(path);
      texts.set(path, text);
      published.clear();
      return connection.sendNotification(`textDocument/${isOpen ? 'didChange' : 'didOpen'}`, {
        textDocument,
        contentChanges: [{ text }],
      });
    },
    close: (path) =>
      texts.delete(path) &&
      connection.sendNotification('textDocument/didClose', { textDocument: { uri: uriOf(path) } }),
    async shows(path, codes) {
      const now = () => published.get(uriOf(path))?.diagnostics;
      await until(`the codes ${codes}`, () => now() && String(now().map(({ code }) => code)) === String(codes));
      return now();
    },
    ask: (method, path, params) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uriOf(path) }, ...params }),
    applied: (path, { edit }) =>
      TextDocument.applyEdits(TextDocument.create('', '', 0, texts.get(path)), edit.changes[uriOf(path)]),
    async stop() {
      await connection.sendRequest('shutdown');
      await connection.sendNotification('exit');
      assert.deepEqual(await once(child, 'exit'), [0, null]);
      connection.dispose();
    },
  };
}

for (const [version, dependencies] of [
  ['6', {}],
  ['7', typescript7],
]) {
  const test = suite(`the language server on TypeScript ${version}`);
  const ITEM = 'src/item.ts';
  const session = (title, run, files) =>
    test(title, async () => {
      const app = application({ ...FILES, ...files }, dependencies);
      const client = await editor(app);
      const sql = async () =>
        (await client.ask('hover', ITEM, { position: client.at(ITEM, 'total()') }))?.contents.value;
      try {
        await client.type(ITEM, MODEL);
        await client.shows(ITEM, []);
        await run({ app, client, sql });
        assert.deepEqual(client.faults, []);
      } finally {
        await client.stop();
      }
    });

  session('it reports as one types, and its fix removes the error', async ({ client }) => {
    await client.type(ITEM, WRONG);
    const [{ range, severity, message }] = await client.shows(ITEM, [990009]);
    assert.deepEqual([range.start, severity], [client.at(ITEM, 'this.at ==='), 1]);
    assert.match(message, /Hybrid 'isDue'/);
    const [fix] = await client.ask('codeAction', ITEM, { range, context: { diagnostics: [], only: ['quickfix'] } });
    const fixed = client.applied(ITEM, fix);
    assert.match(fixed, /this\.at\.getTime\(\) === this\.due\.getTime\(\)/);
    await client.type(ITEM, fixed);
    await client.shows(ITEM, []);
  });

  session('it shows SQL on hover, writes it out, and follows a name in a string', async ({ client, sql }) => {
    assert.match(await sql(), /```sql\n.*"price".* \* 2/);
    assert.equal(await client.ask('hover', ITEM, { position: { line: 99, character: 0 } }), null);
    const name = client.at(ITEM, 'total()');
    const [refactor] = await client.ask('codeAction', ITEM, {
      range: { start: name, end: name },
      context: { diagnostics: [] },
    });
    assert.match(client.applied(ITEM, refactor), /@hybrid\.expression\(\(t\) => sql`/);
    const [{ range }] = await client.ask('definition', ITEM, { position: client.at(ITEM, "total')") });
    assert.deepEqual(range.start, name);
  });

  session('it follows a file that the model depends on, in the editor and on disk', async ({ app, client, sql }) => {
    await client.type('src/tax.ts', tax('n * Math.random()'));
    await client.shows(ITEM, [990007]);
    await client.close('src/tax.ts');
    await client.shows(ITEM, []);
    app.write({ 'src/tax.ts': tax('n + Math.random()') });
    await client.shows(ITEM, [990007]);
    app.write({
      'src/rate.ts': 'export const RATE = 5;',
      'src/tax.ts': `import { RATE } from './rate.js';\n${tax('n * RATE')}`,
    });
    await client.until('the new SQL', async () => /\* 5/.test(await sql()));
  });

  session('it survives half-typed code, and a file that is not saved yet', async ({ client, sql }) => {
    for (let end = WRONG.indexOf('export class'); end < WRONG.length; end += 9) {
      await client.type(ITEM, WRONG.slice(0, end));
      const position = { line: 7, character: 24 };
      await client.ask('hover', ITEM, { position });
      await client.ask('codeAction', ITEM, { range: { start: position, end: position }, context: { diagnostics: [] } });
    }
    await client.type(ITEM, MODEL);
    assert.match(await sql(), /"price"/);
    await client.type('src/new.ts', WRONG);
    await client.shows('src/new.ts', [990009]);
  });

  session(
    'it survives a broken tsconfig, and takes it up once it is mended',
    async ({ app, client, sql }) => {
      assert.match(client.messages.join(), /tsconfig\.json has errors/);
      assert.match(await sql(), /"price"/);
      app.write({ 'tsconfig.json': tsconfig({ strict: false }) });
      await client.shows(ITEM, [990013]);
    },
    { 'tsconfig.json': '{ "compilerOptions": { "strict": ' },
  );

  test('in Neovim', () => {
    const script = readFileSync(new URL('neovim.lua', import.meta.url));
    const app = application(
      { ...FILES, [ITEM]: WRONG, 'neovim.lua': script, 'beside.txt': version === '7' ? 'tsc --lsp --stdio' : '' },
      dependencies,
    );
    const seen = JSON.parse(
      app.run('nvim', '--headless', '-u', 'NONE', '-i', 'NONE', '-n', ITEM, '-c', 'luafile neovim.lua'),
    );
    assert.deepEqual(seen.before, [990009]);
    assert.match(seen.hovers['drizzle-hybrid'], /"price".* \* 2/);
    if (version === '7') assert.match(seen.hovers.beside, /Item\.total: number/);
    assert.match(seen.text, /this\.at\.getTime\(\)/);
    assert.equal(seen.cleared, true);
  });

  test.run();
}
