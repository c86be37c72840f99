// How fixes fit into the file that they change. What each one does is in fixtures/diagnostics/.
import assert from 'node:assert/strict';
import { onEachVersion } from './app.mjs';

const TABLE = "import { trips } from './tables.js';\n";
const HYBRID = "import { Model, hybrid } from 'drizzle-hybrid';\n";
const LOCAL =
  'export class Order extends Model(trips) {\n  @hybrid\n  get hour() {\n    return this.bookedAt.toLocaleDateString();\n  }\n}\n';

const SAME =
  'export class Order extends Model(trips) {\n  @hybrid\n  isAt(time: Date) {\n    return this.bookedAt === time;\n  }\n}\n';

/** The text after a fix of the first diagnostic. It must leave none. */
async function fixed(server, source, name) {
  await server.open({ 'scratch.ts': source });
  const [diagnostic] = await server.diagnostics('scratch.ts');
  const fix = (await server.fixes(diagnostic)).find(({ fixName }) => fixName === `drizzle-hybrid/${name}`);
  await server.open(server.changed(fix.changes));
  assert.deepEqual(await server.diagnostics('scratch.ts'), [], server.text('scratch.ts'));
  return server.text('scratch.ts');
}

onEachVersion('edits', (test) => {
  for (const [what, imports, ...expected] of [
    ['joins an import', "import { eq } from 'drizzle-orm';\nvoid eq;\n", "import { eq, sql } from 'drizzle-orm';"],
    ['uses a renamed import', "import { sql as raw } from 'drizzle-orm';\nvoid raw;\n", '=> raw`TODO('],
    ['uses a namespace', "import * as orm from 'drizzle-orm';\nvoid orm;\n", '=> orm.sql`TODO('],
    [
      'leaves a type import alone',
      "import type { SQL } from 'drizzle-orm';\nexport type T = SQL;\n",
      "\nimport { sql } from 'drizzle-orm';",
    ],
    ['avoids a name that is taken', "export const sql = 'text';\n", '{ sql as drizzleSql }', '=> drizzleSql`TODO('],
    ['follows the quotes of the file', 'import "drizzle-orm" // why\n', '// why\nimport { sql } from "drizzle-orm"\n'],
  ]) {
    test(`the skeleton ${what}`, async ({ server }) => {
      const text = await fixed(server, TABLE + HYBRID + imports + LOCAL, 'expression-skeleton');
      for (const piece of expected) assert.ok(text.includes(piece), text);
    });
  }

  test('a namespaced decorator stays so, on a line with its member', async ({ server }) => {
    const source = `${TABLE}import * as dh from 'drizzle-hybrid';
export class Order extends dh.Model(trips) { get a() { return this.id; } @dh.hybrid get b() { return this.a; } }
export const a = dh.expressions(Order).a;`;
    assert.match(await fixed(server, source, 'add-hybrid'), /\{ @dh\.hybrid get a\(\)/);
  });

  test('CRLF is kept', async ({ server }) => {
    const text = await fixed(server, (TABLE + HYBRID + LOCAL).replaceAll('\n', '\r\n'), 'expression-skeleton');
    assert.doesNotMatch(text, /(?<!\r)\n/);
  });

  test('a hybrid with a comparator keeps it', async ({ server }) => {
    const comparator = '@hybrid.comparator((t, op, other) => sql`${t.id} ${op} ${other}`)';
    const source = `${TABLE}${HYBRID}import { sql } from 'drizzle-orm';\n${LOCAL.replace('@hybrid', comparator)}`;
    assert.ok((await fixed(server, source, 'expression-skeleton')).includes(`\`)\n  ${comparator}\n`));
  });

  test('@hybrid is not offered where it would close a cycle', async ({ server }) => {
    const members = 'get a(): number { return this.b; } @hybrid get b(): number { return this.a; }';
    await server.open({ 'scratch.ts': `${TABLE}${HYBRID}export class Order extends Model(trips) { ${members} }` });
    const [diagnostic] = await server.diagnostics('scratch.ts');
    assert.deepEqual(
      (await server.fixes(diagnostic)).map(({ fixName }) => fixName),
      ['drizzle-hybrid/expression-skeleton'],
    );
    assert.deepEqual(await server.diagnostics('scratch.ts'), [diagnostic]);
  });

  test('a fix applies to a whole file', async ({ server, app }) => {
    await server.open({ 'scratch.ts': TABLE + HYBRID + SAME + SAME.replace('Order', 'Other') });
    const [{ fixId }] = await server.fixes((await server.diagnostics('scratch.ts'))[0]);
    const scope = { type: 'file', args: { file: `${app.folder}/scratch.ts` } };
    await server.open(server.changed((await server.send('getCombinedCodeFix', { scope, fixId })).changes));
    assert.equal(server.text('scratch.ts').match(/getTime/g).length, 4);
    assert.deepEqual(await server.diagnostics('scratch.ts'), []);
  });

  test('the server lists our codes as fixable, without which VS Code would not ask', async ({ server }) => {
    const codes = await server.send('getSupportedCodeFixes');
    assert.deepEqual(
      ['990012', '990301', '2304'].filter((code) => !codes.includes(code)),
      [],
    );
  });

  test("TypeScript's own fixes are still offered", async ({ server }) => {
    await server.open({ 'scratch.ts': `${TABLE}export class Order extends Model(trips) {}` });
    const fixes = await server.fixes((await server.diagnostics('scratch.ts'))[0]);
    assert.ok(fixes.some(({ fixName }) => fixName === 'import'));
  });
});
