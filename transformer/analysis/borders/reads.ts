import { isNode, someNode } from '../../ir/make.js';
import type { Node, NodeOf, Row, Source } from '../../ir/nodes.js';
import { Refusal } from '../../diagnostics/finding.js';
import { DIALECTS } from '../../dialects/index.js';
import type { Context } from '../../model/context.js';
import type { Subject } from '../../model/inlines.js';
import type { Field, RowType } from '../../model/row-type.js';
import { translate } from '../translate.js';

/** What a read in the IR is of. The IR itself has only its name. */
export interface Read {
  /** The model or the table that has the field, also if it is a part of a composite. */
  readonly owner: RowType;
  readonly field: Field;
  /** Whether a relation has led to that row. */
  readonly isRelated: boolean;
}

/** One way through a body, at its most general. */
export interface Lowered {
  readonly root: Node;
  readOf(node: NodeOf<'read'>): Read | undefined;
}

function withReads(root: Node, self: RowType): Lowered {
  const sources = new Map<Row, Source>();
  someNode(root, (node) => {
    if (node.kind === 'subquery') for (const source of node.sources) sources.set(source.row, source);
    return false;
  });
  const on = (row: Row, name: string): Read | undefined => {
    if (row.kind === 'self') return { owner: self, field: self.field(name), isRelated: false };
    if (row.kind === 'part') {
      if (typeof row.name === 'number') return on(row.of, name);
      const whole = on(row.of, row.name);
      return whole?.field.is === 'composite' ? { ...whole, field: whole.field.value.field(name) } : undefined;
    }
    const source = sources.get(row);
    const link = source?.kind === 'relation' ? on(source.from, source.name)?.field : undefined;
    return link?.is === 'relation'
      ? { owner: link.target, field: link.target.field(name), isRelated: true }
      : undefined;
  };
  return { root, readOf: ({ row, name, viaSuper }) => (viaSuper ? undefined : on(row, name)) };
}

/** The IR of a getter or a function on these rows. Undefined if it has none. A mixin's is that of the first dialect. */
export function loweredWays(context: Context, subject: Subject, row: RowType): Lowered[] | undefined {
  const dialect = DIALECTS.find((name) => (row.dialect ?? name) === name);
  const translation = dialect && translate(context, subject, 'get', dialect);
  if (!translation || translation instanceof Refusal) return undefined;
  return translation.lowerEachWay().flatMap((root) => (isNode(root) ? [withReads(root, row)] : []));
}
