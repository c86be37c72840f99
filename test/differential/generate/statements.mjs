// Grows the statements of a body. Each holds the ones after it, so that dropping one is replacing a node by a child.
import { columns } from './columns.mjs';
import { expression } from './expressions.mjs';
import { fresh, withName, withRow, withTarget } from './scope.mjs';
import { node } from './tree.mjs';

const written = { int: 'number', num: 'number', big: 'bigint', str: 'string', bool: 'boolean', date: 'Date' };

/** A type of the grammar as TypeScript. */
export const annotation = (type) => (type.endsWith('_') ? `${written[type.slice(0, -1)]} | null` : written[type]);
const withUndefined = (type) => (type.endsWith('_') ? `${annotation(type)} | undefined` : annotation(type));
export { withUndefined as resultAnnotation };

const localTypes = ['int', 'num', 'num', 'str', 'str', 'bool', 'date', 'big', 'num_', 'str_'];
const compound = { int: ['+=', '-=', '*='], num: ['+=', '-=', '*=', '/='], str: ['+=', '||='], bool: ['&&=', '||='] };
const labels = {
  small: ['0', '1', '-1', '3'],
  str: ["''", "'a'", "'A'", "'a '"],
  mood: ["'low'", "'Mid'", "''", "'high'"],
};

/** Writes the statements of one body. `type` is `returns:T` or `effects`. */
export function statements(choose, start, bodyType, count) {
  const value = (scope, type) => expression(choose, scope, type, choose.below(3));

  function assignment(scope) {
    const { type, code } = choose.pick(scope.targets);
    if (type.endsWith('_')) return [`${code} ${choose.pick(['=', '=', '??='])} `, value(scope, type), ' ?? null;'];
    if (type === 'int' && choose.chance(0.2)) return [`${code}${choose.pick(['++', '--'])};`];
    const operator = compound[type] && choose.chance(0.4) ? choose.pick(compound[type]) : '=';
    return [`${code} ${operator} `, value(scope, type), ';'];
  }

  function last(scope, type) {
    if (type === 'effects') return node(type, assignment(scope));
    const result = expression(choose, scope, type.slice('returns:'.length), count > 0 ? 2 : 2 + choose.below(3));
    return node(type, ['return ', result, ';'], ['carries']);
  }

  /** A branch that may fall through to what follows. */
  const branch = (scope, type, left) =>
    block(scope, scope.targets.length > 0 && choose.chance(0.7) ? 'effects' : type, left);
  const exit = (scope, type) => (type === 'effects' ? [block(scope, type, 0), ' return;'] : [block(scope, type, 0)]);

  const forms = {
    constant(outer, type, left) {
      const [name, scope] = fresh(outer, 'v');
      const init = value(scope, choose.pick(localTypes));
      return [`const ${name} = `, init, '; ', block(withName(scope, init.type, name), type, left)];
    },
    variable(outer, type, left) {
      const [name, scope] = fresh(outer, 'v');
      const held = choose.pick(localTypes);
      const inner = withTarget(withName(scope, held, name), held, name);
      return [`let ${name}: ${withUndefined(held)} = `, value(scope, held), '; ', block(inner, type, left + 1)];
    },
    destructure(outer, type, left) {
      const [name, scope] = fresh(outer, 'v');
      const [key, column] = choose.pick(Object.entries(columns[scope.dialect]));
      return [`const { ${key}: ${name} } = this; `, block(withName(scope, column.type, name), type, left)];
    },
    guard(outer, type, left) {
      const [name, scope] = fresh(outer, 'v');
      const held = choose.pick(['num', 'str', 'date']);
      const test = choose.pick([`${name} == null`, `!${name}`]);
      const rest = block(withName(scope, held, name), type, left);
      return [`const ${name} = `, value(scope, `${held}_`), `; if (${test}) { `, ...exit(scope, type), ' } ', rest];
    },
    earlyReturn: (scope, type, left) => [
      'if (',
      value(scope, 'test'),
      ') { ',
      ...exit(scope, type),
      ' } ',
      block(scope, type, left),
    ],
    ifElse: (scope, type, left) => [
      ...['if (', value(scope, 'test'), ') { ', branch(scope, type, choose.below(2)), ' } '],
      ...(choose.chance(0.5) ? ['else { ', branch(scope, scope.targets.length > 0 ? 'effects' : type, 0), ' } '] : []),
      block(scope, type, left),
    ],
    switch(scope, type, left) {
      const on = choose.pick(Object.keys(labels));
      const clauses = labels[on].slice(choose.below(2)).map((label) => `case ${label}:`);
      if (choose.chance(0.6)) clauses[choose.below(clauses.length)] = 'default:';
      const body = () =>
        choose.chance(0.25) ? [] : [' { ', branch(scope, type, 0), choose.chance(0.5) ? ' break; } ' : ' } '];
      const cases = clauses.flatMap((clause) => [` ${clause}`, ...body()]);
      const widened = on === 'mood' ? 'Mood' : on === 'str' ? 'string' : 'number';
      return ['switch (', value(scope, on), ` as ${widened}) {`, ...cases, ' } ', block(scope, type, left)];
    },
    assign: (scope, type, left) => [...assignment(scope), ' ', block(scope, type, left)],
    loop(outer, type, left) {
      const [total, taken] = fresh(outer, 'v');
      const [row, scope] = fresh(taken, 'c');
      const [held, inner] = [choose.pick(['int', 'num']), withRow(scope, row)];
      const filter = choose.chance(0.5) ? ['if (', value(inner, 'test'), ') '] : [];
      return [
        ...[`let ${total} = 0; for (const ${row} of `, value(scope, 'list'), ') '],
        ...[...filter, `${total} += `, value(inner, held), '; ', block(withName(scope, held, total), type, left)],
      ];
    },
  };

  function block(scope, type, left) {
    if (left <= 0) return last(scope, type);
    const names = ['constant', 'constant', 'variable', 'destructure', 'guard', 'earlyReturn', 'ifElse', 'switch'];
    if (scope.targets.length > 0) names.push('assign', 'assign', 'assign', 'ifElse', 'ifElse');
    if (scope.related) names.push('loop', 'loop');
    const name = choose.pick(names);
    return node(type, forms[name](scope, type, left - 1), name === 'switch' ? [] : ['carries']);
  }

  return block(start, bodyType, count);
}
