import { readFiles } from '../support/files.mjs';

const NAMES = {
  pg: { uuid: 'uuid', json: 'jsonb', instant: 'timestamp(3) with time zone', separator: 'T', zone: 'Z' },
  mysql: { uuid: 'varchar(36)', json: 'json', instant: 'datetime(3)', separator: ' ', zone: '' },
  sqlite: { uuid: 'text', json: 'text', instant: 'text', separator: 'T', zone: 'Z' },
};

export const customFiles = (dialect) => ({
  ...readFiles('fixtures/custom'),
  'names.ts': `export const SQL = ${JSON.stringify(NAMES[dialect])};`,
});

export async function seed({ db, accounts, payments, Weight }) {
  await db.insert(accounts).values([
    {
      id: 'acc',
      code: 'a',
      token: '00000000-0000-4000-8000-000000000001',
      limit: 99.95,
      active: true,
      password: 'a b',
    },
    { id: 'other', code: 'A', token: null, limit: null, active: false, password: null },
  ]);
  const nothing = { accountId: null, tip: null, serial: null, refunded: null, options: null, paidAt: null };
  await db.insert(payments).values([
    {
      id: 1,
      accountId: 'acc',
      amount: 120.1,
      fee: 1.25,
      tip: 0.125,
      views: 10,
      remote: '9000000000001',
      serial: 2n ** 40n,
      refunded: false,
      options: { gift: true, tags: ['x'] },
      extra: { rank: 2 },
      paidAt: new Date('2024-03-04T05:06:07.089Z'),
      weight: new Weight(1500),
      memo: 'é&',
      loose: 1.5,
    },
    { ...nothing, id: 2, amount: 9, fee: 0.07, views: 9, remote: '7', extra: { rank: 0.5 } },
    {
      id: 3,
      accountId: 'other',
      amount: 200,
      fee: 3,
      views: 100,
      remote: '-7',
      refunded: true,
      options: { gift: false, tags: [] },
      extra: { rank: -1 },
      paidAt: new Date('2023-03-04T00:00:00Z'),
      weight: new Weight(2),
    },
  ]);
}
