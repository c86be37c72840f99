import { pathToFileURL } from 'node:url';
import type ts from 'typescript';
import type * as lsp from 'vscode-languageserver';
import { catalogue } from '../../transformer/diagnostics/catalogue.js';
import { type Finding, toDiagnostic } from '../../transformer/diagnostics/finding.js';
import { shownFindings } from '../diagnostics.js';
import { fixAll, fixesAt } from '../fixes/index.js';
import { sqlAt } from '../hover/index.js';
import { definitionAt } from '../navigation.js';
import { refactorEdits, refactorsAt } from '../refactor.js';
import type { Request } from '../request.js';

/** The plugin's answers, in the terms of the Language Server Protocol. */

const rangeOf = (file: ts.SourceFile, { start, length }: ts.TextSpan): lsp.Range => ({
  start: file.getLineAndCharacterOfPosition(start),
  end: file.getLineAndCharacterOfPosition(start + length),
});

/** A position past the end of its line, or of the file, is at that end. */
function offsetOf(file: ts.SourceFile, { line, character }: lsp.Position): number {
  const starts = file.getLineStarts();
  return Math.min((starts[line] ?? Infinity) + character, starts[line + 1] ?? file.text.length);
}

const SEVERITY = { error: 1, warning: 2 } as const;

function diagnosticOf(request: Request, found: Finding): lsp.Diagnostic {
  const { start, length, code, source } = toDiagnostic(request.ts, found);
  const severity = SEVERITY[catalogue[found.name].severity];
  return { range: rangeOf(request.file, { start, length }), message: found.message, severity, code, source };
}

export const diagnosticsIn = (request: Request): lsp.Diagnostic[] =>
  shownFindings(request).map((found) => diagnosticOf(request, found));

export function hoverAt(request: Request, position: lsp.Position): lsp.Hover | null {
  const value = sqlAt(request, offsetOf(request.file, position));
  return value === undefined ? null : { contents: { kind: 'markdown', value } };
}

export function definitionsAt(request: Request, position: lsp.Position): lsp.Location[] {
  return (definitionAt(request, offsetOf(request.file, position))?.definitions ?? []).flatMap(
    ({ fileName, textSpan }) => {
      const file = request.program.getSourceFile(fileName);
      return file ? { uri: pathToFileURL(fileName).href, range: rangeOf(file, textSpan) } : [];
    },
  );
}

function editOf({ program }: Request, changes: readonly ts.FileTextChanges[]): lsp.WorkspaceEdit {
  const edits = changes.map(({ fileName, textChanges }) => [
    pathToFileURL(fileName).href,
    textChanges.map(({ span, newText }) => ({
      range: rangeOf(program.getSourceFile(fileName) as ts.SourceFile, span),
      newText,
    })),
  ]);
  return { changes: Object.fromEntries(edits) };
}

const INVOKED = 1;

export function actionsAt(request: Request, { range, context }: lsp.CodeActionParams): lsp.CodeAction[] {
  const span = { pos: offsetOf(request.file, range.start), end: offsetOf(request.file, range.end) };
  const fixes = fixesAt(
    request,
    span,
    Object.values(catalogue).map(({ code }) => code),
  );
  const ofAll = new Map(
    fixes.flatMap(({ fixId, fixAllDescription = '' }) => (fixId ? [[fixId, fixAllDescription]] : [])),
  );
  const refactors = refactorsAt(request, span, context.triggerKind === INVOKED ? 'invoked' : 'implicit', undefined);
  const actions = [
    ...fixes.map(({ description, changes }) => ({ title: description, kind: 'quickfix', changes })),
    ...[...ofAll].map(([id, title]) => ({ title, kind: 'quickfix', changes: fixAll(request, id).changes })),
    ...refactors.map(({ description, actions: [{ kind = 'refactor' }] }) => ({
      title: description,
      kind,
      changes: refactorEdits(request, span)?.edits ?? [],
    })),
  ];
  return actions
    .filter(({ kind }) => context.only?.some((only) => `${kind}.`.startsWith(`${only}.`)) ?? true)
    .map(({ changes, ...action }) => ({ ...action, edit: editOf(request, changes) }));
}
