import assert from 'node:assert/strict';
import * as orm from 'drizzle-orm';
import { expressions, hydrate, toInsert, toUpdate } from 'drizzle-hybrid';
import { alias, scenario } from '../support/scenarios.mjs';

const { asc, desc, eq, gt, not, sql } = orm;
const xy = (point) => point && [point.x, point.y];

let test = scenario('vertex');

test.instances('writes through in both directions', ({ Vertex, Point }) => {
  const v = new Vertex({ id: 1, start: new Point(1, 2), end: new Point(3, 4) });
  assert.deepEqual({ ...v }, { id: 1, x1: 1, y1: 2, x2: 3, y2: 4 });
  const { start } = v;
  assert.equal(v.start, start);
  assert.ok(start instanceof Point);
  start.x = 3;
  assert.equal(v.x1, 3);
  v.y1 = 4;
  assert.deepEqual([start.y, start.norm], [4, 5]);
  v.segment.to.x = 9;
  assert.deepEqual([v.x2, v.segment.width], [9, 6]);
});

test.instances('one point assigned to two places does not link them', ({ Vertex, Point }) => {
  const point = new Point(1, 2);
  const v = new Vertex({ start: point, end: point });
  const w = new Vertex({ start: v.start });
  v.start.x = 7;
  point.y = 8;
  assert.deepEqual(
    [xy(v.start), xy(v.end), xy(w.start), xy(point)],
    [
      [7, 2],
      [1, 2],
      [1, 2],
      [1, 8],
    ],
  );
});

test.instances('a nested composite swaps its parts in one assignment', ({ Vertex, Segment }) => {
  const v = new Vertex({ x1: 1, y1: 2, x2: 3, y2: 4 });
  v.segment = new Segment(v.end, v.start);
  assert.deepEqual([v.x1, v.y1, v.x2, v.y2], [3, 4, 1, 2]);
});

test.instances('a composite is plain data', ({ Vertex, Point }) => {
  const { start } = new Vertex({ x1: 1, y1: 2 });
  assert.equal(JSON.stringify(start), '{"x":1,"y":2}');
  assert.deepEqual({ ...start }, { x: 1, y: 2 });
  assert.deepEqual(start, new Point(1, 2));
});

test("queries by part, and by the value class's hybrids", async ({ vertices, vertex, idsWhere, valuesOf }) => {
  assert.deepEqual(await idsWhere(vertices, gt(vertex.start.x, 2)), [3, 4]);
  assert.deepEqual(await idsWhere(vertices, eq(vertex.start.norm, 5)), [3]);
  assert.deepEqual(await idsWhere(vertices, vertex.segment.to.norm.eq(10)), [5]);
  assert.deepEqual(await valuesOf(vertices, vertex.segment.width), [2, 0, -3, -9, 5]);
  assert.deepEqual(await idsWhere(vertices, vertex.outward), [1]);
});

test('compares as a whole, part by part in order', async ({ vertices, vertex, Point, Segment, idsWhere }) => {
  const [a, b] = [new Point(1, 3), new Point(3, 4)];
  for (const [where, ids] of [
    [vertex.start.eq(a), [2]],
    [vertex.start.ne(a), [1, 3, 4, 5]],
    [vertex.start.lt(a), [1]],
    [vertex.start.lte(a), [1, 2]],
    [vertex.start.gt(a), [3, 4, 5]],
    [vertex.start.gte(a), [2, 3, 4, 5]],
    [vertex.start.in([a, b]), [2, 3]],
    [vertex.start.between(a, b), [2, 3, 5]],
    [vertex.start.eq(vertex.end), [2]],
    [vertex.segment.eq(new Segment(new Point(1, 2), b)), [1]],
  ]) {
    assert.deepEqual(await idsWhere(vertices, where), ids);
    assert.deepEqual(
      await idsWhere(vertices, not(where)),
      [1, 2, 3, 4, 5].filter((id) => !ids.includes(id)),
    );
  }
});

test('a prepared statement takes a placeholder per part', async ({ db, vertices, vertex, Point }) => {
  assert.throws(() => vertex.start.eq(sql.placeholder('point')), /Vertex\.start[^]*parts/);
  const where = vertex.start.eq(new Point(sql.placeholder('x'), sql.placeholder('y')));
  const query = db.select({ id: vertices.id }).from(vertices).where(where).prepare();
  assert.deepEqual(await query.execute({ x: 3, y: 4 }), [{ id: 3 }]);
});

test('joins on a composite', async ({ db, dialect, vertices, vertex, Vertex }) => {
  const next = alias(dialect, vertices, 'next');
  const rows = await db
    .select({ from: vertices.id, to: next.id })
    .from(vertices)
    .innerJoin(next, vertex.end.eq(expressions(Vertex, next).start))
    .orderBy(vertices.id);
  assert.deepEqual(rows.map(Object.values), [
    [1, 3],
    [2, 2],
    [4, 1],
  ]);
});

test('is null on the null side of a left join', async ({ db, dialect, vertices, vertex, Vertex }) => {
  const next = alias(dialect, vertices, 'next');
  const { start, end } = expressions(Vertex, next);
  const rows = await db.select({ end }).from(vertices).leftJoin(next, vertex.end.eq(start)).orderBy(vertices.id);
  assert.deepEqual(
    rows.map((row) => xy(row.end)),
    [[0, 0], [1, 3], null, [3, 4], null],
  );
});

test('selects it through a subquery', async ({ db, vertices, vertex, Vertex, valuesOf }) => {
  const inner = db
    .select({ id: vertices.id, x1: vertices.x1, y1: vertices.y1, end: vertex.end.as('last') })
    .from(vertices)
    .as('sub');
  assert.deepEqual(xy((await valuesOf(inner, inner.end))[0]), [3, 4]);
  assert.deepEqual(xy((await valuesOf(inner, expressions(Vertex, inner).start))[0]), [1, 2]);
});

test('sorts by it, both ways', async ({ vertices, vertex, idsBy }) => {
  assert.deepEqual(await idsBy(vertices, vertex.start), [1, 2, 5, 3, 4]);
  assert.deepEqual(await idsBy(vertices, asc(vertex.start)), [1, 2, 5, 3, 4]);
  assert.deepEqual(await idsBy(vertices, desc(vertex.start)), [4, 3, 5, 2, 1]);
  assert.deepEqual(await idsBy(vertices, desc(vertex.segment)), [4, 3, 5, 2, 1]);
});

test('selects it as an instance of its class', async ({ db, vertices, vertex, Point, Segment }) => {
  const rows = await db
    .select({ start: vertex.start, segment: vertex.segment })
    .from(vertices)
    .where(eq(vertices.id, 1));
  assert.deepEqual(rows, [{ start: new Point(1, 2), segment: new Segment(new Point(1, 2), new Point(3, 4)) }]);
});

test('groups by it', async ({ db, vertices, vertex, Point }) => {
  await db.update(vertices).set({ x1: 1, y1: 2 }).where(gt(vertices.id, 2));
  const rows = await db
    .select({ start: vertex.start, n: orm.count() })
    .from(vertices)
    .groupBy(vertex.start)
    .orderBy(orm.count());
  assert.deepEqual(rows, [
    { start: new Point(1, 3), n: 1 },
    { start: new Point(1, 2), n: 4 },
  ]);
});

test("Drizzle's own operators throw, and name .eq()", ({ vertex, Point }) => {
  const point = new Point(1, 3);
  for (const build of [
    () => eq(vertex.start, point),
    () => orm.ne(vertex.start, point),
    () => gt(vertex.start, point),
    () => orm.inArray(vertex.start, [point]),
    () => eq(vertex.start, vertex.end),
  ]) {
    assert.throws(build, /\.eq\(\)/, String(build));
  }
});

test('writes it whole, from another composite, and by part in a setter', async ({
  db,
  vertices,
  vertex,
  Vertex,
  Point,
  rowsOf,
}) => {
  const update = (id, values) => db.update(vertices).set(toUpdate(Vertex, values)).where(eq(vertices.id, id));
  await update(1, { start: vertex.end, end: vertex.start });
  await update(2, { end: new Point(8, 9) });
  await update(3, { left: 10 });
  await db.insert(vertices).values(toInsert(Vertex, { id: 0, start: new Point(5, 6), end: new Point(7, 8) }));
  assert.deepEqual(
    (await rowsOf(vertices)).slice(0, 4).map(({ x1, y1, x2, y2 }) => [x1, y1, x2, y2]),
    [
      [5, 6, 7, 8],
      [3, 4, 1, 2],
      [1, 3, 8, 9],
      [10, 4, 7, 0],
    ],
  );
});

test('a change to a part is a change to its column', async ({ vertices, Vertex, instancesOf }) => {
  const [v] = await instancesOf(Vertex, vertices);
  v.start.x = 3;
  assert.deepEqual(toUpdate(v), { x1: 3 });
});

test.run();
test = scenario('null-composite');

const expected = {
  always: [
    [null, null],
    [1, null],
    [null, 2],
    [1, 2],
  ],
  unlessAll: [null, [1, null], [null, 2], [1, 2]],
  unlessAny: [null, null, null, [1, 2]],
  unlessY: [null, null, [null, 2], [1, 2]],
};

for (const [name, values] of Object.entries(expected)) {
  test(`${name} reads the same when new, loaded and selected`, async ({
    pins,
    pin,
    Pin,
    data,
    instancesOf,
    valuesOf,
  }) => {
    assert.deepEqual(xy(new Pin({})[name]), values[0]);
    assert.deepEqual(
      data.rows.pins.map((row) => xy(new Pin(row)[name])),
      values,
    );
    assert.deepEqual(
      (await instancesOf(Pin, pins)).map((one) => xy(one[name])),
      values,
    );
    assert.deepEqual((await valuesOf(pins, pin[name])).map(xy), values);
  });

  test(`${name} compares null-safely`, async ({ pins, pin, Point, idsWhere }) => {
    const idsOf = (keep) => [1, 2, 3, 4].filter((id) => keep(JSON.stringify(values[id - 1])));
    for (const parts of [null, ...expected.always]) {
      const [value, text] = [parts && new Point(...parts), JSON.stringify(parts)];
      assert.deepEqual(
        await idsWhere(pins, pin[name].eq(value)),
        idsOf((own) => own === text),
        `eq ${text}`,
      );
      assert.deepEqual(
        await idsWhere(pins, pin[name].ne(value)),
        idsOf((own) => own !== text),
        `ne ${text}`,
      );
      assert.deepEqual(
        await idsWhere(pins, not(pin[name].eq(value))),
        idsOf((own) => own !== text),
        `not eq ${text}`,
      );
    }
    const nulls = idsOf((own) => own === 'null');
    assert.deepEqual(await idsWhere(pins, orm.isNull(pin[name])), nulls);
    assert.deepEqual(
      await idsWhere(pins, orm.isNotNull(pin[name])),
      idsOf((own) => own !== 'null'),
    );
  });
}

test('assigning null clears every part', async ({ db, pins, Pin, rowsOf }) => {
  const one = hydrate(Pin, { id: 4, x: 1, y: 2 });
  one.unlessY = null;
  assert.deepEqual(toUpdate(one), { x: null, y: null });
  await db.update(pins).set(toUpdate(Pin, { unlessAll: null }));
  assert.deepEqual((await rowsOf(pins)).map(xy), Array(4).fill([null, null]));
});

test.run();
test = scenario('zoned-time');

test('one definition serves two members', async ({
  flights,
  flight,
  Flight,
  ZonedTime,
  instancesOf,
  valuesOf,
  idsWhere,
  idsBy,
}) => {
  const departs = [
    ZonedTime.of(Date.parse('2024-03-10T09:30:00.250Z'), 'Europe/Paris'),
    ZonedTime.of(Date.parse('1969-07-16T13:32:00Z'), 'America/New_York'),
  ];
  const arrives = [ZonedTime.of(Date.parse('2024-03-10T18:00:00Z'), 'America/New_York'), null];
  const loaded = await instancesOf(Flight, flights);
  assert.deepEqual(
    loaded.map((one) => one.departs),
    departs,
  );
  assert.deepEqual(
    loaded.map((one) => one.arrives),
    arrives,
  );
  assert.deepEqual(await valuesOf(flights, flight.departs), departs);
  assert.deepEqual(await valuesOf(flights, flight.arrives), arrives);
  assert.deepEqual(await idsWhere(flights, flight.departs.eq(departs[1])), [2]);
  assert.deepEqual(await idsWhere(flights, flight.departs.eq(ZonedTime.of(departs[0].epochMs, 'europe/paris'))), []);
  assert.deepEqual(await idsWhere(flights, flight.arrives.eq(null)), [2]);
  assert.deepEqual(await idsBy(flights, flight.departs), [2, 1]);
});

test('writes through the definition', async ({ db, flights, Flight, ZonedTime, instancesOf }) => {
  const time = ZonedTime.of(86_400_123, 'Asia/Tokyo');
  await db
    .update(flights)
    .set(toUpdate(Flight, { arrives: time }))
    .where(eq(flights.id, 2));
  await db.insert(flights).values(toInsert(Flight, { id: 3, departs: time, arrives: null }));
  const [first, second, third] = await instancesOf(Flight, flights);
  assert.deepEqual([second.arrives, third.departs, third.arrives], [time, time, null]);
  assert.equal(first.departs, first.departs);
  first.departs = time;
  assert.deepEqual(toUpdate(first), { departsUtc: new Date(86_400_123), departsZone: 'Asia/Tokyo' });
  first.departsZone = 'UTC';
  assert.equal(first.departs.zone, 'UTC');
  first.departsUtc.setTime(5);
  assert.equal(first.departs.epochMs, 5);
});

test.run();
test = scenario('address');

test.instances('finds its parts by prefix, a relation among them', ({ Client, City, Address }) => {
  const [oslo, lima] = hydrate(City, [
    { id: 1, name: 'Oslo' },
    { id: 2, name: 'Lima' },
  ]);
  const one = new Client({ id: 9, home: new Address('Elm', '01', oslo), billing: null });
  assert.deepEqual([one.home.city, one.billing, one.billedIn], [oslo, null, 'Oslo']);
  one.billing = one.home;
  one.billing.city = lima;
  assert.deepEqual(toInsert(Client, one), {
    id: 9,
    homeStreet: 'Elm',
    homeZip: '01',
    homeCityId: 1,
    billing_street: 'Elm',
    billing_zip: '01',
    billingCityId: 2,
  });
});

test('queries through the relation', async ({ clients, client, City, Address, idsWhere, valuesOf }) => {
  const lima = hydrate(City, { id: 2, name: 'Lima' });
  assert.deepEqual(await valuesOf(clients, client.billedIn), ['Lima', 'Lima', 'Oslo']);
  assert.deepEqual(await idsWhere(clients, eq(client.home.street, 'Elm')), [1, 2]);
  assert.deepEqual(await idsWhere(clients, client.home.eq(new Address('Elm', '01', lima))), [2]);
  assert.deepEqual(await idsWhere(clients, client.billing.eq(null)), [2, 3]);
});

test('updates the foreign key with the other parts', async ({
  db,
  clients,
  client,
  Client,
  City,
  Address,
  valuesOf,
}) => {
  const billing = new Address('Fir', '09', hydrate(City, { id: 1, name: 'Oslo' }));
  await db.update(clients).set(toUpdate(Client, { billing })).where(eq(clients.id, 2));
  await db
    .update(clients)
    .set(toUpdate(Client, { billing: null }))
    .where(eq(clients.id, 1));
  assert.deepEqual(await valuesOf(clients, clients.billingCityId), [null, 1, null]);
  assert.deepEqual(await valuesOf(clients, client.billing.street), [null, 'Fir', null]);
});

test.run();
