// The text of definition() for each getter of the language fixtures that has one.
import { definition } from 'drizzle-hybrid';
import { modelsOf } from '../language/agreement.mjs';
import { loadFixture, sources } from '../language/fixtures.mjs';
import { renderer } from '../support/drizzle-version.mjs';

const isFor = (path, dialect) => !/\.(pg|mysql|sqlite)\./.test(path) || path.includes(`.${dialect}.`);

/** `{ 'file Class.member': sql }` */
export async function definitionsFor(dialect) {
  const render = await renderer(dialect);
  const found = {};
  for (const path of Object.keys(sources).filter((path) => sources[path].includes('@hybrid') && isFor(path, dialect))) {
    for (const Class of modelsOf(await loadFixture({ dialect }, path))) {
      for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(Class.prototype))) {
        try {
          if (get) found[`${path} ${Class.name}.${name}`] = render(definition(Class, name)).sql;
        } catch {
          // It reads the clock or other rows.
        }
      }
    }
  }
  return found;
}
