import type ts from 'typescript';
import { UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { cond } from '../../ir/logic.js';
import { can, constantOf, literal } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { toIndex } from '../../ir/strings.js';
import { hasModifier } from '../../model/context.js';
import { toNumber, toTest, toText, undefinedTest, valid } from '../coerce.js';
import { declare } from '../declarations.js';
import { assuming, narrowed, quote, type Lowering } from '../lowering.js';
import { is, isScalar, type State, type Value } from '../values.js';

const CONVERSIONS = new Map([
  ['Boolean', toTest],
  ['Number', toNumber],
  ['String', toText],
]);

/** An entry of the function table. */
export type CallRule = (call: Call) => Value;

/** One call of a built-in function. Arguments are lowered and converted as its rule asks for them. */
export class Call {
  readonly args: readonly ts.Expression[];
  private readonly lowered = new Map<number, Value>();

  constructor(
    readonly cx: Lowering,
    readonly state: State,
    readonly name: string,
    readonly receiver: Value,
    readonly node: ts.CallExpression | ts.NewExpression,
  ) {
    this.args = node.arguments ?? [];
  }

  /** The receiver of a string, number or date method. */
  get self(): Node {
    return this.receiver as Node;
  }

  /** Where to point for an argument. */
  at(index: number): ts.Node {
    return this.args[index] ?? this.node;
  }

  /** Refuses arguments that the rule would not look at. */
  takes(count: number): this {
    if (this.args.length > count)
      this.refuse(count, `more than ${count} argument${count === 1 ? '' : 's'}`, 'Leave out the rest');
    return this;
  }

  refuse(index: number, what: string, fix?: string): never {
    return refuse(
      'unsupported-argument',
      this.at(index),
      `calls ${this.name.replace(/.*prototype\./, '')}() with ${what}, which has no exact SQL`,
      fix,
    );
  }

  value(index: number): Value {
    if (!this.lowered.has(index))
      this.lowered.set(
        index,
        index < this.args.length ? this.cx.expression(this.state, this.args[index]) : literal(undefined),
      );
    return this.lowered.get(index) as Value;
  }

  number(index: number): Node {
    return toNumber(this.value(index), this.at(index));
  }

  text(index: number): Node {
    return toText(this.value(index), this.at(index));
  }

  /** An argument that has a default when it is undefined. */
  optional(index: number, convert: (value: Value, at: ts.Node) => Node, fallback: () => Node): Node | undefined {
    const value = this.value(index);
    if (isScalar(value) && value.kind === 'literal' && value.value === undefined) return undefined;
    const given = convert(value, this.at(index));
    return isScalar(value) && can(value, UNDEFINED)
      ? cond(undefinedTest(value, this.at(index)), fallback(), given)
      : given;
  }

  index(index: number): Node {
    return toIndex(this.number(index));
  }

  /** An argument that must be a whole number literal. */
  constant(index: number): number {
    const known = constantOf(this.index(index));
    return typeof known === 'number' ? known : this.refuse(index, 'an index that is not a constant');
  }

  /** Calls a function of the body. It sees the variables as they are now, and `where` holds in it. */
  invoke(callback: Value, args: readonly Value[], at: ts.Node, where?: Node): Value {
    const { cx } = this;
    const state = where ? assuming(this.state, where, true) : this.state;
    const given = args.map((arg) => narrowed(state, arg));
    const convert = is(callback, 'global') ? CONVERSIONS.get(callback.name) : undefined;
    if (convert) return convert(given[0], at);
    if (!is(valid(callback), 'function') || !is(callback, 'function')) {
      refuse(
        'unknown-call',
        at,
        `passes ${quote(at)} as a callback, whose body SQL cannot run`,
        'Write an arrow function in its place',
      );
    }
    const { node } = callback;
    if (node.asteriskToken || hasModifier(cx.ts, node, cx.ts.SyntaxKind.AsyncKeyword) || cx.running.has(node)) {
      refuse('unsupported-syntax', node, 'has an async, generator or recursive function');
    }
    const entry = node.parameters.reduce((next, parameter, i) => {
      if (parameter.dotDotDotToken || (i >= given.length && this.name !== 'function')) {
        refuse(
          'unsupported-argument',
          parameter,
          `takes ${quote(parameter)} in a callback, which gets only the item in SQL`,
          'Leave it out',
        );
      }
      return declare(cx, next, parameter, given[i] ?? literal(undefined));
    }, state);
    cx.running.add(node);
    try {
      return cx.functionBody(entry, node.body);
    } finally {
      cx.running.delete(node);
    }
  }

  /** An item where it is known to have passed a test. */
  known(item: Value, where: Node): Value {
    return narrowed(assuming(this.state, where, true), item);
  }

  /** The callback that is the first argument, applied to an item. */
  map(item: Value, where: Node): Value {
    return this.invoke(this.value(0), [item], this.at(0), where);
  }

  test(item: Value, where: Node): Node {
    return toTest(this.map(item, where), this.at(0));
  }
}
