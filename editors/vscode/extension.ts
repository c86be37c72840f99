import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type ExtensionContext, type TextDocument, workspace } from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';

/** One server for each installed copy of the package, by the folder that has it in its node_modules. */
const clients = new Map<string, LanguageClient>();

/** The nearest folder above a path that has a package installed. */
function homeOf(path: string, name: string): string | undefined {
  const folder = dirname(path);
  if (existsSync(join(folder, 'node_modules', name, 'package.json'))) return folder;
  return folder === path ? undefined : homeOf(folder, name);
}

/** Earlier versions load the plugin, which says all that the server would. */
function isOnTypeScript7(path: string): boolean {
  const home = homeOf(path, 'typescript');
  const manifest =
    home &&
    (JSON.parse(readFileSync(join(home, 'node_modules/typescript/package.json'), 'utf8')) as { version: string });
  return !!manifest && parseInt(manifest.version, 10) >= 7;
}

function serve({ uri, languageId }: TextDocument): void {
  const home =
    uri.scheme === 'file' && languageId.startsWith('typescript') ? homeOf(uri.fsPath, 'drizzle-hybrid') : undefined;
  if (!home || clients.has(home) || !workspace.getWorkspaceFolder(uri)) return;
  if (!workspace.getConfiguration('drizzleHybrid').get('always') && !isOnTypeScript7(uri.fsPath)) return;

  // The editor's own Node runs it, so none need be on the path.
  const args = [join(home, 'node_modules/drizzle-hybrid/dist/cli/main.js'), 'lsp'];
  const options = { cwd: home, env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } };
  const pattern = `${home.replaceAll('\\', '/').replace(/[[\]{}*?]/g, '[$&]')}/**`;
  const documentSelector = ['typescript', 'typescriptreact'].map((language) => ({ scheme: 'file', language, pattern }));
  const client = new LanguageClient(
    'drizzle-hybrid',
    { command: process.execPath, args, options },
    { documentSelector },
  );
  clients.set(home, client);
  void client.start();
}

export function activate({ subscriptions }: ExtensionContext): void {
  subscriptions.push(workspace.onDidOpenTextDocument(serve));
  workspace.textDocuments.forEach(serve);
}

export async function deactivate(): Promise<void> {
  await Promise.all([...clients.values()].map((client) => client.stop()));
}
