import type ts from 'typescript';
import { fitsIn, mayBe, NULL, NULLISH } from '../../runtime/shape.js';
import { finding, type Finding } from '../diagnostics/finding.js';
import { compositeAt } from '../model/composites.js';
import { evaluate, optionAt } from '../model/constants.js';
import { type Context, nameOf, unwrapped } from '../model/context.js';
import { type Declared, declaredAt, declaredOfSymbol, isAssignable, printType, producedBy } from '../model/declared.js';
import { decoratorOf, type Member } from '../model/members.js';
import { declarationOf, memberNamed, relationOf, type RowType, rowTypeOf } from '../model/row-type.js';
import { propertyNamed } from '../model/types.js';
import { RESERVED_ON_VALUES, subjectOf } from './declarations.js';

/** Checks of what synonyms, composites, relations and stored hybrids declare. */

type Report = (name: Finding['name'], node: ts.Node, cause: string, fix?: string, related?: ts.Declaration) => void;

interface Check {
  readonly context: Context;
  readonly member: Member;
  readonly row: RowType;
  readonly args: readonly ts.Expression[];
  readonly declared: Declared;
  readonly report: Report;
}

const typeNode = ({ declaration }: Member): ts.Node =>
  (declaration as ts.PropertyDeclaration).type ?? declaration.name ?? declaration;

/** The type of a member that another names, after reporting if SQL has no such member. */
function referenced({ context, row, member, report }: Check, name: string, at: ts.Node): Declared | undefined {
  const field = row.field(name);
  const symbol = propertyNamed(row.type, name);
  const isMethod = (field.is === 'hybrid' || field.is === 'open') && field.method;
  if (symbol && !isMethod && field.is !== 'missing' && field.is !== 'plain' && field.is !== 'data')
    return declaredOfSymbol(context, symbol, member.owner);
  const what =
    field.is === 'missing'
      ? `${row.name} does not have`
      : isMethod
        ? 'is a method'
        : 'is neither a column nor a decorated member';
  report('missing-member', at, `names '${name}', which ${what}`, undefined, declarationOf(context, symbol));
  return undefined;
}

function synonymTarget(context: Context, row: RowType, name: string): string | undefined {
  const member = memberNamed(context, row, name);
  const [argument] = (member && decoratorOf(member, 'synonym')?.args) ?? [];
  const target = argument && evaluate(context, argument)?.value;
  return typeof target === 'string' ? target : undefined;
}

function checkSynonym(check: Check): void {
  const { context, member, row, args, declared, report } = check;
  const path = [member.name];
  for (
    let next = synonymTarget(context, row, member.name);
    next !== undefined;
    next = synonymTarget(context, row, next)
  ) {
    if (next === member.name)
      return report('synonym-cycle', args[0], `leads back to itself (${[...path, next].join(' → ')})`);
    if (path.includes(next)) return undefined;
    path.push(next);
  }
  const target = path.length > 1 ? referenced(check, path[1], args[0]) : undefined;
  if (target && (!isAssignable(context, target, declared) || !fitsIn(target.shape, declared.shape))) {
    report(
      'type-mismatch',
      typeNode(member),
      `is declared as ${printType(context, declared)}, but '${path[1]}' is ${printType(context, target)}`,
      `Declare it as ${printType(context, target)}.`,
    );
  }
  return undefined;
}

/** Where a composite's map names a part, or else the map itself. */
function entryOf({ ts }: Context, map: ts.Expression, part: string): ts.Node {
  const object = unwrapped(ts, map);
  const entry = ts.isObjectLiteralExpression(object)
    ? object.properties.find(({ name }) => nameOf(ts, name) === part)
    : undefined;
  return entry && ts.isPropertyAssignment(entry) ? entry.initializer : map;
}

function checkComposite(check: Check): void {
  const { context, member, args, declared, report } = check;
  const { partsType, parts, members, nullWhen } = compositeAt(context, member);
  const value = producedBy(context, args[0]);
  if (value && !isAssignable(context, value, declared)) {
    report(
      'type-mismatch',
      typeNode(member),
      `is declared as ${printType(context, declared)}, but holds ${printType(context, value)}`,
      `Declare it as ${printType(context, value)}.`,
    );
  }
  if (nullWhen !== undefined && nullWhen !== 'unknown' && !mayBe(declared.shape, NULL)) {
    report(
      'type-mismatch',
      typeNode(member),
      'has a nullWhen, but its type does not allow null',
      'Add | null to its type.',
    );
  }
  if (!members || !partsType) return;
  for (const [part, { required }] of parts) {
    if (required && !members.has(part))
      report('missing-member', args[1], `gives no member for the part '${part}'`, `Add ${part}: '…' to its map.`);
  }
  for (const [part, holder] of members) {
    const at = entryOf(context, args[1], part);
    const symbol = propertyNamed(partsType, part);
    const expected = symbol && declaredOfSymbol(context, symbol, member.owner);
    const actual =
      holder === member.name ? report('missing-member', at, 'holds itself') : referenced(check, holder, at);
    if (RESERVED_ON_VALUES.has(part))
      report(
        'reserved-name',
        at,
        `has a part '${part}', a name that its SQL side needs for itself`,
        'Rename the part.',
      );
    // A nullable column may hold a part that is not: that is how a composite can be null.
    if (actual && expected && !isAssignable(context, actual, expected) && !isAssignable(context, expected, actual)) {
      report(
        'type-mismatch',
        at,
        `keeps '${part}', which is ${printType(context, expected)}, in '${holder}', which is ${printType(context, actual)}`,
      );
    }
  }
}

function checkRelation({ context, member, row, args, declared, report }: Check): void {
  const relation = relationOf(context, declared);
  const named = producedBy(context, args[0]);
  if (!relation) {
    return report(
      'invalid-relation',
      typeNode(member),
      `is declared as ${printType(context, declared)}, which is no model`,
    );
  }
  const target = named ? rowTypeOf(context, named.type) : relation.target;
  if (named && !isAssignable(context, named, { ...named, type: relation.target.type })) {
    report(
      'invalid-relation',
      typeNode(member),
      `is declared as ${printType(context, declared)}, but its target is ${target.name}`,
    );
  }
  if (row.dialect && target.dialect && row.dialect !== target.dialect) {
    report(
      'invalid-relation',
      args[0],
      `leads to a table of another database (${target.dialect})`,
      'Relate tables of one database.',
    );
  }
  if (relation.many && mayBe(declared.shape, NULLISH))
    report(
      'invalid-relation',
      typeNode(member),
      'is to-many, so it is never null or undefined',
      'Declare it as a plain array.',
    );

  const option = (name: string): { node: ts.Expression; value: unknown } | undefined => {
    const node = optionAt(context, args[1], name);
    return typeof node === 'object' ? { node, value: evaluate(context, node)?.value } : undefined;
  };
  const column = (owner: RowType, name: unknown, at: ts.Node): string | undefined => {
    const found = owner.column(String(name));
    // A computed field of a view is known by its type alone.
    if (!found && owner.dialect && owner.field(String(name)).is !== 'open')
      report('missing-member', at, `names '${String(name)}', which is no column of ${owner.name}`, 'Name a column.');
    return found?.data.kind;
  };
  const checkJoin = (join: ReturnType<typeof option>, from: RowType, to: RowType): void => {
    const at = join?.node as ts.Node;
    for (const [own, other] of Object.entries(join?.value ?? {})) {
      const kinds = [column(from, own, at), column(to, other, at)].map((kind) => kind?.replace('bigint', 'number'));
      if (kinds[0] && kinds[1] && kinds[0] !== kinds[1])
        report('type-mismatch', at, `joins '${own}', a ${kinds[0]}, to '${other}', a ${kinds[1]}`);
    }
  };
  const [through, to] = [option('through'), option('to')];
  const linked = through && producedBy(context, through.node);
  const link = linked && rowTypeOf(context, linked.type);
  if (!through || link) checkJoin(option('on'), row, link ?? target);
  if (link) checkJoin(to, link, target);
  if (to && !through) report('invalid-relation', to.node, 'has a to, but no through', 'Name the link, or use on.');
  if (through && !relation.many)
    report('invalid-relation', through.node, 'has a through, but is to-one', 'Declare it as an array.');
  if (through && option('position'))
    report(
      'invalid-relation',
      through.node,
      'has both a through and a position',
      'Put the position on a relation to the link.',
    );
  const position = option('position');
  if (position && !relation.many)
    report('invalid-relation', position.node, 'has a position, but is to-one', 'Declare it as an array.');
  if (typeof position?.value === 'string') column(target, position.value, position.node);
  const orderBy = option('orderBy');
  for (const name of [orderBy?.value ?? []]
    .flat()
    .flatMap((key) => (typeof key === 'string' ? [key] : Object.keys(key ?? {})))) {
    if (!['column', 'hybrid', 'open'].includes(target.field(name).is))
      report('missing-member', orderBy?.node as ts.Node, `is ordered by '${name}', which has no SQL`);
  }
  return undefined;
}

function checkStored({ context, member, row, declared, report }: Check): void {
  const column = row.column(member.name);
  if (column && declared.kind !== 'any' && declared.kind !== 'none' && declared.kind !== column.data.kind) {
    report(
      'type-mismatch',
      typeNode(member),
      `is ${printType(context, declared)}, but the column of that name is ${printType(context, column.data)}`,
    );
  }
}

const CHECKS = { synonym: checkSynonym, composite: checkComposite, relation: checkRelation, hybrid: checkStored };

export function checkAttribute(context: Context, member: Member, row: RowType): Finding[] {
  const findings: Finding[] = [];
  const args = decoratorOf(member, member.role)?.args ?? [];
  // TypeScript itself reports a missing argument.
  if (args.length < { synonym: 1, composite: 2, relation: 1, hybrid: 0 }[member.role]) return findings;
  const report: Report = (name, node, cause, fix, related) =>
    void findings.push(
      finding(name, node, `${subjectOf(member)} ${cause}`, { fix, related, member: member.declaration }),
    );
  CHECKS[member.role]({ context, member, row, args, declared: declaredAt(context, member.declaration), report });
  return findings;
}
