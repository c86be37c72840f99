import { basename } from 'node:path';
import type ts from 'typescript';
import { finding, type Finding } from '../diagnostics/finding.js';
import type { Context } from '../model/context.js';
import { cycleOf, earlyReadsIn, isTableOfModel, lateTablesIn } from '../model/load-order.js';
import { sqlMemberAt } from '../model/queries.js';

/** The members of `expressions()` that a file's own statements read, which takes the table. */
function earlyMembersIn(context: Context, node: ts.Node): ts.Node[] {
  const { ts } = context;
  if (ts.isFunctionLike(node) || ts.isClassLike(node)) return [];
  if (ts.isPropertyAccessExpression(node) && sqlMemberAt(context, node)?.path.length) return [node];
  const isDestructured = ts.isVariableDeclaration(node) && !ts.isIdentifier(node.name);
  if (isDestructured && node.initializer && sqlMemberAt(context, node.initializer)) return [node.name];
  const found: ts.Node[] = [];
  ts.forEachChild(node, (child) => void found.push(...earlyMembersIn(context, child)));
  return found;
}

/** Finds what fails to load in one of the orders in which a cycle of tables and models can be imported. */
export function checkImportCycle(context: Context, file: ts.SourceFile): Finding[] {
  const schema = cycleOf(context, file);
  if (!schema) return [];
  const early = [
    ...earlyReadsIn(context, file).filter((node) => !isTableOfModel(context, node)),
    ...(lateTablesIn(context, file).length > 0 ? earlyMembersIn(context, file) : []),
  ];
  const cause = `but definition() in ${basename(schema.fileName)} makes an import cycle, in which it may not exist yet`;
  return early.map((node) =>
    finding('import-cycle', node, `'${node.getText()}' is read while this file loads, ${cause}`),
  );
}
