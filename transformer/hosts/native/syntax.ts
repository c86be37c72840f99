import type ts from 'typescript';
import type * as Ast from 'typescript-7/ast';
import { SHARED_SYNTAX, type Syntax } from '../../model/compiler.js';
import type { Native } from './api.js';
import { toNativeDiagnostic } from './diagnostics.js';
import { fromNative, toNative } from './nodes.js';

type Shared = Pick<Syntax, (typeof SHARED_SYNTAX)[number] | 'DiagnosticCategory' | 'SymbolFlags' | 'TypeFlags'>;

export function syntaxOf(native: Native): Syntax {
  const { ast, sync, api, version } = native;
  const { DiagnosticCategory, SymbolFlags, TypeFlags } = sync;
  // The enums have other numbers in 7, which is why the analysis takes them from here.
  const shared = {
    ...Object.fromEntries(SHARED_SYNTAX.map((name) => [name, ast[name]])),
    DiagnosticCategory,
    SymbolFlags,
    TypeFlags,
  } as unknown as Shared;
  const guard =
    <N extends ts.Node>(test: (node: Ast.Node) => boolean) =>
    (node: ts.Node): node is N =>
      // Some of the guards of 6 are given the parent of a file.
      node !== undefined && test(toNative(node));

  /** A host parses a file only to look at it, so the compiler need not keep it. */
  const createSourceFile = (name: string, text: string): ts.SourceFile => {
    const retained = api.createSourceFile(name, text);
    const file = fromNative<ts.SourceFile>(native, retained.sourceFile);
    retained.dispose();
    return file;
  };

  return {
    ...shared,
    version,
    isStringLiteralLike: guard<ts.StringLiteralLike>(ast.isStringLiteralLikeNode) as Syntax['isStringLiteralLike'],
    isClassLike: guard(ast.isClassLikeDeclaration),
    isParameter: guard(ast.isParameterDeclaration),
    isAccessor: guard(ast.isAccessorDeclaration),
    isGetAccessor: guard(ast.isGetAccessorDeclaration),
    isSetAccessor: guard(ast.isSetAccessorDeclaration),
    // The hole in `[, b] = …` is an element without a name.
    isOmittedExpression: guard((node) => ast.isOmittedExpression(node) || (ast.isBindingElement(node) && !node.name)),
    getModifiers: (node) =>
      toNative(node)
        .getModifiers()
        ?.map((modifier) => fromNative(native, modifier)),
    forEachChild: (node, visit) =>
      toNative(node).forEachChild(visit as unknown as (child: Ast.Node) => ReturnType<typeof visit>),
    createSourceFile,
    OperationCanceledException: class {},
    flattenDiagnosticMessageText: (message) => (typeof message === 'object' ? message.messageText : (message ?? '')),
    formatDiagnostics: (diagnostics, host) => sync.formatDiagnostics(diagnostics.map(toNativeDiagnostic), host),
    formatDiagnosticsWithColorAndContext: (diagnostics, host) =>
      sync.formatDiagnosticsWithColorAndContext(diagnostics.map(toNativeDiagnostic), host),
  };
}
