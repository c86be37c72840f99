// The application of fixtures/plain/, with its relations as the installed line of Drizzle declares them, and its rows.
import { isDrizzle1 } from '../support/drizzle-version.mjs';
import { readFiles } from '../support/files.mjs';

const OLD = `
import { relations } from 'drizzle-orm';
import * as tables from './schema.js';
import { customers, invoices, lines, remarks } from './schema.js';

export const ofCustomers = relations(customers, ({ one, many }) => ({
  invoices: many(invoices, { relationName: 'billed' }),
  paying: many(invoices, { relationName: 'paid' }),
  referrer: one(customers, { fields: [customers.referrerId], references: [customers.id], relationName: 'referral' }),
}));
export const moreOfCustomers = relations(customers, ({ many }) => ({ referred: many(customers, { relationName: 'referral' }) }));
export const ofInvoices = relations(invoices, ({ one, many }) => ({
  customer: one(customers, { fields: [invoices.customerId], references: [customers.id], relationName: 'billed' }),
  payer: one(customers, { fields: [invoices.payerId], references: [customers.id], relationName: 'paid' }),
  lines: many(lines),
}));
export const ofLines = relations(lines, ({ one, many }) => ({
  invoice: one(invoices, { fields: [lines.invoiceId], references: [invoices.id] }),
  remarks: many(remarks),
}));
export const ofRemarks = relations(remarks, ({ one, many }) => ({
  about: one(lines, { fields: [remarks.invoiceId, remarks.line], references: [lines.invoiceId, lines.number] }),
  unjoined: many(customers),
}));

export const declared = { ...tables, ofCustomers, moreOfCustomers, ofInvoices, ofLines, ofRemarks };
`;

const NEW = `
import { defineRelations } from 'drizzle-orm';
import { inline, models } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import * as tables from './schema.js';

export const declared = defineRelations(tables, (r) => ({
  customers: {
    invoices: r.many.invoices({ alias: 'billed' }),
    paying: r.many.invoices({ alias: 'paid' }),
    referrer: r.one.customers({ from: r.customers.referrerId, to: r.customers.id, alias: 'referral' }),
    referred: r.many.customers({ alias: 'referral' }),
    open: r.many.invoices({
      from: r.customers.id,
      to: r.invoices.customerId,
      where: { paidAt: { isNull: true }, OR: [{ cents: { gt: 60 } }, { note: 'x' }] },
      alias: 'open',
    }),
    payers: r.many.customers({
      from: r.customers.id.through(r.invoices.customerId),
      to: r.customers.id.through(r.invoices.payerId),
      where: { name: { ne: 'Cy' } },
      alias: 'payers',
    }),
  },
  invoices: {
    customer: r.one.customers({ from: r.invoices.customerId, to: r.customers.id, optional: false, alias: 'billed' }),
    payer: r.one.customers({ from: r.invoices.payerId, to: r.customers.id, alias: 'paid' }),
    debtor: r.one.customers({ alias: 'open' }),
    lines: r.many.lines({ from: r.invoices.id, to: r.lines.invoiceId }),
  },
  lines: {
    remarks: r.many.remarks({ from: [r.lines.invoiceId, r.lines.number], to: [r.remarks.invoiceId, r.remarks.line] }),
  },
}));

const model = models(declared);
const open = (c: InstanceType<typeof model.customers>) => c.open.length;
const payers = (c: InstanceType<typeof model.customers>) => c.payers.reduce((sum, payer) => sum + payer.id, 0);
const debtor = (i: InstanceType<typeof model.invoices>) => i.debtor?.name ?? null;
export const filtered = () => ({
  open: inline(model.customers, open),
  payers: inline(model.customers, payers),
  debtor: inline(model.invoices, debtor),
});
export const verifiedFilters = async (db: Parameters<typeof verify>[0]) => [
  ...(await verify(db, model.customers, { functions: { open, payers } })),
  ...(await verify(db, model.invoices, { functions: { debtor } })),
];
`;

export const PLAIN = { ...readFiles('fixtures/plain'), 'relations.ts': isDrizzle1 ? NEW : OLD };

const [PAST, RECENT, FUTURE] = [Date.UTC(2020, 0, 1), Date.now() - 3_600_000, Date.UTC(2100, 0, 1)].map(
  (time) => new Date(time),
);

const ROWS = {
  customers: [
    { id: 1, name: 'Ann' },
    { id: 2, name: 'Bob', referrerId: 1 },
    { id: 3, name: 'Cy', referrerId: 1 },
  ],
  invoices: [
    { id: 1, customerId: 1, payerId: 2, cents: 1500, note: 'rush', dueAt: PAST },
    { id: 2, customerId: 1, payerId: 3, cents: 50, dueAt: RECENT },
    { id: 3, customerId: 2, payerId: 2, cents: 200, note: '', dueAt: PAST, paidAt: PAST },
    { id: 4, customerId: 2, cents: 1000, dueAt: FUTURE },
  ],
  lines: [
    { invoiceId: 1, number: 1, item: 'bolt' },
    { invoiceId: 1, number: 2, item: 'nut' },
    { invoiceId: 3, number: 1, item: 'gear' },
  ],
  // The second has the invoice of one line and the number of another.
  remarks: [
    { id: 1, invoiceId: 1, line: 2 },
    { id: 2, invoiceId: 3, line: 2 },
  ],
};

export async function seed(context) {
  for (const [key, rows] of Object.entries(ROWS)) await context.db.insert(context[key]).values(rows);
}
