import type ts from 'typescript';
import { setListRules } from '../../runtime/dialects/set-lists.js';
import type { DialectName } from '../../runtime/dialects/index.js';
import { finding, type Finding, Refusal } from '../diagnostics/finding.js';
import { dialects, isDialect } from '../dialects/index.js';
import { isNode, someNode } from '../ir/make.js';
import type { Row } from '../ir/nodes.js';
import { definitionOf } from '../model/calls.js';
import { type Context, nameOf } from '../model/context.js';
import { inlinesIn, type Subject } from '../model/inlines.js';
import { isDerived, walk } from '../model/members.js';
import { clausesOf, rowAt, sqlMemberAt } from '../model/queries.js';
import type { RowType } from '../model/row-type.js';
import { subjectOf } from './declarations.js';
import { translate } from './translate.js';

/** Finds hybrids in a bare `.set()` that read, from other rows, a column which it changes. Only `toUpdate` can guard those. */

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
      found = row.isOther && row.type.table === update.table && update.keys.includes(node.name) ? node.name : undefined;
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

function checkValue(context: Context, update: Update, node: ts.Node): Finding[] {
  const used = subjectAt(context, node);
  if (!used) {
    const findings: Finding[] = [];
    context.ts.forEachChild(node, (child) => void findings.push(...checkValue(context, update, child)));
    return findings;
  }
  const key = rereadBy(context, update, used.subject, { type: used.type, isOther: false });
  const { title } = dialects[update.dialect].runtime;
  const statement = `${subjectOf(used.subject)} reads '${key}' from other rows, some of which ${title} will have changed already in this update`;
  return key === undefined ? [] : [finding('changed-rows', node, statement)];
}

function checkSet(context: Context, call: ts.CallExpression): Finding[] {
  const { ts } = context;
  const start = clausesOf(context, call).find(({ method }) => method === 'update');
  const values = definitionOf(context, call.arguments[0]);
  const row = start && ts.isObjectLiteralExpression(values) ? rowAt(context, start.call.arguments[0]) : undefined;
  if (!row?.dialect || !isDialect(row.dialect) || !setListRules(dialects[row.dialect].runtime).copying) return [];
  if (values.getSourceFile() !== call.getSourceFile()) return [];
  const { properties } = values as ts.ObjectLiteralExpression;
  const update = {
    dialect: row.dialect,
    table: row.table,
    keys: properties.flatMap(({ name }) => nameOf(ts, name) ?? []),
  };
  return properties.flatMap((property) =>
    ts.isPropertyAssignment(property) ? checkValue(context, update, property.initializer) : [],
  );
}

export function checkChangedRows(context: Context, file: ts.SourceFile): Finding[] {
  const { ts } = context;
  const findings: Finding[] = [];
  if (!/\.update\(/.test(file.text)) return findings;
  walk(ts, file, (node) => {
    if (!ts.isCallExpression(node) || node.arguments.length !== 1 || !ts.isPropertyAccessExpression(node.expression))
      return;
    if (node.expression.name.text === 'set') findings.push(...checkSet(context, node));
  });
  return findings;
}
