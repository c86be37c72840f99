import type ts from 'typescript';
import type { Kind } from '../../../runtime/format.js';
import { NULL, NULLISH, only } from '../../../runtime/shape.js';
import type { CustomReading } from '../../../runtime/tables/custom.js';
import { refuse } from '../../diagnostics/finding.js';
import { askRuntime } from '../../ir/logic.js';
import { BOOLEAN, make, shapeOf, TRUE } from '../../ir/make.js';
import type { Node, NodeOf, Passed, Row, Stored, WhyNull } from '../../ir/nodes.js';
import type { DeclaredColumn } from '../../model/columns.js';
import { type Declared, isScalarType } from '../../model/declared.js';
import type { FunctionNode } from '../../model/functions.js';
import { isDerived, type Member } from '../../model/members.js';
import type { Field } from '../../model/row-type.js';
import { unindexedKeyOf } from '../../model/schema.js';
import { declarationAt } from '../../model/types.js';
import { decodedField } from '../calls/decoders.js';
import { invoke } from '../calls/invoke.js';
import type { Capabilities } from '../capabilities.js';
import { Caution } from '../caution.js';
import { jsonValue } from '../lists/json.js';
import { addCheck, fork, type Lowering } from '../lowering.js';
import { refuseType } from '../outer/inputs.js';
import { isScalar, type Opened, type RowValue, type State, type Value } from '../values.js';
import { assumedOfColumn, assumedOfMember, type Assumption, type Readable } from './assumptions.js';
import { customFieldValue } from './custom-reads.js';
import { givingWholeColumns } from './custom-whole.js';
import { fieldAfterWrites } from './custom-writes.js';
import { codeOf, constantField, definitionsSeen, followMember } from './following.js';
import { noteRecursion } from './recursion.js';
import { nullnessWhen, projected, relatedRow, routeTo, rowValue } from './rows.js';

/** Reading the members of a model or a composite. */

type ReadForm = Pick<NodeOf<'read'>, 'args' | 'stored' | 'labels' | 'open' | 'custom'>;

function readNode(
  cx: Lowering,
  owner: RowValue,
  name: string,
  { type, size, hazards, tellsNullFromUndefined }: Assumption,
  form: ReadForm,
): Node {
  return projected(cx, owner, (row) => {
    const when: WhyNull = (bits) =>
      tellsNullFromUndefined || (bits & NULLISH) === NULLISH ? askRuntime(node, bits) : undefined;
    const node: Node = make({ kind: 'read', row, name, viaSuper: owner.viaSuper, hazards, ...form }, type, {
      size,
      when,
    });
    return node;
  });
}

/** What SQL can take a column for. */
export function sqlKindOf({ kind, stored }: DeclaredColumn, database: Capabilities): Kind {
  if (kind === 'json' || kind === 'opaque' || kind === 'custom') return 'other';
  return stored === 'decimal-text' && !database.printsDecimals ? 'other' : kind;
}

function readColumn(
  cx: Lowering,
  owner: RowValue,
  name: string,
  column: DeclaredColumn,
  at: ts.Node,
  custom?: CustomReading,
): Value {
  const { kind, shape, stored, labels, data } = column;
  const assumed = assumedOfColumn(cx, owner, name, column, sqlKindOf(column, cx.database));
  const node = readNode(
    cx,
    owner,
    name,
    assumed,
    assumed.isColumn ? { stored, labels, custom } : { stored: 'plain', custom },
  );
  return kind === 'json' ? jsonValue(cx, node, [], { ...data, shape: data.shape | only(shape, NULL) }, at) : node;
}

function readCustomColumn(
  cx: Lowering,
  state: State,
  owner: RowValue,
  name: string,
  column: DeclaredColumn,
  at: ts.Node,
): Value {
  const from = (row: RowValue): Value =>
    customFieldValue(
      cx,
      state,
      name,
      column,
      (builtIn, reading) => readColumn(cx, row, name, builtIn, at, reading),
      at,
    );
  const on = (row: Row): Value => from(row === owner.row ? owner : rowValue(cx, owner.type, row, owner.route));
  if (owner.row) return fieldAfterWrites(owner.type, owner.row, name, on, at);
  // One value is mapped inside the subquery, so that the row is found once.
  return isScalar(on({ kind: 'related' })) ? projected(cx, owner, (row) => on(row) as Node) : from(owner);
}

/** A hybrid or a field that is known by its type, called with `args` if it is a method. */
export function readMember(
  cx: Lowering,
  owner: RowValue,
  name: string,
  field: Readable,
  at: ts.Node,
  args?: readonly Passed[],
): Value {
  const { declared } = field;
  if (declared.kind === 'any' || declared.kind === 'mixed') refuseType(cx, declared, at, `'${name}'`);
  const assumed = assumedOfMember(cx, field, at);
  const { type, isColumn } = assumed;
  const inert = !isScalarType(declared) && declared.kind !== 'none';
  const node = readNode(
    cx,
    owner,
    name,
    inert ? { ...assumed, type: { kind: 'other', shape: only(type.shape, NULLISH) } } : assumed,
    { args, stored: isColumn ? 'plain' : undefined, open: field.is === 'open' && !args && owner.row?.kind === 'self' },
  );
  if (owner.isThis && field.is === 'hybrid' && !field.column && !inert)
    cx.found.reliances.push({ member: field.member, viaSuper: !!owner.viaSuper, shape: shapeOf(type) });
  if (cx.caution < Caution.members && node.kind === 'read' && node.rows.every(({ kind }) => kind !== 'related'))
    cx.found.trusted.push(node);
  const stored = inert && field.is === 'hybrid' && !field.column ? cx.summaryOf(field.member, at)?.json : undefined;
  return stored && node.kind === 'read' ? cx.rules.pick(handedOnJson)(cx, node, stored, declared, at) : node;
}

/** A hybrid that just returns a JSON column can be looked into as that column can. */
export const handedOnJson = (
  cx: Lowering,
  read: NodeOf<'read'>,
  stored: Stored,
  declared: Declared,
  at: ts.Node,
): Value => jsonValue(cx, { ...read, stored }, [], declared, at);

/** The body of a hybrid whose SQL is derived. */
export const derivedCode = (cx: Lowering, field: Readable): FunctionNode | undefined =>
  field.is === 'hybrid' && !field.column && isDerived(field.member) ? codeOf(cx, field.member.declaration) : undefined;

/**
 * Whether the reader must lower a hybrid's body in place of calling its SQL: it gives an object or a list, runs
 * JavaScript on its arguments, or is read inside a `try`.
 */
export function mustFollow(cx: Lowering, state: State, field: Readable, at: ts.Node): boolean {
  const summary = field.is === 'hybrid' ? cx.summaryOf(field.member, at) : undefined;
  if (field.is === 'hybrid' && summary && givingWholeColumns.has(field.member)) return true;
  const { kind } = field.declared;
  const isWhole = kind === 'object' || kind === 'array' || kind === 'set';
  return summary ? summary.isStructured || summary.runsArguments || !!state.catcher?.isTry : isWhole;
}

/** The fork whose first way writes other hybrids into this one, for the optimiser. The second reads them as usual. */
export const INLINING = 'inlining';

function isWorthInlining(cx: Lowering, owner: RowValue, member: Member, at: ts.Node): boolean {
  const isOwn = owner.isThis && !owner.viaSuper && !cx.inUpdates && cx.thisType.dialect;
  return (
    !!isOwn && cx.rules.purpose === 'queries' && !!cx.summaryOf(member, at)?.isOnTimeline && fork(cx, INLINING, 2) === 0
  );
}

function privateField(cx: Lowering, at: ts.Node): Field {
  const declaration = declarationAt(cx, at);
  return declaration
    ? { is: cx.ts.isPropertyDeclaration(declaration) ? 'data' : 'plain', declaration }
    : { is: 'missing' };
}

const notAColumn = (owner: RowValue, name: string, at: ts.Node): never =>
  refuse(
    'not-a-column',
    at,
    `reads '${name}', which is no column of ${owner.type.name}, so the database does not have it`,
  );

export function requireCode(
  cx: Lowering,
  owner: RowValue,
  name: string,
  field: Field & { is: 'plain' | 'data' },
  at: ts.Node,
  side?: 'set',
): FunctionNode {
  return (field.is === 'plain' && codeOf(cx, field.declaration, side)) || notAColumn(owner, name, at);
}

/** The field, if it is one that SQL has. */
export function usableField(
  cx: Lowering,
  owner: RowValue,
  name: string,
  at: ts.Node,
  use: 'read' | 'write' = 'read',
): Exclude<Field, { is: 'missing' }> {
  if (owner.mapped) {
    refuse(
      'unsupported-syntax',
      at,
      `reads '${name}' of a composite that is made by read(), which SQL cannot run`,
      'Read the members that it is made from',
    );
  }
  const field = name.startsWith('#') ? privateField(cx, at) : owner.type.field(name);
  if (field.is === 'missing') return notAColumn(owner, name, at);
  if (
    field.is !== 'plain' &&
    field.is !== 'data' &&
    use === 'read' &&
    owner.isThis &&
    !owner.viaSuper &&
    !cx.found.selfReads.has(name)
  )
    cx.found.selfReads.set(name, at);
  return field;
}

function readUncached(cx: Lowering, state: State, owner: RowValue, name: string, at: ts.Node): Value {
  const field = usableField(cx, owner, name, at);
  noteRecursion(cx, owner, field, [], at);
  switch (field.is) {
    case 'plain':
    case 'data': {
      const constant = field.is === 'data' && constantField(cx, owner, name, field.declaration);
      if (constant) return constant;
      const code = requireCode(cx, owner, name, field, at);
      if (!cx.ts.isGetAccessor(code))
        refuse('unsupported-syntax', at, `uses the method '${name}' without calling it`, 'Call it');
      return followMember(cx, state, owner, name, code, { at, name: `'${name}'` });
    }
    case 'column':
      return field.column.kind === 'custom'
        ? readCustomColumn(cx, state, owner, name, field.column, at)
        : readColumn(cx, owner, name, field.column, at);
    case 'hybrid':
    case 'open': {
      if (field.method) refuse('unsupported-syntax', at, `uses the method '${name}' without calling it`, 'Call it');
      const decoded = decodedField(cx, state, owner, name, field, at);
      if (decoded) return decoded;
      const code = derivedCode(cx, field);
      if (code && mustFollow(cx, state, field, at))
        return followMember(cx, state, owner, name, code, { at, name: `'${name}'` });
      const { length } = cx.found.trusted;
      const read = readMember(cx, owner, name, field, at);
      if (!code || field.is !== 'hybrid' || !isWorthInlining(cx, owner, field.member, at)) return read;
      cx.found.trusted.length = length;
      addCheck(cx, {
        method: 'inlined',
        row: owner.route.root,
        args: cx.subject.role === 'inline' ? [name, definitionsSeen(cx, owner.type, name)] : [name],
      });
      return invoke(cx, state, { form: 'function', node: code, receiver: owner }, [], { at, name: `'${name}'` });
    }
    case 'relation': {
      cx.found.rowsRead.add('others');
      if (!field.many) return relatedRow(cx, owner, name, field.target);
      const open = (from: Row, row: Row = { kind: 'related' }): Opened => {
        const item = rowValue(cx, field.target, row, routeTo(owner, name));
        return {
          sources: [{ kind: 'relation', from, name, row }],
          where: TRUE,
          order: [{ row, descending: false }],
          item,
        };
      };
      return {
        form: 'rows',
        owner,
        name,
        ordered: field.ordered,
        unindexedKey: () => unindexedKeyOf(cx, field.target, field.order),
        open,
      };
    }
    case 'composite': {
      const part = (of: Row): Row => ({ kind: 'part', of, name, viaSuper: !!owner.viaSuper });
      const row = owner.row && part(owner.row);
      const project: RowValue['project'] = (read) => (row ? read(row) : projected(cx, owner, (of) => read(part(of))));
      const absent = (): Node => project((value) => make({ kind: 'absent', row: value }, BOOLEAN, { size: 8 }));
      const nullness = field.nullable ? nullnessWhen(NULL, absent) : undefined;
      return {
        form: 'row',
        type: field.value,
        route: routeTo(owner, name),
        row,
        project,
        nullness,
        mapped: field.mapped,
        reads: new Map(),
      };
    }
  }
}

export function readField(cx: Lowering, state: State, owner: RowValue, name: string, at: ts.Node): Value {
  const key = owner.viaSuper ? `super ${name}` : name;
  // Reads are cached, so a followed body is lowered without what is known at this one read, such as that a column is
  // not null. Inside a `try` it is not cached, since the `try` must see where it throws.
  const { is: kind } = owner.type.field(name);
  const mayBeFollowed = kind !== 'column' && kind !== 'relation' && kind !== 'composite';
  if (mayBeFollowed && state.catcher?.isTry) return readUncached(cx, state, owner, name, at);
  if (!owner.reads.has(key)) owner.reads.set(key, readUncached(cx, { ...state, ruledOut: new Map() }, owner, name, at));
  return owner.reads.get(key) as Value;
}
