import { Name, Table, getTableName, is } from 'drizzle-orm';
import { fail } from '../errors.js';
import { isValue, type Scope, type Site } from '../rows/scope.js';
import { chunk, q, valueOf, type Fragment } from '../sql/fragment.js';

/** What can follow a table in a FROM clause when it is given no alias. */
const UNALIASED =
  /^\s*(?:[,)]|(?:where|join|inner|left|right|full|cross|natural|on|using|group|order|having|window|limit|union|intersect|except)\b)/i;

/** Drizzle's query builder writes an alias as a bare name. */
const isNamed = (part: unknown, name: string | undefined): boolean =>
  is(part, Table) ? getTableName(part) === name : is(part, Name) && part.value === name;

/** The parts of each subquery that opens a table under `name`. */
function* subqueriesOver(name: string | undefined, { parts }: Fragment): Generator<Fragment['parts']> {
  // Literals are dropped, and each parenthesis becomes a part of its own.
  const tokens = parts.flatMap<string | object>((part) =>
    typeof part === 'string' ? part.replace(/'[^']*'/g, "''").split(/(?=[()])|(?<=[()])/) : [part],
  );
  const textAt = (index: number): string => (typeof tokens[index] === 'string' ? tokens[index] : '');
  const edge = (from: number, step: 1 | -1): number => {
    let index = from;
    for (let depth = 1; depth > 0 && tokens[index + step] !== undefined;) {
      index += step;
      depth += tokens[index] === '(' ? step : tokens[index] === ')' ? -step : 0;
    }
    return index;
  };
  for (const [index, token] of tokens.entries()) {
    if (!isNamed(token, name)) continue;
    const [before, after] = [textAt(index - 1), textAt(index + 1).trim() || textAt(index + 2)];
    const isAlias = /(?:^\s+|\bas\s+)$/i.test(before) && (is(tokens[index - 2], Table) || is(tokens[index - 2], Name));
    const isTable = /(?:\bfrom|\bjoin)\s*$/i.test(before) || (is(token, Table) && !after.startsWith('.'));
    if (isAlias || (isTable && UNALIASED.test(after))) yield tokens.slice(edge(index, -1), edge(index, 1));
  }
}

const OUTER = {};

/**
 * A subquery whose table has the name of the outer row captures that row's columns, and gives a wrong answer with no
 * error. `build` makes the hand-written SQL for a row, and `built` is what it made for `scope`.
 */
export function refuseCapture(site: Site, scope: Scope, built: Fragment, build: (scope: Scope) => Fragment): void {
  if (!built.parts.some((part) => isNamed(part, scope.alias))) return;
  // The outer row and the subquery's row name the same table, so their columns cannot be told apart. Building the SQL
  // again with the outer ones marked shows which are which.
  const field: Scope['field'] = (key) => {
    const found = scope.field(key);
    return found && isValue(found) ? valueOf(q`${chunk(OUTER)}${found}`, found.kind, found.shape) : found;
  };
  for (const subquery of subqueriesOver(scope.alias, build({ ...scope, field, cache: new Map() }))) {
    if (!subquery.includes(OUTER)) continue;
    fail(
      `The hand-written SQL of ${site.label} has a subquery over '${scope.alias}', which hides the outer row of that ` +
        'name. Rename one of the two with alias().',
    );
  }
}
