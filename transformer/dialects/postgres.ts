import { hex } from '../../runtime/dialects/common.js';
import { postgres as runtime } from '../../runtime/dialects/postgres.js';
import { HAS_SUBQUERY, READS_CLOCK } from '../../runtime/format.js';
import { byObject } from '../../runtime/remember.js';
import { DOUBLE, mayBe, SQL_NULL } from '../../runtime/shape.js';
import { numberLiteral } from '../../runtime/sql/literal.js';
import { isCollated } from '../ir/kinds.js';
import { argsOf, can, childrenOf, constantOf, INT32, isNullLiteral, within } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { isDouble, isInteger, ROOMY } from '../ir/numbers.js';
import { codePointsOf, WHITE_SPACE } from '../ir/pattern.js';
import {
  byKind,
  common,
  DECIMAL,
  defaults,
  ISO_DATE,
  lastDigit,
  LEADING,
  leftOperand,
  likePrefix,
  longDivision,
  onWall,
  ruleHaving,
  storedForm,
} from './base.js';
import { boundedArithmetic } from './bounded.js';
import { isOnCalendar } from './calendar.js';
import { slack } from './comparisons.js';
import type { Calendar, CompilerDialect, Renderer, SqlRule } from './dialect.js';
import { IS_JSON, postgresItems, postgresJson } from './postgres-json.js';
import { printPattern, type RegexSyntax } from './regex.js';
import { fromFragment, list, sql, type Template } from './template.js';

const quoted = (text: string): Template => fromFragment(runtime.literals.string(text));

const escape = (code: number): string => (code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`);
const REGEX: RegexSyntax = { escape, end: '$' };
const SPACES = `E'${codePointsOf(WHITE_SPACE).map(escape).join('')}'`;

/** A pattern is mostly backslashes, and doubling them reads better than spelling them as codes. */
const regexLiteral = (text: string): string =>
  text.includes('\\') ? `E'${text.replace(/['\\]/g, '$&$&')}'` : `'${text.replace(/'/g, "''")}'`;

function memoised(compute: (node: Node) => boolean): (node: Node) => boolean {
  const known = byObject(compute);
  return (node) => known(node.original ?? node);
}

/** Whether an integer is known to be a bigint, so that arithmetic on it has 64 bits. */
const isWide = memoised((node): boolean => {
  if (argsOf(node, 'toInteger', 'now')) return true;
  if (node.type.kind === 'date') {
    // A null branch is left out of the SQL, so it gives the other no type.
    if (node.kind === 'case') return [node.then, node.otherwise].some((side) => !isNullLiteral(side) && isWide(side));
    if (node.kind === 'subquery') return 'value' in node.select && isWide(node.select.value);
    if (node.kind === 'call' && isOnCalendar(node.operation)) return true;
    return node.kind === 'coalesce' ? node.args.some(isWide) : node.kind === 'read' || node.kind === 'input';
  }
  if (node.kind === 'literal') return !within(node.type.range, [-(2 ** 31), 2 ** 31]);
  return node.kind === 'call' && !!argsOf(node, 'add', 'subtract', 'multiply') && !staysNarrow(node);
});

/** With a literal, which has 32 bits, and a result that fits them. */
const staysNarrow = (node: NodeOf<'call'>): boolean =>
  within(node.type.range, INT32) &&
  !node.args.some(isWide) &&
  node.args.some((arg) => arg.kind === 'literal' || !!argsOf(arg, 'length', 'position'));

const widened = (r: Renderer, node: Node): Template =>
  isInteger(node) && !isWide(node) ? sql`${r.value(node)}::bigint` : r.value(node);

const arithmetic = (operator: string): SqlRule =>
  byKind(`({0}::numeric ${operator} {1})`, (r, node) => {
    const [left, right] = node.args;
    if (!isInteger(node) || node.args.some(isWide) || staysNarrow(node))
      return sql`(${leftOperand(r, node)} ${operator} ${r.value(right)})`;
    return sql`(${widened(r, left)} ${operator} ${r.value(right)})`;
  });

/** A double column can hold NaN, which PostgreSQL sorts above every number and finds equal to itself. */
const holdsNaN = memoised((node): boolean => {
  if (node.type.kind !== 'number' || !can(node, DOUBLE)) return false;
  return (
    node.kind === 'read' || !!argsOf(node, 'decimalNumber') || (node.kind !== 'json' && childrenOf(node).some(holdsNaN))
  );
});

/** PostgreSQL's own skips a NULL. An infinity stands in for it, and wins. */
function extreme(name: 'least' | 'greatest'): SqlRule {
  const winner = name === 'least' ? "'-Infinity'" : "'NaN'";
  return (r, { args, type }) => {
    const loses = (arg: Node): boolean => name === 'least' && holdsNaN(arg);
    if (!args.some((arg) => can(arg, SQL_NULL) || loses(arg)))
      return sql`${name}(${list(args.map((arg) => r.value(arg)))})`;
    const stand = mayBe(type.shape, DOUBLE) ? `${winner}::float8` : `${name === 'least' ? '-' : ''}9223372036854775807`;
    const operand = (arg: Node): Template => {
      const value = loses(arg) ? sql`nullif(${r.value(arg)}, 'NaN'::float8)` : r.value(arg);
      return can(arg, SQL_NULL) || loses(arg) ? sql`coalesce(${value}, ${stand})` : value;
    };
    return sql`nullif(${name}(${list(args.map(operand))}), ${stand})`;
  };
}

/** String functions take 32-bit integers. */
const int = (r: Renderer, node: Node): Template =>
  node.kind === 'literal' || argsOf(node, 'length') ? r.value(node) : sql`${r.value(node)}::int`;

const counted =
  (name: string): SqlRule =>
  (r, { args: [string, ...counts] }) =>
    sql`${name}(${list([r.value(string), ...counts.map((count) => int(r, count))])})`;

/** A column's own collation may ignore case. The database's default never does, and leaves case mapping as it is. */
const bytewise = (r: Renderer, node: Node): Template =>
  node.kind === 'literal' ? r.value(node) : sql`${r.value(node)} collate "default"`;

const searching =
  (name: string, last = ''): SqlRule =>
  (r, { args: [string, ...rest] }) =>
    sql`${name}(${list([bytewise(r, string), ...rest.map((arg) => (string.kind === 'literal' ? bytewise(r, arg) : r.value(arg)))])}${last})`;

const extract = (field: string): SqlRule => onWall(`extract(${field} from #)::int`);

const RADIX =
  '(select sum((strpos(\'0123456789abcdef\', lower(substr({0}, _i, 1)) collate "C") - 1) * ' +
  "power(case lower(substr({0}, 2, 1)) when 'x' then 16.0 when 'o' then 8.0 else 2.0 end, length({0}) - _i)) " +
  'from generate_series(3, length({0})) _i)::float8';

const PARSE_NUMBER = (
  `case when {0} ~ '${DECIMAL}' then case when abs({0}::numeric) < 2.5e-324 then 0 ` +
  'when abs({0}::numeric) <= 1.7976931348623157e308 then {0}::float8 end ' +
  `when {0} ~ '^0([xX][0-9a-fA-F]{1,250}|[oO][0-7]{1,250}|[bB][01]{1,250})$' then ${RADIX} end`
).replaceAll('{0}', '_t');

const calendar: Calendar = {
  now: "date_trunc('milliseconds', statement_timestamp() at time zone 'UTC')",
  milliseconds: "(date_part('epoch', date_trunc('milliseconds', #)) * 1000)::bigint",
  // The day is added on its own, since JavaScript takes 30 February for a day in March.
  parseIso: (r, text) =>
    r.fill(
      `(case when {0} collate "C" ~ '${ISO_DATE}' and {0} collate "C" >= '0001' then (overlay({0} placing '01' from 9) || ` +
        `case when {0} collate "C" ~ ':.*[Z+-]' then '' else ' Z' end)::timestamptz at time zone 'UTC' + (substr({0}, 9, 2)::int - 1) * interval '1 day' end)`,
      text,
    ),
  startOf: (wall, unit) => sql`date_trunc('${unit}', ${wall})`,
  addMonths: (wall, months) => sql`(${wall} + ${months} * interval '1 month')`,
  shift: (wall, operator, milliseconds) => sql`(${wall} ${operator} ${milliseconds} * interval '1 ms')`,
};

const leading = (pattern: string): string => `substring({0} collate "C" from '(${pattern})')`;

export const postgresCompiler: CompilerDialect = {
  ...defaults,
  runtime,
  capabilities: {
    title: runtime.title,
    hasRegex: true,
    prefersLongestMatch: true,
    noBackReferences: undefined,
    mapsCaseBeyondAscii: true,
    printsDecimals: true,
    bigintBits: undefined,
    bigintOverflow: 'never',
    longestLookup: Infinity,
    longestSlice: Infinity,
    stepsThroughSums: false,
    correlatesRecursion: true,
    hasZones: true,
    sumsDoubles: true,
    clampsMonths: true,
    hasOptionalGroups: true,
  },
  formatterLanguage: 'postgresql',
  enumsAreTypes: true,
  likeFollowsCollation: true,
  operations: {
    ...common,
    ...boundedArithmetic(true),
    add: arithmetic('+'),
    subtract: arithmetic('-'),
    multiply: arithmetic('*'),
    negate: byKind('(- {0}::numeric)', (r, { args }) => sql`(- ${widened(r, args[0])})`),
    abs: (r, { args }) => sql`abs(${widened(r, args[0])})`,
    sign: (r, { args }) =>
      holdsNaN(args[0]) ? r.fill("sign(nullif({0}, 'NaN'::float8))::int", ...args) : r.fill('sign({0})::int', ...args),
    quotient: 'div({0}::numeric, {1}::numeric)',
    remainderByWhole: '({0} - trunc({0}) + mod(trunc(case when abs({0}) < 9e18 then {0} end)::bigint, {1}))',
    remainder: ruleHaving(HAS_SUBQUERY, longDivision("'Infinity'")),
    trunc: 'trunc({0})',
    least: extreme('least'),
    greatest: extreme('greatest'),
    nullIf: (r, { args: [value, other] }) =>
      sql`nullif(${isCollated(value.type) ? bytewise(r, value) : r.value(value)}, ${r.value(other)})`,
    toDouble: '{0}::float8',
    // The cast fails on NaN and past 64 bits.
    toInteger: (r, { args }) =>
      r.fill(
        within(args[0].type.range, ROOMY)
          ? '{0}::bigint'
          : `(case when abs({0}${isDouble(args[0]) ? '' : '::float8'}) < 9e18 then {0} end)::bigint`,
        ...args,
      ),
    toBigint: '{0}',
    log10: 'log({0})',
    bitXor: '({0} # {1})',
    shiftLeft: '({0}::bigint << {1}::int)',
    shiftRight: '({0}::bigint >> {1}::int)',
    integerText: '{0}::text',
    parseNumber: ruleHaving(HAS_SUBQUERY, `(select ${PARSE_NUMBER} from (select {0} collate "C" as _t offset 0) _n)`),
    decimalNumber: (r, { args }) => sql`${storedForm(r, args[0])}::float8`,
    decimalText: (r, node) => r.fill(`({0} * ${lastDigit(node)})::text`, node.args[0]),
    plainDigits: `case when {0} collate "C" ~ '^[0-9]{1,15}$' then {0}::float8 end`,
    leadingFloat: `${leading(LEADING.float)}::float8`,
    leadingInteger: `${leading(LEADING.integer)}::float8`,
    leadingHex: `('x' || lpad(${leading(LEADING.hex)}, 16, '0'))::bit(64)::bigint::float8`,
    movePoint: '({0}::text::numeric * 1e{1})::float8',
    parseJson: "nullif({0}, '')::json",
    isJson: ruleHaving(HAS_SUBQUERY, IS_JSON),
    jsonAt: (r, { args: [json, key] }) =>
      sql`(${r.value(json)}::json -> ${key.type.kind === 'string' ? r.value(key) : int(r, key)})`,
    position: searching('strpos'),
    substring: counted('substr'),
    substringFrom: counted('substr'),
    right: counted('right'),
    repeat: counted('repeat'),
    part: searching('split_part'),
    hasPrefix(r, { args: [string, prefix] }) {
      const known = constantOf(prefix);
      if (typeof known !== 'string') return r.fill('starts_with({0} collate "C", {1})', string, prefix);
      return sql`(${r.value(string)} collate "C" like ${quoted(likePrefix(known))}${/[!%_\\]/.test(known) ? " escape '!'" : ''})`;
    },
    lastPart: searching('split_part', ', -1'),
    replaceAll: searching('replace'),
    trim: `btrim({0}, ${SPACES})`,
    trimStart: `ltrim({0}, ${SPACES})`,
    trimEnd: `rtrim({0}, ${SPACES})`,
    // now() would stand still for a whole transaction.
    now: ruleHaving(READS_CLOCK, "floor(date_part('epoch', statement_timestamp()) * 1000)::bigint"),
    year: extract('year'),
    month: extract('month'),
    day: extract('day'),
    weekday: extract('dow'),
    hour: extract('hour'),
    minute: extract('minute'),
    second: onWall('floor(extract(second from #))::int'),
    isoString: onWall(`to_char(#, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`),
  },

  // Builders that read this date assume that its milliseconds have the type bigint.
  handedOn: (r, node) => (node.type.kind === 'date' ? widened(r, node) : r.value(node)),
  holdsNaN,
  nan: "'NaN'::float8",
  // From 4713 BC, to where a double of microseconds no longer has each millisecond.
  dates: [-210_866_803_200_000, 4e15],

  bound(r, stored, column, side, other) {
    const operator = side === 'lower' ? '>=' : '<=';
    if (other.type.kind === 'number') {
      const known = constantOf(other);
      if (typeof known === 'number')
        return sql`${stored} ${operator} ${numberLiteral(runtime, slack(known, side)).replace('::float8', '')}`;
      const limit = r.fill(`({0} ${side === 'lower' ? '-' : '+'} abs({0}::float8) / 1e5)`, other);
      return sql`${stored} ${operator} ${limit}${column.stored === 'float32' ? '' : '::numeric'}`;
    }
    const month = r.fill("(substring({0} from '^[1-9][0-9]{3}-(?:0[1-9]|1[0-2])') || '-01')::date", other);
    return side === 'lower'
      ? sql`${stored} >= coalesce(${month}, '-infinity')`
      : sql`${stored} <= coalesce(${month} + 31, 'infinity')`;
  },

  calendar,
  json: postgresJson,
  items: postgresItems,
  captured: (r, { operand, pattern, group }) =>
    sql`(regexp_match(${bytewise(r, operand)}, ${regexLiteral(`(${printPattern(pattern, REGEX)})`)}))[${String(group + 1)}]`,
  matches: (r, { operand, pattern }) => sql`(${bytewise(r, operand)} ~ ${regexLiteral(printPattern(pattern, REGEX))})`,

  substitute(r, { operand, pattern, global, replacement }) {
    const text = replacement
      .map((part) => (typeof part === 'string' ? part.replace(/\\/g, '\\\\') : `\\${part || '&'}`))
      .join('');
    return sql`regexp_replace(${bytewise(r, operand)}, ${regexLiteral(printPattern(pattern, REGEX))}, ${quoted(text)}${global ? ", 'g'" : ''})`;
  },

  wholeSum: (sum, kind) => sql`coalesce(${sum}, 0)${kind === 'number' ? '::bigint' : ''}`,
  orderedSum: ({ from, order, value }) => sql`(select coalesce(sum(${value} order by ${order}), 0) from ${from})`,
  concatenation: ({ from, order, value }) =>
    sql`(select coalesce(string_agg(${value}, '' order by ${order}), '') from ${from})`,

  nullOf(node) {
    const types = {
      number: can(node, DOUBLE) ? 'float8' : 'bigint',
      bigint: 'bigint',
      date: 'bigint',
      string: 'text',
      boolean: 'boolean',
    };
    const type = types[node.type.kind as keyof typeof types] as string | undefined;
    return type ? `null::${type}` : 'null';
  },
};
