import type ts from 'typescript';
import { SQL_NULL } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { keyOf } from '../../ir/identity.js';
import { and, compare } from '../../ir/logic.js';
import { argsOf, can, childrenOf, constantOf, literal } from '../../ir/make.js';
import type { Node, Term } from '../../ir/nodes.js';
import { quote } from '../lowering.js';
import type { Opened, Rows, Value } from '../values.js';
import { reopened } from './relations.js';

/**
 * Finds the ORDER BY that a comparator stands for. Its keys are what it computes in the same way from each of two items.
 * It is then run on every way in which those keys can compare, so that it does not matter how it is written.
 */

type Sign = -1 | 0 | 1;
const SIGNS: readonly Sign[] = [-1, 0, 1];
const MOST_KEYS = 5;

const bare = (node: Node): Node => argsOf(node, 'toDouble')?.[0] ?? node;

/** A node that is computed from two items, with a sign for each key that says how the first compares with the second. */
class Comparison {
  readonly keys = new Map<string, Node>();
  signs = new Map<string, Sign>();
  /** The value, 0 or 1, that both booleans of a tied key are taken to have. */
  ties = 0;

  constructor(private readonly sides: readonly [Opened, Opened]) {}

  /** Which item a node is computed from, and how. */
  private keyIn(node: Node): { side: number; key: string } | undefined {
    const reads = this.sides.map(({ sources }) => sources.some(({ row }) => node.rows.includes(row)));
    if (reads[0] === reads[1]) return undefined;
    const side = reads.indexOf(true);
    return { side, key: keyOf(node, new Map(this.sides[side].sources.map(({ row }, i) => [row, `item${i}`]))) };
  }

  /** The sign of `left - right`, if they are one key of the two items. */
  private between(left: Node, right: Node): number | undefined {
    const [a, b] = [left, right].map((node) => this.keyIn(bare(node)));
    if (!a || !b || a.key !== b.key || a.side === b.side) return undefined;
    this.keys.set(a.key, bare(a.side === 0 ? left : right));
    return (this.signs.get(a.key) ?? 0) * (a.side === 0 ? 1 : -1);
  }

  /** A number's sign, or 1 and 0 for a test. NaN if it is not known. Every branch is looked at, to find its keys. */
  of(node: Node): number {
    const parts = (): number[] => childrenOf(node).map((child) => this.of(child));
    const one = this.keyIn(node);
    if (one && node.type.kind === 'boolean') {
      // Of two booleans that differ, the greater is true.
      if (one.side === 0) this.keys.set(one.key, node);
      const sign = (this.signs.get(one.key) ?? 0) * (one.side === 0 ? 1 : -1);
      return sign === 0 ? this.ties : Number(sign > 0);
    }
    switch (node.kind) {
      case 'literal':
        return Math.sign(Number(node.value));
      case 'not':
        return 1 - this.of(node.operand);
      case 'and':
        return Math.min(...parts());
      case 'or':
        return Math.max(...parts());
      case 'case': {
        const [test, then, otherwise] = parts();
        return Number.isNaN(test) ? NaN : test ? then : otherwise;
      }
      case 'coalesce':
        // `a || b`, whose operands are NULL where they are 0.
        return node.args.slice(0, -1).every((arg) => argsOf(arg, 'nullIf'))
          ? (parts().find((sign) => sign !== 0) ?? 0)
          : NaN;
      case 'compare': {
        const sign = this.between(node.left, node.right) ?? (constantOf(node.right) === 0 ? this.of(node.left) : NaN);
        return Number.isNaN(sign) ? NaN : Number(constantOf(compare(node.operator, literal(sign), literal(0))));
      }
      case 'call':
        if (node.operation === 'subtract') return this.between(node.args[0], node.args[1]) ?? NaN;
        if (node.operation === 'negate') return -parts()[0];
        if (node.operation === 'multiply') return parts().reduce((a, b) => a * b);
        return argsOf(node, 'toDouble', 'sign', 'nullIf') ? parts()[0] : NaN;
      default:
        return NaN;
    }
  }
}

/** The keys by which `sign` sorts, most important first. Undefined if it is no such order. */
export function termsOf(sign: Node, a: Opened, b: Opened): Term[] | undefined {
  const comparison = new Comparison([a, b]);
  comparison.of(sign);
  const keys = [...comparison.keys.keys()];
  if (keys.length > MOST_KEYS || [...comparison.keys.values()].some((key) => can(key, SQL_NULL))) return undefined;
  const ways = keys.reduce<Sign[][]>((all) => all.flatMap((way) => SIGNS.map((one) => [...way, one])), [[]]);
  let runs = [0, 1].flatMap((ties) =>
    ways.map((way) => {
      Object.assign(comparison, { ties, signs: new Map(keys.map((key, i) => [key, way[i]])) });
      return { way, result: comparison.of(sign) };
    }),
  );
  const terms: Term[] = [];
  while (runs.some(({ result }) => result !== 0)) {
    const decides = (i: number, direction: number): boolean =>
      runs.some(({ way }) => way[i] !== 0) &&
      runs.every(({ way, result }) => way[i] === 0 || result === way[i] * direction);
    const next = keys.findIndex((_, i) => decides(i, 1) || decides(i, -1));
    if (next < 0) return undefined;
    terms.push({ value: comparison.keys.get(keys[next]) as Node, descending: decides(next, -1) });
    runs = runs.filter(({ way }) => way[next] === 0);
  }
  return terms;
}

/** A stable sort, so ties keep the order that the rows had. */
export function sortedRows(rows: Rows, sign: (a: Value, b: Value, where: Node) => Node, at: ts.Node): Rows {
  return reopened(rows, (opened, from) => {
    const other = rows.open(from);
    const terms =
      termsOf(sign(opened.item, other.item, and(opened.where, other.where)), opened, other) ??
      refuse(
        'unsupported-argument',
        at,
        `sorts by ${quote(at)}, which is not an order by keys that are always there`,
        'Compare the same key of both items, give it a value with ??, and return 0 for a tie',
      );
    return { order: [...terms, ...opened.order], index: undefined };
  });
}
