// Arrays, sets, maps and records inside an argument, a list as one placeholder, and very long lists.
import assert from 'node:assert/strict';
import { sql } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { calling, each, seeded, TABLE } from './support.mjs';

const RULES = {
  inArray: 'user.teams.includes(d.team)',
  inSet: 'user.ids.has(d.owner)',
  deep: 'user.org.unit.owners.includes(d.owner)',
  optional: 'user.extra?.owners.includes(d.owner) ?? false',
  optionalList: '!user.only || user.only.includes(d.owner)',
  orDefault: '(user.only ?? []).includes(d.owner)',
  either: "user.roles.includes('admin') || user.teams.includes(d.team)",
  granted: "user.grants.some((g) => g.team === d.team && g.role === 'owner')",
  nestedGrant: 'user.grants.some((g) => g.owners.includes(d.owner))',
  twoDeep: 'user.grants.some((g) => g.owners.some((id) => id === d.owner && g.role !== user.role))',
  byRole: 'user.byRole[user.role]?.includes(d.team) ?? false',
  scalarItems: 'user.teams.some((team) => team === d.team)',
  notBanned: 'user.grants.every((g) => g.team !== d.team)',
  empty: 'user.teams.length === 0 || user.ids.size > d.owner',
  mapGet: 'd.price <= (user.quota.get(d.team) ?? 0)',
  mapHas: 'user.quota.has(d.team)',
  record: 'user.levels[d.team] ?? -1',
  recordKey: 'd.team in user.levels',
  fixedKeys: "user.caps[d.open ? 'open' : 'closed'] > d.owner",
  firstItem: 'user.teams[0] === d.team',
};
const INDEXED = [
  'inArray',
  'inSet',
  'deep',
  'optional',
  'optionalList',
  'either',
  'granted',
  'nestedGrant',
  'twoDeep',
  'byRole',
  'scalarItems',
];

const test = inline(
  'collections',
  `${TABLE('collected')}
  interface Grant { team: string; role: string; owners: number[] }
  export interface User {
    role: string; roles: readonly string[]; teams: string[]; ids: ReadonlySet<number>; only?: number[];
    org: { unit: { owners: number[] } }; extra?: { owners: number[] } | null; grants: Grant[];
    quota: Map<string, number>; levels: Record<string, number>; byRole: Record<string, string[] | undefined>;
    caps: { open: number; closed: number };
  }

  export class Doc extends Model(docs) {
    ${Object.entries(RULES)
      .map(([name, body]) => `@hybrid ${name}(user: User) { return ${body.replace(/\bd\./g, 'this.')}; }`)
      .join('\n')}
    @hybrid viaOther(user: User) { return this.inArray(user) && this.open; }
    @hybrid grantedBy(grants: Grant[]) { return grants.some((g) => g.team === this.team && g.role === 'owner'); }
    @hybrid rate(rates: Map<string, number>, levels: Record<string, number>) { return rates.get(this.team) ?? levels[this.team] ?? 0; }
    @hybrid ownedBy(owners: number[]) { return owners.includes(this.owner); }
    @hybrid ofTeams(teams: ReadonlySet<string>) { return teams.has(this.team); }
    @hybrid priced(prices?: number[]) { return !prices || prices.includes(this.price); }
    @hybrid member(user: { id: number; teams: string[] }) { return user.id === this.owner || user.teams.includes(this.team); }
  }

  export const rules = (user: User) => ({ ${Object.entries(RULES)
    .map(([name, body]) => `${name}: ${each(body)}`)
    .join(',\n')} });
  export const viaMethod = (user: User) => inline(Doc, (d) => d.granted(user));
  export const listed = (ids: number[], teams: string[]) => [${each('ids.includes(d.owner)')}, ${each('teams.includes(d.team)')}];

  export const own = () => ({ owner: inline(docs, (d) => d.owner), team: inline(docs, (d) => d.team) });

  const doc = () => expressions(Doc);
  export const prepared = () => [
    doc().ownedBy(sql.placeholder('owners')),
    doc().member({ id: 1, teams: sql.placeholder('teams') }),
    // @ts-expect-error A list of objects is tested item by item.
    () => doc().grantedBy(sql.placeholder('grants')),
  ];
  `.replace('import { Model,', "import { sql } from 'drizzle-orm';\nimport { expressions, Model,"),
);

const grants = [
  { team: 't1', role: 'owner', owners: [4, 5] },
  { team: 'T2', role: 'guest', owners: [] },
  { team: 't2', role: 'owner', owners: [7] },
];
const FULL = {
  role: 'guest',
  roles: ['user'],
  teams: ['t1', 't2', 'T4'],
  ids: new Set([3, 8]),
  only: [5],
  org: { unit: { owners: [1, 2] } },
  extra: { owners: [9] },
  grants,
  quota: new Map([
    ['t1', 2.5],
    ['T2', 0],
  ]),
  levels: { t1: 1, T4: 4 },
  byRole: { guest: ['t3'] },
  caps: { open: 5, closed: 9 },
};
const EMPTY = {
  ...FULL,
  roles: ['admin'],
  teams: [],
  ids: new Set(),
  only: undefined,
  extra: null,
  grants: [],
  quota: new Map(),
  levels: {},
  byRole: {},
};

test('a collection works at any depth of an argument, as it does from outside', async (context) => {
  const { agrees } = await seeded(context, 'collected', 20);
  const doc = expressions(context.Doc);
  for (const user of [FULL, EMPTY]) {
    for (const [name, outer] of Object.entries(context.rules(user))) {
      await agrees(outer);
      await agrees(calling(doc, name, [user]));
    }
    await agrees(calling(doc, 'viaOther', [user]));
    await agrees(calling(doc, 'grantedBy', [user.grants]));
    await agrees(calling(doc, 'rate', [user.quota, user.levels]));
    await agrees({ filters: [context.viaMethod(user)], run: (one) => one.granted(user) });
  }
});

test('it searches an index, and what depends only on an item is not in the SQL', async (context) => {
  const { searches } = await seeded(context, 'collected', 2000);
  const doc = expressions(context.Doc);
  const rules = context.rules(FULL);
  for (const name of INDEXED) for (const one of [rules[name], calling(doc, name, [FULL])]) await searches(one);
  await searches(calling(doc, 'grantedBy', [grants]));
  assert.deepEqual(new Set(context.database.render(doc.grantedBy(grants)).params), new Set(['t1', 't2']));

  const list = sql.placeholder('list');
  await searches(calling(doc, 'ownedBy', [[3, 4]], [list]), { list: [3, 4] });
  await searches(calling(doc, 'ofTeams', [new Set(['t1'])], [list]), { list: ['t1'] });
});

test('a list may be one placeholder', async (context) => {
  const { agrees, ids } = await seeded(context, 'collected', 20);
  const doc = expressions(context.Doc);
  const list = sql.placeholder('list');
  for (const owners of [[], [1, 2.5, NaN, 7, 2 ** 40]])
    await agrees(calling(doc, 'ownedBy', [owners], [list]), { list: owners });
  for (const prices of [[], [0.25, 1, 0.1 + 0.2]])
    await agrees(calling(doc, 'priced', [prices], [list]), { list: prices });
  for (const teams of [[], ['T1', 't1', 't2', 't3 ', 'T4', 'a"\\,{}', "é'😀", 'NULL']]) {
    await agrees(calling(doc, 'ofTeams', [new Set(teams)], [list]), { list: new Set(teams) });
    await agrees(calling(doc, 'member', [{ id: 9, teams }], [{ id: 9, teams: list }]), { list: teams });
  }
  await assert.rejects(ids(doc.ownedBy(list), { list: 5 }), /'owners' must be an array/);
  await assert.rejects(ids(doc.ownedBy(list), { list: ['5'] }), /An item of 'owners' must be a number/);
});

test.instances('a placeholder cannot stand for what JavaScript must read', ({ Doc }) => {
  const [doc, list] = [expressions(Doc), sql.placeholder('list')];
  assert.throws(() => doc.empty({ ...FULL, teams: list }), /'user\.teams' is read when the query is built/);
  assert.throws(() => doc.grantedBy(list), /'grants' is tested item by item/);
});

test('a list may be as long as one that inArray takes', async (context) => {
  const { ids } = await seeded(context, 'collected', 6);
  const numbers = Array.from({ length: 40_000 }, (_, i) => i * 2);
  const teams = numbers.slice(0, 10_000).map((n) => `t${n + 1}`);
  const [byId, byTeam] = context.listed(numbers, teams);
  assert.deepEqual(await ids(byId.filters[0]), [0, 2, 4]);
  assert.deepEqual(await ids(byTeam.filters[0]), [1, 3, 5]);
  assert.deepEqual(await ids(context.own().owner.in(numbers)), [0, 2, 4]);
  assert.deepEqual(await ids(context.own().team.in(teams)), [1, 3, 5]);
});

test.run();
