import type ts from 'typescript';
import type { ClassicContext } from '../model/context.js';
import type { OuterValue } from '../model/outer.js';
import { importBefore, type Imports, outerCode } from './plan.js';

/** The function that reads an outer value. The source's own nodes stay nodes, so that CommonJS output rewrites their imports. */
export function outerReader({ ts }: ClassicContext, given: OuterValue, imports: Imports): ts.Expression {
  const { factory } = ts;
  const arrow = (names: readonly string[], body: ts.Expression): ts.Expression =>
    factory.createArrowFunction(
      undefined,
      undefined,
      names.map((name) => factory.createParameterDeclaration(undefined, undefined, name)),
      undefined,
      undefined,
      body,
    );
  if (given.outer.kind === 'source') return arrow([], given.outer.node);
  const { text, nodes, names } = outerCode(given, imports);
  const value = factory.createIdentifier(text);
  return arrow(
    ['$args'],
    nodes.length > 0
      ? factory.createCallExpression(factory.createParenthesizedExpression(arrow(names, value)), undefined, nodes)
      : value,
  );
}

export function withImports(context: ClassicContext, file: ts.SourceFile, imports: Imports): ts.SourceFile {
  if (imports.size === 0) return file;
  const { ts } = context;
  const { factory } = ts;
  const statements = [...file.statements];
  for (const [specifier, name] of [...imports].reverse()) {
    const clause = factory.createImportClause(
      false,
      undefined,
      factory.createNamespaceImport(factory.createIdentifier(name)),
    );
    const added = factory.createImportDeclaration(undefined, clause, factory.createStringLiteral(specifier));
    statements.splice(statements.indexOf(importBefore(context, file, specifier) as ts.Statement) + 1, 0, added);
  }
  return factory.updateSourceFile(file, ts.setTextRange(factory.createNodeArray(statements), file.statements));
}
