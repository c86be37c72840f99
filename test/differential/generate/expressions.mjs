// Grows a well-typed expression from the grammar.
import { literals, narrower, tokens } from './grammar.mjs';
import { fresh, withName, withRow } from './scope.mjs';
import { node } from './tree.mjs';

const generic = ['int', 'num', 'big', 'str', 'bool', 'date'];
const truthy = ['num', 'num_', 'str', 'str_', 'big_', 'bool_', 'date_'];

/** The type and all that may stand in for it. */
export const subtypes = (type) => [type, ...(narrower[type] ?? []).flatMap(subtypes)];

function leaf(choose, scope, type) {
  const accepted = subtypes(type);
  const names = scope.names
    .filter((name) => accepted.includes(name.type))
    .map((name) => (name.type === type ? name : { ...name, weight: name.weight / 3 }));
  if (literals[type] && (names.length === 0 || choose.chance(type.endsWith('_') || type === 'bool' ? 0.1 : 0.3))) {
    const chosen = choose.chance(0.6) ? type : choose.pick(accepted);
    return node(chosen, [choose.pick(literals[chosen])]);
  }
  return fill(choose, scope, choose.weighted(names), 0);
}

function rulesFor(scope, type) {
  const base = type.replace('_', '');
  return scope.rules.flatMap((rule) => {
    if (rule.type === type) return [rule];
    if (!generic.includes(base) || rule.type !== type.replace(base, 'T')) return [];
    return [{ ...rule, type, template: rule.template.replace(/(?<=[#@])T/g, base) }];
  });
}

/** Fills the holes of a rule's template. */
export function fill(choose, outer, { type, template, traits }, depth) {
  const [row, scope] = template.includes('$c') ? fresh(outer, 'c') : ['', outer];
  const parts = template
    .replaceAll('$c', row)
    .split(/([#@][a-z]+_?)/)
    .map((part, index) => {
      if (index % 2 === 0) return part;
      const hole = part.slice(1);
      if (tokens[hole]) return tokens[hole](choose);
      return expression(choose, part[0] === '@' ? withRow(scope, row) : scope, hole, depth - choose.below(2));
    });
  return node(type, parts, traits);
}

/** A null test that lets the checker narrow a column, as in `this.t !== null ? this.t.length : 0`. */
function narrowing(choose, scope, type, depth) {
  const [key, narrowed] = choose.pick(Object.entries({ j: 'int', y: 'num', t: 'str', until: 'date' }));
  const test = choose.pick([`this.${key} !== null`, `this.${key} != null`, `this.${key}`]);
  const present = expression(choose, withName(scope, narrowed, `this.${key}`), type, depth);
  return node(type, [`${test} ? `, present, ' : ', expression(choose, scope, type, depth - 1)], ['carries']);
}

export function expression(choose, scope, type, depth) {
  if (type === 'test') return expression(choose, scope, choose.chance(0.7) ? 'bool' : choose.pick(truthy), depth);
  if (depth <= 0) return leaf(choose, scope, type);
  if (narrower[type] && choose.chance(0.12)) return expression(choose, scope, choose.pick(narrower[type]), depth);
  if (generic.includes(type) && choose.chance(0.03)) return narrowing(choose, scope, type, depth - 1);
  const candidates = rulesFor(scope, type);
  if (candidates.length === 0 || (type === 'list' && choose.chance(0.6))) return leaf(choose, scope, type);
  return fill(choose, scope, choose.weighted(candidates), depth - 1);
}
