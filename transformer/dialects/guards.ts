import { SQL_NULL } from '../../runtime/shape.js';
import { isGuard, itemsReadBy } from '../ir/decidable.js';
import { can, constantOf, FALSE, isNullLiteral, make, TRUE } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { isDouble, toDouble } from '../ir/numbers.js';
import type { Reads } from './reads.js';
import type { BuilderRenderer, References } from './references.js';
import { isLarge } from './sharing.js';
import { array, closure, data, helper, sql, type Template } from './template.js';

/** Writes AND, OR, NOT and CASE as calls of runtime/helpers/guards.ts, which leave out what the inputs decide. */
export class GuardWriter {
  constructor(
    private readonly r: BuilderRenderer,
    private readonly references: References,
    private readonly reads: Reads,
  ) {}

  /** A computable node as a `Formula`. */
  formula(node: Node): Template {
    const { references, reads } = this;
    const applied = (name: string, ...operands: Template[]): Template => array([data(name), ...operands]);
    const all = (nodes: readonly Node[]): Template[] => nodes.map((operand) => this.formula(operand));
    const inTurn = ([first, ...rest]: readonly Node[]): Template[] => [
      this.formula(first),
      ...rest.map((next) => (next.kind === 'literal' ? this.formula(next) : reads.later(() => this.formula(next)))),
    ];
    switch (node.kind) {
      case 'literal':
        return data(constantOf(node) ?? null);
      case 'is':
        return node.test ? this.formula(node.test) : applied('is', this.formula(node.operand), data(node.bits));
      case 'call':
        return applied(node.operation, ...all(node.args));
      case 'and':
      case 'or':
      case 'coalesce':
        return applied(node.kind, ...inTurn(node.args));
      case 'case':
        return applied(node.kind, ...inTurn([node.test, node.then, node.otherwise]));
      case 'not':
      case 'isNull':
        return applied(node.kind, this.formula(node.operand));
      case 'compare':
        return applied(node.operator, ...all([node.left, node.right]));
      case 'in': {
        const list = 'from' in node.among ? references.given(node.among) : array(all(node.among));
        return applied(node.kind, this.formula(node.operand), list);
      }
      case 'lookup':
        return applied(node.kind, this.formula(node.key), references.table(node), data(node.asked ?? 0));
      default:
        reads.note(node);
        return references.valueOf(node as NodeOf<'read' | 'input'>);
    }
  }

  /** A computable test. `write` gives its SQL, for inputs that turn out to be SQL or placeholders. */
  decided(test: Node, write: () => Template): Template {
    return helper('decided', this.formula(test), this.reads.later(write));
  }

  /** Undefined if nothing in it can be decided. */
  write(node: Node, loose: boolean): Template | undefined {
    if (!isGuard(node)) return undefined;
    if (node.kind === 'and' || node.kind === 'or') return this.connected(node.kind, node.args, loose);
    if (node.kind === 'anyItem') return this.anyItem(node, loose);
    if (node.kind === 'not') return helper('negated', this.r.condition(node.operand, false));
    return node.kind === 'case' && node.type.kind !== 'none' ? this.chosen(node, loose) : undefined;
  }

  /** The first part is always needed, and each other only if those before it have not decided. */
  private inTurn([first, ...rest]: readonly (() => Template)[]): Template {
    return array([first(), ...rest.map((write) => this.reads.later(write))]);
  }

  private connected(operator: 'and' | 'or', tests: readonly Node[], loose: boolean): Template {
    const { r } = this;
    const each = (some: readonly Node[]): (() => Template)[] => some.map((test) => () => r.condition(test, loose));
    const all = (parts: readonly (() => Template)[]): Template =>
      parts.length === 1 ? parts[0]() : helper('connected', data(operator), this.inTurn(parts));
    const risky = tests.findIndex((test, i) => i > 0 && r.dialect.canFail(test));
    if (risky < 0) return all(each(tests));

    // As in render.ts, an operand that can fail goes inside a CASE, and small tests are repeated in front of that.
    const before = tests.slice(0, risky);
    const rest = (): Template => this.connected(operator, tests.slice(risky), loose);
    const settled = (): Template => r.condition(operator === 'or' ? TRUE : FALSE, loose);
    const branches = operator === 'or' ? [settled, rest] : [rest, settled];
    const guarded = (): Template => helper('chosen', this.inTurn([() => all(each(before)), ...branches]));
    return operator === 'or' ? guarded() : all([...each(before.filter((test) => !isLarge(test))), guarded]);
  }

  private chosen(node: NodeOf<'case'>, loose: boolean): Template {
    const { r } = this;
    const whole = node.original ?? node;
    const isBoolean = whole.type.kind === 'boolean';
    const isTest = isBoolean && !r.dialect.canFail(node);
    // A branch may stand alone, so it must have the SQL type that the CASE would have given it.
    const branch = (value: Node) => (): Template => {
      if (isNullLiteral(value)) {
        const type = { ...whole.type, shape: whole.type.shape | value.type.shape };
        return r.dialect.handedOn(r, make({ kind: 'literal', value: null }, type));
      }
      if (isBoolean) return can(value, SQL_NULL) && !loose ? r.value(value) : r.condition(value, loose);
      return r.dialect.handedOn(r, isDouble(whole) ? toDouble(value) : value);
    };
    const parts: (() => Template)[] = [];
    let rest: Node = node;
    do {
      const { test, then }: NodeOf<'case'> = rest;
      parts.push(() => r.condition(test, !isTest), branch(then));
      rest = rest.otherwise;
    } while (rest.kind === 'case' && r.staysValue(rest));
    return helper('chosen', this.inTurn([...parts, branch(rest)]), ...(isTest ? [data(true)] : []));
  }

  private anyItem({ list, name, test }: NodeOf<'anyItem'>, loose: boolean): Template | undefined {
    const { r, references, reads } = this;
    if (name === undefined) return undefined;
    const each = closure(1, (item) =>
      references.withItem(name, item, () => {
        const result = reads.later(() => r.condition(test, loose));
        const checks = this.checks((node) => itemsReadBy(node).includes(name));
        return helper('connected', data('and'), array([...checks, result]));
      }),
    );
    return helper('anyOfItems', references.given(list), data(list.name), each);
  }

  /**
   * Reads what the builder relies on and may not read by itself, because it has folded away or stands behind a guard.
   * That checks its shape, so the builder still gives up if it does not fit.
   */
  checks(isWanted: (node: Node) => boolean = () => true): Template[] {
    const { r, references, reads } = this;
    return reads.unchecked().flatMap((node) => {
      if (!isWanted(node) || !references.reaches(node)) return [];
      const isArgument = node.kind === 'input' && node.input.from === 'argument';
      if (isArgument) return r.result(node);
      const reached = reads.reachedBy(node, (test) => references.reaches(test));
      // A guard counts even if it has folded away together with what it protects.
      if (reached.id === TRUE.id && !reads.hasLazy && itemsReadBy(node).length === 0) return r.result(node);
      return helper(
        'checkShape',
        reads.later(() => this.formula(reached)),
        reads.later(() => r.result(node)),
      );
    });
  }
}

/** SQL that the runtime knows for true or false. */
export const answerTemplate = (holds: boolean): Template => sql`(1 = ${holds ? '1' : '0'})`;
