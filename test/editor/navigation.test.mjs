import assert from 'node:assert/strict';
import { onEachVersion, sources } from './app.mjs';

const lineAt = (server, { file, start }) => server.text(server.relative(file)).split('\n')[start.line - 1].trim();

/** The sources after a rename. */
async function renamed(server, path, where, name) {
  const { info, locs } = await server.at('rename', path, where);
  assert.ok(info.canRename, info.localizedErrorMessage);
  const edit = ({ start, end, prefixText = '', suffixText = '' }) => ({
    start,
    end,
    newText: prefixText + name + suffixText,
  });
  return {
    ...sources,
    ...server.changed(locs.map(({ file, locs }) => ({ fileName: file, textChanges: locs.map(edit) }))),
  };
}

const replaced = (pattern, name) =>
  Object.fromEntries(Object.entries(sources).map(([path, text]) => [path, text.replace(pattern, name)]));

onEachVersion('navigation', (test) => {
  for (const [path, where, expected] of [
    ['queries.ts', 'trip.dur|ation', 'get duration() {'],
    ['queries.ts', "other['dur|ation']", 'get duration() {'],
    ['queries.ts', 'trip.cov|ers', 'covers(day: number) {'],
    ['queries.ts', 'origin.isOr|igin', 'get isOrigin() {'],
    ['queries.ts', "Trip, 'dur|ation'", 'get duration() {'],
    ['models.ts', "@synonym('dur|ation')", 'get duration() {'],
    ['models.ts', "x: 'x|1'", 'x1: integer().notNull(),'],
    ['models.ts', '${t.x|1}', 'x1: integer().notNull(),'],
    ['models.ts', "position: 'pla|ce'", 'place: integer().notNull(),'],
  ]) {
    test(`the definition of ${where}`, async ({ server }) => {
      const { definitions } = await server.at('definitionAndBoundSpan', path, where);
      assert.equal(lineAt(server, definitions[0]), expected);
      assert.equal(lineAt(server, (await server.at('definition', path, where))[0]), expected);
    });
  }

  for (const [path, where] of [
    ['models.ts', 'get dur|ation'],
    ['queries.ts', 'item.dur|ation'],
    ['queries.ts', 'trip.dur|ation'],
  ]) {
    test(`a rename from ${where} reaches both sides, the override and the strings`, async ({ server }) => {
      assert.deepEqual(await renamed(server, path, where, 'nights'), replaced(/\bduration\b/g, 'nights'));
    });

    test(`so do the references of ${where}`, async ({ server }) => {
      const { refs } = await server.at('references', path, where);
      assert.equal(
        refs.length,
        Object.values(sources)
          .join('')
          .match(/\bduration\b/g).length,
      );
    });
  }

  test('a rename of a column reaches instances, SQL and composites', async ({ server }) => {
    assert.deepEqual(await renamed(server, 'tables.ts', 'x|1:', 'east'), replaced(/\bx1\b/g, 'east'));
  });
});
