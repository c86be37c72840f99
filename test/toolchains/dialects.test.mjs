// A dialect for which no SQL is derived. SingleStore speaks MySQL's protocol, so its queries run on that server.
import { drizzle } from 'drizzle-orm/singlestore';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { once } from '../support/session.mjs';

const model = (decorator) => `
  import { Model, expressions, hybrid } from 'drizzle-hybrid';
  import { sql } from 'drizzle-orm';
  import { int, singlestoreTable } from 'drizzle-orm/singlestore-core';
  export const spans = singlestoreTable('single_spans', { low: int().notNull(), high: int().notNull() });
  export class Span extends Model(spans) {
    ${decorator} get width() { return this.high - this.low; }
  }
  export const span = expressions(Span);`;

const compiled = once(() =>
  compile(
    { 'derived.ts': model('@hybrid'), 'written.ts': model('@hybrid.expression((t) => sql`${t.high} - ${t.low}`)') },
    { allowErrors: true },
  ),
);

test('deriving SQL for another dialect is an error that gives the way out', () => {
  const [{ file, code, message }, ...others] = compiled().diagnostics;
  assert.equal([file, code, others], ['derived.ts', 990024, []]);
  assert.match(message, /'width' is on a singlestore table.*@hybrid\.expression/);
});

test('hand-written SQL works on it', async () => {
  const { spans, span } = await compiled().load('written.ts');
  const query = (db) => db.select({ width: span.width }).from(spans).where(span.width.gt(2));
  assert.match(query(drizzle.mock()).toSQL().sql, /where \(*`single_spans`.`high` - `single_spans`.`low`\) > \?/);
  for (const { client, exec } of (await databases()).filter(({ dialect }) => dialect === 'mysql')) {
    await exec('create table single_spans (low int, high int); insert into single_spans values (1, 2), (5, 10)');
    assert.equal(await query(drizzle({ client })), [{ width: 5 }]);
    await exec('drop table single_spans');
  }
});

test.run();
