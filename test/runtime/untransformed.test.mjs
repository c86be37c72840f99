// Without the transformer, classes load, and instances and hand-written SQL work.
import assert from 'node:assert/strict';
import { gt } from 'drizzle-orm';
import { expressions, hydrate, toInsert, toUpdate } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';

const source = `
import { integer, table } from '#kit';
import { composite, hybrid, Model, relation, synonym } from 'drizzle-hybrid';
import { sql } from 'drizzle-orm';

export const spans = table('spans', {
  id: integer().primaryKey(),
  parentId: integer(),
  place: integer(),
  start: integer().notNull(),
  end: integer().notNull(),
});

export class Range {
  constructor(public from: number, public to: number) {}
}

export class Span extends Model(spans) {
  @synonym('start') accessor begin!: number;
  @composite(Range, { from: 'start', to: 'end' }) accessor range!: Range;
  @relation(() => Span, { on: { id: 'parentId' }, position: 'place' }) accessor parts!: Span[];

  @hybrid get length() { return this.end - this.start; }
  set length(value) { this.end = this.start + value; }

  @hybrid contains(point: number) { return this.start <= point && point <= this.end; }

  @hybrid.expression((t) => sql\`\${t.end} - \${t.begin}\`.mapWith(Number))
  @hybrid.update((t, value) => ({ end: sql\`\${t.start} + \${value}\` }))
  @hybrid.comparator((t, op, other) => sql\`abs(\${t.end} - \${t.start}) \${op} \${other}\`)
  get width() { return this.end - this.start; }
  set width(value) { this.length = value; }

  @hybrid.expression((t, point) => sql\`\${t.start} > \${point}\`)
  isAfter(point: number) { return this.start > point; }

  @hybrid.expression((t) => sql\`\${t.start} + \${t.end}\`)
  get sum() { return this.start + this.end; }
}`;

for (const experimentalDecorators of [false, true]) {
  const test = inline(experimentalDecorators ? 'legacy decorators' : 'standard decorators', source, {
    transform: false,
    options: { experimentalDecorators },
  });

  test.instances('instances work', ({ Span }) => {
    const span = new Span({ id: 1, begin: 5, length: 5 });
    span.range.to++;
    assert.deepEqual([span.length, span.contains(6), span.width], [6, true, 6]);
    assert.deepEqual({ ...span }, { id: 1, parentId: null, place: null, start: 5, end: 11 });
    const loaded = hydrate(Span, { ...span, parts: [] });
    loaded.parts.push(new Span({ id: 2 }), new Span({ id: 3 }));
    assert.deepEqual(
      loaded.parts.map(({ place }) => place),
      [0, 1],
    );
    assert.throws(() => hydrate(Span, { id: 1 }).parts, /with/);
  });

  test('hand-written SQL, synonyms and composites work', async ({ db, spans, Span, Range, idsWhere, valuesOf }) => {
    const span = expressions(Span);
    await db.insert(spans).values(
      toInsert(Span, [
        { id: 1, start: 5, length: 5 },
        { id: 2, range: new Range(9, 2) },
      ]),
    );
    assert.deepEqual(await valuesOf(spans, span.width), [5, -7]);
    assert.deepEqual(await idsWhere(spans, span.width.gt(6)), [2]);
    assert.deepEqual(await idsWhere(spans, span.isAfter(5.5)), [2]);
    assert.deepEqual(await idsWhere(spans, gt(span.sum, 11.5)), [1]);
    assert.deepEqual(await idsWhere(spans, span.range.eq(new Range(5, 10))), [1]);
    await db.update(spans).set(toUpdate(Span, { begin: 1, width: 2 }));
    assert.deepEqual(await valuesOf(spans, spans.end), [3, 3]);
  });

  test.instances('derived SQL throws, with the fix', ({ Span }) => {
    const fix = /Span\.\w+[^]*tspc[^]*"transform": "drizzle-hybrid\/transformer", "transformProgram": true/;
    assert.throws(() => expressions(Span).length, fix);
    assert.throws(() => expressions(Span).contains(1), fix);
    assert.throws(() => toUpdate(Span, { length: 1 }), fix);
  });

  test.run();
}
