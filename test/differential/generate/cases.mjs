// A case is a small class: the member under test, named `subject`, the hybrids it uses, and how it is called.
import fc from 'fast-check';
import { borderNames, fittings, narrowColumns } from './borders.mjs';
import { arbitrary } from './choices.mjs';
import { keptColumns } from './columns.mjs';
import { filters } from '../filters.mjs';
import { fill } from './expressions.mjs';
import { inputRules, search } from './inputs.mjs';
import { rootScope, withName, withRow, withTarget } from './scope.mjs';
import { annotation, resultAnnotation, statements } from './statements.mjs';
import { toOneTest } from './to-one.mjs';
import { node } from './tree.mjs';
import * as values from './values.mjs';

const results = [
  'bool',
  'bool',
  'bool',
  'num',
  'num',
  'int',
  'int',
  'str',
  'str',
  'big',
  'date',
  'num_',
  'str_',
  'bool_',
  'date_',
];

/** For each type of parameter: values to pass, a column to pass as SQL, and a default. */
const parameters = {
  num: { values: values.double, column: 'x', initial: '2.5' },
  str: { values: values.text, column: 'u', initial: "'a'" },
  bool: { values: fc.boolean(), column: 'flag', initial: 'true' },
  date: { values: values.date, column: 'at', initial: 'this.at' },
  big: { values: values.int53.map(BigInt), column: 'big', initial: '3n' },
  num_: { values: values.nullable(values.int32), column: 'j', initial: '1' },
  str_: { values: values.nullable(values.text), column: 't', initial: 'this.s' },
};

/** The columns that setters assign. */
export const writable = {
  i: 'int',
  wide: 'int',
  x: 'num',
  y: 'num_',
  s: 'str',
  u: 'str',
  t: 'str_',
  flag: 'bool',
  at: 'date',
};

const sample = (choose, type) => fc.sample(parameters[type].values, { seed: choose.below(2 ** 30), numRuns: 1 })[0];

const body = (choose, scope, type, count) => statements(choose, scope, `returns:${type}`, count);

function getter(choose, scope, name, type, count) {
  return { name, head: `get ${name}(): ${resultAnnotation(type)}`, body: body(choose, scope, type, count) };
}

function method(choose, outer, name, type, count) {
  const types = Array.from({ length: 1 + choose.below(2) }, () => choose.pick(Object.keys(parameters)));
  const last = choose.pick(['required', 'required', 'default', 'optional']);
  let scope = outer;
  const declared = types.map((parameter, index) => {
    const form = index === types.length - 1 ? last : 'required';
    const optional = form === 'optional' && !parameter.endsWith('_');
    scope = withName(scope, optional ? `${parameter}_` : parameter, `p${index}`);
    const initial = form === 'default' ? ` = ${parameters[parameter].initial}` : '';
    return {
      text: `p${index}${optional ? '?' : ''}: ${annotation(parameter)}${initial}`,
      omissible: optional || initial !== '',
    };
  });
  const passed = () => (declared.at(-1).omissible && choose.chance(0.5) ? types.slice(0, -1) : types);
  const head = `${name}(${declared.map(({ text }) => text).join(', ')}): ${resultAnnotation(type)}`;
  return { member: { name, head, body: body(choose, scope, type, count) }, passed };
}

function argument(choose, type) {
  const as = choose.pick(['value', 'column', 'placeholder']);
  return as === 'column' ? { as, column: parameters[type].column } : { as, value: sample(choose, type) };
}

const probeFor = (choose) => ({ operator: choose.pick(['eq', ...Object.keys(filters)]), row: choose.below(1000) });

function readingCase(choose, dialect, home, related = false, getterShare = 0.7, isEveryday = false) {
  let scope = rootScope(dialect, related, home, isEveryday);
  const members = [];
  for (let index = 0; index < 2 && choose.chance(0.25); index++) {
    const [name, type] = [`helper${index}`, choose.pick(results.filter((result) => result !== 'int'))];
    if (choose.chance(0.35)) {
      const { member, passed } = method(choose, scope, name, type, choose.below(2));
      const holes = passed().map((hole) => (hole.endsWith('_') ? `#${hole} ?? null` : `#${hole}`));
      members.push(member);
      scope = {
        ...scope,
        rules: [...scope.rules, { type, weight: 40, traits: [], template: `this.${name}(${holes.join(', ')})` }],
      };
      continue;
    }
    members.push(getter(choose, scope, name, type, choose.below(2)));
    if (choose.chance(0.4)) {
      members.push({ ...getter(choose, withName(scope, type, `super.${name}`), name, type, 0), overrides: true });
    }
    scope = withName(scope, type, `this.${name}`);
  }
  const [type, count] = [choose.pick(results), choose.chance(0.35) ? 1 + choose.below(3) : 0];
  const probe = probeFor(choose);
  if (choose.chance(getterShare))
    return { type, probe, members: [...members, getter(choose, scope, 'subject', type, count)] };
  const { member, passed } = method(choose, scope, 'subject', type, count);
  return { type, probe, members: [...members, member], args: passed().map((parameter) => argument(choose, parameter)) };
}

/** A getter that a generated column is made from. */
const definedCase = (choose, dialect, home) => ({ ...readingCase(choose, dialect, home, false, 1), defined: true });

/** A getter of the everyday kinds. The members that it reads have no decorator, unless they are overridden. */
function everydayCase(choose, dialect, home, related) {
  const grown = readingCase(choose, dialect, home, related, 0.7, true);
  const isOverridden = ({ name }) => grown.members.some((other) => other.overrides && other.name === name);
  return {
    ...grown,
    members: grown.members.map((member) => ({
      ...member,
      isPlain: member.name !== 'subject' && !isOverridden(member),
    })),
  };
}

/** A method that takes another model: an instance, whose fields are bound, or the expressions of the same row. */
function pairCase(choose, dialect, home) {
  const scope = withRow(rootScope(dialect, false, home), 'p0');
  const type = choose.pick(results);
  const head = `subject(p0: Item): ${resultAnnotation(type)}`;
  return {
    type,
    probe: probeFor(choose),
    members: [{ name: 'subject', head, body: body(choose, scope, type, choose.below(2)) }],
    args: [choose.chance(0.8) ? { as: 'instance', row: choose.below(1000) } : { as: 'expressions' }],
  };
}

function writingCase(choose, dialect, home) {
  let scope = rootScope(dialect, false, home);
  for (let count = 2 + choose.below(3); count > 0; count--) {
    const key = choose.pick(Object.keys(writable));
    scope = withName(withTarget(scope, writable[key], `this.${key}`), writable[key], `this.${key}`);
  }
  const members = [];
  const assigned = [];
  // A getter that the setters read between their assignments.
  if (choose.chance(0.3)) {
    const type = choose.pick(['num', 'str', 'bool', 'num_']);
    members.push(getter(choose, { ...scope, targets: [] }, 'helper1', type, 0));
    scope = withName(scope, type, 'this.helper1');
  }
  for (const name of choose.chance(0.3) ? ['helper0', 'subject'] : ['subject']) {
    const type = choose.pick(['num', 'num', 'str', 'str', 'bool', 'date', 'num_', 'str_']);
    const reader = `get ${name}(): ${annotation(type)} { return this.${parameters[type].column}; }`;
    const effects = statements(choose, withName(scope, type, 'value'), 'effects', choose.below(4));
    members.push({ name, head: `${reader} set ${name}(value)`, body: effects });
    scope = withTarget(scope, type, `this.${name}`);
    if (name === 'subject') assigned.push({ key: name, as: 'value', value: sample(choose, type), type });
  }
  if (choose.chance(0.25)) Object.assign(assigned[0], { as: 'column', column: parameters[assigned[0].type].column });
  if (choose.chance(0.4)) {
    const key = choose.pick(['x', 's', 't', 'flag']);
    const entry = { key, as: 'value', value: sample(choose, writable[key]) };
    assigned.splice(assigned[0].as === 'column' ? 1 : choose.below(2), 0, entry);
  }
  return { members, assigned };
}

/** A stored hybrid, and an update of the columns that it is likely to read. */
function keptCase(choose, dialect, home) {
  let scope = rootScope(dialect, false, home);
  const types = new Set(Array.from({ length: 3 }, () => choose.pick(Object.keys(parameters))));
  const assigned = [...types].map((type) => {
    const key = parameters[type].column;
    scope = withName(scope, type, `this.${key}`);
    const from = { u: 's', t: 's', j: 'i', x: 'i' }[key];
    return from && choose.chance(0.3) ? { key, column: from } : { key, value: sample(choose, type) };
  });
  const type = choose.pick(results.filter((result) => result !== 'big'));
  const kept = keptColumns[type.replace('_', '').replace('int', 'num')];
  return { members: [getter(choose, scope, 'subject', type, choose.below(2))], assigned, kept };
}

/** A body that takes a search form: a function of a plain row, for `inline`, or a method. */
function inputCase(choose, dialect) {
  const root = rootScope(dialect, false, 'model');
  const names = root.names.filter(({ template }) => !/twice|label/.test(template));
  const scope = { ...root, names, rules: [...root.rules, ...inputRules] };
  const type = choose.pick([...results, 'bool', 'bool', 'bool']);
  const head = `subject(p0: Search): ${resultAnnotation(type)}`;
  return {
    type,
    home: choose.chance(0.7) ? 'plain' : 'model',
    probe: probeFor(choose),
    members: [{ name: 'subject', head, body: body(choose, scope, type, choose.below(2)) }],
    args: [{ as: 'value', value: fc.sample(fc.noBias(search), { seed: choose.below(2 ** 30), numRuns: 1 })[0] }],
  };
}

function borderScope(dialect) {
  const root = rootScope(dialect, false, 'model');
  return { ...root, names: [...root.names, ...borderNames(dialect)] };
}

const returning = (type, result) => ({
  name: 'subject',
  head: `get subject(): ${resultAnnotation(type)}`,
  body: node(`returns:${type}`, ['return ', result, ';'], ['carries']),
});

/** A getter over custom types, scaled decimals, floats and a view, or one that tests a to-one relation. */
function borderCase(choose, dialect) {
  const scope = borderScope(dialect);
  const isToOne = choose.chance(0.4);
  const type = isToOne ? 'bool' : choose.pick(results);
  const subject = isToOne
    ? returning(type, toOneTest(choose, scope, 1 + choose.below(3)))
    : getter(choose, scope, 'subject', type, choose.below(2));
  return { type, probe: probeFor(choose), members: [subject], hasBorders: true };
}

/** A stored hybrid in a column that may not hold its answer. It reads only its own row. */
function narrowCase(choose, dialect) {
  const scope = borderScope(dialect);
  const names = scope.names.filter(({ template }) => !template.includes('.total.'));
  const [narrow, [type]] = choose.pick(Object.entries(narrowColumns[dialect]));
  const rule = { type, template: choose.pick(fittings[type]), traits: [type === 'str' ? 'offsets' : 'carries'] };
  const subject = returning(type, fill(choose, { ...scope, names }, rule, choose.below(2)));
  return { type, probe: probeFor(choose), members: [subject], hasBorders: true, narrow };
}

/** `home` is where the members stand: on the model, in a mixin, or in a composite's value class. */
const kind = (grow, home, related) => (dialect) =>
  arbitrary((choose) => ({ home, ...grow(choose, dialect, home, related) }));

/** The kinds of case, each a function from a dialect to an arbitrary. */
export const cases = {
  getters: kind(readingCase, 'model'),
  relations: kind(readingCase, 'model', true),
  setters: kind(writingCase, 'model'),
  definitions: kind(definedCase, 'model'),
  stored: kind(keptCase, 'model'),
  pairs: kind(pairCase, 'model'),
  'mixin-relations': kind(readingCase, 'mixin', true),
  mixins: kind(readingCase, 'mixin'),
  composites: kind(readingCase, 'composite'),
  everyday: kind(everydayCase, 'model'),
  'everyday-relations': kind(everydayCase, 'model', true),
  'mixin-setters': kind(writingCase, 'mixin'),
  inputs: kind(inputCase),
  borders: kind(borderCase, 'model'),
  narrow: kind(narrowCase, 'model'),
};
