import type ts from 'typescript';
import type { Context } from '../model/context.js';
import { type OuterValue, printOuter } from '../model/outer.js';
import { printData } from './print.js';

/** The modules that a file must import for the outer values of its helpers, each with its name there. */
export type Imports = Map<string, string>;

/** The function that reads an outer value. The source's own nodes stay nodes, so that CommonJS output rewrites their imports. */
export function outerReader({ ts }: Context, { outer }: OuterValue, imports: Imports): ts.Expression {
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
  if (outer.kind === 'source') return arrow([], outer.node);
  const nodes: ts.Expression[] = [];
  const text = printOuter(outer, (part) => {
    if (part.kind === 'constant') return printData(part.value);
    if (part.kind === 'source') return `$${nodes.push(part.node)}`;
    if (!imports.has(part.specifier)) imports.set(part.specifier, `$hybrid${imports.size + 1}`);
    return imports.get(part.specifier) as string;
  });
  const value = factory.createIdentifier(text);
  const names = nodes.map((_, i) => `$${i + 1}`);
  return arrow(
    ['$args'],
    nodes.length > 0
      ? factory.createCallExpression(factory.createParenthesizedExpression(arrow(names, value)), undefined, nodes)
      : value,
  );
}

/** They come after the file's own imports, so that modules load in the order that they did. */
export function withImports({ ts }: Context, file: ts.SourceFile, imports: Imports): ts.SourceFile {
  if (imports.size === 0) return file;
  const { factory } = ts;
  const added = [...imports].map(([specifier, name]) => {
    const clause = factory.createImportClause(
      false,
      undefined,
      factory.createNamespaceImport(factory.createIdentifier(name)),
    );
    return factory.createImportDeclaration(undefined, clause, factory.createStringLiteral(specifier));
  });
  const place = file.statements.findLastIndex(ts.isImportDeclaration) + 1;
  return factory.updateSourceFile(
    file,
    ts.setTextRange(factory.createNodeArray(file.statements.toSpliced(place, 0, ...added)), file.statements),
  );
}
