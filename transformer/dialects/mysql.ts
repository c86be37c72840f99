import { isDeepStrictEqual } from 'node:util';
import { mysql as runtime } from '../../runtime/dialects/mysql.js';
import { COLLATES, DATE_RANGE, HAS_SUBQUERY, READS_CLOCK } from '../../runtime/format.js';
import { byObject } from '../../runtime/remember.js';
import { SQL_NULL } from '../../runtime/shape.js';
import { numberLiteral, unless } from '../../runtime/sql/literal.js';
import { argsOf, can, childrenOf, constantOf } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { isBigint, number } from '../ir/numbers.js';
import { type Pattern, WHITE_SPACE } from '../ir/pattern.js';
import { backtracksHeavily } from '../lower/text/regex-extent.js';
import {
  apply,
  byKind,
  common,
  DECIMAL,
  defaults,
  INDEX_KEY,
  infix,
  ISO_DATE,
  jsonPath,
  lastDigit,
  LEADING,
  likePrefix,
  onWall,
  ruleHaving,
  storedForm,
  variadic,
} from './base.js';
import { boundedArithmetic } from './bounded.js';
import { exactString, slack } from './comparisons.js';
import type { Calendar, CompilerDialect, Items, JsonSource, Renderer, SqlRule } from './dialect.js';
import { unlessAbandoned } from './mysql-backtracking.js';
import { printPattern, printSet, type RegexSyntax } from './regex.js';
import { isLarge } from './sharing.js';
import { fromFragment, having, sql, type Template } from './template.js';

/** Only what MySQL 8 and MariaDB both have. */

export const MYSQL_REGEX: RegexSyntax = { escape: (code) => `\\x{${code.toString(16)}}`, end: '\\z' };
const quoted = (text: string): Template => fromFragment(runtime.literals.string(text));
const SPACES = `${printSet(WHITE_SPACE, MYSQL_REGEX)}+`;

/**
 * Matches a run of `set` at the end of the text. The look-behind starts it only at a run's first character: trying
 * every character of a long inner run exceeds MySQL's time limit for a pattern.
 */
const lastRun = (set: string): string => `(?<!${set})${set}+\\z`;
const LAST_SPACES = lastRun(printSet(WHITE_SPACE, MYSQL_REGEX));

/** The same for the `\s+` of a user's `\s+$`. */
export const runAtEnd = (run: Pattern & { kind: 'repeat' }): string => lastRun(printPattern(run.item, MYSQL_REGEX));

/** A user's pattern. A run at its end, alone or as one of several alternatives, is written by `runAtEnd`. `more` are further alternatives. */
function patternText(r: Renderer, pattern: Pattern, ...more: string[]): Template {
  const alternatives = pattern.kind === 'either' ? pattern.items : [pattern];
  const printed = alternatives.map((one, i) => {
    const [run, end, ...rest] = one.kind === 'sequence' ? one.items : [];
    const isRun = run?.kind === 'repeat' && run.item.kind === 'set' && run.min === 1 && run.max === Infinity;
    // Another alternative could end inside the run, unless it is the same run at the start.
    const isAlone = alternatives.every(
      (other, j) => j === i || isDeepStrictEqual(other, { kind: 'sequence', items: [{ kind: 'start' }, run] }),
    );
    return isRun && !run.lazy && end?.kind === 'end' && rest.length === 0 && isAlone
      ? r.rules.pick(runAtEnd)(run)
      : printPattern(one, MYSQL_REGEX);
  });
  return quoted([...printed, ...more].join('|'));
}

/** For functions that search. The column's own collation would ignore case, and its character set may be another. */
const searchable = (r: Renderer, node: Node): Template =>
  having(COLLATES, sql`convert(${r.value(node)} using utf8mb4) collate utf8mb4_bin`);

const searching =
  (pattern: (string: Template, ...rest: Template[]) => Template): SqlRule =>
  (r, { args: [string, ...rest] }) =>
    pattern(searchable(r, string), ...rest.map((arg) => (arg.kind === 'literal' ? r.value(arg) : searchable(r, arg))));

/** Whether a search with the pattern is checked for having run to its end. */
export const isSearchChecked = (pattern: Pattern): boolean => backtracksHeavily(pattern);

/** The result of a search. `gaveUp` tests the searched string, and is used only for a pattern that needs it. */
function checkedSearch(
  r: Renderer,
  { operand, pattern }: NodeOf<'matches' | 'substitute' | 'captured'>,
  gaveUp: (string: Template) => Template,
  result: () => Template,
): Template {
  if (!backtracksHeavily(pattern) || !r.rules.pick(isSearchChecked)(pattern)) return result();
  return r.reusing([operand], () => unlessAbandoned(gaveUp(searchable(r, operand)), result()));
}

/** Whether the search for a pattern's first match was abandoned. */
const missesEnd = (r: Renderer, pattern: Pattern) => (string: Template) =>
  sql`${string} not regexp ${patternText(r, pattern, MYSQL_REGEX.end)}`;

export const trimming = (pattern: string): SqlRule =>
  searching((string) => sql`regexp_replace(${string}, ${quoted(pattern)}, '')`);

/** Bit operators give unsigned integers. */
const bitwise = (operator: string): string => `cast({0} ${operator} {1} as signed)`;

const wide = (operator: string): SqlRule => byKind(`(cast({0} as decimal(65)) ${operator} {1})`, infix(operator));

/** A decimal has 65 digits. One is left for the sums around a product. */
const MAX_DIGITS = 64;

/** At most how many digits a bigint has. Of a hybrid or an argument, only that it passed its own test is known. */
const digitsOf = byObject((node: Node): number => {
  if (node.kind === 'literal') return String(node.value).length;
  if (node.kind === 'input' || (node.kind === 'read' && node.hazards.canOverflow)) return MAX_DIGITS;
  const operands = childrenOf(node).filter(isBigint).map(digitsOf);
  if (operands.length === 0) return 20;
  return argsOf(node, 'multiply') ? operands[0] + operands[1] : Math.max(...operands);
});

/** Past its digits, a decimal would be cut to the largest one without an error. */
const multiply: SqlRule = (r, node) => {
  if (!isBigint(node) || digitsOf(node) <= MAX_DIGITS) return apply(wide('*'), r, node);
  const fits = unless(runtime, `a bigint has more than ${MAX_DIGITS} digits`);
  const test = fits.replace('#', `abs(cast({0} as double) * {1}) >= 1e${MAX_DIGITS}`);
  return r.fill(`(case when ${test} then cast({0} as decimal(65)) * {1} end)`, ...node.args);
};

/** MariaDB gives these a fixed number of decimals, which later results would be rounded to. */
const whole = (call: string): string => `(${call} + 0e0)`;

const radix = (letter: string, digits: string, base: number): string =>
  `when {0} regexp '^0[${letter}${letter.toUpperCase()}][${digits}]+$' then conv(substr({0}, 3), ${base}, 10) + 0e0 `;

const MAX_DOUBLE = '1.7976931348623157e308';

export const jsonBoolean = (json: Template): Template =>
  sql`case json_unquote(${json}) when 'true' then true when 'false' then false end`;

function json(r: Renderer, node: NodeOf<'json'>): Template {
  const value = sql`json_extract(${r.value(node.operand)}, ${quoted(jsonPath(node))})`;
  const present = (result: Template): Template => sql`(case when json_type(${value}) <> 'NULL' then ${result} end)`;
  const item = node.item as Node;
  const answers = {
    string: () => present(sql`json_unquote(${value})`),
    number: () => present(sql`json_unquote(${value}) + 0e0`),
    boolean: () => r.rules.pick(jsonBoolean)(value),
    absent: () => sql`(coalesce(json_type(${value}), 'NULL') = 'NULL')`,
    missing: () => sql`(${value} is null)`,
    length: () => present(sql`json_length(${value})`),
    type: () =>
      sql`case json_type(${value}) when 'STRING' then 'string' when 'BOOLEAN' then 'boolean' when 'ARRAY' then 'array' when 'OBJECT' then 'object' when 'NULL' then 'null' else case when ${value} is not null then 'number' end end`,
    text: () => sql`convert(${value} using utf8mb4)`,
    includes: () => {
      // MariaDB compares the text as it is spelled, so this is for a word that has only one spelling.
      const word = constantOf(item);
      if (typeof word === 'string' && /^[\w-]+$/.test(word))
        return sql`coalesce(json_contains(${r.value(node.operand)}, '"${word}"', ${quoted(jsonPath(node))}), false)`;
      const [type, found, sought] =
        item.type.kind === 'string'
          ? ['longtext character set utf8mb4', 'cast(_j.v as binary)', exactString(r, item)]
          : ['double', '_j.v', r.value(item)];
      return having(
        HAS_SUBQUERY,
        sql`((select count(*) from ${jsonTable(r, node.operand, value, `v ${type} path '$'`)} _j where ${found} = ${sought}${item.type.kind === 'string' && item.kind !== 'literal' ? runtime.subqueries.uncached('and') : ''}) > 0)`,
      );
    },
  };
  return answers[node.ask]();
}

const atKey = (object: Template, key: Template): Template =>
  sql`json_extract(${object}, concat('$.', json_quote(convert(${key} using utf8mb4))))`;

/** MySQL's json_table takes no subquery, so there anything but a column of the row comes through a derived table. */
function jsonTable(r: Renderer, json: Node, array: Template, columns: string): Template {
  const rest = `, '$[*]' columns (${columns}))`;
  if (r.isBare(json)) return sql`json_table(${array}${rest}`;
  return sql`/*M! json_table( */ /*!80014 lateral (select _t.* from (select */ ${array} /*!80014 as j) _d, json_table(_d.j */${rest} /*!80014 _t) */`;
}

function items(r: Renderer, source: JsonSource, alias: Template): Items {
  const whole =
    source.path.length > 0
      ? sql`json_extract(${r.value(source.json)}, ${quoted(jsonPath(source))})`
      : r.value(source.json);
  const [key, place] = [sql`${alias}.k`, sql`${alias}.i`];
  const table = (array: Template, column: string): Template =>
    sql`${jsonTable(r, source.json, array, `i for ordinality, ${column} path '$'`)} ${alias}`;
  const columns = { key, index: sql`(cast(${place} as signed) - 1)` };
  if (source.kind === 'items')
    return { ...columns, table: table(whole, 'v json'), value: sql`coalesce(${alias}.v, 'null')`, order: [place] };
  const keys = table(sql`json_keys(${whole})`, 'k longtext character set utf8mb4');
  return { ...columns, table: keys, value: atKey(whole, key), order: [sql`(${key} not regexp '${INDEX_KEY}')`, place] };
}

/** Neither MySQL nor MariaDB has a function that gives a group, and each spells a reference to one in its own way. */
function captured(r: Renderer, node: NodeOf<'captured'>): Template {
  const { operand, pattern, group } = node;
  const text = printPattern(pattern, MYSQL_REGEX);
  const whole = `(?s)^.*?(${text}).*`;
  const reference = sql`/*M! ${quoted(`\\${group + 1}`)} */ /*!80000 concat('$', '${String(group + 1)}') */`;
  const gaveUp = (string: Template): Template => sql`${string} not regexp ${quoted(`${whole}|\\z`)}`;
  return checkedSearch(r, node, gaveUp, () =>
    r.reusing([operand], () => {
      const string = searchable(r, operand);
      return sql`(case when ${string} regexp ${quoted(text)} then regexp_replace(${string}, ${quoted(whole)}, ${reference}) end)`;
    }),
  );
}

function substitute(r: Renderer, node: NodeOf<'substitute'>): Template {
  const { operand, pattern, global, replacement } = node;
  const regex = patternText(r, pattern);
  const text = replacement.join('');
  if (global) {
    // Removing every match and every other character leaves only what was not searched.
    const gaveUp = (string: Template): Template =>
      sql`length(regexp_replace(${string}, ${patternText(r, pattern, '(?s:.)')}, '')) > 0`;
    return checkedSearch(
      r,
      node,
      gaveUp,
      () => sql`regexp_replace(${searchable(r, operand)}, ${regex}, ${quoted(text.replace(/[\\$]/g, '\\$&'))})`,
    );
  }
  // MariaDB's regexp_replace has no way to stop at the first match. At position 0, insert changes nothing.
  return checkedSearch(r, node, missesEnd(r, pattern), () =>
    r.reusing([operand], () => {
      const string = searchable(r, operand);
      return sql`insert(${string}, regexp_instr(${string}, ${regex}), coalesce(char_length(regexp_substr(${string}, ${regex})), 0), ${quoted(text)})`;
    }),
  );
}

const STARTS = {
  year: '%Y-01-01',
  month: '%Y-%m-01',
  day: '%Y-%m-%d',
  hour: '%Y-%m-%d %H:00:00',
  minute: '%Y-%m-%d %H:%i:00',
  second: '%Y-%m-%d %H:%i:%s',
};

const calendar: Calendar = {
  now: 'utc_timestamp(3)',
  milliseconds: runtime.columns.dates.read as string,
  // The day is added on its own, since JavaScript takes 30 February for a day in March.
  parseIso: (r, text) =>
    r.fill(
      `(case when convert({0} using utf8mb4) collate utf8mb4_bin regexp '${ISO_DATE}' then ` +
        "cast(concat(left({0}, 8), '01 ', regexp_substr(substr({0}, 12), '^[0-9:]*([.][0-9]{1,3}){0,1}')) as datetime(3)) + interval substr({0}, 9, 2) - 1 day " +
        "- interval case when {0} regexp ':.*[+-]' then time_to_sec(concat(replace(right({0}, 6), '+', ''), ':00')) else 0 end second end)",
      text,
    ),
  startOf: (wall, unit) => sql`cast(date_format(${wall}, '${STARTS[unit]}') as datetime(3))`,
  addMonths: (wall, months) => sql`(${wall} + interval ${months} month)`,
  shift: (wall, operator, milliseconds) => sql`(${wall} ${operator} interval ${milliseconds} * 1000 microsecond)`,
};

const leading = (pattern: string): string => `nullif(regexp_substr(convert({0} using utf8mb4), '${pattern}'), '')`;

export const mysqlCompiler: CompilerDialect = {
  ...defaults,
  runtime,
  capabilities: {
    title: runtime.title,
    hasRegex: true,
    prefersLongestMatch: false,
    noBackReferences: 'MySQL and MariaDB spell differently',
    mapsCaseBeyondAscii: true,
    printsDecimals: true,
    bigintBits: undefined,
    bigintOverflow: 'is cut',
    longestLookup: Infinity,
    // MySQL has no LIMIT inside IN, so each item of a slice takes a subquery of its own.
    longestSlice: 20,
    stepsThroughSums: false,
    // MySQL 8 could, but MariaDB cannot.
    correlatesRecursion: false,
    hasZones: false,
    sumsDoubles: false,
    clampsMonths: true,
    hasOptionalGroups: false,
  },
  formatterLanguage: 'mysql',
  ordersColumnsAtRunTime: true,
  castsIntegerColumns: true,
  likeFollowsCollation: true,
  operations: {
    ...common,
    ...boundedArithmetic(false),
    add: wide('+'),
    subtract: wide('-'),
    multiply,
    negate: byKind('(- cast({0} as decimal(65)))', common.negate),
    // `div` has 64 bits, and `/` rounds its last decimal, so the remainder is taken off first.
    quotient: 'truncate((cast({0} as decimal(65)) - {0} % {1}) / {1}, 0)',
    // MariaDB's remainder of wide decimals can be -0, which it finds unequal to 0.
    modulo: byKind('({0} % {1} + 0)', common.modulo),
    remainderByWhole: '({0} % {1})',
    remainder: '({0} % {1})',
    floor: whole('floor({0})'),
    nearWhole: whole('floor({0})'),
    ceil: whole('ceil({0})'),
    trunc: whole('truncate({0}, 0)'),
    nullIf(r, { args }) {
      if (args[0].type.kind === 'string') return r.fill('(case when char_length({0}) > 0 then {0} end)', ...args);
      // MariaDB computes the operand of nullif twice, which doubles with each one inside it. Written twice, it is shared.
      return r.fill(isLarge(args[0]) ? '(case when {0} <> {1} then {0} end)' : common.nullIf, ...args);
    },
    toDouble: 'cast({0} as double)',
    toInteger: 'cast({0} as signed)',
    toBigint: '{0}',
    bitAnd: bitwise('&'),
    bitOr: bitwise('|'),
    bitXor: bitwise('^'),
    shiftLeft: bitwise('<<'),
    shiftRight: bitwise('>>'),
    concat: variadic('concat'),
    integerText: 'concat({0})',
    parseNumber:
      `(case when {0} regexp '${DECIMAL}' then nullif(nullif({0} + 0e0, ${MAX_DOUBLE}), -${MAX_DOUBLE}) ` +
      `${radix('x', '0-9a-fA-F', 16)}${radix('o', '0-7', 8)}${radix('b', '01', 2)}end)`,
    decimalNumber: (r, { args }) => sql`(${storedForm(r, args[0])} + 0e0)`,
    decimalText: (r, node) => r.fill(`concat({0} * ${lastDigit(node)})`, node.args[0]),
    plainDigits: "case when {0} regexp '^[0-9]{1,15}$' then {0} + 0e0 end",
    leadingFloat: `(${leading(LEADING.float)} + 0e0)`,
    leadingInteger: `(${leading(LEADING.integer)} + 0e0)`,
    leadingHex: `(conv(${leading(LEADING.hex)}, 16, 10) + 0e0)`,
    movePoint: "(concat(cast(concat({0}) as decimal(65, 30)), 'e{1}') + 0e0)",
    skipCharacters() {
      throw new Error('Only a dialect without regular expressions needs this.');
    },
    parseJson: '(case when json_valid({0}) then convert({0} using utf8mb4) end)',
    isJson: '(json_valid({0}) = 1)',
    jsonAt: (r, { args: [json, key] }) =>
      key.type.kind === 'string'
        ? atKey(r.value(json), r.value(key))
        : r.fill("json_extract({0}, concat('$[', {1}, ']'))", json, key),
    length: 'char_length({0})',
    position: searching((string, search) => sql`instr(${string}, ${search})`),
    part(r, { args: [string, separator, place] }) {
      // substring_index is case-sensitive in every collation.
      const upTo = r.fill('substring_index({0}, {1}, {2})', string, separator, place);
      return number(place) === 1 ? upTo : sql`substring_index(${upTo}, ${r.value(separator)}, -1)`;
    },
    // The first test is in the column's own collation, for its index.
    hasPrefix(r, { args: [string, prefix] }) {
      const known = constantOf(prefix);
      const pattern =
        typeof known === 'string'
          ? quoted(likePrefix(known))
          : r.fill("concat(replace(replace(replace({0}, '!', '!!'), '%', '!%'), '_', '!_'), '%')", prefix);
      const test = sql`like ${pattern}${typeof known === 'string' && /^[^!%_\\]*$/.test(known) ? '' : " escape '!'"}`;
      return sql`(${r.value(string)} ${test} and ${searchable(r, string)} ${test})`;
    },
    lastPart: searching((string, separator) => sql`substring_index(${string}, ${separator}, -1)`),
    replaceAll: searching((string, search, replacement) => sql`replace(${string}, ${search}, ${replacement})`),
    trim: trimming(`^${SPACES}|${LAST_SPACES}`),
    trimStart: trimming(`^${SPACES}`),
    trimEnd: trimming(LAST_SPACES),
    now: ruleHaving(READS_CLOCK, "(timestampdiff(microsecond, '1970-01-01', utc_timestamp(3)) div 1000)"),
    year: onWall('cast(year(#) as signed)'),
    month: onWall('month(#)'),
    day: onWall('dayofmonth(#)'),
    weekday: onWall('(dayofweek(#) - 1)'),
    hour: onWall('hour(#)'),
    minute: onWall('minute(#)'),
    second: onWall('second(#)'),
    isoString: onWall("concat(left(date_format(#, '%Y-%m-%dT%H:%i:%s.%f'), 23), 'Z')"),
  },

  dates: DATE_RANGE,

  // Arithmetic on a bare NULL is in doubles, and so is any choice that it is part of.
  handedOn: (r, node) =>
    isBigint(node) && node.kind === 'literal' && can(node, SQL_NULL) ? sql`cast(null as decimal(65))` : r.value(node),

  bound(r, stored, _column, side, other) {
    const operator = side === 'lower' ? '>=' : '<=';
    if (other.type.kind === 'number') {
      const known = constantOf(other);
      const limit =
        typeof known === 'number'
          ? numberLiteral(runtime, slack(known, side))
          : r.fill(`({0} ${side === 'lower' ? '-' : '+'} abs({0}) / 1e5)`, other);
      return sql`${stored} ${operator} ${limit}`;
    }
    const month = r.fill(
      "cast(case when {0} regexp '^[1-9][0-9]{3}-(0[1-9]|1[0-2])' then concat(left({0}, 7), '-01') end as date)",
      other,
    );
    return side === 'lower'
      ? sql`${stored} >= coalesce(${month}, date '0000-01-01')`
      : sql`${stored} <= coalesce(${month} + interval 1 month, timestamp '9999-12-31 23:59:59.999999')`;
  },

  calendar,
  json,
  items,
  // MySQL 8.0 and 8.4 can find no row in an EXISTS over a correlated json_table (bug 114897).
  existsOverItems: false,
  captured,
  matches: (r, node) =>
    checkedSearch(
      r,
      node,
      missesEnd(r, node.pattern),
      () => sql`(${searchable(r, node.operand)} regexp ${patternText(r, node.pattern)})`,
    ),
  substitute,

  wholeSum: (sum, kind) => (kind === 'number' ? sql`cast(coalesce(${sum}, 0) as signed)` : sql`coalesce(${sum}, 0)`),
  // The last of the running totals. MariaDB would apply a frame here to a window of the query around it too.
  orderedSum: ({ from, order, value }, reversed) =>
    sql`coalesce((select sum(${value}) over (order by ${order}) from ${from} order by ${reversed()} limit 1), 0e0)`,

  // group_concat cuts its result short without an error. Overflowing exp() makes one, and its message quotes the advice.
  concatenation({ from, order, value }) {
    const text = sql`convert(${value} using utf8mb4)`;
    const joined = sql`coalesce(group_concat(${text} order by ${order} separator ''), '')`;
    const complete = sql`length(${joined}) = coalesce(sum(length(${text})), 0)`;
    return sql`(select case when ${complete} then ${joined} else concat(exp(710 + count('raise group_concat_max_len'))) end from ${from})`;
  },
};
