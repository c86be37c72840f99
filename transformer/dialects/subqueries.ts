import { NAN } from '../../runtime/shape.js';
import { TRUE, can, someNode } from '../ir/make.js';
import type { Node, NodeOf } from '../ir/nodes.js';
import { isBigint, isInteger } from '../ir/numbers.js';
import type { Renderer } from './dialect.js';
import { isLarge } from './sharing.js';
import { data, sql, type Template, type Variable } from './template.js';

const isArgument = (node: Node): boolean => node.kind === 'input' && node.input.from === 'argument';

/** A subquery over a relation. `related` is the runtime's `Related`. */
export function subquery(r: Renderer, { select, where, row }: NodeOf<'subquery'>, related: Variable): Template {
  const piece = (name: string, ...args: boolean[]): Template => ({
    kind: 'member',
    of: related,
    name,
    args: args.map(data),
  });
  const source: Template = { kind: 'member', of: related, name: 'from' };
  const from = where.id === TRUE.id ? source : sql`${source} and ${r.test(where)}`;
  if (!('value' in select))
    return select.kind === 'exists' ? sql`(exists (select 1 from ${from}))` : sql`(select count(*) from ${from})`;

  const plain = r.value(select.value);
  if (select.kind === 'first') {
    if (select.order === 'single') return sql`(select ${plain} from ${from}${piece('single')})`;
    return sql`(select ${plain} from ${from} order by ${piece('order', select.order === 'reverse')} limit 1${select.offset ? ` offset ${select.offset}` : ''})`;
  }

  // An aggregate that names only outer columns would belong to the outer query. An argument can be such a column, and
  // so can a large constant, once it is computed ahead.
  const { rows } = select.value;
  const outer =
    rows.some((other) => other !== row) ||
    someNode(select.value, isArgument) ||
    (rows.length === 0 && isLarge(select.value));
  const value = outer
    ? sql`case when ${{ kind: 'member', of: related, name: 'key' }} is not null then ${plain} end`
    : plain;
  let result: Template;
  if (select.kind === 'concat')
    result = r.dialect.concatenation({ from, value, order: piece('order', select.reverse, true) });
  else if (select.kind !== 'sum') result = sql`(select ${select.kind}(${value}) from ${from})`;
  else if (!isInteger(select.value))
    result = r.dialect.orderedSum({ from, value, order: piece('sequence', select.reverse) });
  else
    result = sql`(select ${r.dialect.wholeSum(sql`sum(${value})`, isBigint(select.value) ? 'bigint' : 'number')} from ${from})`;

  // An aggregate skips a NULL, where one NaN spoils the whole.
  return can(select.value, NAN)
    ? sql`(case when not exists (select 1 from ${from} and ${plain} is null) then ${result} end)`
    : result;
}
