import { HAS_SUBQUERY } from '../../runtime/format.js';
import type { Related } from '../../runtime/scope.js';
import { NAN } from '../../runtime/shape.js';
import { can, someNode, TRUE } from '../ir/make.js';
import type { Aggregate, Node, NodeOf, Row, Term } from '../ir/nodes.js';
import { isBigint, isInteger } from '../ir/numbers.js';
import type { Items, Renderer } from './dialect.js';
import { References } from './references.js';
import { isLarge } from './sharing.js';
import { around, closure, data, having, kit, list, sql, type Template, type Variable } from './template.js';

/** What a subquery can say of one of its sources. */
interface Table {
  readonly table: Template;
  readonly on?: Template;
  /** Not NULL in any of its rows. */
  readonly witness: Template;
  /** What tells its rows apart. */
  readonly identity: Template;
  order(descending: boolean, byKey: boolean, inAggregate: boolean): Template;
  /** Set on a relation: the runtime's `Related`. */
  readonly related?: Variable;
  readonly items?: Items;
}

const isArgument = (node: Node): boolean => node.kind === 'input' && node.input.from === 'argument';

const piece = (of: Variable, name: keyof Related, args?: readonly boolean[]): Template => ({
  kind: 'member',
  of,
  name,
  args: args?.map(data),
});

function relationTable(related: Variable): Table {
  return {
    related,
    table: piece(related, 'table'),
    on: piece(related, 'on'),
    witness: piece(related, 'key'),
    identity: piece(related, 'identity', []),
    order: (descending, byKey, inAggregate) =>
      piece(related, byKey ? 'sequence' : 'order', inAggregate ? [descending, true] : [descending]),
  };
}

const itemsTable = (items: Items): Table => ({
  items,
  table: items.table,
  on: items.on,
  witness: items.index,
  identity: items.index,
  order: (descending) => list(items.order.map((key) => (descending ? sql`${key} desc` : key))),
});

/** The correlated subqueries of one builder, over relations and over JSON. */
export class SubqueryWriter {
  private readonly tables = new Map<Row, Table>();

  constructor(
    private readonly r: Renderer,
    private readonly references: References,
  ) {}

  element({ row, part }: NodeOf<'element'>): Template {
    return this.tables.get(row)?.items?.[part] ?? this.references.row(row);
  }

  write(node: NodeOf<'subquery'>, opened = 0): Template {
    const source = node.sources[opened];
    if (!source) return this.select(node);
    const inside = (table: Table, row: Template): Template => {
      const outer = this.tables.get(source.row);
      this.tables.set(source.row, table);
      const written = this.references.withRow(source.row, row, () => this.write(node, opened + 1));
      if (outer) this.tables.set(source.row, outer);
      return written;
    };
    if (source.kind !== 'relation') {
      const body = (alias: Variable): Template =>
        having(HAS_SUBQUERY, inside(itemsTable(this.r.dialect.items(this.r, source, alias)), alias));
      return kit('alias', closure(1, body));
    }
    const from = this.references.row(source.from);
    return kit(
      'related',
      from,
      data(source.name),
      closure(1, (related) => inside(relationTable(related), piece(related, 'row'))),
    );
  }

  private tableOf(row: Row): Table {
    return this.tables.get(row) as Table;
  }

  /** `more` is one more test. */
  private from({ sources, where }: NodeOf<'subquery'>, more: Template[] = []): Template {
    const tables = sources.map(({ row }) => this.tableOf(row));
    const tests = [...(where.id === TRUE.id ? [] : [this.r.test(where)]), ...more];
    const [{ related }] = tables;
    if (tables.length === 1 && related) return list([piece(related, 'from'), ...tests], ' and ');
    const all = [...tables.flatMap(({ on }) => on ?? []), ...tests];
    const uncached = tables.some(({ items }) => items)
      ? this.r.dialect.runtime.subqueries.uncached(all.length > 0 ? 'and' : 'where')
      : '';
    return sql`${list(tables.map(({ table }) => table))}${all.length > 0 ? sql` where ${list(all, ' and ')}` : ''}${uncached}`;
  }

  private exact(node: Node): Template {
    const value = this.r.value(node);
    return node.type.kind === 'string' ? around(this.r.dialect.runtime.strings.byCodePoint, value) : value;
  }

  private order(terms: readonly Term[], inAggregate = false): Template {
    return list(
      terms.map((term) =>
        'row' in term
          ? this.tableOf(term.row).order(term.descending, !!term.byKey, inAggregate)
          : sql`${this.exact(term.value)}${term.descending ? ' desc' : ''}`,
      ),
    );
  }

  private leading(node: NodeOf<'subquery'>, { others, order, count }: Aggregate & { kind: 'leading' }): Template {
    const identity = (rows: readonly Row[]): Template => list(rows.map((row) => this.tableOf(row).identity));
    const sought = identity(others);
    const all = sql`select ${identity(node.sources.map(({ row }) => row))} from ${this.from(node)} order by ${this.order(order)}`;
    if (this.r.dialect.capabilities.longestSlice === Infinity)
      return sql`((${sought}) in (${all} limit ${String(count)}))`;
    const each = Array.from({ length: count }, (_, i) => sql`(${sought}) = (${all} limit 1${i ? ` offset ${i}` : ''})`);
    return sql`coalesce(${list(each, ' or ')}, false)`;
  }

  private select(node: NodeOf<'subquery'>): Template {
    const { r } = this;
    const { select, sources } = node;
    if (select.kind === 'leading') return this.leading(node, select);
    const from = this.from(node);
    const exists = (rows: Template): Template =>
      r.dialect.existsOverItems || sources.every(({ kind }) => kind === 'relation')
        ? sql`exists (select 1 from ${rows})`
        : sql`(select count(*) from ${rows}) > 0`;
    if (!('value' in select))
      return select.kind === 'exists' ? sql`(${exists(from)})` : sql`(select count(*) from ${from})`;

    const { witness, related } = this.tableOf(sources[0].row);
    const plain = select.kind === 'distinct' ? this.exact(select.value) : r.value(select.value);
    if (select.kind === 'first') {
      if (!select.order) return sql`(select ${plain} from ${from}${piece(related as Variable, 'single', [])})`;
      return sql`(select ${plain} from ${from} order by ${this.order(select.order)} limit 1${select.offset ? ` offset ${select.offset}` : ''})`;
    }

    // An aggregate that names only outer columns would belong to the outer query. An argument can be such a column, and
    // so can a large constant, once it is computed ahead.
    const { rows } = select.value;
    const outer =
      rows.some((other) => !sources.some(({ row }) => row === other)) ||
      someNode(select.value, isArgument) ||
      (rows.length === 0 && isLarge(select.value));
    const value = outer ? sql`case when ${witness} is not null then ${plain} end` : plain;
    if (select.kind === 'distinct') return sql`(select count(distinct ${value}) from ${from})`;

    let result: Template;
    if (select.kind === 'concat')
      result = r.dialect.concatenation({ from, value, order: this.order(select.order, true) });
    else if (select.kind !== 'sum') result = sql`(select ${select.kind}(${value}) from ${from})`;
    else if (!isInteger(select.value)) result = r.dialect.orderedSum({ from, value, order: this.order(select.order) });
    else
      result = sql`(select ${r.dialect.wholeSum(sql`sum(${value})`, isBigint(select.value) ? 'bigint' : 'number')} from ${from})`;
    // An aggregate skips a NULL, where one NaN spoils the whole.
    return can(select.value, NAN)
      ? sql`(case when not ${exists(this.from(node, [sql`${plain} is null`]))} then ${result} end)`
      : result;
  }
}
