import { existsSync, realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type * as lsp from 'vscode-languageserver';
import { manifestOf } from '../../transformer/hosts/projects/packages.js';
import { SetupError } from '../../transformer/hosts/setup-error.js';
import { isInstalled, slashed } from '../../transformer/hosts/projects/text-file.js';
import { TextDocument, TextDocuments } from '../../vendor/languageserver.js';
import type { Request } from '../request.js';
import { actionsAt, definitionsAt, diagnosticsIn, hoverAt } from './answers.js';
import { OpenProjects } from './projects.js';

/** How long typing must pause before the open files are checked. */
const PAUSE_MS = 150;

/** The compiler's name for a document, if it is a script on disk or could be saved as one. */
function nameOfDocument(uri: string): string | undefined {
  const path = uri.startsWith('file:') ? fileURLToPath(uri) : '';
  if (!/\.[cm]?[jt]sx?$/.test(path) || isInstalled(path)) return undefined;
  return slashed(existsSync(path) ? realpathSync(path) : path);
}

/** A language server with our diagnostics, hovers and fixes alone. It runs beside TypeScript's own. */
export function serve(connection: lsp.Connection): void {
  const documents = new TextDocuments(TextDocument);
  const told = new Set<string>();
  let timer: NodeJS.Timeout | undefined;

  function tell(message: string): void {
    if (!told.has(message))
      void connection.sendNotification('window/showMessage', { type: 2, message: `drizzle-hybrid: ${message}` });
    told.add(message);
  }
  const projects = new OpenProjects(checkSoon, tell);

  /** No fault in one answer ends the server. */
  function answer<T>(uri: string, otherwise: T, work: (request: Request) => T): T {
    try {
      const name = nameOfDocument(uri);
      const request = name === undefined ? undefined : projects.requestFor(name);
      return request ? work(request) : otherwise;
    } catch (error) {
      if (error instanceof SetupError) tell(error.message);
      else
        connection.console.error(
          `drizzle-hybrid failed in ${uri}: ${error instanceof Error ? error.stack : String(error)}`,
        );
      projects.reload();
      return otherwise;
    }
  }

  /** An edit to one file can change what is right in any other. */
  function checkSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      for (const { uri, version } of documents.all())
        void connection.sendDiagnostics({ uri, version, diagnostics: answer(uri, [], diagnosticsIn) });
    }, PAUSE_MS);
  }

  function edit(uri: string, text: string | undefined): void {
    const name = nameOfDocument(uri);
    if (name !== undefined) projects.edit(name, text?.replace(/^\uFEFF/, ''));
    checkSoon();
  }

  documents.onDidChangeContent(({ document }) => edit(document.uri, document.getText()));
  documents.onDidClose(({ document: { uri } }) => {
    edit(uri, undefined);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
  });
  connection.onDidChangeWatchedFiles(() => {
    projects.reload();
    checkSoon();
  });

  connection.onInitialize(() => ({
    serverInfo: { name: 'drizzle-hybrid', version: manifestOf(__dirname).version },
    capabilities: {
      textDocumentSync: { openClose: true, change: 2 },
      hoverProvider: true,
      definitionProvider: true,
      codeActionProvider: { codeActionKinds: ['quickfix', 'refactor.rewrite'] },
    },
  }));
  connection.onHover(({ textDocument, position }) =>
    answer(textDocument.uri, null, (request) => hoverAt(request, position)),
  );
  connection.onDefinition(({ textDocument, position }) =>
    answer(textDocument.uri, [], (request) => definitionsAt(request, position)),
  );
  connection.onCodeAction((params) => answer(params.textDocument.uri, [], (request) => actionsAt(request, params)));
  connection.onShutdown(() => {
    clearTimeout(timer);
    return projects.close();
  });

  documents.listen(connection);
  connection.listen();
}
