import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { application } from '../support/packed.mjs';
import { once } from '../support/session.mjs';
import { printed, schema, tsconfig } from './project.mjs';

const model = (imports, { base = 'Model', decorator = 'hybrid', more = '' } = {}) => `${imports}
import { intervals } from './schema.js';
${more}
export default class extends ${base}(intervals) {
  @${decorator} get length() { return this.end - this.start; }
}
`;

const forms = {
  renamed: model(`import { hybrid as computed, Model as Base } from 'drizzle-hybrid';`, {
    base: 'Base',
    decorator: 'computed',
  }),
  namespaced: model(`import * as dh from 'drizzle-hybrid';`, { base: 'dh.Model', decorator: 'dh.hybrid' }),
  're-exported': model(`import { derived, Model } from './barrel.js';`, { decorator: 'derived' }),
  're-exported-namespace': model(`import { all } from './barrel.js';`, { base: 'all.Model', decorator: 'all.hybrid' }),
  'names-taken': model(`import { hybrid, Model } from 'drizzle-hybrid';`, {
    more: 'export const sql = 1, t = 2, define = 3, runtime = 4, _a = 5, drizzle_hybrid_1 = 6;',
  }),
};

/** Someone else's decorator with our name. It must run, and its body must not be translated. */
const foreign = `import { Model } from 'drizzle-hybrid';
import { intervals } from './schema.js';

const hybrid = (_: () => number, _context: ClassGetterDecoratorContext) => () => 42;
export class Foreign extends Model(intervals) {
  @hybrid get lucky() { return Math.random(); }
}
`;

const names = Object.keys(forms);
const main = `import { expressions } from 'drizzle-hybrid';
import { drizzle } from 'drizzle-orm/libsql';
import { Foreign } from './foreign.js';
import { intervals } from './schema.js';
${names.map((name, index) => `import Model${index} from './${name}.js';`).join('\n')}

async function main() {
  const db = drizzle(':memory:');
  await db.$client.executeMultiple('create table intervals (start, "end"); insert into intervals values (5, 12)');
  const [row] = await db
    .select({ ${names.map((name, index) => `'${name}': expressions(Model${index}).length`).join(', ')} })
    .from(intervals);
  console.log(JSON.stringify({ ...row, foreign: new Foreign({}).lucky }));
}
void main();
`;

for (const type of ['module', 'commonjs']) {
  const test = suite(type);
  const result = once(() => {
    const app = application({
      'package.json': { type },
      'tsconfig.json': tsconfig(),
      'src/schema.ts': schema,
      'src/barrel.ts': `export * from 'drizzle-hybrid';
export * as all from 'drizzle-hybrid';
export { hybrid as derived } from 'drizzle-hybrid';`,
      'src/foreign.ts': foreign,
      'src/main.ts': main,
      ...Object.fromEntries(names.map((name) => [`src/${name}.ts`, forms[name]])),
    });
    app.run('tspc');
    return printed(app);
  });
  for (const name of names) test(`recognises the import: ${name}`, () => assert.equal(result()[name], 7));
  test("leaves another library's @hybrid alone", () => assert.equal(result().foreign, 42));
  test.run();
}
