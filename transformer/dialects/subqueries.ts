import { HAS_SUBQUERY } from '../../runtime/format.js';
import type { Related } from '../../runtime/rows/scope.js';
import { NAN } from '../../runtime/shape.js';
import { isCollated } from '../ir/kinds.js';
import { can, someNode, TRUE } from '../ir/make.js';
import type { Aggregate, Node, NodeOf, Row, Term } from '../ir/nodes.js';
import { isBigint, isInteger } from '../ir/numbers.js';
import { isOfOneRow, isPlainNode } from '../optimise/merge-subqueries.js';
import type { Items, Renderer, Subquery } from './dialect.js';
import type { References } from './references.js';
import { isLarge } from './sharing.js';
import {
  around,
  closure,
  data,
  having,
  kit,
  list,
  someTemplate,
  sql,
  type Template,
  type Variable,
} from './template.js';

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

/** Whether a template is a select. A local time in a named zone counts, since the runtime writes a select for it. */
const isSelect = (template: Template): boolean =>
  template.kind === 'sql'
    ? !!(template.traits & HAS_SUBQUERY)
    : template.kind === 'kit' && template.method === 'inZone';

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
  /** How to write the members of the merged expression that is being written, by their ids. */
  private parts = new Map<number, (query: NodeOf<'subquery'>) => Template>();
  /** Whether those members are written as aggregates. */
  private isAggregating = false;

  constructor(
    private readonly r: Renderer,
    private readonly references: References,
  ) {}

  element({ row, part }: NodeOf<'element'>): Template {
    return this.tables.get(row)?.items?.[part] ?? this.references.row(row);
  }

  /** Undefined if an aggregate could end up inside another select, whose rows it would then count. */
  merged({ operand, members }: NodeOf<'merged'>): Template | undefined {
    const [lead] = members as NodeOf<'subquery'>[];
    const isOne = (members as NodeOf<'subquery'>[]).some(isOfOneRow);
    const whole = this.open(lead, 0, () => {
      const { row } = lead.sources[0];
      const table = this.tableOf(row);
      const part = (query: NodeOf<'subquery'>): Template => {
        const own = query.sources[0].row;
        this.tables.set(own, table);
        return this.references.withRow(own, this.references.row(row), () =>
          isOne ? this.ofJoinedRow(query) : this.aggregate(query, lead),
        );
      };
      const parts = new Map([...this.parts, ...members.map(({ id }) => [id, part] as const)]);
      const value = this.withParts(parts, !isOne, () => this.r.value(operand));
      // The left join gives a row where there is none, so that the expression is still computed.
      const from = isOne
        ? sql`(select 1 as one) _o left join ${table.table} on ${table.on as Template}${piece(table.related as Variable, 'single', [])}`
        : this.from(lead);
      return sql`(select ${value} from ${from})`;
    });
    return isOne || !someTemplate(whole, isSelect) ? whole : undefined;
  }

  /** Writes a node. An aggregate is never handed to the runtime or to another subquery, which could put it anywhere. */
  guarding(node: Node, write: () => Template): Template {
    const isSafe = !this.isAggregating || isPlainNode(node) || this.parts.has(node.id);
    return isSafe ? write() : this.withParts(new Map(), false, write);
  }

  private withParts(parts: typeof this.parts, isAggregating: boolean, write: () => Template): Template {
    const outer = [this.parts, this.isAggregating] as const;
    [this.parts, this.isAggregating] = [parts, isAggregating];
    const result = write();
    [this.parts, this.isAggregating] = outer;
    return result;
  }

  private ofJoinedRow({ select, sources }: NodeOf<'subquery'>): Template {
    const isThere = sql`${this.tableOf(sources[0].row).witness} is not null`;
    return 'value' in select ? sql`case when ${isThere} then ${this.r.value(select.value)} end` : sql`(${isThere})`;
  }

  /** A subquery as an aggregate over the rows of `lead`. */
  private aggregate(query: NodeOf<'subquery'>, lead: NodeOf<'subquery'>): Template {
    const { r } = this;
    const { select, where, sources } = query;
    const { witness } = this.tableOf(sources[0].row);
    const filter =
      lead.where.id === TRUE.id && where.id !== TRUE.id ? sql`${witness} is not null and ${r.test(where)}` : undefined;
    const count = filter ? sql`count(case when ${filter} then 1 end)` : sql`count(*)`;
    if (!('value' in select)) return select.kind === 'exists' ? sql`(${count} > 0)` : count;
    const value = filter
      ? sql`case when ${filter} then ${r.value(select.value)} end`
      : this.ownValue(query, select.value);
    const result =
      select.kind !== 'sum'
        ? sql`${select.kind}(${value})`
        : isInteger(select.value)
          ? r.dialect.wholeSum(sql`sum(${value})`, isBigint(select.value) ? 'bigint' : 'number')
          : sql`coalesce(sum(${value} order by ${this.order(select.order)}), 0)`;
    return can(select.value, NAN) ? sql`case when count(${value}) = ${count} then ${result} end` : result;
  }

  /**
   * An aggregate that names only outer columns would belong to the outer query. An argument can be such a column, and so
   * can a large constant, once it is computed ahead.
   */
  private ownValue({ sources }: NodeOf<'subquery'>, value: Node, plain = this.r.value(value)): Template {
    const { rows } = value;
    const isOuter =
      rows.some((other) => !sources.some(({ row }) => row === other)) ||
      someNode(value, isArgument) ||
      (rows.length === 0 && isLarge(value));
    return isOuter ? sql`case when ${this.tableOf(sources[0].row).witness} is not null then ${plain} end` : plain;
  }

  write(node: NodeOf<'subquery'>): Template {
    return this.parts.get(node.id)?.(node) ?? this.open(node, 0, () => this.select(node));
  }

  /** Writes `body` inside the node's sources, from one of them on. */
  private open(node: NodeOf<'subquery'>, opened: number, body: () => Template): Template {
    const source = node.sources[opened];
    if (!source) return body();
    const inside = (table: Table, row: Template): Template => {
      const outer = this.tables.get(source.row);
      this.tables.set(source.row, table);
      const result = this.references.withRow(source.row, row, () => this.open(node, opened + 1, body));
      if (outer) this.tables.set(source.row, outer);
      return result;
    };
    if (source.kind !== 'relation') {
      const withAlias = (alias: Variable): Template =>
        having(HAS_SUBQUERY, inside(itemsTable(this.r.dialect.items(this.r, source, alias)), alias));
      return kit('alias', closure(1, withAlias));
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
    return isCollated(node.type) ? around(this.r.dialect.runtime.strings.byCodePoint, value) : value;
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

  private orderedSum({ sources }: NodeOf<'subquery'>, terms: readonly Term[], subquery: Subquery): Template {
    const [term, ...more] = terms;
    const { steppedSum } = this.r.dialect;
    const reversed = (): Template => this.order(terms.map((one) => ({ ...one, descending: !one.descending })));
    const whole = (): Template => this.r.dialect.orderedSum(subquery, reversed);
    const { related } = this.tableOf(sources[0].row);
    if (!steppedSum || !related || more.length > 0 || !('row' in term)) return whole();
    const stepped = closure(2, (key, isLater) => steppedSum(subquery, key, isLater));
    return kit('stepping', related, data(term.descending), stepped, closure(0, whole));
  }

  private select(node: NodeOf<'subquery'>): Template {
    const { r } = this;
    const { select, sources } = node;
    if (select.kind === 'leading') return this.leading(node, select);
    if (select.kind === 'passes')
      return {
        kind: 'member',
        of: this.tableOf(sources[0].row).related as Variable,
        name: 'passes',
        args: [sql`${r.test(node.where)}`],
      };
    const from = this.from(node);
    const exists = (rows: Template): Template =>
      r.dialect.existsOverItems || sources.every(({ kind }) => kind === 'relation')
        ? sql`exists (select 1 from ${rows})`
        : sql`(select count(*) from ${rows}) > 0`;
    if (!('value' in select))
      return select.kind === 'exists' ? sql`(${exists(from)})` : sql`(select count(*) from ${from})`;

    const { related } = this.tableOf(sources[0].row);
    const plain = select.kind === 'distinct' ? this.exact(select.value) : r.value(select.value);
    if (select.kind === 'first') {
      if (!select.order) return sql`(select ${plain} from ${from}${piece(related as Variable, 'single', [])})`;
      return sql`(select ${plain} from ${from} order by ${this.order(select.order)} limit 1${select.offset ? ` offset ${select.offset}` : ''})`;
    }

    const value = this.ownValue(node, select.value, plain);
    if (select.kind === 'distinct') return sql`(select count(distinct ${value}) from ${from})`;

    // An aggregate that can count its NULLs needs no second pass to find them.
    const isAggregate =
      select.kind === 'min' ||
      select.kind === 'max' ||
      (select.kind === 'sum' && (isInteger(select.value) || r.dialect.capabilities.sumsDoubles));
    if (isAggregate && (!can(select.value, NAN) || select.value.size < 20))
      return sql`(select ${this.aggregate(node, node)} from ${from})`;

    let result: Template;
    if (select.kind === 'concat')
      result = r.dialect.concatenation({ from, value, order: this.order(select.order, true) });
    else if (select.kind !== 'sum') result = sql`(select ${select.kind}(${value}) from ${from})`;
    else if (!isInteger(select.value))
      result = this.orderedSum(node, select.order, { from, value, order: this.order(select.order) });
    else
      result = sql`(select ${r.dialect.wholeSum(sql`sum(${value})`, isBigint(select.value) ? 'bigint' : 'number')} from ${from})`;
    // An aggregate skips a NULL, where one NaN spoils the whole.
    return can(select.value, NAN)
      ? sql`(case when not ${exists(this.from(node, [sql`${plain} is null`]))} then ${result} end)`
      : result;
  }
}
