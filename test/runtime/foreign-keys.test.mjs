import assert from 'node:assert/strict';
import { expressions } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';

// Types do not show foreign keys, so the compiler may not see these mistakes.
const test = inline(
  'foreign keys',
  `
import { integer, table } from '#kit';
import { hybrid, Model, relation } from 'drizzle-hybrid';

export const ports = table('ports', { id: integer().primaryKey() });
export const crews = table('crews', { id: integer().primaryKey(), tripId: integer() });
export const trips = table('trips', {
  id: integer().primaryKey(),
  fromId: integer().references(() => ports.id),
  toId: integer().references(() => ports.id),
});

export class Port extends Model(ports) {}
export class Crew extends Model(crews) {}

export class Trip extends Model(trips) {
  @relation(() => Port) accessor port!: Port | null;
  @relation(() => Crew) accessor crew!: Crew[];

  @hybrid get portId() { return this.port?.id ?? 0; }
  @hybrid get crewSize() { return this.crew.length; }
}`,
  { allowErrors: true },
);

test.instances('two possible keys are an error that lists them', ({ Trip }) => {
  assert.throws(() => expressions(Trip).portId, /Trip\.port[^]*fromId: 'id'[^]*toId: 'id'/);
});

test.instances('no key is an error that lists the columns', ({ Trip }) => {
  assert.throws(() => expressions(Trip).crewSize, /Trip\.crew[^]*tripId[^]*on:/);
});

test.run();
