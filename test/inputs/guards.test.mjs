// An outer value is read only where JavaScript reads it, and a test that inputs decide leaves no trace in the SQL.
import assert from 'node:assert/strict';
import { sql } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { calling, each, seeded, TABLE } from './support.mjs';

const GUARDED = [
  'me !== null && d.owner === me.id',
  '!me || d.owner === me.id',
  '(me ? d.owner === me.id : d.open)',
  'd.owner === me?.id',
  'd.owner === (me?.id ?? 3)',
  'd.owner === (me ? me.id : 3)',
  'me?.teams.includes(d.team) ?? false',
  '!!me?.teams.includes(d.team)',
  "me?.role === 'admin' || (me !== null && me.teams.includes(d.team))",
  'me !== null && me.boss !== undefined && d.owner === me.boss.id',
  'canEdit(me, d)',
  'isMine(d)',
  '{ if (d.open) return true; if (!me) return false; return d.owner === me.id; }',
  '{ if (!me || d.open) return false; const twice = d.price * me.id + d.owner * 2; return twice > 5 && twice < 40; }',
  '(me ? d.owner : d.price) / 2',
  "(me ? me.role : d.team) + '!'",
  '(me ? me.id : null)',
  '(me ? 1 : 2)',
  'me?.boss?.id ?? d.size',
  '{ const unused = me ? me.id * d.price : 5; return d.open; }',
  '{ const unused = me?.boss?.id; return d.open; }',
  '{ let top = me?.boss?.id; top = d.owner; return top > 3; }',
  '{ let top = 0; if (d.open) top = me?.boss?.id ?? 0; return d.owner; }',
  '(me && d.owner < me.id ? d.open : d.open)',
];

const FORM = `
  (!f.ids || f.ids.includes(d.id)) &&
  (f.owner === undefined || d.owner === f.owner) &&
  (!f.team || d.team === f.team) &&
  (!f.teams?.length || f.teams.includes(d.team)) &&
  (f.from == null || d.at >= f.from) &&
  (!f.to || d.at < f.to) &&
  (f.min === undefined || d.price >= f.min) &&
  (f.max === undefined || d.price <= f.max) &&
  (f.open === undefined || d.open === f.open) &&
  (!f.sized || d.size !== null) &&
  (!f.text?.trim() || d.team.includes(f.text)) &&
  (f.state !== 'cheap' || d.price < 5)`;

const test = inline(
  'guards',
  `${TABLE('guarded')}
  interface User { id: number; role: string; teams: string[]; boss?: { id: number } }
  interface Form {
    ids?: number[]; owner?: number; team?: string; teams?: string[]; from?: Date | null; to?: Date; min?: number;
    max?: number; open?: boolean; sized?: boolean; text?: string; state?: 'any' | 'cheap';
  }

  export const store = { user: undefined as User | undefined, getStore(): User | undefined { return [this.user].pop(); } };

  function canEdit(viewer: User | null, row: Row) {
    if (!viewer) return false;
    return viewer.role === 'admin' || row.owner === viewer.id;
  }
  function isMine(row: Row) {
    const me = store.getStore();
    if (!me) return false;
    return row.owner === me.id;
  }
  const fits = (f: Form, d: Row) => ${FORM};

  export class Doc extends Model(docs) {
    @hybrid get isMine() {
      const me = store.getStore();
      if (!me) return false;
      return this.owner === me.id || me.teams.includes(this.team);
    }
    @hybrid get isMineAndOpen() { return this.isMine && this.open; }
    @hybrid matches(f: Form) { const d = this; return (${FORM}); }
    @hybrid has(owner?: number, team?: string | null) {
      return (owner === undefined || this.owner === owner) && (!team || this.team === team);
    }
    @hybrid within(a?: number[], b?: number[], c?: string[] | null, d?: number[], e?: number[], f?: number[]) {
      return (!a || a.includes(this.id)) && (!b || b.includes(this.owner)) && (!c || c.includes(this.team)) &&
        (!d || d.includes(this.id)) && (!e || e.includes(this.id)) && (!f || f.includes(this.id));
    }
    @hybrid editableBy(viewer: User | null) { return canEdit(viewer, this); }
    @hybrid sharesOwner(other: Doc) { return other.open || this.owner === other.owner; }
  }

  export const guarded = (me: User | null) => [${GUARDED.map(each).join(',\n')}];
  function isOpen(d: Row, f: { me: User | null }) { const unused = f.me?.boss?.id; return d.open; }
  export const unused = (f: { me: User | null }) => ${each('isOpen(d, f)')};
  export const among = (ids?: number[]) => ${each('!ids || ids.includes(d.id)')};
  export const form = (f: Form) => [${each(FORM)}, ${each('fits(f, d)')}];
  export const stepwise = (f: Form) => ${each(`{
    let ok = true;
    if (f.owner !== undefined) ok = ok && d.owner === f.owner;
    if (f.team) ok = ok && d.team === f.team;
    if (f.ids) ok = ok && f.ids.includes(d.id);
    if (f.min !== undefined) ok = ok && d.price >= f.min;
    if (f.sized) ok = ok && d.size !== null;
    return ok;
  }`)};
  export const counted = (on: boolean, config: { limit: number }) => inline(docs, (d) => on && d.owner > config.limit && d.id > config.limit);
  export const whole = (on: boolean, n: number) => ${each('!Number.isInteger(n) || (on && d.owner > n)')};
  export const sortKey = (byTeam: boolean) => inline(docs, (d) => (byTeam ? d.team : 'a'));
  `,
);

const USERS = [
  null,
  { id: 4, role: 'user', teams: ['t1', 'T2'] },
  { id: 2.5, role: 'admin', teams: [], boss: { id: 7 } },
];

const FIELDS = {
  ids: [3, 4, 9],
  owner: 9,
  team: 't9',
  teams: ['t9', 't3'],
  from: new Date(1e12 + 3000),
  to: new Date(1e12 + 12_000),
  min: 0.75,
  max: 3,
  open: true,
  sized: true,
  text: '9',
  state: 'cheap',
};

const TRACE = /1 = [01]|case|coalesce|[$?]\d*(::\w+)? is /;

test('a guard protects what follows it', async (context) => {
  const { agrees } = await seeded(context, 'guarded');
  const doc = expressions(context.Doc);
  for (const me of USERS) {
    context.store.user = me ?? undefined;
    for (const one of context.guarded(me)) await agrees(one);
    await agrees({ filters: [doc.isMine], run: (one) => one.isMine });
    await agrees({ filters: [doc.isMineAndOpen], run: (one) => one.isMineAndOpen });
    await agrees(calling(doc, 'editableBy', [me]));
    await agrees(context.unused({ me }));
  }
  for (const ids of [undefined, [], [1, 2]]) await agrees(context.among(ids));
  for (const n of [3, 2.5, NaN]) for (const on of [true, false]) await agrees(context.whole(on, n));
});

test('one function serves a form of optional filters', async (context) => {
  const { agrees, textOf } = await seeded(context, 'guarded');
  const doc = expressions(context.Doc);
  const singles = Object.entries(FIELDS).map(([key, value]) => ({ [key]: value }));
  for (const f of [{}, FIELDS, { team: '', teams: [], from: null, text: ' ', open: false, owner: 0 }, ...singles])
    for (const one of [...context.form(f), context.stepwise(f), calling(doc, 'matches', [f])]) await agrees(one);

  for (const { filters } of [...context.form({}), context.stepwise({}), calling(doc, 'matches', [{}])])
    assert.equal(textOf(filters[0]), '(1 = 1)');
  for (const { filters } of [...context.form({ owner: 9 }), context.stepwise({ owner: 9 })])
    assert.match(textOf(filters[0]), /^\(.guarded.\..owner. = [^=]*$/);
});

test('what is left searches an index', async (context) => {
  const { searches, isSearched, textOf, rows } = await seeded(context, 'guarded', 2000);
  const doc = expressions(context.Doc);
  assert.equal((await isSearched(sql`${context.docs.owner} * 2 = 10`))[0], false);
  const [, me] = USERS;
  context.store.user = me;
  const tests = [
    ...[{ owner: 9 }, { team: 't9', sized: true }, { ids: [3, 4] }].flatMap((f) => [
      ...context.form(f),
      context.stepwise(f),
      calling(doc, 'matches', [f]),
    ]),
    ...context.form({ from: FIELDS.from, to: FIELDS.to }),
    ...context.guarded(me).filter((_, i) => [0, 1, 2, 3, 5, 6, 7, 8, 10, 11].includes(i)),
    calling(doc, 'has', [9]),
    calling(doc, 'has', [undefined, 't9']),
    calling(doc, 'within', [undefined, [9], null]),
    calling(doc, 'editableBy', [me]),
    calling(doc, 'sharesOwner', [rows[1]]),
  ];
  for (const one of tests) {
    await searches(one);
    assert.doesNotMatch(textOf(one.filters[0]), TRACE, String(one.run));
  }
});

test('a placeholder or SQL is tested by the database', async (context) => {
  const { agrees } = await seeded(context, 'guarded');
  const doc = expressions(context.Doc);
  const [owner, team] = ['owner', 'team'].map(sql.placeholder);
  for (const values of [
    { owner: 9, team: null },
    { owner: 9, team: '' },
    { owner: 9, team: 't3' },
  ])
    await agrees(calling(doc, 'has', [values.owner, values.team], [owner, team]), values);
  await agrees({ filters: [doc.has(context.docs.id)], run: (one) => one.has(one.id) });
});

test('a branch that is chosen can be sorted by', async (context) => {
  const { rows } = await seeded(context, 'guarded');
  const { docs, idsBy, guarded, sortKey } = context;
  const ids = rows.map(({ id }) => id);
  assert.deepEqual(await idsBy(docs, guarded(null)[GUARDED.indexOf('(me ? 1 : 2)')].filters[0], docs.id), ids);
  assert.deepEqual(await idsBy(docs, sortKey(false), docs.id), ids);
  const byTeam = rows.toSorted((a, b) => (a.team < b.team ? -1 : 1)).map(({ id }) => id);
  assert.deepEqual(await idsBy(docs, sortKey(true), docs.id), byTeam);
});

test.instances('a value behind a guard that fails is not read at all', ({ counted }) => {
  let reads = 0;
  const config = {
    get limit() {
      return ++reads;
    },
  };
  counted(false, config);
  assert.equal(reads, 0);
  counted(true, config);
  assert.ok(reads > 0);
});

test.run();
