import { postgres as runtime } from '../../runtime/dialects/postgres.js';
import { DOUBLE, SQL_NULL } from '../../runtime/shape.js';
import { argsOf, can, someNode } from '../ir/make.js';
import type { JsonPath, Node, NodeOf } from '../ir/nodes.js';
import { INDEX_KEY } from './base.js';
import type { Items, JsonSource, Renderer } from './dialect.js';
import { fromFragment, kit, list, sql, type Template } from './template.js';

const quoted = (text: string): Template => fromFragment(runtime.literals.string(text));

const isNative = (operand: Node): boolean => operand.kind === 'read' && operand.stored === 'array';

/**
 * `->` fails on JSON that has `\u0000` or half a surrogate pair anywhere in it, although that is valid. So in text that a
 * `try` has vouched for, such escapes are masked while a path is followed, and put back in the value that it leads to.
 */
const MASK = String.raw`\\uFfFf`;

const isMasked = (operand: Node, path: JsonPath): boolean =>
  !!argsOf(operand, 'parseJson') &&
  someNode(operand, (node) => !!argsOf(node, 'isJson')) &&
  // A key beyond the BMP may be spelled as a pair, which must not be masked.
  !/[\ud800-\udfff]/.test(path.join(''));

const masked = (json: Template): Template =>
  sql`regexp_replace(${json}::text, ${String.raw`E'\\\\u(0000|[dD][89a-fA-F])', E'\\${MASK}\\1'`}, 'g')::json`;

const unmasked = (json: Template): Template => sql`replace((${json})::text, ${String.raw`E'${MASK}', E'\\u'`})::json`;

/** The JSON, and then each step of a path into it. `readsStrings` is set if the text of strings in the result matters. */
function stepsOf(r: Renderer, operand: Node, path: JsonPath, readsStrings: boolean): (Template | string)[] {
  const json = isNative(operand) ? sql`to_jsonb(${r.value(operand)})` : r.value(operand);
  const steps = path.map((step) => (typeof step === 'number' ? String(step) : quoted(step)));
  if (!isMasked(operand, path) || (readsStrings && steps.length === 0)) return [json, ...steps];
  return readsStrings ? [unmasked(list([masked(json), ...steps], ' -> '))] : [masked(json), ...steps];
}

/** Whether a JSON array holds an item that cannot be NULL. It has no coalesce, so that a GIN index can answer it. */
export const includesPresent = (array: Template, item: Template): Template =>
  sql`(${array} @> jsonb_build_array(${item}) and ${array} is not null)`;

export function postgresJson(r: Renderer, { ask, operand, path, item }: NodeOf<'json'>): Template {
  if (isNative(operand) && path.length === 0) {
    const column = r.value(operand);
    if (ask === 'absent') return sql`(${column} is null)`;
    // An empty array has no dimensions, and so no length.
    if (ask === 'length') return sql`coalesce(array_length(${column}, 1), cardinality(${column}))`;
    const items = item?.type.kind === 'string' ? sql`${column}::text[]` : sql`${column}::text[]::float8[]`;
    if (item) {
      const exact = sql`coalesce(${item.type.kind === 'string' ? sql`${r.value(item)} collate "C"` : r.value(item)} = any(${items}), false)`;
      return item.rows.length === 0 && !can(item, SQL_NULL | DOUBLE)
        ? kit('arrayHolds', column, sql`${r.value(item)}`, exact)
        : exact;
    }
  }
  const steps = stepsOf(r, operand, path, ['string', 'text', 'includes'].includes(ask));
  const value = sql`(${list(steps, ' -> ')})::jsonb`;
  const text =
    steps.length === 1
      ? sql`(${steps[0]} #>> '{}')`
      : sql`(${list(steps.slice(0, -1), ' -> ')} ->> ${steps[path.length]})`;
  const answers = {
    string: () => text,
    number: () => sql`${text}::float8`,
    boolean: () => sql`${text}::boolean`,
    absent: () => sql`(${text} is null)`,
    missing: () => sql`(${value} is null)`,
    length: () => sql`jsonb_array_length(nullif(${value}, 'null'))`,
    includes: () =>
      can(item as Node, SQL_NULL)
        ? sql`coalesce(${value} @> nullif(jsonb_build_array(${r.value(item as Node)}), '[null]'), false)`
        : r.rules.pick(includesPresent)(value, r.value(item as Node)),
    type: () => sql`jsonb_typeof(${value})`,
    text: () => sql`(${list(steps, ' -> ')})::text`,
  };
  return answers[ask]();
}

export function postgresItems(r: Renderer, { kind, json, path }: JsonSource, alias: Template): Items {
  const value = list(stepsOf(r, json, path, true), ' -> ');
  const columns = { value: sql`${alias}.v`, key: sql`${alias}.k`, index: sql`(${alias}.i - 1)` };
  if (kind === 'items') {
    const table = sql`jsonb_array_elements(nullif((${value})::jsonb, 'null')) with ordinality ${alias}(v, i)`;
    return { ...columns, table, order: [sql`${alias}.i`] };
  }
  // Unlike jsonb, json keeps the order in which the driver gets the keys.
  const table = sql`json_each(nullif((${value})::text, 'null')::json) with ordinality ${alias}(k, v, i)`;
  return { ...columns, table, order: [sql`(${alias}.k !~ '${INDEX_KEY}')`, sql`${alias}.i`] };
}

const STRING_TOKEN = String.raw`E'"([^"\\\\\\u0001-\\u001f]|\\\\["\\\\/bfnrt]|\\\\u[0-9a-fA-F]{4,4})*"'`;
const OTHER_TOKEN = "'-{0,1}(0|[1-9][0-9]*)([.][0-9]+){0,1}([eE][+-]{0,1}[0-9]+){0,1}|true|false|null'";
const FLAT = String.raw`E'[[]([0\\u0001](,[0\\u0001])*){0,1}[]]|[{](\\u0001:[0\\u0001](,\\u0001:[0\\u0001])*){0,1}[}]'`;

/** PostgreSQL 15 can only try the cast, which fails the query. So each token becomes one character, and each flat array or object in turn. */
export const IS_JSON =
  `exists (with recursive _j(t) as (select translate(regexp_replace(regexp_replace({0} collate "C", ${STRING_TOKEN}, chr(1), 'g'), ${OTHER_TOKEN}, '0', 'g'), E' \\t\\n\\r', '') ` +
  `union all select regexp_replace(t, ${FLAT}, '0', 'g') from _j where t ~ ${FLAT}) select 1 from _j where t in ('0', chr(1)))`;
