// A fraction against an integer column that has an index. MySQL rounds the fraction to search it.
import { sql } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';
import { calling, each, seeded, TABLE } from './support.mjs';

const BODIES = [
  'd.owner === n',
  'n === d.owner',
  'd.owner !== n',
  'd.owner === n / 2',
  'd.owner === n || d.owner === n + 1',
  'd.owner >= n && d.owner <= n',
  '[n].includes(d.owner)',
  '[n, n].includes(d.owner)',
  'list.includes(d.owner)',
];

const test = inline(
  'a fraction and an integer column',
  `${TABLE('rounded')}
  import { relation } from 'drizzle-hybrid';

  export class Doc extends Model(docs) {
    @relation(() => Doc, { on: { open: 'open' } }) accessor peers!: Doc[];
    @hybrid get same() { return this.owner; }
    @hybrid isOf(n: number) { return this.owner === n; }
    @hybrid get ownsPrice() { return this.peers.some((peer) => peer.owner === this.price); }
  }
  export const cases = (n: number, list: number[]) => [${BODIES.map(each).join(',\n')}];`,
);

test('it equals no row, and a whole number still finds its rows by the index', async (context) => {
  const { rows, agrees, searches } = await seeded(context, 'rounded', 600);
  const doc = expressions(context.Doc);
  for (const n of [1.5, 2.001, 3, 4]) {
    for (const one of context.cases(n, [n])) await agrees(one);
    await agrees({
      filters: [doc.same.eq(n), doc.same.in([n]), doc.same.between(n, n)],
      run: (row) => row.owner === n,
    });
    await agrees({ filters: [doc.same.ne(n)], run: (row) => row.owner !== n });
    await agrees(calling(doc, 'isOf', [n], [sql.placeholder('n')]), { n });
    await agrees({ filters: [doc.same.eq(sql.placeholder('n'))], run: (row) => row.owner === n }, { n });
  }
  await searches(calling(doc, 'isOf', [3], [sql.placeholder('n')]), { n: 3 });
  const ownsPrice = (row) => rows.some((peer) => peer.open === row.open && peer.owner === row.price);
  await agrees({ filters: [doc.ownsPrice], run: ownsPrice });
});

test.run();
