import { renderer } from '../support/drizzle-version.mjs';

/** The text of the definitions that fixtures/formats/3/source.ts makes from functions. */
export async function definitionsIn({ tasks }, dialect) {
  const render = await renderer(dialect);
  const { getTableConfig } = await import(`drizzle-orm/${dialect}-core`);
  return { thrice: render(tasks.thrice.generated.as()).sql, sane: render(getTableConfig(tasks).checks[0].value).sql };
}
