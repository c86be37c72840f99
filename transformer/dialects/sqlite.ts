import { sqlite as runtime } from '../../runtime/dialects/sqlite.js';
import { FAILS, HAS_SUBQUERY, READS_CLOCK } from '../../runtime/format.js';
import { NAN } from '../../runtime/shape.js';
import { can, constantOf } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { canOverflow, isWhole } from '../ir/numbers.js';
import { WHITE_SPACE, codePointsOf } from '../ir/pattern.js';
import {
  apply,
  byKind,
  common,
  defaults,
  infix,
  jsonPath,
  leftOperand,
  longDivision,
  onWall,
  revised,
  ruleHaving,
  variadic,
} from './base.js';
import type { CompilerDialect, Renderer, SqlRule } from './dialect.js';
import { fromFragment, having, sql, type Template } from './template.js';

/** Only what SQLite 3.44, libSQL and D1 all have. A number may be an integer or a real there, whatever its column says. */

const SPACES = `char(${codePointsOf(WHITE_SPACE).join(', ')})`;

/** An integer that overflows becomes a real without a word. The absolute value of the least integer is an error. */
const checked = (expression: string): SqlRule =>
  ruleHaving(
    FAILS,
    `(case when typeof(${expression}) = 'real' then abs(-9223372036854775807 - ({0} is not null)) else ${expression} end)`,
  );

/** Where the left side is NULL, JavaScript has thrown before it computes the right. */
const onBigints =
  (operator: string): SqlRule =>
  (r, node) => {
    const { args } = node;
    const result = (): Template => apply(checked(`{0} ${operator} {1}`), r, node);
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

/** D1 has no `log10`. A quotient of logarithms can miss a whole number, so a power of ten is looked for first. */
const DIGITS = `ln({0}) * ${runtime.literals.double(Math.LOG10E)}`;
const LOG10 = `(case when {0} = cast('1e' || cast(round(${DIGITS}) as integer) as real) then round(${DIGITS}) else ${DIGITS} end)`;

/** The first 26 bits of a double, unless finding them would overflow. The product of two such is exact. */
const head = (value: string): string => `coalesce(${value} * 134217729 - (${value} * 134217729 - ${value}), ${value})`;

/**
 * libSQL has only `power` and D1 only `pow`, and nothing tells the SQL which of the two runs it. So this multiplies: it
 * squares, or takes one more `x` until `i` factors have become `n`. The product is kept as `h + l`, where `h`
 * is its head, so that rounding errors do not add up. What is left of the exponent, `f`, goes through `exp`.
 */
function generalPower(isWholePower: boolean): string {
  const [a, b] = ['iif(i < n >> s, u, h)', 'iif(i < n >> s, x - u, l)'];
  const product = `(h * ${a})`;
  const steps =
    `select x, y, cast(abs(round(y)) as integer) as n, ${head('x')} as u, 0 as i, cast(ln(abs(y) + 1) * 1.5 as integer) as s, 1.0 as h, 0.0 as l ` +
    'from (select {0} * 1.0 as x, {1} * 1.0 as y limit 1 offset 0) union all ' +
    `select x, y, n, u, iif(i < n >> s, i + 1, i * 2), s - (i = n >> s), ${head(product)}, ` +
    `${product} - ${head(product)} + (h * ${b} + l * (${a} + ${b})) from _p where i < n and n < 1e7`;
  // x^f is exp(f * k + f * ln(x / exp(k))). With a whole k, and f split in two, the large part of that sum is exact.
  const rest =
    ' from (select *, round(f * 1073741824) / 1073741824 as g from (select *, y - round(y) as f, round(ln(abs(x))) as k';
  const whole = 'iif(y < 0, 1 / (h + l), h + l)';
  const result = isWholePower ? whole : `${whole} * exp(g * k) * exp((f - g) * k + f * ln(abs(x) / exp(k)))`;
  // Where the product overflows, or has too many factors, there is only the plain way.
  const plain = 'iif(x < 0 and n % 2, -1, 1) * exp(y * ln(abs(x)))';
  const source = isWholePower ? ' from _p' : `${rest} from _p))`;
  return `(with recursive _p as (${steps}) select coalesce(iif(i = n, ${result}, null), ${plain})${source} order by i desc limit 1)`;
}

const power: SqlRule = (r, node) => {
  const exponent = Number(constantOf(node.args[1]));
  const size = Math.abs(exponent);
  // So few factors lose less than the last digit.
  if (size > 3 || !Number.isInteger(size * 2))
    return apply(ruleHaving(HAS_SUBQUERY, generalPower(isWhole(node.args[1]))), r, node);
  const factors = ['1.0', ...Array<string>(Math.floor(size)).fill('{0}'), ...(size % 1 ? ['sqrt({0})'] : [])].join(
    ' * ',
  );
  return r.fill(exponent < 0 ? `(1 / (${factors}))` : `(${factors})`, node.args[0]);
};

function json(r: Renderer, node: NodeOf<'json'>): Template {
  const args = sql`${r.value(node.operand)}, ${fromFragment(runtime.literals.string(jsonPath(node)))}`;
  const value = sql`json_extract(${args})`;
  const answers = {
    string: () => value,
    number: () => value,
    boolean: () => value,
    absent: () => sql`(${value} is null)`,
    missing: () => sql`(json_type(${args}) is null)`,
    length: () => sql`json_array_length(${value})`,
    includes: () =>
      having(
        HAS_SUBQUERY,
        sql`exists (select 1 from json_each(${args}) _j where _j.value = ${r.value(node.item as Node)} collate binary)`,
      ),
  };
  return answers[node.ask]();
}

function noRegex(): never {
  throw new Error('Regular expressions are refused before they reach this dialect.');
}

export const sqlite: CompilerDialect = {
  ...defaults,
  runtime,
  capabilities: {
    title: runtime.title,
    hasRegex: false,
    prefersLongestMatch: false,
    noBackReferences: undefined,
    mapsCaseBeyondAscii: false,
    printsDecimals: false,
    bigintBits: runtime.parameters.bigintBits,
    bigintOverflow: 'fails',
    // D1 takes 100 kB in a statement.
    longestLookup: 200,
  },
  formatterLanguage: 'sqlite',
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
    remainder: ruleHaving(
      HAS_SUBQUERY,
      longDivision('9e999', (operand) => `cast(${operand} as real)`),
    ),
    power: revised(common.power, power),
    log10: revised(common.log10, LOG10),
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
    parseNumber: ruleHaving(
      HAS_SUBQUERY,
      '(case when cast({0} as numeric) = {0} then cast({0} as real) ' +
        `when ${radix('x', '0-9a-f')} or ${radix('o', '0-7')} or ${radix('b', '01')} then ${RADIX} end)`,
    ),
    decimalNumber: '{0}',
    position: 'instr({0}, {1})',
    right: (r, { args }) =>
      r.fill(Number(constantOf(args[1])) > 0 ? 'substr({0}, -{1})' : 'substr({0}, - {1}, {1})', ...args),
    lastPart: "substr({0}, length(rtrim({0}, replace({0}, {1}, ''))) + 1)",
    repeat: "replace(hex(zeroblob({1})), '00', {0})",
    trim: `trim({0}, ${SPACES})`,
    trimStart: `ltrim({0}, ${SPACES})`,
    trimEnd: `rtrim({0}, ${SPACES})`,
    now: ruleHaving(READS_CLOCK, "cast(round((julianday('now') - 2440587.5) * 86400000) as integer)"),
    year: field('%Y'),
    month: field('%m'),
    day: field('%d'),
    weekday: field('%w'),
    hour: field('%H'),
    minute: field('%M'),
    second: field('%S'),
    isoString: onWall("strftime('%Y-%m-%dT%H:%M:%fZ', #, 'unixepoch')"),
  },

  // Beyond this range, seconds held in a double no longer resolve each millisecond.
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
