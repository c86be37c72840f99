import { sqlite as runtime } from '../../runtime/dialects/sqlite.js';
import { FAILS, HAS_SUBQUERY, READS_CLOCK } from '../../runtime/format.js';
import { NAN } from '../../runtime/shape.js';
import { isCollated } from '../ir/kinds.js';
import { can, constantOf } from '../ir/make.js';
import type { JsonPath, Node, NodeOf } from '../ir/nodes.js';
import { canOverflow, isWhole, number } from '../ir/numbers.js';
import { codePointsOf, WHITE_SPACE } from '../ir/pattern.js';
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
  ruleHaving,
  variadic,
} from './base.js';
import type { Calendar, CompilerDialect, Items, JsonSource, Renderer, SqlRule } from './dialect.js';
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

const PARSE_NUMBER = (
  'case when cast({0} as numeric) = {0} then cast({0} as real) ' +
  `when ${radix('x', '0-9a-f')} or ${radix('o', '0-7')} or ${radix('b', '01')} then ${RADIX} end`
).replaceAll('{0}', '_t');

/** D1 has no `log10`. A quotient of logarithms can miss a whole number, so a power of ten is looked for first. */
const DIGITS = `ln({0}) * ${runtime.literals.double(Math.LOG10E)}`;
const LOG10 = `(case when {0} = cast('1e' || cast(round(${DIGITS}) as integer) as real) then round(${DIGITS}) else ${DIGITS} end)`;

/**
 * A double's `head`: its first 26 bits, so that the product of two heads is exact. One so large that this would
 * overflow stays whole.
 */
const head = (value: string): string => `coalesce(${value} * 134217729 - (${value} * 134217729 - ${value}), ${value})`;

/**
 * libSQL has only `power` and D1 only `pow`, and nothing tells the SQL which of the two runs it. So this multiplies: it
 * squares, or takes one more `x` until `i` factors have become `n`. The product is kept as `h + l`, where `h`
 * is its head, so that rounding errors do not add up. What is left of the exponent, `f`, goes through `exp`.
 */
function generalPower(isWholePower: boolean): string {
  const [a, b] = ['iif(i < n >> s, u, h)', 'iif(i < n >> s, x - u, l)'];
  const product = `(h * ${a})`;
  // round() takes the last double below a half to 1.
  const nearest = 'iif(abs(y) < 0.5, 0, round(y))';
  const steps =
    `select x, y, cast(min(abs(${nearest}), 1e18) as integer) as n, ${head('x')} as u, 0 as i, cast(ln(abs(y) + 1) * 1.5 as integer) as s, 1.0 as h, 0.0 as l ` +
    'from (select {0} * 1.0 as x, {1} * 1.0 as y limit 1 offset 0) union all ' +
    `select x, y, n, u, iif(i < n >> s, i + 1, i * 2), s - (i = n >> s), ${head(product)}, ` +
    `${product} - ${head(product)} + (h * ${b} + l * (${a} + ${b})) from _p where i < n and n < 1e7`;
  // x^f is exp(f * k + f * ln(x / exp(k))). With a whole k, and f split in two, the large part of that sum is exact.
  const rest = ` from (select *, round(f * 1073741824) / 1073741824 as g from (select *, y - ${nearest} as f, round(ln(abs(x))) as k`;
  const whole = 'iif(y < 0, 1 / (h + l), h + l)';
  const byExp = `${whole} * exp(g * k) * exp((f - g) * k + f * ln(abs(x) / exp(k)))`;
  // A root is rounded once, where the two calls of exp can cost a third place in the last digit.
  const byRoot = `when 0.5 then ${whole} * sqrt(abs(x)) when -0.5 then ${whole} / sqrt(abs(x))`;
  const result = isWholePower ? whole : `case f ${byRoot} else ${byExp} end`;
  // Where the product overflows, or has too many factors, there is only the plain way.
  const plain = 'iif(x < 0 and n % 2, -1, 1) * exp(y * ln(abs(x)))';
  const source = isWholePower ? ' from _p' : `${rest} from _p))`;
  return `(with recursive _p as (${steps}) select coalesce(iif(i = n, ${result}, null), ${plain})${source} order by i desc limit 1)`;
}

const power: SqlRule = (r, node) => {
  const exponent = Number(constantOf(node.args[1]));
  const size = Math.abs(exponent);
  // A constant exponent up to 3, in halves, is a plain product: so few factors lose less than the last digit.
  if (size > 3 || !Number.isInteger(size * 2))
    return apply(ruleHaving(HAS_SUBQUERY, generalPower(isWhole(node.args[1]))), r, node);
  const factors = ['1.0', ...Array<string>(Math.floor(size)).fill('{0}'), ...(size % 1 ? ['sqrt({0})'] : [])].join(
    ' * ',
  );
  return r.fill(exponent < 0 ? `(1 / (${factors}))` : `(${factors})`, node.args[0]);
};

const typeNamed = (type: Template): Template =>
  sql`case ${type} when 'text' then 'string' when 'integer' then 'number' when 'real' then 'number' when 'true' then 'boolean' when 'false' then 'boolean' else ${type} end`;

/** A row of `json_each` has a string or a number as a plain value. This makes JSON of it again. */
const itemText = (row: Template | string): Template =>
  sql`case when ${row}.type = 'real' then printf('%!.19g', ${row}.value) when ${row}.type in ('true', 'false') then ${row}.type when ${row}.type in ('array', 'object') then ${row}.value else json_quote(${row}.value) end`;

const pathArguments = (json: Template, path: JsonPath): Template =>
  sql`${json}, ${fromFragment(runtime.literals.string(jsonPath({ path })))}`;

function json(r: Renderer, { ask, operand, path, item }: NodeOf<'json'>): Template {
  // An element is written as the name of its table.
  const row = operand.kind === 'element' ? r.value(operand) : undefined;
  const args = pathArguments(row ? sql`${row}.value` : r.value(operand), path);
  const own = path.length === 0 ? row : undefined;
  const value = own ? sql`${own}.value` : sql`json_extract(${args})`;
  const type = own ? sql`${own}.type` : sql`json_type(${args})`;
  const answers = {
    string: () => value,
    number: () => value,
    boolean: () => value,
    absent: () => sql`(${value} is null)`,
    missing: () => sql`(${type} is null)`,
    length: () => sql`json_array_length(${value})`,
    includes: () =>
      having(
        HAS_SUBQUERY,
        sql`exists (select 1 from json_each(${args}) _j where _j.value = ${r.value(item as Node)} collate binary)`,
      ),
    type: () => typeNamed(type),
    text: () =>
      own
        ? itemText(own)
        : sql`(${row ? sql`${row}.value` : r.value(operand)} -> ${fromFragment(runtime.literals.string(jsonPath({ path })))})`,
  };
  return answers[ask]();
}

function items(r: Renderer, { kind, json, path }: JsonSource, alias: Template): Items {
  const whole = json.kind === 'element' ? sql`${r.value(json)}.value` : r.value(json);
  const key = sql`${alias}.key`;
  const place = kind === 'items' ? key : sql`${alias}.id`;
  // `json_each` gives one row with no key for a JSON null, where there should be none.
  return {
    table: sql`json_each(${pathArguments(whole, path)}) ${alias}`,
    on: sql`${key} is not null`,
    value: alias,
    key,
    index: place,
    order: [place],
  };
}

const STARTS = { hour: '%Y-%m-%d %H:00', minute: '%Y-%m-%d %H:%M', second: '%Y-%m-%d %H:%M:%S' };

/** SQLite has no date type, so its form of a date and time is a count of seconds. */
const calendar: Calendar = {
  now: "unixepoch('subsec')",
  milliseconds: 'cast(round(# * 1000) as integer)',
  // It would round a fourth decimal, which JavaScript cuts off.
  parseIso: (r, text) =>
    r.fill(
      "(case when {0} glob '[0-9][0-9][0-9][0-9]-*' then unixepoch(iif(substr({0}, 20, 5) glob '.[0-9][0-9][0-9][0-9]', " +
        "substr({0}, 1, 23) || ltrim(substr({0}, 24), '0123456789'), {0}), 'subsec') end)",
      text,
    ),
  startOf: (wall, unit) =>
    unit in STARTS
      ? sql`unixepoch(strftime('${STARTS[unit as keyof typeof STARTS]}', ${wall}, 'unixepoch'))`
      : sql`unixepoch(${wall}, 'unixepoch', 'start of ${unit}')`,
  addMonths: (wall, months) => sql`unixepoch(${wall}, 'unixepoch', ${months} || ' months', 'subsec')`,
  shift: (wall, operator, milliseconds) => sql`(${wall} ${operator} ${milliseconds} / 1000.0)`,
};

/** The shortest decimal that gives the double back. */
const SHORTEST = `case ${[15, 16].map((digits) => `when cast(printf('%!.${digits}g', {0}) as real) = {0} then printf('%!.${digits}g', {0})`).join(' ')} else printf('%!.17g', {0}) end`;

const startsWithDigit = (pattern: string): string => `{0} glob '${pattern}*' or {0} glob '[+-]${pattern}*'`;

function noRegex(): never {
  throw new Error('Regular expressions are refused before they reach this dialect.');
}

export const sqliteCompiler: CompilerDialect = {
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
    longestSlice: Infinity,
    stepsThroughSums: true,
    correlatesRecursion: true,
    hasZones: false,
    sumsDoubles: false,
    clampsMonths: false,
    hasOptionalGroups: false,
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
    power,
    log10: LOG10,
    // libSQL's floor() ends at 64 bits.
    nearWhole: 'round({0})',
    trunc: 'cast({0} as integer)',
    least: variadic('min'),
    greatest: variadic('max'),
    nullIf: (r, { args }) =>
      r.fill(isCollated(args[0].type) ? 'nullif({0} collate binary, {1})' : common.nullIf, ...args),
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
    parseNumber: ruleHaving(HAS_SUBQUERY, `(select ${PARSE_NUMBER} from (select {0} as _t))`),
    decimalNumber: '{0}',
    decimalText: (r, { args }) => r.fill("printf('%d.%0{1}d', {0} / 1e{1}, {0} % 1e{1})", ...args),
    plainDigits: "case when cast({0} as integer) || '' = {0} || '' then cast({0} as real) end",
    leadingFloat: `(case when ${startsWithDigit('[0-9]')} or ${startsWithDigit('.[0-9]')} then cast({0} as real) end)`,
    leadingInteger: `(case when ${startsWithDigit('[0-9]')} then cast({0} as integer) end)`,
    leadingHex: ruleHaving(
      HAS_SUBQUERY,
      "(with recursive _n(i, v) as (select 1, null union all select i + 1, coalesce(v, 0.0) * 16 + instr('0123456789abcdef', lower(substr({0}, i, 1))) - 1 " +
        "from _n where substr({0}, i, 1) glob '[0-9a-fA-F]') select max(v) from _n)",
    ),
    // Outside these bounds the text would have an exponent of its own.
    movePoint: `(case when abs({0}) between 1e-4 and 1e14 then cast(${SHORTEST} || 'e{1}' as real) else {0} * 1e{1} end)`,
    parseJson: '(case when json_valid({0}) then {0} end)',
    isJson: '(json_valid({0}) is 1)',
    jsonAt: (r, { args: [json, key] }) =>
      having(
        HAS_SUBQUERY,
        sql`(select ${itemText('_j')} from json_each(${r.value(json)}) _j where _j.key = ${r.value(key)} collate binary)`,
      ),
    position: 'instr({0}, {1})',
    right: (r, { args }) =>
      r.fill(Number(constantOf(args[1])) > 0 ? 'substr({0}, -{1})' : 'substr({0}, - {1}, {1})', ...args),
    part(r, { args: [string, separator, place] }) {
      const rest = (count: number): string =>
        count === 1 ? '{0}' : `substr(${rest(count - 1)}, instr(${rest(count - 1)}, {1}) + 1)`;
      const from = rest(number(place) as number);
      return r.fill(`substr(${from}, 1, instr(${from} || {1}, {1}) - 1)`, string, separator);
    },
    // No UTF-8 character starts with the byte f8, so the prefix with that byte appended is above every string that
    // starts with it.
    hasPrefix: "({0} >= {1} collate binary and {0} < ({1} || x'f8') collate binary)",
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
  calendar,
  json,
  items,
  captured: noRegex,
  matches: noRegex,
  substitute: noRegex,
  wholeSum: (sum) => sql`coalesce(${sum}, 0)`,

  // SQLite's sum() corrects its rounding errors, and JavaScript does not.
  orderedSum: ({ from, order, value }) =>
    sql`(with recursive _v(i, x) as materialized (select row_number() over (order by ${order}), ${value} from ${from}), _s(i, total) as (select 0, 0.0 union all select _v.i, total + x from _s join _v on _v.i = _s.i + 1) select total from _s order by i desc limit 1)`,
  steppedSum({ from, order, value }, key, isLater) {
    const first = (test: Template | string): Template =>
      sql`(select ${key} from ${from}${test} order by ${order} limit 1)`;
    return sql`(with recursive _s(k, total) as (select ${first('')}, 0.0 union all select ${first(sql` and ${isLater}`)}, total + (select ${value} from ${from} and ${key} = _s.k) from _s where k is not null) select total from _s where k is null)`;
  },
  // Turso has no `order by` inside an aggregate. SQLite keeps the order of a subquery that group_concat reads.
  concatenation: ({ from, order, value }) =>
    sql`(select coalesce(group_concat(_v, ''), '') from (select ${value} as _v from ${from} order by ${order}))`,
};
