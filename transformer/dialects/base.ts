import type { Traits } from '../../runtime/format.js';
import { unless } from '../../runtime/sql/literal.js';
import { constantOf } from '../ir/make.js';
import type { JsonPath, Node, NodeOf } from '../ir/nodes.js';
import { isBigint, number } from '../ir/numbers.js';
import type { Operation } from '../ir/operations.js';
import type { CompilerDialect, Renderer, SqlRule } from './dialect.js';
import { around, having, kit, list, sql, type Template, withoutParentheses } from './template.js';

const PRECEDENCE: Partial<Record<Operation, number>> = { add: 1, subtract: 1, multiply: 2 };

/** The left operand of an infix operator, without parentheses that change nothing. SQLite's parser has a short stack. */
export function leftOperand(r: Renderer, { operation, args: [left] }: NodeOf<'call'>): Template {
  const own = left.kind === 'call' && !isBigint(left) && !r.isBare(left) ? PRECEDENCE[left.operation] : undefined;
  const template = r.value(left);
  const shares = template.kind === 'sql' && template.parts.length === 1 && typeof template.parts[0] !== 'string';
  return own !== undefined && !shares && own >= (PRECEDENCE[operation] ?? 2) ? withoutParentheses(template) : template;
}

export const infix =
  (operator: string): SqlRule =>
  (r, node) =>
    sql`(${leftOperand(r, node)} ${operator} ${r.value(node.args[1])})`;

export const variadic =
  (name: string): SqlRule =>
  (r, { args }) =>
    sql`${name}(${list(args.map((arg) => r.value(arg)))})`;

export const apply = (rule: SqlRule, r: Renderer, node: NodeOf<'call'>): Template =>
  typeof rule === 'string' ? r.fill(rule, ...node.args) : rule(r, node);

/** A rule whose SQL has traits. */
export const ruleHaving =
  (traits: Traits, rule: SqlRule): SqlRule =>
  (r, node) =>
    having(traits, apply(rule, r, node));

/** One rule for bigints, another for numbers. */
export const byKind =
  (bigint: SqlRule, number: SqlRule): SqlRule =>
  (r, node) =>
    apply(isBigint(node.args[0]) ? bigint : number, r, node);

/** A rule over a date's UTC date and time, which stands for the `#`. */
export const onWall =
  (pattern: string): SqlRule =>
  (r, { args: [date] }) =>
    around(pattern, r.wall(date));

export const storedForm = (r: Renderer, node: Node): Template =>
  node.kind === 'read' ? kit('stored', r.value(node)) : r.value(node);

/**
 * The exact remainder of two doubles, by long division in base 2: every step is exact. `finite` keeps an infinity from
 * looping for ever, and the offset keeps the planner from writing the operands into each use.
 */
export const longDivision = (finite: string, double = (operand: string) => operand): string =>
  `(with recursive _r(x, d, b, s) as (select abs(a), abs(b), abs(b), sign(a) from (select ${double('{0}')} as a, ${double('{1}')} as b limit 1 offset 0) _o ` +
  `where abs(a) < ${finite} and b is not null ` +
  'union all select case when x - d >= d or x < d then x else x - d end, ' +
  'case when x - d >= d then d * 2 when x < d then d / 2 else d end, b, s from _r where x >= b) ' +
  'select min(x) * min(s) from _r)';

/** A decimal number as JavaScript parses one. It has no question mark, which a driver could take for a parameter. */
export const DECIMAL = '^[+-]{0,1}([0-9]+[.]{0,1}[0-9]*|[.][0-9]+)([eE][+-]{0,1}0*[0-9]{1,4}){0,1}$';

/** What `parseFloat` and `parseInt` read. The counts keep the number within the doubles. */
export const LEADING = {
  float: '^[+-]{0,1}([0-9]{1,200}([.][0-9]{0,200}){0,1}|[.][0-9]{1,200})([eE][+-]{0,1}[0-9]{1,2}){0,1}',
  integer: '^[+-]{0,1}[0-9]{1,255}',
  hex: '^[0-9a-fA-F]{1,15}',
};

/** A day, or a day and a time with or without its zone. */
export const ISO_DATE =
  '^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])' +
  '([T ]([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]+){0,1}){0,1}(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9]){0,1}){0,1}$';

/** The rules that hold unless a dialect says otherwise. */
export const common = {
  add: infix('+'),
  subtract: infix('-'),
  multiply: infix('*'),
  divide: infix('/'),
  negate: '(- {0})',
  abs: 'abs({0})',
  sign: 'sign({0})',
  modulo: '({0} % {1})',
  floor: 'floor({0})',
  nearWhole: 'floor({0})',
  ceil: 'ceil({0})',
  least: variadic('least'),
  greatest: variadic('greatest'),
  nullIf: 'nullif({0}, {1})',
  power: 'power({0}, {1})',
  sqrt: 'sqrt({0})',
  exp: 'exp({0})',
  ln: 'ln({0})',
  log10: 'log10({0})',
  sin: 'sin({0})',
  cos: 'cos({0})',
  tan: 'tan({0})',
  asin: 'asin({0})',
  acos: 'acos({0})',
  atan: 'atan({0})',
  atan2: 'atan2({0}, {1})',
  bitAnd: '({0} & {1})',
  bitOr: '({0} | {1})',
  shiftLeft: '({0} << {1})',
  shiftRight: '({0} >> {1})',
  concat: (r, { args }) =>
    sql`(${list(
      args.map((arg) => r.value(arg)),
      ' || ',
    )})`,
  length: 'length({0})',
  substring: 'substr({0}, {1}, {2})',
  substringFrom: 'substr({0}, {1})',
  right: 'right({0}, {1})',
  replaceAll: 'replace({0}, {1}, {2})',
  repeat: 'repeat({0}, {1})',
  lower: 'lower({0})',
  upper: 'upper({0})',
  skipCharacters: 'ltrim({0}, {1})',
  jsonString: (r, { args }) => around(r.dialect.runtime.json.string, r.value(args[0])),
  jsonNumber: (r, { args }) => around(r.dialect.runtime.json.double, r.value(args[0])),
  glob: '({0} glob {1})',
  failure(r, { args: [test, reason] }) {
    const passes = unless(r.dialect.runtime, constantOf(reason) as string);
    return sql`(case when not (${around(passes, r.value(test))}) then 0 end)`;
  },
  zonedOnly(r, { args: [isLocal, date] }) {
    const passes = unless(r.dialect.runtime, 'a date in text has no zone, and the process is not in UTC');
    return sql`(case when ${around(passes, r.value(isLocal))} then ${r.value(date)} end)`;
  },
} satisfies Partial<Record<Operation, SqlRule>>;

/** What a dialect gets unless it overrides them: no special case for enums, NaN, casts or failures. */
export const defaults = {
  enumsAreTypes: false,
  ordersColumnsAtRunTime: false,
  castsIntegerColumns: false,
  handedOn: (r, node) => r.value(node),
  holdsNaN: () => false,
  nan: 'null',
  bound: () => undefined,
  existsOverItems: true,
  steppedSum: undefined,
  canFail: () => false,
  nullOf: () => 'null',
} satisfies Partial<CompilerDialect>;

/** Text as a LIKE pattern that finds what starts with it. `!` is the escape, since a backslash depends on a server's mode. */
export const likePrefix = (text: string): string => `${text.replace(/[!%_]/g, '!$&')}%`;

/** The value of the last digit of a `decimalText`, as a decimal. */
export const lastDigit = ({ args: [, digits] }: NodeOf<'call'>): string =>
  `0.${'1'.padStart(number(digits) as number, '0')}`;

/** The path syntax of MySQL and SQLite. */
export const jsonPath = ({ path }: { readonly path: JsonPath }): string =>
  `$${path.map((step) => (typeof step === 'number' ? `[${step}]` : /^[a-z_]\w*$/i.test(step) ? `.${step}` : `."${step}"`)).join('')}`;

/** A key that JavaScript lists before all others. */
export const INDEX_KEY = '^(0|[1-9][0-9]{0,8})$';
