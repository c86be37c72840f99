import { SQL_NULL } from '../../runtime/shape.js';
import { argsOf, can, isNullLiteral } from './make.js';
import type { Node, NodeOf } from './nodes.js';

/** What SQL gives where an outer join has found no row, so that even a NOT NULL column is NULL. */
export type Answer = null | boolean | 'something';

/** SQL's AND and OR, which have three values. */
function connected(decisive: boolean, answers: readonly Answer[]): Answer {
  if (answers.includes(decisive)) return decisive;
  return answers.includes('something') ? 'something' : answers.includes(null) ? null : !decisive;
}

/** `ofMember` answers for what the node reads on its own row. */
export function answerWithoutRow(root: Node, ofMember: (read: NodeOf<'read'>) => Answer): Answer {
  const known = new Map<number, Answer>();
  const of = (node: Node): Answer => {
    if (!known.has(node.id)) known.set(node.id, compute(node));
    return known.get(node.id) as Answer;
  };
  /** A test is NULL too, unless it was written to expect a NULL. */
  const test = (operands: readonly Node[]): Answer => {
    const nulls = operands.filter((operand) => of(operand) === null);
    return nulls.length === 0 ? 'something' : nulls.some((operand) => can(operand, SQL_NULL)) ? false : null;
  };

  function compute(node: Node): Answer {
    switch (node.kind) {
      case 'literal':
        return isNullLiteral(node) ? null : typeof node.value === 'boolean' ? node.value : 'something';
      case 'read':
        return node.rows.some(({ kind }) => kind === 'self') ? ofMember(node) : 'something';
      case 'call':
        // PostgreSQL's least and greatest skip a NULL.
        return node.args.map(of)[argsOf(node, 'least', 'greatest') ? 'every' : 'some']((answer) => answer === null) &&
          node.args.length > 0
          ? null
          : 'something';
      case 'compare':
        return test([node.left, node.right]);
      case 'in':
      case 'matches':
        return test([node.operand]);
      case 'and':
      case 'or':
        return connected(node.kind === 'or', node.args.map(of));
      case 'not': {
        const answer = of(node.operand);
        return typeof answer === 'boolean' ? !answer : answer;
      }
      case 'isNull':
        return of(node.operand) === null || 'something';
      case 'coalesce':
        return node.args.map(of).find((answer) => answer !== null) ?? null;
      case 'case': {
        const [answer, then, otherwise] = [node.test, node.then, node.otherwise].map(of);
        return answer === true ? then : answer !== 'something' || then === otherwise ? otherwise : 'something';
      }
      case 'subquery':
        return node.select.kind === 'exists'
          ? false
          : ['first', 'min', 'max'].includes(node.select.kind)
            ? null
            : 'something';
      case 'json':
        return node.ask === 'includes' ? false : node.ask === 'absent' || node.ask === 'missing' ? true : null;
      case 'captured':
      case 'structure':
      case 'printed':
      case 'substitute':
        return of(node.operand) === null && !can(node.operand, SQL_NULL) ? null : 'something';
      default:
        return 'something';
    }
  }
  return of(root);
}
