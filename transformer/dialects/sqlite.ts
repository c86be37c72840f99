import { NAN } from '../../runtime/format.js';
import { SQLITE_OVERFLOW, stringLiteral } from '../../runtime/sql/literal.js';
import { can, constantOf } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { canOverflow, isWhole } from '../ir/numbers.js';
import { WHITE_SPACE, codePointsOf } from '../ir/pattern.js';
import {
  byKind,
  common,
  infix,
  jsonPath,
  leftOperand,
  longDivision,
  onWall,
  upToLastMicrosecond,
  variadic,
} from './base.js';
import type { CompilerDialect, Renderer, SqlRule } from './dialect.js';
import { sql, type Template } from './template.js';

/** Only what libSQL and SQLite 3.44 both have. A number may be an integer or a real there, whatever its column says. */

const SPACES = `char(${codePointsOf(WHITE_SPACE).join(', ')})`;

/** An integer that overflows becomes a real without a word. */
const checked = (expression: string): string =>
  `(case when typeof(${expression}) = 'real' then ${SQLITE_OVERFLOW}({0} is not null)) else ${expression} end)`;

/** Where the left side is NULL, JavaScript has thrown before it computes the right. */
const onBigints =
  (operator: string): SqlRule =>
  (r, { args }) => {
    const result = (): Template => r.fill(checked(`{0} ${operator} {1}`), ...args);
    if (!can(args[0], NAN) || !canOverflow(args[1])) return result();
    return r.reusing([args[0]], () => sql`(case when ${r.value(args[0])} is not null then ${result()} end)`);
  };

const arithmetic = (operator: string): SqlRule => byKind(onBigints(operator), infix(operator));

const finite = (operator: string): SqlRule => `nullif(nullif(cast({0} as real) ${operator} {1}, 9e999), -9e999)`;

const field = (format: string): SqlRule => onWall(`cast(strftime('${format}', #, 'unixepoch') as integer)`);

const radix = (letter: string, digits: string): string =>
  `(lower({0}) glob '0${letter}[${digits}]*' and lower(substr({0}, 3)) not glob '*[^${digits}]*')`;

const RADIX =
  "(with recursive _n(i, v) as (select 3, 0.0 union all select i + 1, v * (case lower(substr({0}, 2, 1)) when 'x' then 16 when 'o' then 8 else 2 end) + " +
  "instr('0123456789abcdef', lower(substr({0}, i, 1))) - 1 from _n where i <= length({0})) select max(v) from _n)";

function json(r: Renderer, node: NodeOf<'json'>): Template {
  const args = sql`${r.value(node.operand)}, ${stringLiteral('sqlite', jsonPath(node))}`;
  const value = sql`json_extract(${args})`;
  const answers = {
    string: () => value,
    number: () => value,
    boolean: () => value,
    absent: () => sql`(${value} is null)`,
    missing: () => sql`(json_type(${args}) is null)`,
    length: () => sql`json_array_length(${value})`,
    includes: () =>
      sql`exists (select 1 from json_each(${args}) _j where _j.value = ${r.value(node.item as Node)} collate binary)`,
  };
  return answers[node.ask]();
}

function noRegex(): never {
  throw new Error('Regular expressions are refused before they reach this dialect.');
}

export const sqlite: CompilerDialect = {
  name: 'sqlite',
  likeFollowsCollation: false,
  operations: {
    ...common,
    add: arithmetic('+'),
    subtract: arithmetic('-'),
    multiply: arithmetic('*'),
    negate: byKind(checked('- {0}'), common.negate),
    // In libSQL a rounded number is an integer, the least one if it is too large, and abs() fails on that.
    abs: (r, { args }) => r.fill(isWhole(args[0]) && !args[0].type.range ? 'abs({0} + 0.0)' : common.abs, ...args),
    divide(r, node) {
      const [left, right] = node.args;
      const known = constantOf(right) as number | undefined;
      if (known === undefined) return sql`(cast(${r.value(left)} as real) / ${r.value(right)})`;
      return sql`(${leftOperand(r, node)} / ${Number.isSafeInteger(known) ? `${known}.0` : r.value(right)})`;
    },
    boundedAdd: finite('+'),
    boundedMultiply: finite('*'),
    boundedDivide: finite('/'),
    quotient: onBigints('/'),
    // `%` truncates both sides to integers.
    remainderByWhole: '({0} - cast({0} as integer) + {0} % {1})',
    remainder: longDivision('9e999').replace('{0} as a, {1} as b', 'cast({0} as real) as a, cast({1} as real) as b'),
    trunc: 'cast({0} as integer)',
    least: variadic('min'),
    greatest: variadic('max'),
    nullIf: (r, { args }) =>
      r.fill(args[0].type.kind === 'string' ? 'nullif({0} collate binary, {1})' : common.nullIf, ...args),
    toDouble: byKind('cast({0} as real)', '{0}'),
    toInteger: (r, { args: [value] }) =>
      value.kind === 'call' && value.operation === 'trunc' ? r.value(value) : r.fill('cast({0} as integer)', value),
    toBigint: 'cast({0} as integer)',
    bitXor: '(({0} | {1}) - ({0} & {1}))',
    integerText: (r, { args: [value] }) =>
      r.fill(
        value.kind === 'call' && value.operation === 'toInteger'
          ? 'cast({0} as text)'
          : 'cast(cast({0} as integer) as text)',
        value,
      ),
    // Text equals its own cast only if all of it is a number.
    parseNumber:
      '(case when cast({0} as numeric) = {0} then cast({0} as real) ' +
      `when ${radix('x', '0-9a-f')} or ${radix('o', '0-7')} or ${radix('b', '01')} then ${RADIX} end)`,
    decimalNumber: '{0}',
    position: 'instr({0}, {1})',
    right: (r, { args }) =>
      r.fill(Number(constantOf(args[1])) > 0 ? 'substr({0}, -{1})' : 'substr({0}, - {1}, {1})', ...args),
    lastPart: "substr({0}, length(rtrim({0}, replace({0}, {1}, ''))) + 1)",
    repeat: "replace(hex(zeroblob({1})), '00', {0})",
    trim: `trim({0}, ${SPACES})`,
    trimStart: `ltrim({0}, ${SPACES})`,
    trimEnd: `rtrim({0}, ${SPACES})`,
    now: "cast(round((julianday('now') - 2440587.5) * 86400000) as integer)",
    year: field('%Y'),
    month: field('%m'),
    day: field('%d'),
    weekday: field('%w'),
    hour: field('%H'),
    minute: field('%M'),
    second: field('%S'),
    isoString: onWall("strftime('%Y-%m-%dT%H:%M:%fZ', #, 'unixepoch')"),
  },

  // Only a column brings a collation, and one explicit collation decides for both sides.
  exact: (r, node) =>
    node.kind === 'read' || node.kind === 'input' || node.kind === 'subquery'
      ? sql`${r.value(node)} collate binary`
      : r.value(node),
  // A COLLATE anywhere in an OR keeps SQLite from using indexes for it. A concatenation has no collation either.
  exactAfterSeek: (r, node) => (node.kind === 'literal' ? r.value(node) : sql`(${r.value(node)} || '')`),
  upTo: upToLastMicrosecond,
  // As far as a double of seconds has each millisecond.
  dates: [-4e15, 4e15],
  canFail: canOverflow,
  json,
  matches: noRegex,
  substitute: noRegex,
  wholeSum: (sum) => sql`coalesce(${sum}, 0)`,

  // SQLite's sum() corrects its rounding errors, and JavaScript does not.
  orderedSum: ({ from, order, value }) =>
    sql`(with recursive _v(i, x) as materialized (select row_number() over (order by ${order}), ${value} from ${from}), _s(i, total) as (select 0, 0.0 union all select _v.i, total + x from _s join _v on _v.i = _s.i + 1) select total from _s order by i desc limit 1)`,
  concatenation: ({ from, order, value }) =>
    sql`(select coalesce(group_concat(${value}, '' order by ${order}), '') from ${from})`,
};
