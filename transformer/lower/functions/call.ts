import type ts from 'typescript';
import { UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { cond } from '../../ir/logic.js';
import { can, constantOf, literal, TRUE } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { toIndex } from '../../ir/strings.js';
import { primitiveOf } from '../calls/classes.js';
import { callbackArguments } from '../calls/invoke.js';
import { toNumber, toTest, toText, undefinedTest } from '../coerce.js';
import { assuming, type Lowering, narrowed } from '../lowering.js';
import { requireOwned } from '../syntax/in-place.js';
import { printable } from '../syntax/type-tests.js';
import { isScalar, type State, type Value } from '../values.js';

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
    return toNumber(primitiveOf(this.cx, this.state, this.value(index), this.at(index)), this.at(index));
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
    return typeof known === 'number' ? known : this.refuse(index, 'a number that is not a constant');
  }

  /** Calls a callback, in which `where` holds. */
  invoke(callback: Value, args: readonly Value[], at: ts.Node, where = TRUE): Value {
    return this.cx.apply({ ...assuming(this.state, where, true), effect: undefined }, callback, args, at);
  }

  /** Has JavaScript convert an outer value of no one type, as the function that is called would. */
  typed(index: number): this {
    this.lowered.set(index, printable(this.cx, this.value(index), this.name as 'String' | 'Number'));
    return this;
  }

  /** The receiver as it is written. */
  get subject(): ts.Expression {
    return (this.node.expression as ts.PropertyAccessExpression).expression;
  }

  /** For a method that changes its receiver. Tells whether the call is a statement, which then gives the new receiver. */
  changes(fix: string): boolean {
    requireOwned(this.cx, this.state, this.node, fix);
    return this.state.effect?.call === this.node;
  }

  /** An item where it is known to have passed a test. */
  known(item: Value, where: Node): Value {
    return narrowed(assuming(this.state, where, true), item);
  }

  /** The callback that is the first argument, applied to an item. */
  map(item: Value, where: Node, index?: Node): Value {
    return this.invoke(this.value(0), callbackArguments(item, index, this.at(0)), this.at(0), where);
  }

  test(item: Value, where: Node, index?: Node): Node {
    return toTest(this.map(item, where, index), this.at(0));
  }
}
