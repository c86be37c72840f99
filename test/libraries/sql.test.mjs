// What the compiler adds to library/, on the databases: NULL, versions, text from a row or from outside, and settings.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setDefaultOptions } from 'date-fns';
import dayjs from 'dayjs';
import 'dayjs/locale/de.js';
import { expressions, hydrate } from 'drizzle-hybrid';
import { eq, sql } from 'drizzle-orm';
import fc from 'fast-check';
import { Settings } from 'luxon';
import moment from 'moment';
import { test } from 'uvu';
import { assertClassAgrees, assertMemberAgrees, execute, idsWhere, selectAll } from '../language/agreement.mjs';
import { compileForDialects } from '../support/compile.mjs';
import { databases } from '../support/databases.mjs';
import { readFiles } from '../support/files.mjs';
import { root } from '../support/paths.mjs';
import { once } from '../support/session.mjs';
import { inZone } from '../support/zone.mjs';
import { RARE_TEXTS, usualText } from './values.mjs';

moment.suppressDeprecationWarnings = true;

/** A model that gives another answer in each version of date-fns. */
const versioned = (imports, more = '') => `
  import { hybrid } from 'drizzle-hybrid';
  import { Sample } from '../table.js';
  ${imports}
  export class Versioned extends Sample {
    @hybrid get hours() { return addHours(this.at, this.amount ?? 0.5); }
    @hybrid get seconds() { return getUnixTime(this.at); }
    @hybrid get missing() { return isBefore(this.until!, this.at); }
    ${more}
  }`;

/** A package in a project's own node_modules, which is one of our aliases under its real name. */
const installed = (folder, name, version, files) =>
  Object.fromEntries(
    Object.entries({ 'package.json': { name, version }, ...files }).map(([path, text]) => [
      `${folder}/node_modules/${name}/${path}`,
      text,
    ]),
  );

const dateFns2 = {
  'index.d.ts': readFileSync(join(root, 'node_modules/date-fns-2/typings.d.ts'), 'utf8'),
  'index.js': "module.exports = require('date-fns-2');",
  'fp/index.js': "module.exports = require('date-fns-2/fp');",
  'package.json': { name: 'date-fns', version: '2.30.0', exports: { '.': './index.js', './fp': './fp/index.js' } },
};

const luxon = (folder, version) => ({
  ...installed(folder, 'luxon', version, { 'index.js': "module.exports = require('luxon-2');" }),
  [`${folder}/model.ts`]: `
    import { hybrid } from 'drizzle-hybrid';
    import * as luxon from 'luxon';
    import { Sample } from '../table.js';
    export class Versioned extends Sample {
      @hybrid get hours() { return luxon.DateTime.fromMillis(this.id * 1001 + 3_600_000).diff(luxon.DateTime.fromMillis(0), 'hours').hours; }
    }`,
});

/** The warnings, which the compiler prints. */
const printed = [];

function compileQuietly(files) {
  const { write } = process.stderr;
  process.stderr.write = (text) => printed.push(...text.split('\n'));
  try {
    return compileForDialects(files);
  } finally {
    process.stderr.write = write;
  }
}

const programs = once(() =>
  compileQuietly({
    ...readFiles('fixtures/libraries'),
    'three/model.ts': versioned("import { addHours, getUnixTime, isBefore } from 'date-fns-3';"),
    ...luxon('luxon-2', '2.5.2'),
    ...luxon('luxon-9', '9.0.0'),
  }),
);

// The types of version 2 declare the module 'date-fns' for the whole program.
const programsWith2 = once(() =>
  compileForDialects({
    'table.ts': readFiles('fixtures/libraries')['table.ts'],
    ...installed('two', 'date-fns', '2.30.0', dateFns2),
    'two/model.ts': versioned(
      `import { addHours, getUnixTime, isBefore } from 'date-fns';
      import * as fp from 'date-fns/fp';
      import { differenceInHours, isAfter } from 'date-fns/fp';`,
      `@hybrid get curried() {
        const end = this.until ?? this.at;
        return [differenceInHours(end, this.at), isAfter(end)(this.at), fp.addDays(this.id)(this.at), fp.getYear(this.at), [end].map(fp.getTime)];
      }`,
    ),
  }),
);

const warningsIn = (dialect, file) => printed.filter((line) => line.includes(`/${dialect}/${file}(`));

const TEXTS = [...fc.sample(fc.noBias(usualText), { seed: 25, numRuns: 120 }), '2023-02-29', '1900-02-29T00:00Z'];
const FAILS_LOUDLY = /SQL cannot read a|DOUBLE value is out of range/;

for (const database of await databases()) {
  const { db, dialect, name } = database;
  /** Only PostgreSQL has other zones than UTC. */
  const zones = dialect === 'pg' ? ['UTC', 'America/New_York'] : ['UTC'];

  async function prepare(compiled = programs, change = (rows) => rows) {
    const fixture = await compiled()[dialect].load(compiled === programs ? 'models.ts' : 'table.ts');
    await database.create(fixture.samples);
    await db.insert(fixture.samples).values(change(fixture.rows));
    return fixture;
  }

  for (const zone of zones) {
    const testIn = (title, run) => test(`${title} in ${zone} on ${name}`, () => inZone(zone, run));

    testIn('null dates and amounts, indexes, and dates of both kinds', async () => {
      const fixture = await prepare();
      for (const Class of [fixture.Missing, fixture.Mixed]) await assertClassAgrees(database, fixture, Class);
    });

    testIn('each version has its own rules', async () => {
      for (const [compiled, folder] of [
        [programs, 'three'],
        [programs, 'luxon-2'],
        [programsWith2, 'two'],
      ]) {
        const fixture = await prepare(compiled);
        await assertClassAgrees(database, fixture, (await compiled()[dialect].load(`${folder}/model.ts`)).Versioned);
      }
    });

    testIn('text of any form from outside is parsed by the library', async () => {
      const fixture = await prepare();
      const texts = [
        '2024-02-30',
        '2024-03',
        '2024-03-05T10:00+0200',
        '2024-W10-2',
        'March 5, 2024',
        '20240305',
        'soon',
      ];
      const args = { parsed: [...texts, null].map((text) => [text]), isAfter: texts.map((text) => [text]) };
      await assertClassAgrees(database, { ...fixture, args, valuesOnly: ['parsed', 'isAfter'] }, fixture.Bound);
      // A placeholder has no value yet, so SQL reads it.
      await assertMemberAgrees(database, fixture, fixture.Bound, 'isAfter', ['2024-03-05T10:00+0200']);
      const late = expressions(fixture.Bound).isAfter(sql.placeholder('text'));
      await assert.rejects(idsWhere(database, fixture.samples, late, { text: '2024-W10' }), FAILS_LOUDLY);
    });

    testIn('text in a row is read as the library reads it, or fails the query', async () => {
      const stamps = [null, ...TEXTS, ...RARE_TEXTS];
      const { samples, Parsed } = await prepare(programs, ([row]) =>
        stamps.map((stamp, id) => ({ ...row, id, stamp })),
      );
      const instances = hydrate(Parsed, await db.select().from(samples).orderBy(samples.id));
      const wrong = [];
      for (const member of Object.getOwnPropertyNames(Parsed.prototype).slice(1)) {
        const query = db
          .select({ value: expressions(Parsed)[member] })
          .from(samples)
          .where(eq(samples.id, sql.placeholder('id')))
          .prepare(member + zone);
        const read = async (id) => (dialect === 'sqlite' ? query.all({ id }) : query.execute({ id }));
        for (const { id, stamp, [member]: date } of instances) {
          const actual = await read(id).then(
            ([{ value }]) => value?.getTime() ?? NaN,
            (error) => (error.cause ?? error).message,
          );
          const isLoud = id > TEXTS.length && FAILS_LOUDLY.test(actual);
          if (!isLoud && !Object.is(actual, date.getTime()))
            wrong.push(`${member} of '${stamp}': ${actual}, and not ${+date}`);
        }
      }
      assert.deepEqual(wrong, []);
    });

    testIn('settings that SQL can follow', async () => {
      const fixture = await prepare();
      try {
        for (const change of [
          () => {},
          () => setDefaultOptions({ weekStartsOn: 6 }),
          () => dayjs.locale('de'),
          () => moment.locale('de'),
          () => moment.locale('sv'),
          () => moment.locale('id'),
          () => moment.defineLocale(`own-${name}-${zone.length}`, { invalidDate: 'no date' }),
          () => (Settings.defaultZone = 'utc'),
          () => (Settings.defaultZone = zone),
        ]) {
          change();
          await assertClassAgrees(database, fixture, fixture.Settings);
        }
      } finally {
        setDefaultOptions({ weekStartsOn: undefined });
        for (const library of [dayjs, moment]) library.locale('en');
        Settings.defaultZone = 'system';
      }
    });
  }

  test(`durations in text on ${name}`, async () => {
    const fixture = await prepare();
    const { samples, Durations } = fixture;
    const args = { after: [['01:30:00'], ['P1M2DT3H'], ['-2.01:30:00.250'], ['90']] };
    await assertClassAgrees(database, { ...fixture, args, valuesOnly: ['after'] }, Durations);
    await assertMemberAgrees(database, fixture, Durations, 'after', ['01:30']);
    await db.update(samples).set({ lasts: 'PT1H' }).where(eq(samples.id, 3));
    await assert.rejects(selectAll(database, samples, expressions(Durations).hours), FAILS_LOUDLY);
  });

  test(`luxon in UTC needs no zones of the database on ${name}`, () =>
    inZone('Asia/Tokyo', async () => {
      const fixture = await prepare();
      if (dialect !== 'pg')
        assert.throws(() => expressions(fixture.Settings).luxonHour.getSQL(), /cannot compute in the process's zone/);
      Settings.defaultZone = 'utc';
      try {
        for (const member of ['luxonHour', 'luxonText'])
          await assertMemberAgrees(database, fixture, fixture.Settings, member);
      } finally {
        Settings.defaultZone = 'system';
      }
    }));

  test(`a month of a date that can be null can be grouped by on ${name}`, () =>
    inZone('UTC', async () => {
      const { samples, Settings: Class } = await prepare();
      const { momentText } = expressions(Class);
      const groups = await execute(database, db.select({ momentText }).from(samples).groupBy(momentText));
      assert.deepEqual(groups.map((row) => row.momentText).sort(), ['1969', '2024', 'Invalid date']);
    }));

  test(`what SQL cannot follow throws when the expression is built on ${name}`, () =>
    inZone('UTC', async () => {
      const { Settings: Class, Unfit } = await programs()[dialect].load('models.ts');
      const build = (Model, member) => () => database.render(expressions(Model)[member]);
      assert.throws(build(Unfit, 'weighted'), /weighted.* uses the index of an item .* Use the item alone/);
      const { add } = dayjs.prototype;
      try {
        build(Unfit, 'shared')();
        // As the plugin badMutable makes it, which cannot be taken back.
        dayjs.prototype.add = function () {
          return this;
        };
        assert.throws(build(Unfit, 'shared'), /shared.* dayjs's badMutable .* Call clone/);
        Settings.defaultZone = 'Asia/Tokyo';
        assert.throws(build(Class, 'luxonHour'), /luxonHour.* luxon's default zone is neither UTC nor the system's/);
        Settings.defaultZone = 'utc';
        Settings.defaultLocale = 'ar-EG';
        assert.throws(build(Class, 'luxonText'), /luxonText.* luxon's default locale has digits/);
        moment.locale('ar');
        assert.throws(build(Class, 'momentText'), /momentText.* moment's locale has digits/);
      } finally {
        dayjs.prototype.add = add;
        Object.assign(Settings, { defaultZone: 'system', defaultLocale: null });
        moment.locale('en');
      }
    }));

  test(`the build warns of those, and of text from a row, on ${name}`, () => {
    programs();
    const warned = new Set(warningsIn(dialect, 'models.ts').map((message) => /'(\w+)'/.exec(message)[1]));
    const parsers = ['byParseIso', 'byToDate', 'byDayjs', 'byDayjsInUtc', 'byMoment', 'byMomentInUtc', 'byLuxon'];
    // SQLite has no date column, so its days are text like any other.
    const days = dialect === 'sqlite' ? ['dayInUtc', 'luxonText'] : [];
    assert.deepEqual(warned, new Set([...parsers, ...days, 'ends', 'hours', 'isAfterItsStamp', 'weighted']));
    assert.deepEqual(warningsIn(dialect, 'luxon-2/model.ts'), []);
    assert.match(warningsIn(dialect, 'luxon-9/model.ts')[0], /uses luxon 9, which may compute otherwise/);
  });
}

test.run();
