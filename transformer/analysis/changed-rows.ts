import type ts from 'typescript';
import { setListRules } from '../../runtime/dialects/set-lists.js';
import type { DialectName } from '../../runtime/dialects/index.js';
import { Refusal } from '../diagnostics/finding.js';
import { dialects, isDialect } from '../dialects/index.js';
import { isNode, someNode } from '../ir/make.js';
import type { Row } from '../ir/nodes.js';
import { definitionOf } from '../model/calls.js';
import { type Context, nameOf, perProgram } from '../model/context.js';
import { mentionsUpdate } from '../model/inline-text.js';
import { inlinesIn, type Subject } from '../model/inlines.js';
import { isDerived, walk } from '../model/members.js';
import { clausesOf, rowAt, sqlMemberAt } from '../model/queries.js';
import type { RowType } from '../model/row-type.js';
import { translate } from './translate.js';
import { isTableOf } from '../model/types.js';

/** Finds hybrids in a bare `.set()` that read, from other rows, a column which it changes. The runtime cannot tell that it is in an update. */

interface Update {
  readonly dialect: DialectName;
  readonly table: RowType['table'];
  readonly keys: readonly string[];
}

/** A row in a body. `isOther` is set if a relation led to it. */
interface Reached {
  readonly type: RowType;
  readonly isOther: boolean;
}

/** A column of the update that the body reads from another row. Hand-written SQL and the keys of a join do not show. */
function rereadBy(
  context: Context,
  update: Update,
  subject: Subject,
  self: Reached,
  path: readonly Subject[] = [],
): string | undefined {
  // A recursive hybrid is followed once more, for what it reads on the next row.
  if (path.filter((one) => one === subject).length > 1) return undefined;
  const translation = translate(context, subject, 'get', update.dialect);
  const lowered = translation instanceof Refusal ? undefined : translation.lower();
  if (!lowered || !isNode(lowered)) return undefined;

  const related = new Map<Row, Reached>();
  const reached = (row: Row): Reached | undefined =>
    row.kind === 'self'
      ? self
      : row.kind === 'part' && typeof row.name === 'number'
        ? reached(row.of)
        : related.get(row);
  let found: string | undefined;
  someNode(lowered, (node) => {
    for (const source of node.kind === 'subquery' ? node.sources : []) {
      const field = source.kind === 'relation' ? reached(source.from)?.type.field(source.name) : undefined;
      if (field?.is === 'relation') related.set(source.row, { type: field.target, isOther: true });
    }
    const row = node.kind === 'read' ? reached(node.row) : undefined;
    if (node.kind !== 'read' || !row) return false;
    const field = row.type.field(node.name);
    if (row.type.column(node.name))
      found =
        row.isOther && isTableOf(row.type.table, update.table) && update.keys.includes(node.name)
          ? node.name
          : undefined;
    else if (field.is === 'hybrid' && isDerived(field.member))
      found = rereadBy(context, update, field.member, row, [...path, subject]);
    return found !== undefined;
  });
  return found;
}

/** The hybrid or the `inline` that an expression is, with its model. */
function subjectAt(context: Context, node: ts.Node): { subject: Subject; type: RowType } | undefined {
  const inline = inlinesIn(context, node.getSourceFile()).find(({ call, name }) => call === node && name === 'inline');
  if (inline) return { subject: inline, type: inline.row };
  const isName = context.ts.isIdentifier(node) || context.ts.isPropertyAccessExpression(node);
  const used = isName ? sqlMemberAt(context, node) : undefined;
  const field = used?.path.length === 1 ? used.model.field(used.path[0]) : undefined;
  return used && field?.is === 'hybrid' && !field.column && isDerived(field.member)
    ? { subject: field.member, type: used.model }
    : undefined;
}

/** Whether a hybrid in an expression reads a column of the update from another row. */
function rereads(context: Context, update: Update, node: ts.Node): boolean {
  const used = subjectAt(context, node);
  if (used) return rereadBy(context, update, used.subject, { type: used.type, isOther: false }) !== undefined;
  return !!context.ts.forEachChild(node, (child) => rereads(context, update, child));
}

function needsCopy(context: Context, call: ts.CallExpression): boolean {
  const { ts } = context;
  const start = clausesOf(context, call).find(({ method }) => method === 'update');
  const values = definitionOf(context, call.arguments[0]);
  const row = start && ts.isObjectLiteralExpression(values) ? rowAt(context, start.call.arguments[0]) : undefined;
  if (!row?.dialect || !isDialect(row.dialect) || !setListRules(dialects[row.dialect].runtime).copying) return false;
  const { properties } = values as ts.ObjectLiteralExpression;
  const keys = properties.flatMap(({ name }) => nameOf(ts, name) ?? []);
  const update = { dialect: row.dialect, table: row.table, keys };
  return properties.some((one) => rereads(context, update, ts.isPropertyAssignment(one) ? one.initializer : one));
}

/** The arguments of a file's calls of `.set()` that must read the other rows from a copy. */
export const rereadingSetsIn = perProgram((context, file: ts.SourceFile): readonly ts.Expression[] => {
  const { ts } = context;
  const found: ts.Expression[] = [];
  if (file.isDeclarationFile || !mentionsUpdate(file.text)) return found;
  walk(ts, file, (node) => {
    if (!ts.isCallExpression(node) || node.arguments.length !== 1 || !ts.isPropertyAccessExpression(node.expression))
      return;
    if (node.expression.name.text === 'set' && needsCopy(context, node)) found.push(node.arguments[0]);
  });
  return found;
});
