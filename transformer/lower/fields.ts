import type ts from 'typescript';
import type { Kind } from '../../runtime/format.js';
import { NULL, NULLISH, only } from '../../runtime/shape.js';
import { refuse } from '../diagnostics/finding.js';
import { askRuntime } from '../ir/logic.js';
import { BOOLEAN, TRUE, make, shapeOf } from '../ir/make.js';
import type { Node, NodeOf, Passed, Row, WhyNull } from '../ir/nodes.js';
import type { DeclaredColumn } from '../model/columns.js';
import { isScalar } from '../model/declared.js';
import type { Field } from '../model/row-type.js';
import { assumedOfColumn, assumedOfMember, type Assumption, type Readable } from './assumptions.js';
import type { Capabilities } from './capabilities.js';
import { refuseType } from './inputs.js';
import { jsonValue } from './json.js';
import { Caution, type Lowering } from './lowering.js';
import { nullnessWhen, projected, relatedRow, rowValue } from './rows.js';
import type { RowValue, Value } from './values.js';

/** Reading the members of a model or a composite. */

type ReadForm = Pick<NodeOf<'read'>, 'args' | 'stored' | 'labels' | 'open'>;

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

function readColumn(cx: Lowering, owner: RowValue, name: string, column: DeclaredColumn, at: ts.Node): Value {
  const { kind, shape, stored, labels, data } = column;
  if (kind === 'custom')
    refuse('unsupported-column', at, `reads '${name}', a custom type whose mapping to JavaScript SQL cannot know`);
  const assumed = assumedOfColumn(cx, owner, name, column, sqlKindOf(column, cx.database));
  const node = readNode(cx, owner, name, assumed, assumed.isColumn ? { stored, labels } : { stored: 'plain' });
  return kind === 'json' ? jsonValue(cx, node, [], { ...data, shape: data.shape | only(shape, NULL) }, at) : node;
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
  const inert = !isScalar(declared) && declared.kind !== 'none';
  const node = readNode(
    cx,
    owner,
    name,
    inert ? { ...assumed, type: { kind: 'other', shape: only(type.shape, NULLISH) } } : assumed,
    { args, stored: isColumn ? 'plain' : undefined, open: field.is === 'open' && !args && owner.row?.kind === 'self' },
  );
  if (owner.isThis && field.is === 'hybrid' && !field.column && !inert)
    cx.reliances.push({ member: field.member, viaSuper: !!owner.viaSuper, shape: shapeOf(type) });
  if (cx.caution < Caution.members && node.kind === 'read' && node.rows.every(({ kind }) => kind !== 'related'))
    cx.trusted.push(node);
  return node;
}

/** The field, if it is one that SQL has. */
export function fieldOf(
  cx: Lowering,
  owner: RowValue,
  name: string,
  at: ts.Node,
  use: 'read' | 'write' = 'read',
): Exclude<Field, { is: 'plain' | 'data' | 'missing' }> {
  if (owner.mapped) {
    refuse(
      'unsupported-syntax',
      at,
      `reads '${name}' of a composite that is made by read(), which SQL cannot run`,
      'Read the members that it is made from',
    );
  }
  const field = owner.type.field(name);
  if (use === 'read' && owner.isThis && !owner.viaSuper && !cx.selfReads.has(name)) cx.selfReads.set(name, at);
  switch (field.is) {
    case 'plain':
      return refuse(
        'plain-member',
        at,
        `uses '${name}', a plain ${cx.ts.isMethodDeclaration(field.declaration) ? 'method' : 'accessor'} that has no SQL`,
        {
          related: field.declaration,
          fix: `Add @hybrid to '${name}'`,
        },
      );
    case 'data':
    case 'missing':
      return refuse(
        'not-a-column',
        at,
        `reads '${name}', which is no column of ${owner.type.name}, so the database does not have it`,
      );
    default:
      return field;
  }
}

function readUncached(cx: Lowering, owner: RowValue, name: string, at: ts.Node): Value {
  const field = fieldOf(cx, owner, name, at);
  switch (field.is) {
    case 'column':
      return readColumn(cx, owner, name, field.column, at);
    case 'hybrid':
    case 'open':
      if (field.method) refuse('unsupported-syntax', at, `uses the method '${name}' without calling it`, 'Call it');
      return readMember(cx, owner, name, field, at);
    case 'relation': {
      cx.rowsRead.add('others');
      if (!field.many) return relatedRow(cx, owner, name, field.target);
      const each = (row: Row): { item: Value; where: Node } => ({ item: rowValue(cx, field.target, row), where: TRUE });
      return { form: 'rows', owner, name, ordered: field.ordered, reverse: false, each };
    }
    case 'composite': {
      const part = (of: Row): Row => ({ kind: 'part', of, name, viaSuper: !!owner.viaSuper });
      const row = owner.row && part(owner.row);
      const project: RowValue['project'] = (read) => (row ? read(row) : projected(cx, owner, (of) => read(part(of))));
      const absent = (): Node => project((value) => make({ kind: 'absent', row: value }, BOOLEAN, { size: 8 }));
      const nullness = field.nullable ? nullnessWhen(NULL, absent) : undefined;
      return { form: 'row', type: field.value, row, project, nullness, mapped: field.mapped, reads: new Map() };
    }
  }
}

export function readField(cx: Lowering, owner: RowValue, name: string, at: ts.Node): Value {
  const key = owner.viaSuper ? `super ${name}` : name;
  if (!owner.reads.has(key)) owner.reads.set(key, readUncached(cx, owner, name, at));
  return owner.reads.get(key) as Value;
}
