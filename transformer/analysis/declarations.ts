import type ts from 'typescript';
import { finding, type Finding } from '../diagnostics/finding.js';
import { type Context, hasModifier, nameOf, unwrapped } from '../model/context.js';
import type { Subject } from '../model/inlines.js';
import { decoratorsOn, isStatic, type Member } from '../model/members.js';
import type { RowType } from '../model/row-type.js';

/** Checks of where a decorator stands and what its member is called. */

/** Drizzle takes an object with `getSQL` for SQL. */
const RESERVED = new Set(['$model', 'getSQL', '__proto__', 'constructor', 'mapToDriverValue']);

/** A composite is SQL itself, so a value class's hybrids share an object with these. */
export const RESERVED_ON_VALUES: ReadonlySet<string> = new Set([
  ...RESERVED,
  ...[
    'eq',
    'ne',
    'lt',
    'lte',
    'gt',
    'gte',
    'in',
    'between',
    '_',
    'as',
    'if',
    'append',
    'mapWith',
    'nullable',
    'inlineParams',
  ],
  ...[
    'queryChunks',
    'decoder',
    'usedTables',
    'shouldInlineParams',
    'toQuery',
    'buildQueryFromSourceParams',
    'mapInlineParam',
  ],
]);

const ROLES = { hybrid: 'Hybrid', synonym: 'Synonym', composite: 'Composite', relation: 'Relation' };

export const subjectOf = ({ role, name }: Subject): string =>
  role === 'inline' ? (name === 'scan' ? 'It' : `This ${name}()`) : `${ROLES[role]} '${name}'`;

function misplacement({ ts }: Context, member: Member): readonly [cause: string, fix?: string] | undefined {
  const { declaration, role, name } = member;
  const { SyntaxKind } = ts;
  if (isStatic({ ts }, declaration)) return ['is static, so it has no row', 'Remove static, or the decorator.'];
  if (nameOf(ts, declaration.name) === undefined)
    return ['has a private or computed name, which the SQL side cannot share', 'Give it an ordinary name.'];
  if (role !== 'hybrid' && member.decorators.some((decorator) => decorator.name !== role))
    return ['has decorators that do not go together', `Keep @${role} or the other, not both.`];
  if (role !== 'hybrid') {
    if (!hasModifier(ts, declaration, SyntaxKind.AccessorKeyword)) return ['is not an accessor field'];
    return (declaration as ts.PropertyDeclaration).initializer
      ? ['has an initializer, but holds no value of its own']
      : undefined;
  }
  if (ts.isPropertyDeclaration(declaration))
    return ['is a field, so it has no body to compile', `Write it as a getter or method: get ${name}() { … }.`];
  if (ts.isSetAccessor(declaration))
    return ['is a setter without a getter', `Add get ${name}(), and put @hybrid on that.`];
  if (hasModifier(ts, declaration, SyntaxKind.AsyncKeyword))
    return ['is async, and SQL gives its value at once', 'Remove async, or the decorator.'];
  if ((declaration as ts.MethodDeclaration).asteriskToken)
    return ['is a generator, and SQL gives one value', 'Return one value, or remove the decorator.'];
  return ts.isGetAccessor(declaration) || ts.isMethodDeclaration(declaration) ? undefined : ['is no getter or method'];
}

/** What makes a member unfit to compile at all. */
export function checkPlacement(context: Context, member: Member, row: RowType): Finding | undefined {
  const { declaration, decorators, role, name } = member;
  const subject = subjectOf(member);
  const details = { member: declaration };
  const bare = decorators.find(({ applied }) => !applied);
  if (bare) {
    const fix = bare.name === 'hybrid' ? 'Write @hybrid, without parentheses.' : `Write ${bare.node.getText()}(…).`;
    return finding('misplaced-decorator', bare.node, `${subject} has a decorator that is called the wrong way`, {
      ...details,
      fix,
    });
  }
  const problem = misplacement(context, member);
  if (problem) {
    const [cause, way] = problem;
    const fix = way ?? (role === 'hybrid' ? undefined : `Declare it as: @${role}(…) accessor ${name}!: Type;`);
    return finding('misplaced-decorator', decorators[0].node, `${subject} ${cause}`, { ...details, fix });
  }
  if ((row.isModel ? RESERVED : RESERVED_ON_VALUES).has(name)) {
    return finding(
      'reserved-name',
      declaration.name as ts.Node,
      `${subject} has the name of a member that its SQL side needs for itself`,
      details,
    );
  }
  if (row.column(name) && (role !== 'hybrid' || context.ts.isMethodDeclaration(declaration))) {
    return finding(
      'reserved-name',
      declaration.name as ts.Node,
      `${subject} has the name of a column, which only a hybrid getter may share`,
      details,
    );
  }
  return undefined;
}

/**
 * Reports a second member with a hybrid's name. Someone who knows SQLAlchemy may write one, since that is how its
 * hybrids get their SQL.
 */
export function checkDefinedOnce(context: Context, member: Member): Finding[] {
  const { ts } = context;
  const { owner, name, declaration, setter } = member;
  const form = ts.isMethodDeclaration(declaration)
    ? `@hybrid.expression((t, …) => sql\`…\`) ${name}(…) { … }.`
    : `@hybrid.expression((t) => sql\`…\`) get ${name}() { … }. A setter is an ordinary set ${name}(value).`;
  const fix = `Declare the name once, and give its SQL as an argument: ${form}`;
  const statement = `${subjectOf(member)} is defined a second time, as it would be in Python`;
  return owner.members.flatMap((other) => {
    const onOwnName = decoratorsOn(context, other).find(({ expression }) => {
      const callee = unwrapped(ts, ts.isCallExpression(expression) ? expression.expression : expression);
      return (
        ts.isPropertyAccessExpression(callee) &&
        callee.expression.getText() === name &&
        /^(expression|setter|comparator|update|inplace)/.test(callee.name.text)
      );
    });
    if (onOwnName) return [finding('defined-twice', onOwnName, statement, { fix, member: other })];
    if (other === declaration || other === setter || nameOf(ts, other.name) !== name) return [];
    const isOverload = ts.isMethodDeclaration(other) && !other.body;
    const isUnrelated =
      isStatic(context, other) && decoratorsOn(context, other).length === 0 && !/\bsql\b/i.test(other.getText());
    return isOverload || isUnrelated
      ? []
      : [finding('defined-twice', other.name as ts.Node, statement, { fix, member: other })];
  });
}
