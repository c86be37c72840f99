// The fixtures of fixtures/language/, compiled once for every test that needs them.
import { compileForDialects } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { once } from '../support/session.mjs';

export const sources = readFiles('fixtures/language');

const programs = once(() => compileForDialects(sources, { plugin: { ignore: ['ascii-case-mapping'] } }));

export const loadFixture = ({ dialect }, path) => programs()[dialect].load(path);

/** Loads a fixture, and fills the table that its classes are over. */
export async function prepare(database, path) {
  const fixture = { ...(await loadFixture(database, 'schema.ts')), ...(await loadFixture(database, path)) };
  await database.create(fixture.samples);
  await database.db.insert(fixture.samples).values(fixture.rows);
  return fixture;
}
