import { test } from 'uvu';
import { databases } from '../support/databases.mjs';
import { assertClassAgrees, modelsOf } from './agreement.mjs';
import { prepare, sources } from './fixtures.mjs';

// Those in a subfolder have tests of their own.
const paths = Object.keys(sources).filter((path) => !path.includes('/') && sources[path].includes('@hybrid'));
const isFor = (path, dialect) => !/\.(pg|mysql|sqlite)\./.test(path) || path.includes(`.${dialect}.`);

for (const database of await databases()) {
  for (const path of paths.filter((path) => isFor(path, database.dialect))) {
    test(`${path} agrees with its getters on ${database.name}`, async () => {
      const fixture = await prepare(database, path);
      for (const Class of modelsOf(fixture)) await assertClassAgrees(database, fixture, Class);
    });
  }
}

test.run();
