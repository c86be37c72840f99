import assert from 'node:assert/strict';
import { hydrate, toInsert } from 'drizzle-hybrid';
import { inline } from '../support/inline.mjs';

const test = inline(
  'keys that arrive late',
  `
import { Model, relation } from 'drizzle-hybrid';
import { integer, serial, table, text } from '#kit';

export const albums = table('late_albums', { id: serial(), title: text() });
export const tracks = table('late_tracks', { id: serial(), albumId: integer().references(() => albums.id), place: integer() });
export const notes = table('late_notes', { id: serial(), albumId: integer().references(() => albums.id) });

export class Track extends Model(tracks) { @relation(() => Album) accessor album!: Album | null; }
export class Note extends Model(notes) {}
export class Album extends Model(albums) {
  @relation(() => Track, { position: 'place' }) accessor tracks!: Track[];
  @relation(() => Note) accessor notes!: Note[];
  @relation(() => Note) accessor review!: Note | null;
}
`,
);

test('items that were added before their owner had a key are saved with it', async ({
  db,
  tracks,
  Album,
  Track,
  rowsOf,
}) => {
  const album = new Album();
  album.tracks.push(new Track(), new Track());
  album.id = 2;
  await db.insert(tracks).values(toInsert(Track, album.tracks));
  const saved = (await rowsOf(tracks)).map(({ albumId, place }) => [albumId, place]);
  assert.deepEqual(saved, [
    [2, 0],
    [2, 1],
  ]);
});

test.instances('the key stays out of sight until it is there', ({ Album, Track }) => {
  const album = new Album({ tracks: [new Track()] });
  assert.deepEqual([Object.keys(album).includes('id'), toInsert(Album, album)], [false, { title: null }]);
  Object.assign(album, { id: 2 });
  assert.deepEqual([{ ...album }.id, album.tracks[0].albumId], [2, 2]);
  album.id = 3;
  assert.equal(album.tracks[0].albumId, 3);
});

test.instances('every kind of relation hands it down, but not to an item that has left', ({ Album, Track, Note }) => {
  const album = new Album({ review: new Note() });
  album.notes.push(new Note());
  album.tracks.push(new Track());
  const removed = album.tracks.pop();
  album.id = 2;
  assert.deepEqual([album.review.albumId, album.notes[0].albumId, removed.albumId], [2, 2, null]);
});

test.instances('a to-one relation takes the key of its row when that arrives', ({ Album, Track }) => {
  const album = new Album();
  const [kept, moved] = [new Track({ album }), hydrate(Track, { id: 1, albumId: 9, place: 0 })];
  moved.album = album;
  moved.album = new Album({ id: 7 });
  album.id = 2;
  assert.deepEqual([toInsert(Track, kept).albumId, moved.albumId], [2, 7]);
  assert.equal(kept.album, album);
});

test.run();
