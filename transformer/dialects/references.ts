import { FALLIBLE, INTEGER, mayBe, NAN, NULL, NULLISH, only, SQL_NULL, UNDEFINED } from '../../runtime/shape.js';
import { unless } from '../../runtime/sql/literal.js';
import { itemsReadBy } from '../ir/decidable.js';
import { kindTraits } from '../ir/kinds.js';
import { isNullAs } from '../ir/logic.js';
import { can, isNode, isUnchanged, shapeOf, within } from '../ir/make.js';
import type { Input, Node, NodeOf, Passed, Row } from '../ir/nodes.js';
import { keepingDate } from './comparisons.js';
import type { Renderer } from './dialect.js';
import { array, assumed, closure, data, helper, kit, type KitMethod, SELF, sql, type Template } from './template.js';

export interface BuilderRenderer extends Renderer {
  /** A test, which the runtime answers if it can. With `loose`, NULL counts as false. */
  condition(node: Node, loose: boolean): Template;
  /** Whether a read is written as the runtime's `Value`: neither it nor any of its arguments is computed ahead. */
  staysValue(node: Node): boolean;
  /** A node that is not part of any other, as the runtime's `Value`. */
  result(node: Node): Template;
  /** The same, in a function that may never be called. */
  deferred(node: Node): Template;
}

/** The calls on the kit by which one builder reaches rows, members and inputs, and hands values on. */
export class References {
  private readonly rows = new Map<Row, Template>();
  private readonly items = new Map<string, Template>();
  private readonly calls = new Map<Template | undefined, Map<string, Template>>();

  constructor(private readonly r: BuilderRenderer) {}

  /** A call that gives the same each time, so that the builder makes it once. */
  once(
    subject: Template | undefined,
    method: KitMethod,
    ...args: (Template & { kind: 'data' | 'assumed' })[]
  ): Template {
    let known = this.calls.get(subject);
    if (!known) this.calls.set(subject, (known = new Map()));
    const key = `${method} ${args.map((arg) => String(arg.kind === 'data' ? arg.value : arg.shape)).join(' ')}`;
    if (!known.has(key)) known.set(key, kit(method, ...(subject ? [subject] : []), ...args));
    return known.get(key) as Template;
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
        if (typeof row.name === 'number') return this.once(this.row(row.of), 'as', data(row.name));
        return this.once(this.row(row.of), 'part', data(row.name), ...(row.viaSuper ? [data(true)] : []));
      case 'assigned': {
        const [of, value] = [this.row(row.of), this.operand(row.value, (node) => this.r.result(node))];
        template = row.custom
          ? helper('setCustom', of, data(row.path[0]), value, data(row.custom))
          : kit('set', of, data(row.path), value, ...(row.viaSuper ? [data(true)] : []));
        break;
      }
      case 'merged':
        template = kit('merge', this.r.result(row.test), this.row(row.then), this.row(row.otherwise));
    }
    this.rows.set(row, template);
    return template;
  }

  /** A column of a custom type is read from a row of its own, on which it has a built-in type. */
  private rowOfRead({ row, name, custom }: NodeOf<'read'>): Template {
    const own = this.row(row);
    if (!custom) return own;
    const known = this.calls.get(own) ?? new Map<string, Template>();
    const key = `readCustom ${name} ${custom.type}`;
    if (!known.has(key)) this.calls.set(own, known.set(key, helper('readCustom', own, data(name), data(custom))));
    return known.get(key) as Template;
  }

  /** Whether a node can be written here. What reads a subquery's own row cannot be computed outside it. */
  reaches(node: Node): boolean {
    return node.rows.every((row) => row.kind !== 'related' || this.rows.has(row)) && this.hasItemsOf(node);
  }

  /** Writes `body` with a template standing for the row of a subquery. */
  withRow(row: Row, template: Template, body: () => Template): Template {
    const outer = this.rows.get(row);
    this.rows.set(row, template);
    try {
      return body();
    } finally {
      if (outer) this.rows.set(row, outer);
      else this.rows.delete(row);
    }
  }

  handWritten({ callee, args, type }: NodeOf<'handWritten'>): Template {
    const passed = array(args.map((arg) => this.operand(arg, (value) => this.typed(value))));
    return kit('written', this.given(callee), passed, data(type.kind), data(only(type.shape, NULLISH)));
  }

  given(input: Input): Template {
    const { from, index, name } = input;
    if (from === 'infinity') return data(input.value);
    if (from === 'outer' && input.items) {
      const items: Template = { kind: 'object', fields: input.items.map((item) => [item, this.items.get(item)!]) };
      return input.runs
        ? kit('called', data(index), data(name), data(input.runs), items)
        : kit('outer', data(index), items);
    }
    if (from === 'outer' && input.runs)
      return this.once(undefined, 'called', data(index), data(name), data(input.runs));
    return this.once(undefined, from === 'argument' ? 'given' : 'outer', data(index));
  }

  /** The object that a lookup reads. */
  table({ input, signs }: NodeOf<'lookup'>): Template {
    const given = this.given(input);
    return signs === undefined ? given : this.finite('finiteEntries', given, signs, input.name);
  }

  private finite(name: 'finiteInput' | 'finiteEntries', given: Template, signs: number, label: string): Template {
    const known = this.calls.get(given) ?? new Map<string, Template>();
    this.calls.set(given, known);
    const key = `${name} ${signs}`;
    const scope = name === 'finiteInput' ? [SELF] : [];
    if (!known.has(key)) known.set(key, helper(name, ...scope, given, data(signs), data(label)));
    return known.get(key) as Template;
  }

  /** Writes `body` with a template standing for the item of a bound list. */
  withItem(name: string, template: Template, body: () => Template): Template {
    this.items.set(name, template);
    const result = body();
    this.items.delete(name);
    return result;
  }

  /** Whether every item of a list that a node reads can be named here. */
  private hasItemsOf(node: Node): boolean {
    return itemsReadBy(node).every((name) => this.items.has(name));
  }

  /** The runtime's `Value` of a member or an input. */
  valueOf(node: NodeOf<'read' | 'input'>): Template {
    const value = this.asGiven(node);
    const name = node.kind === 'read' ? node.name : node.input.name;
    return node.signs === undefined ? value : this.finite('finiteInput', value, node.signs, name);
  }

  private asGiven(node: NodeOf<'read' | 'input'>): Template {
    const { type } = node.original ?? node;
    const [kind, shape] = [type.kind, shapeOf(type)];
    if (node.kind === 'input') {
      const { from, index, name } = node.input;
      // As it is, an infinity is bound as NULL, which counts as an integer.
      if (from === 'infinity') return kit('bound', this.given(node.input), data(kind), data(NAN | INTEGER), data(name));
      return from === 'argument'
        ? this.once(undefined, 'arg', data(index), assumed(shape), ...(node.input.isOneOfSeveral ? [data(kind)] : []))
        : this.once(this.given(node.input), 'bound', data(kind), assumed(shape), data(name));
    }
    const row = this.rowOfRead(node);
    if (node.asDate) {
      const text = this.once(row, 'get', data(node.name), data('string'), assumed(only(shape, NULLISH)));
      return this.once(text, 'asDate', data(node.name), data(node.asDate === 'local'));
    }
    const fallible = node.hazards.canOverflow && this.r.dialect.canFail(node) ? FALLIBLE : 0;
    const common = [data(node.name), data(kind === 'none' ? 'other' : kind), assumed(shape | fallible)];
    const viaSuper = node.viaSuper ? [data(true)] : [];
    if (!node.args) return this.once(row, 'get', ...common, ...(node.viaSuper ? [data(undefined), ...viaSuper] : []));
    const args = array(node.args.map((arg) => this.operand(arg, (value) => this.typed(value))));
    return kit('get', row, ...common, args, ...viaSuper);
  }

  /** Any node as a `Value`. A column or an input goes on as it is, so that it keeps its index and its encoding. */
  typed(node: Node): Template {
    const { kind, shape } = node.type;
    if (node.kind === 'structure') return kit('structure', this.typed(node.operand));
    const same = isUnchanged(node) && ((node.original ?? node).type.shape === shape || node.kind === 'input');
    if (((node.kind === 'read' && !node.asDate) || node.kind === 'input') && same && this.r.staysValue(node))
      return this.r.value(node);
    if (kind === 'none') return kit('nothing', data(shape), ...this.nullTests(node));
    if (node.kind === 'literal' && !kindTraits(node.type).isBoxed && !mayBe(shape, SQL_NULL))
      return kit('constant', this.handedOn(node), data(kind), data(shapeOf(node.type)));
    // A bare literal in ORDER BY or GROUP BY is a column's position, or an error.
    const value = node.kind === 'literal' ? sql`coalesce(${this.handedOn(node)}, null)` : this.handedOn(node);
    const result = kit('result', value, data(kind), data(shapeOf(node.type)), ...this.nullTests(node));
    const { runtime, dates } = this.r.dialect;
    if (kind !== 'date') return result;
    if (within(node.type.range, dates)) return keepingDate(this.r, node, result);
    const [before, after] = unless(runtime, 'a date is beyond the years that the database has').split('#');
    const guard = (date: Template): Template =>
      sql`(case when ${before}${date} not between ${dates.join(' and ')}${after} then ${date} end)`;
    return kit('guarded', result, closure(1, guard));
  }

  /** If a value can be NULL for several reasons, the tests by which its readers tell them apart. */
  private nullTests(node: Node): Template[] {
    const reasons = only(node.type.shape, SQL_NULL);
    if (!(reasons & (reasons - 1))) return [];
    const wanted = reasons === SQL_NULL ? [NULL, UNDEFINED, NULLISH] : [NULL, UNDEFINED].filter((bit) => reasons & bit);
    const fields = wanted.flatMap((bits) => {
      const test = isNullAs(node, bits);
      return test ? [[String(bits), closure(0, () => this.r.deferred(test))] as const] : [];
    });
    return [{ kind: 'object', fields }];
  }

  private handedOn(node: Node): Template {
    const { r } = this;
    // A test that its inputs decide says so to whoever reads it.
    const isTest = node.type.kind === 'boolean' && !can(node, SQL_NULL) && node.kind !== 'literal';
    return sql`${isTest ? r.condition(node, false) : r.dialect.handedOn(r, node)}`;
  }

  private operand(operand: Passed, typed: (node: Node) => Template): Template {
    if (isNode(operand)) {
      const plain = operand.kind === 'literal' && operand.type.kind === 'none';
      if (plain || operand.kind !== 'literal') return plain ? data(operand.value) : kit('pass', typed(operand));
      return kit('pass', kit('result', this.handedOn(operand), data(operand.type.kind), data(shapeOf(operand.type))));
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
}
