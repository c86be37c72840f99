import type { Kind } from '../../runtime/format.js';
import { DOUBLE, SQL_NULL } from '../../runtime/shape.js';
import { sqlTypeOf } from '../../runtime/sql/steps.js';
import { hasGuard, isComputable, isGuard } from '../ir/decidable.js';
import { isCollated } from '../ir/kinds.js';
import { can, childrenOf, someNode } from '../ir/make.js';
import type { Node, NodeOf, Row } from '../ir/nodes.js';
import type { Check, Found } from '../lower/found.js';
import { warnOfInfinity } from '../lower/outer/infinity.js';
import type { RuleBook } from '../lower/rule-book.js';
import { withInfinities } from '../optimise/infinities.js';
import { apply, storedForm } from './base.js';
import { isOnCalendar, nativeWall } from './calendar.js';
import { comparison, normalised } from './comparisons.js';
import type { CompilerDialect } from './dialect.js';
import { answerTemplate, GuardWriter } from './guards.js';
import { anyItem, inList, lookup } from './lists.js';
import { literalText } from './literals.js';
import { Reads } from './reads.js';
import { type BuilderRenderer, References } from './references.js';
import { isLarge, sharedUnder } from './sharing.js';
import { SubqueryWriter } from './subqueries.js';
import { around, closure, data, helper, KIT, kit, list, sql, type Template } from './template.js';

type Visitors = { readonly [K in Node['kind']]: (node: Node & { kind: K }, loose: boolean) => Template };

const BRANCHING: ReadonlySet<Node['kind']> = new Set(['case', 'and', 'or', 'coalesce']);

/** How many operations may nest before the runtime looks at whether the database can still parse them. */
const LEVELS_PER_CHECK = 3;

/** A guard may leave out every aggregate of a merged subquery, which would then not give one row. */
const guardsAggregate = (node: Node): boolean =>
  node.kind !== 'subquery' && hasGuard(node) && (isGuard(node) || childrenOf(node).some(guardsAggregate));

/** Turns the IR of one builder into a template. */
export class Render implements BuilderRenderer {
  /** The open fields that the SQL turns into text, which must therefore be whole. */
  readonly printed = new Set<string>();
  /** The nodes that are being computed once, each with what stands for it. */
  private shared = new Map<number, Template>();
  private sharedAt: (node: Node) => Node[] = () => [];
  /** How deep the node being written is, and how deep the whole. */
  private level = 0;
  private height = 0;
  private shares = true;
  private readonly reads: Reads;
  private readonly guards: GuardWriter;
  /** Whether the runtime leaves out what inputs decide. A definition keeps its released text. */
  private readonly decides: boolean;
  private readonly references = new References(this);
  private readonly subqueries = new SubqueryWriter(this, this.references);

  constructor(
    readonly dialect: CompilerDialect,
    readonly rules: RuleBook,
    private readonly found: Found,
  ) {
    this.reads = new Reads(found);
    this.guards = new GuardWriter(this, this.references, this.reads);
    this.decides = rules.purpose === 'queries';
  }

  result(given: Node): Template {
    // A getter's result has been through this already, but not what a setter assigns.
    const node = this.decides ? withInfinities(given, (index) => warnOfInfinity(this.found, index)) : given;
    this.rules.differsForDefinitions ||= node !== given;
    const outer = [this.shared, this.sharedAt, this.height] as const;
    [this.shared, this.sharedAt, this.height] = [new Map(), sharedUnder(node), node.depth];
    try {
      return this.references.typed(node);
    } finally {
      [this.shared, this.sharedAt, this.height] = outer;
    }
  }

  deferred(node: Node): Template {
    return this.reads.unnoted(() => this.result(node));
  }

  /** The checks of what the builder relies on, and may not read for its result. */
  checks(): Template[] {
    return this.guards.checks();
  }

  check({ method, row, args }: Check): Template {
    return kit(method, ...(row ? [this.row(row)] : []), ...args.map(data));
  }

  row(row: Row): Template {
    return this.references.row(row);
  }

  value(node: Node): Template {
    return this.render(node, false);
  }

  test(node: Node): Template {
    return this.condition(node, true);
  }

  condition(node: Node, loose: boolean): Template {
    if (!this.decides || !isComputable(node) || isGuard(node) || this.shared.has(node.id))
      return this.render(node, loose);
    if (node.kind === 'literal') return this.reads.hasLazy ? answerTemplate(!!node.value) : this.render(node, loose);
    this.rules.differsForDefinitions = true;
    return this.guards.decided(node, () => this.render(node, loose));
  }

  wall(date: Node): Template {
    return (this.staysValue(date) && nativeWall(this, date)) || kit('wall', this.value(date));
  }

  isBare(node: Node): boolean {
    return (
      !this.shared.has(node.id) &&
      (node.kind === 'literal' || node.kind === 'input' || (node.kind === 'read' && node.stored !== undefined))
    );
  }

  staysValue(node: Node): boolean {
    return !this.shared.has(node.id) && this.sharedAt(node).length === 0;
  }

  /** With `isGuarded`, the body may turn out not to need them. */
  reusing(nodes: readonly Node[], body: () => Template, isGuarded = false): Template {
    if (nodes.length === 0 || !this.shares) return body();
    const [node, ...rest] = nodes.filter(
      (candidate) => isLarge(candidate) && !this.shared.has(candidate.id) && candidate.type.kind !== 'other',
    );
    if (!node) return body();
    const isTest = node.type.kind === 'boolean' && !can(node, SQL_NULL);
    const write = (): Template => sql`${isTest ? this.condition(node, false) : this.value(node)}`;
    const value = isGuarded ? this.reads.later(write) : write();
    const type = sqlTypeOf(node.type.kind as Kind, node.type.shape);
    const inside = closure(1, (variable) => {
      this.shared.set(node.id, isGuarded ? { kind: 'member', of: variable, name: 'get', args: [] } : variable);
      try {
        return sql`${this.reusing(rest, body, isGuarded)}`;
      } finally {
        this.shared.delete(node.id);
      }
    });
    return isGuarded ? helper('sharedLazily', KIT, value, data(type), inside) : kit('share', value, data(type), inside);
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
    this.reads.note(node);
    const here = this.sharedAt(node).filter((shared) => this.canComputeAhead(shared, node));
    const visit = this.visitors[node.kind] as (node: Node, loose: boolean) => Template;
    const checkpoint =
      ++this.level % LEVELS_PER_CHECK === 0 &&
      this.shares &&
      node.depth > 2 &&
      node.kind !== 'read' &&
      this.dialect.runtime.sharing.isDeep;
    const isGuarded = this.decides && hasGuard(node);
    this.rules.differsForDefinitions ||= isGuarded;
    const write = (): Template => (isGuarded && this.guards.write(node, loose)) || visit(node, loose);
    const template = this.reusing(here, () => this.subqueries.guarding(node, write), isGuarded);
    this.level--;
    return checkpoint && this.height > 2 * LEVELS_PER_CHECK ? kit('shallow', template) : template;
  }

  /** An aggregate cannot move into a subquery of its own. */
  private unshared<T>(write: () => T): T {
    const { shares, shared } = this;
    [this.shares, this.shared] = [false, new Map()];
    const result = write();
    [this.shares, this.shared] = [shares, shared];
    return result;
  }

  private canComputeAhead(shared: Node, at: Node): boolean {
    if (!this.references.reaches(shared)) return false;
    // JavaScript computes a local where it is declared, but a hybrid only in the branch that reads it.
    if (shared.kind !== 'read' || !this.dialect.canFail(shared) || !BRANCHING.has(at.kind)) return true;
    return someNode(childrenOf(at)[0], ({ id }) => id === shared.id);
  }

  /** The runtime's `Value` of what it is asked about, even where a name stands for its SQL. */
  private asked({ operand }: NodeOf<'is'>): Template {
    return operand.kind === 'element'
      ? this.row(operand.row)
      : this.references.valueOf(operand as NodeOf<'read' | 'input'>);
  }

  private connected(node: Node & { kind: 'and' | 'or' }, loose: boolean): Template {
    const { kind, args } = node;
    const all = (tests: readonly Node[]): Template => {
      const parts = tests.map((test) => this.render(test, loose));
      return sql`(${list(parts, ` ${kind} `)})`;
    };
    const risky = args.findIndex((arg, i) => i > 0 && this.dialect.canFail(arg));
    if (risky < 0) return all(args);

    // A database may evaluate AND and OR in any order, so an operand that can fail goes inside a CASE. A small test is
    // repeated in front of the CASE, where it can use its index.
    const [before, rest] = [args.slice(0, risky), this.connected({ ...node, args: args.slice(risky) }, loose)];
    if (kind === 'or') return sql`case when ${all(before)} then 1 else ${rest} end`;
    const seeks = before.flatMap((test) => (isLarge(test) ? [] : this.render(test, loose)));
    return sql`(${list([...seeks, sql`case when ${all(before)} then ${rest} else 0 end`], ' and ')})`;
  }

  private negation(operand: Node, loose: boolean): Template {
    if (!this.shared.has(operand.id)) {
      if (operand.kind === 'isNull') return sql`(${storedForm(this, operand.operand)} is not null)`;
      const differs = operand.kind === 'compare' && operand.operator === '=' && !isCollated(operand.left.type);
      if (
        differs &&
        ![operand.left, operand.right].some((side) => can(side, SQL_NULL) || this.dialect.holdsNaN(side))
      ) {
        return comparison(this, { ...operand, operator: '<>' }, loose);
      }
    }
    return sql`(not ${this.value(operand)})`;
  }

  private cases(node: NodeOf<'case'>, loose: boolean): Template {
    const { test, then, otherwise } = node;
    // Where the value turns out to be NULL for no other reason, the runtime writes this as a COALESCE.
    if (test.kind === 'is' && !test.test && test.operand.id === otherwise.id && !this.shared.has(otherwise.id))
      return kit('orElse', this.asked(test), data(test.bits), sql`${this.value(then)}`);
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
    literal: (node) => literalText(this.dialect, node),
    call: (node) =>
      isOnCalendar(node.operation)
        ? around(this.dialect.calendar.milliseconds, nativeWall(this, node) as Template)
        : apply(this.rules.entry('operations', node.operation, this.dialect.operations[node.operation]), this, node),
    and: (node, loose) => this.connected(node, loose),
    or: (node, loose) => this.connected(node, loose),
    not: ({ operand }, loose) => this.negation(operand, loose),
    isNull: ({ operand }) => sql`(${storedForm(this, operand)} is null)`,
    coalesce: ({ args }) => sql`coalesce(${list(args.map((arg) => this.value(arg)))})`,
    // PostgreSQL would take a CASE of nothing but NULLs for text.
    case: (node, loose) => (node.type.kind === 'none' ? sql`null` : this.cases(node, loose)),
    in: (node, loose) => inList(this, this.references, node, loose),
    lookup: (node) => lookup(this, this.references, node),
    read: (node) => this.references.valueOf(node),
    input: (node) => this.references.valueOf(node),
    json: (node) => this.dialect.json(this, node),
    substitute: (node) => this.dialect.substitute(this, node),
    instanceOf: ({ row, index }) => this.references.once(this.row(row), 'instanceOf', data(index)),
    absent: ({ row }) => this.references.once(this.row(row), 'absent'),
    printed: ({ operand }) => {
      if (operand.kind === 'read') this.printed.add(operand.name);
      return kit('text', this.value(operand));
    },
    is: (node, loose) => (node.test ? this.render(node.test, loose) : kit('is', this.asked(node), data(node.bits))),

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

    subquery: (node) => this.subqueries.write(node),
    merged: (node) =>
      (guardsAggregate(node.operand) ? undefined : this.unshared(() => this.subqueries.merged(node))) ??
      this.value(node.operand),
    element: (node) => this.subqueries.element(node),
    anyItem: (node) => anyItem(this, this.references, node),
    handWritten: (node) => this.references.handWritten(node),
    encoded: ({ row }) => kit('encoded', this.row(row)),
    classTag: ({ input }) => kit('classTag', this.references.given(input)),
    structure: ({ operand }) => this.value(operand),
    captured: (node) => this.dialect.captured(this, node),
    accumulator: () => {
      throw new Error('A total is read outside its sum.');
    },
  };
}
