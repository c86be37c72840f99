import { scaleOf } from '../../../runtime/drizzle/internals.js';
import { finding, type Finding, Refusal } from '../../diagnostics/finding.js';
import { isDialect } from '../../dialects/index.js';
import { argsOf, childrenOf } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { number } from '../../ir/numbers.js';
import type { Context } from '../../model/context.js';
import { functionNameOf, type Inline } from '../../model/inlines.js';
import type { Member } from '../../model/members.js';
import type { RowType } from '../../model/row-type.js';
import { lineageOf } from '../../model/schema.js';
import { builtColumnOf, columnKeyOf, isRespelledByWith } from '../../model/storage/built-column.js';
import { isLoadedThroughWith } from '../../model/storage/nested-rows.js';
import { subjectOf } from '../declarations.js';
import { nameNode, translate } from '../translate.js';
import { type Lowered, loweredWays, type Read } from './reads.js';

/** Finds the answers that depend on how a decimal or a timestamp is spelled, on rows that `with` has spelled otherwise. */

/** Whether a node gives the same for either spelling of its operand. */
function ignoresSpelling(node: Node, operand: Node): boolean {
  if (node.kind === 'isNull' || node.kind === 'is' || argsOf(node, 'decimalNumber')) return true;
  if (argsOf(node, 'parseNumber', 'plainDigits', 'leadingFloat', 'leadingInteger', 'parseIso')) return true;
  // Neither spelling is empty.
  if (node.kind === 'compare')
    return [node.left, node.right].some((side) => side.kind === 'literal' && side.value === '');
  const [, from, count] = argsOf(node, 'substring') ?? [];
  const isOfDay = from && (number(from) ?? Infinity) + (number(count) ?? Infinity) <= 11;
  return !!isOfDay && operand.kind === 'read' && operand.stored === 'date-text';
}

/** Whether a node may hand its operand on, so that what matters is who gets it next. */
const handsOn = (node: Node): boolean =>
  node.type.kind === 'string' &&
  (['case', 'coalesce', 'subquery'].includes(node.kind) || !!argsOf(node, 'trim', 'trimStart', 'nullIf'));

/** The columns whose text, and not just their value, goes into the answer. */
function spelledReads({ root, readOf }: Lowered): Read[] {
  const found = new Set<Node>();
  const seen = new Set<string>();
  const visit = (node: Node, user: Node | undefined): void => {
    const visitKey = `${node.id} ${user?.id}`;
    if (seen.has(visitKey)) return;
    seen.add(visitKey);
    const isText = node.kind === 'read' && !node.asDate && /^(decimal|date)-text$/.test(node.stored ?? '');
    if (isText && !(user && ignoresSpelling(user, node))) found.add(node);
    for (const child of childrenOf(node)) visit(child, handsOn(node) ? user : node);
  };
  visit(root, undefined);
  return [...found].flatMap((node) => (node.kind === 'read' && node.type.kind === 'string' && readOf(node)) || []);
}

function checkRead(context: Context, subject: Member | Inline, { owner, field, isRelated }: Read): Finding | undefined {
  const key =
    field.is === 'column' && field.column.kind === 'string' ? columnKeyOf(context, owner, field.column) : undefined;
  if (field.is !== 'column' || key === undefined || !isRespelledByWith(context, owner, key)) return undefined;
  const built = builtColumnOf(context, owner, field.column)?.column;
  const isDecimal = field.column.stored === 'decimal-text';
  const scale = isDecimal && built ? scaleOf(built) : undefined;
  if (scale === 0 || built?.getSQLType() === 'date') return undefined;
  const isPlain = lineageOf(context, owner.type).length === 0;
  if (!isPlain && scale !== Infinity) return undefined;
  // A function that is written at the query never runs on a row of its own table.
  const runsOnRows = subject.role !== 'inline' || functionNameOf(context, subject) !== undefined;
  if (!isRelated && !(runsOnRows && isLoadedThroughWith(context, owner, key))) return undefined;
  const change = isDecimal ? "'1.50' as '1.5'" : 'a timestamp in another form';
  const statement = `${subjectOf(subject)} depends on the text of '${key}' of ${owner.name}, and Drizzle 0.45 gives ${change} in a row that comes through with`;
  const value = isDecimal ? `Number(${key})` : `new Date(${key})`;
  const fix = `Compute with ${value}, or ${scale === Infinity ? 'give the column a scale and ' : ''}pass the rows through hydrate().`;
  const member = subject.role === 'inline' ? undefined : subject.declaration;
  return finding('respelled-text', nameNode(subject), statement, { fix, member });
}

export function checkSpelling(context: Context, subject: Member | Inline, row: RowType): Finding[] {
  // A definition runs in the database alone.
  if (subject.role === 'inline' && subject.name === 'definition') return [];
  const translation = row.dialect && isDialect(row.dialect) && translate(context, subject, 'get', row.dialect);
  if (!translation || translation instanceof Refusal || !translation.readsSpelledText) return [];
  const reads = loweredWays(context, subject, row)?.flatMap(spelledReads) ?? [];
  return reads.flatMap((read) => checkRead(context, subject, read) ?? []).slice(0, 1);
}
