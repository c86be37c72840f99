// For every scenario: the SQL of each hybrid is the one written beside the model, and it gives the getter's answer.
// After a deliberate change to the SQL, `UPDATE=1 node test/run.mjs expected-sql` rewrites the files.
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { not } from 'drizzle-orm';
import { expressions } from 'drizzle-hybrid';
import { verify } from 'drizzle-hybrid/testing';
import { findMember, namesOf } from '../../dist/esm/rows/registry.js';
import { tableOf } from '../../dist/esm/tables/table.js';
import { dialects } from '../support/compile.mjs';
import { renderer } from '../support/drizzle-version.mjs';
import { loadScenario, scenario, scenarioNames } from '../support/scenarios.mjs';
import { matchesFile } from '../support/snapshot.mjs';

/** Each hybrid of each exported model, once per list of sample arguments. */
function* hybridsOf(exported) {
  const samples = exported.data.args?.(exported) ?? {};
  for (const [className, Class] of Object.entries(exported)) {
    if (!tableOf(Class?.prototype)) continue;
    for (const name of namesOf(Class.prototype)) {
      const site = findMember(Class.prototype, name);
      if (site?.member.type !== 'hybrid') continue;
      const lists = site.descriptor.value
        ? (samples[name] ?? assert.fail(`data.mjs has no args for ${name}`))
        : [undefined];
      for (const args of lists) {
        const read = () => (args ? expressions(Class)[name](...args) : expressions(Class)[name]);
        yield { label: `${className}.${name}`, Class, name, args, read, first: args === lists[0] };
      }
    }
  }
}

for (const folder of scenarioNames) {
  const test = scenario(folder);

  for (const dialect of dialects) {
    test.instances(`the SQL is as in ${dialect}.sql`, async () => {
      const render = await renderer(dialect);
      const entries = [...hybridsOf(await loadScenario(folder, dialect))]
        .filter(({ first }) => first)
        .map(({ label, read }) => {
          const { sql, params } = render(read());
          return `-- ${label}${params.length > 0 ? ` ${JSON.stringify(params)}` : ''}\n${sql}\n`;
        });
      assert.ok(entries.length > 0, 'The scenario has no hybrids.');
      matchesFile(`fixtures/scenarios/${folder}/${dialect}.sql`, entries.join('\n'));
    });
  }

  test("the SQL gives the getter's answer: selected, as a filter and negated", async (context) => {
    const { db, data, valuesOf, idsWhere } = context;
    for (const { label, Class, name, args, read } of hybridsOf(context)) {
      if (data.sqlDiffers?.includes(name)) continue;
      assert.deepEqual(await verify(db, Class, { members: [name], args: args && { [name]: [args] } }), [], label);

      const { table } = tableOf(Class.prototype);
      if (!table.id || data.comparators?.includes(name) || !read().eq) continue;
      const [ids, values] = [await valuesOf(table, table.id), await valuesOf(table, read())];
      for (const value of new Set(values)) {
        const where = () => (value === true ? read() : read().eq(value));
        const matching = ids.filter((_, index) => isDeepStrictEqual(values[index], value));
        assert.deepEqual(await idsWhere(table, where()), matching, `${label} is ${value}`);
        assert.deepEqual(
          await idsWhere(table, not(where())),
          ids.filter((id) => !matching.includes(id)),
          `${label} is not ${value}`,
        );
      }
    }
  });

  test.run();
}
