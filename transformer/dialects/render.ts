import { DOUBLE, INTEGER, NULLISH, SQL_NULL, UNDEFINED } from '../../runtime/format.js';
import { can, isNode } from '../ir/make.js';
import type { Input, Node, NodeOf, Operand, Row } from '../ir/nodes.js';
import { apply, storedForm } from './base.js';
import { comparison, keyForm, normalised, stringIsAmong, twoValued } from './comparisons.js';
import type { Dialect, Renderer } from './dialect.js';
import { literalText } from './literals.js';
import { isLarge, sharedUnder } from './sharing.js';
import { subquery } from './subqueries.js';
import { SELF, array, assumed, closure, data, kit, list, sql, type Template } from './template.js';

type Visitors = { readonly [K in Node['kind']]: (node: Node & { kind: K }, loose: boolean) => Template };

const SHARED_TYPES = { string: 'longtext character set utf8mb4', bigint: 'decimal(65)' };

/** How many operations may nest before the runtime looks at whether SQLite can still parse them. */
const LEVELS_PER_CHECK = 3;

/** Turns the IR of one builder into a template. */
export class Render implements Renderer {
  /** The nodes that are being computed once, each with what stands for it. */
  private shared = new Map<number, Template>();
  private sharedAt: (node: Node) => Node[] = () => [];
  /** How deep the node being written is, and how deep the whole. */
  private level = 0;
  private height = 0;
  private readonly written = new Set<number>();
  private readonly rows = new Map<Row, Template>();
  private readonly calls = new Map<Template | undefined, Map<string, Template>>();

  constructor(readonly dialect: Dialect) {}

  /** A node that is not part of any other, as the runtime's `Value`. */
  result(node: Node): Template {
    const outer = [this.shared, this.sharedAt, this.height] as const;
    [this.shared, this.sharedAt, this.height] = [new Map(), sharedUnder(node), node.depth];
    try {
      return this.typed(node);
    } finally {
      [this.shared, this.sharedAt, this.height] = outer;
    }
  }

  /** Reads those of the nodes that the SQL has no use for, so that the builder still gives up if one does not fit. */
  checks(nodes: readonly Node[]): Template[] {
    return nodes.flatMap((node) => (this.written.has(node.id) ? [] : [this.result(node)]));
  }

  row(row: Row): Template {
    let template = this.rows.get(row);
    if (template) return template;
    switch (row.kind) {
      case 'self':
        return SELF;
      case 'related':
        throw new Error('A related row is read outside its subquery.');
      case 'input':
        return this.once(undefined, 'row', data(row.input.index));
      case 'part':
        return this.once(this.row(row.of), 'part', data(row.name), ...(row.viaSuper ? [data(true)] : []));
      case 'assigned':
        template = kit(
          'set',
          this.row(row.of),
          data(row.path),
          this.operand(row.value, (node) => this.result(node)),
          ...(row.viaSuper ? [data(true)] : []),
        );
        break;
      case 'merged':
        template = kit('merge', this.result(row.test), this.row(row.then), this.row(row.otherwise));
    }
    this.rows.set(row, template);
    return template;
  }

  value(node: Node): Template {
    return this.render(node, false);
  }

  test(node: Node): Template {
    return this.render(node, true);
  }

  isBare(node: Node): boolean {
    return (
      !this.shared.has(node.id) &&
      (node.kind === 'literal' || node.kind === 'input' || (node.kind === 'read' && node.stored !== undefined))
    );
  }

  reusing(nodes: readonly Node[], body: () => Template): Template {
    const [node, ...rest] = nodes.filter(
      (candidate) => isLarge(candidate) && !this.shared.has(candidate.id) && candidate.type.kind !== 'other',
    );
    if (!node) return body();
    const value = sql`${this.value(node)}`;
    const type = SHARED_TYPES[node.type.kind as 'string'] ?? (can(node, DOUBLE) ? 'double' : 'bigint');
    const inside = closure(1, (variable) => {
      this.shared.set(node.id, variable);
      try {
        return sql`${this.reusing(rest, body)}`;
      } finally {
        this.shared.delete(node.id);
      }
    });
    return kit('share', value, data(type), inside);
  }

  fill(pattern: string, ...operands: readonly Node[]): Template {
    // In `[0-9]{3}` the braces belong to a regular expression.
    const pieces = pattern.split(/\{(\d)\}(?<!\]\{\d\})/);
    const used = pieces.filter((_, i) => i % 2 === 1).map(Number);
    const repeated = operands.filter((_, i) => used.indexOf(i) !== used.lastIndexOf(i));
    return this.reusing(repeated, () => {
      const values = operands.map((operand, i) => (used.includes(i) ? this.value(operand) : ''));
      return list(
        pieces.map((piece, i) => (i % 2 === 0 ? piece : values[Number(piece)])),
        '',
      );
    });
  }

  private render(node: Node, loose: boolean): Template {
    const known = this.shared.get(node.id);
    if (known) return known;
    this.written.add(node.id);
    // What reads a subquery's own row cannot be computed outside it.
    const here = this.sharedAt(node).filter(({ rows }) => node.kind !== 'subquery' || !rows.includes(node.row));
    const visit = this.visitors[node.kind] as (node: Node, loose: boolean) => Template;
    const checkpoint = ++this.level % LEVELS_PER_CHECK === 0 && node.depth > 2 && this.dialect.name === 'sqlite';
    const template = this.reusing(here, () => visit(node, loose));
    this.level--;
    return checkpoint && this.height > 2 * LEVELS_PER_CHECK ? kit('shallow', template) : template;
  }

  /** A call on the kit that gives the same each time, so that the builder makes it once. */
  private once(subject: Template | undefined, method: Parameters<typeof kit>[0], ...args: Template[]): Template {
    const known = this.calls.get(subject) ?? new Map<string, Template>();
    const key = method + JSON.stringify(args);
    if (!known.has(key)) known.set(key, kit(method, ...(subject ? [subject] : []), ...args));
    this.calls.set(subject, known);
    return known.get(key) as Template;
  }

  /** A column or an input goes on as it is, so that it keeps its index and its encoding. */
  private typed(node: Node): Template {
    const { kind, shape } = node.type;
    const source = (node.original ?? node).type;
    const same = source.kind === kind && (source.shape === shape || node.kind === 'input');
    if ((node.kind === 'read' || node.kind === 'input') && same && !this.shared.has(node.id)) return this.value(node);
    if (kind === 'none') return kit('nothing', data(shape));
    // A bare literal in ORDER BY or GROUP BY is a column's position, or an error.
    const value = node.kind === 'literal' ? sql`coalesce(${this.handedOn(node)}, null)` : this.handedOn(node);
    return kit('result', value, data(kind), data(shape));
  }

  private handedOn(node: Node): Template {
    return sql`${this.dialect.handedOn?.(this, node) ?? this.value(node)}`;
  }

  private operand(operand: Operand, typed: (node: Node) => Template): Template {
    if (isNode(operand)) {
      const plain = operand.kind === 'literal' && operand.type.kind === 'none';
      if (plain || operand.kind !== 'literal') return plain ? data(operand.value) : kit('pass', typed(operand));
      return kit('pass', kit('result', this.handedOn(operand), data(operand.type.kind), data(operand.type.shape)));
    }
    switch (operand.kind) {
      case 'row':
        return kit('pass', this.row(operand.row));
      case 'record':
        return kit('record', {
          kind: 'object',
          fields: [...operand.fields].map(([key, field]) => [key, this.operand(field, typed)]),
        });
      case 'list':
        return data(operand.items);
      case 'given':
        return this.given(operand.input);
    }
  }

  private given({ from, index }: Input): Template {
    return this.once(undefined, from === 'argument' ? 'given' : 'outer', data(index));
  }

  private among(node: NodeOf<'in'>, loose: boolean): Template {
    const { operand, among } = node;
    const isString = operand.type.kind === 'string';
    const test = (all: () => Template[]): Template =>
      twoValued(this, [operand], loose, () => ({ all: all(), mayBeNull: false }));
    if (!('from' in among)) {
      return test(() =>
        isString
          ? stringIsAmong(this, operand, among)
          : [sql`${keyForm(this, operand)} in (${list(among.map((item) => this.value(item)))})`],
      );
    }
    const items = this.once(this.given(among), 'items', data(operand.type.kind), data(among.name));
    const seek =
      isString && operand.kind === 'read' && this.isBare(operand) ? kit('seek', this.value(operand), items) : '';
    const inList = closure(
      1,
      (bound) =>
        sql`${test(() => [sql`${seek}${isString ? this.dialect.exact(this, operand) : keyForm(this, operand)} in (${bound})`])}`,
    );
    return kit('among', items, sql`(1 = 0)`, inList);
  }

  private negation(operand: Node, loose: boolean): Template {
    if (!this.shared.has(operand.id)) {
      if (operand.kind === 'isNull') return sql`(${storedForm(this, operand.operand)} is not null)`;
      const differs = operand.kind === 'compare' && operand.operator === '=' && operand.left.type.kind !== 'string';
      if (
        differs &&
        ![operand.left, operand.right].some((side) => can(side, SQL_NULL) || this.dialect.holdsNaN?.(side))
      ) {
        return comparison(this, { ...operand, operator: '<>' }, loose);
      }
    }
    return sql`(not ${this.value(operand)})`;
  }

  private cases(node: NodeOf<'case'>, loose: boolean): Template {
    const arms: Template[] = [];
    let rest: Node = node;
    const branch = (value: Node): Template => this.render(value, loose);
    do {
      arms.push(sql`when ${this.test(rest.test)} then ${branch(rest.then)}`);
      rest = rest.otherwise;
    } while (
      rest.kind === 'case' &&
      !this.shared.has(rest.id) &&
      this.sharedAt(rest).every(({ id }) => this.shared.has(id))
    );
    const isNull =
      rest.kind === 'literal' &&
      can(rest, SQL_NULL) &&
      !can(rest, DOUBLE) &&
      !(node.then.kind === 'literal' && can(node.then, SQL_NULL));
    return sql`case ${list(arms, ' ')}${isNull ? '' : sql` else ${branch(rest)}`} end`;
  }

  private readonly visitors: Visitors = {
    literal: (node) => sql`${literalText(this.dialect, node)}`,
    call: (node) => apply(this.dialect.operations[node.operation], this, node),
    and: ({ args }, loose) =>
      sql`(${list(
        args.map((arg) => this.render(arg, loose)),
        ' and ',
      )})`,
    or: ({ args }, loose) =>
      sql`(${list(
        args.map((arg) => this.render(arg, loose)),
        ' or ',
      )})`,
    not: ({ operand }, loose) => this.negation(operand, loose),
    isNull: ({ operand }) => sql`(${storedForm(this, operand)} is null)`,
    coalesce: ({ args }) => sql`coalesce(${list(args.map((arg) => this.value(arg)))})`,
    // PostgreSQL would take a CASE of nothing but NULLs for text.
    case: (node, loose) => (node.type.kind === 'none' ? sql`null` : this.cases(node, loose)),
    in: (node, loose) => this.among(node, loose),
    json: (node) => this.dialect.json(this, node),
    substitute: (node) => this.dialect.substitute(this, node),
    absent: ({ row }) => this.once(this.row(row), 'absent'),
    printed: ({ operand }) => kit('text', this.value(operand)),
    missing: ({ operand }) => kit('missing', this.value(operand)),

    compare: (node, loose) => {
      const other = normalised(this, node);
      return other.id === node.id && other.kind === 'compare'
        ? comparison(this, other, loose)
        : this.render(other, loose);
    },

    matches: (node, loose) => {
      const test = this.dialect.matches(this, node);
      return loose || !can(node.operand, SQL_NULL) ? test : sql`coalesce(${test}, false)`;
    },

    read: (node) => {
      const { kind, shape } = (node.original ?? node).type;
      const common = [data(node.name), data(kind === 'none' ? 'other' : kind), assumed(shape)];
      const viaSuper = node.viaSuper ? [data(true)] : [];
      if (!node.args)
        return this.once(
          this.row(node.row),
          'get',
          ...common,
          ...(node.viaSuper ? [data(undefined), ...viaSuper] : []),
        );
      return kit(
        'get',
        this.row(node.row),
        ...common,
        array(node.args.map((arg) => this.operand(arg, (value) => this.typed(value)))),
        ...viaSuper,
      );
    },

    input: (node) => {
      const { kind, shape } = (node.original ?? node).type;
      const { from, index, name } = node.input;
      return from === 'argument'
        ? this.once(undefined, 'arg', data(index), assumed(shape))
        : this.once(this.given(node.input), 'bound', data(kind), assumed(shape), data(name));
    },

    lookup: (node) => {
      const { kind, shape } = (node.original ?? node).type;
      const { key, input } = node;
      return this.reusing([key], () => {
        const arm = closure(2, (name, value) => sql` when ${this.dialect.exact(this, key)} = ${name} then ${value}`);
        // Whatever the entries are, the result has the type that the shape says.
        const last = literalText(this.dialect, {
          ...node,
          kind: 'literal',
          value: undefined,
          type: { kind, shape: UNDEFINED | (shape & INTEGER ? 0 : shape & DOUBLE) },
        });
        return sql`case when 1 = 0 then ${last}${kit('entries', this.given(input), data(kind), assumed(shape | NULLISH), data(input.name), arm)} end`;
      });
    },

    subquery: (node) => {
      const from = this.row(node.from);
      const body = closure(1, (related) => {
        const outer = this.rows.get(node.row);
        this.rows.set(node.row, { kind: 'member', of: related, name: 'row' });
        try {
          return subquery(this, node, related);
        } finally {
          if (outer) this.rows.set(node.row, outer);
          else this.rows.delete(node.row);
        }
      });
      return kit('related', from, data(node.name), body);
    },

    accumulator: () => {
      throw new Error('A total is read outside its sum.');
    },
  };
}
