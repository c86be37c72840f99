import type ts from 'typescript';
import { calleeName } from './calls.js';
import type { Program } from './compiler.js';
import { type Context, hasModifier, perProgram, symbolAt, unwrapped } from './context.js';
import { walk } from './members.js';
import { modelAt } from './queries.js';

/**
 * A table that calls `definition()` imports its model, and the model imports the table. Whichever file of such a cycle
 * is imported first runs last, so none may use another's exports while it loads.
 */

/** Whether an import is left in the JavaScript. One that names only types is erased. */
function isKept(context: Context, statement: ts.ImportDeclaration | ts.ExportDeclaration): boolean {
  const { ts } = context;
  const clause = ts.isImportDeclaration(statement) ? statement.importClause : statement;
  const named = ts.isImportDeclaration(statement) ? statement.importClause?.namedBindings : statement.exportClause;
  if (clause?.isTypeOnly) return false;
  if (!named || !(ts.isNamedImports(named) || ts.isNamedExports(named)) || (clause as ts.ImportClause).name)
    return true;
  return named.elements.some(({ name, isTypeOnly }) => !isTypeOnly && symbolAt(context, name)?.valueDeclaration);
}

const loadedBy = perProgram((context, file: ts.SourceFile): ts.SourceFile[] =>
  file.statements.flatMap((statement) => {
    const { ts, checker } = context;
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return [];
    const target =
      statement.moduleSpecifier && checker.getSymbolAtLocation(statement.moduleSpecifier)?.valueDeclaration;
    return target && ts.isSourceFile(target) && !target.isDeclarationFile && isKept(context, statement) ? [target] : [];
  }),
);

/** The project's files that importing a file loads. It is among them if it is in a cycle. */
const reachedFrom = perProgram((context, file: ts.SourceFile): ReadonlySet<ts.SourceFile> => {
  const found = new Set(loadedBy(context, file));
  for (const next of found) for (const imported of loadedBy(context, next)) found.add(imported);
  return found;
});

const areInCycle = (context: Context, a: ts.SourceFile, b: ts.SourceFile): boolean =>
  reachedFrom(context, a).has(b) && reachedFrom(context, b).has(a);

const filesWithDefinitions = perProgram((context, program: Program): ts.SourceFile[] =>
  program.getSourceFiles().filter((file) => {
    let found = false;
    if (file.isDeclarationFile || !/\bdefinition\b/.test(file.text)) return found;
    walk(context.ts, file, (node) => {
      found ||=
        context.ts.isCallExpression(node) &&
        calleeName(context, node) === 'definition' &&
        !!modelAt(context, node.arguments[0]);
    });
    return found;
  }),
);

/** The file with a `definition()` that a file is in a cycle with, if there is one. */
export const cycleOf = (context: Context, file: ts.SourceFile): ts.SourceFile | undefined =>
  filesWithDefinitions(context, context.program).find((schema) => areInCycle(context, schema, file));

/** The names that a file reads while it loads, and that come from another file of its cycle. */
export const earlyReadsIn = perProgram((context, file: ts.SourceFile): readonly ts.Expression[] => {
  const { ts } = context;
  const found: ts.Expression[] = [];
  const isLater = (node: ts.Node): boolean =>
    ts.isFunctionLike(node) || (ts.isPropertyDeclaration(node) && !hasModifier(ts, node, ts.SyntaxKind.StaticKeyword));
  const visit = (node: ts.Node): void => {
    const isBase =
      ts.isExpressionWithTypeArguments(node) &&
      ts.isClassLike(node.parent.parent) &&
      node.parent.getText().startsWith('extends');
    const isErased = (ts.isTypeNode(node) && !isBase) || ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
    if (isErased) return;
    if (isLater(node)) return (node as ts.HasModifiers).modifiers?.forEach(visit);
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    const declaration = ts.isIdentifier(name) ? symbolAt(context, name)?.valueDeclaration : undefined;
    const home = declaration?.getSourceFile();
    const isExport =
      declaration &&
      (ts.isVariableDeclaration(declaration) ||
        ts.isClassDeclaration(declaration) ||
        ts.isEnumDeclaration(declaration));
    if (home && isExport && home !== file && areInCycle(context, home, file)) found.push(node as ts.Expression);
    else ts.forEachChild(node, visit);
  };
  if (cycleOf(context, file)) visit(file);
  return found;
});

/** Whether an expression is the table of a `Model(table)`. */
export function isTableOfModel(context: Context, node: ts.Expression): boolean {
  const { parent } = node;
  return (
    context.ts.isCallExpression(parent) &&
    parent.arguments[0] === node &&
    calleeName(context, parent) === 'Model' &&
    !!modelAt(context, unwrapped(context.ts, parent))
  );
}

/** The tables that a file's models must take only at their first use, since they may not exist yet. */
export const lateTablesIn = (context: Context, file: ts.SourceFile): ts.Expression[] =>
  earlyReadsIn(context, file).filter((node) => isTableOfModel(context, node));
