// What a body can refer to at one point: the grammar, the readable names, and the names that can be assigned.
import { columns } from './columns.mjs';
import { everydayRules } from './everyday.mjs';
import { grammar, relations, rules } from './grammar.mjs';

/** The hybrids of the shared base class in source.mjs. */
const inherited = { twice: 'num', label: 'str' };

export const nullableOf = (type) => (type === 'small' ? 'int_' : type.endsWith('_') ? type : `${type}_`);

function membersOf(row, { dialect, related }, weight) {
  const types = {
    ...Object.fromEntries(Object.entries(columns[dialect]).map(([key, { type }]) => [key, type])),
    ...inherited,
  };
  const own = Object.entries(types).flatMap(([key, type]) => rules(type, weight, '', [`${row}.${key}`]));
  if (!related) return own;
  const ofOwner = ['j', 'x', 's', 't', 'flag', 'at', 'label'].flatMap((key) =>
    rules(nullableOf(types[key]), weight / 2, '', [`${row}.owner?.${key}`, `${row}.owner?.owner?.${key}`]),
  );
  return [
    ...own,
    ...ofOwner,
    ...rules('list', weight, '', [`${row}.children`, `${row}.ranked`]),
    ...rules('list', weight / 3, '', [`${row}.owner?.children ?? []`]),
    ...rules('int_', weight / 2, '', [`${row}.owner?.children.length`]),
    ...rules('bool', weight / 2, '', [`${row}.owner !== null`]),
  ];
}

/** Only a model's own hybrids can look into JSON and arrays. */
const suits = (home, { template }) => home === 'model' || !/#(doc|strs|nums)/.test(template);

export function rootScope(dialect, related, home, isEveryday = false) {
  const scope = {
    dialect,
    related,
    rules: [...grammar[dialect], ...(related ? relations : []), ...(isEveryday ? everydayRules(related) : [])].filter(
      (rule) => suits(home, rule),
    ),
    targets: [],
    locals: 0,
  };
  return { ...scope, names: membersOf('this', scope, 1) };
}

/** A name that is declared gets used: it outweighs the columns. */
export const withName = (scope, type, code) => ({ ...scope, names: [...scope.names, ...rules(type, 6, '', [code])] });

export const withRow = (scope, row) => ({ ...scope, names: [...scope.names, ...membersOf(row, scope, 4)] });

export const withTarget = (scope, type, code) => ({ ...scope, targets: [...scope.targets, { type, code }] });

/** Gives an unused name, and the scope in which it is taken. */
export const fresh = (scope, prefix) => [`${prefix}${scope.locals}`, { ...scope, locals: scope.locals + 1 }];
