import type ts from 'typescript';
import { decode, encode } from '../../../vendor/sourcemap-codec.js';
import { splice, type Spliced } from '../../emit/splice.js';
import type { SourceMap } from '../compilers/source-map.js';
import type { Native } from './api.js';
import type { NativeProgram } from './program.js';

/** 7 takes no transformer. So a model's text is edited, and its JavaScript comes from a snapshot that has the edits. */

/** The text of each output file, by its name. */
export type Outputs = ReadonlyMap<string, string>;

/** The index of the last of some ascending numbers that is at most `value`. */
function lastAtMost(ascending: readonly number[], value: number): number {
  let [low, high] = [0, ascending.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (ascending[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

const LINE_END = /\r\n|[\n\r\u2028\u2029]/g;

/** A map of the edited text's output, as one from the file itself to that output with its builders put in. */
function remapped(json: string, code: string, file: ts.SourceFile, { text, pieces, held, places }: Spliced): string {
  const map = JSON.parse(json) as SourceMap;
  const lineStarts = [0, ...[...text.matchAll(LINE_END)].map((end) => end.index + end[0].length)];
  const pieceStarts = pieces.map(({ at }) => at);
  const lines = code.replace(/^\uFEFF/, '').split(LINE_END);
  const mappings = decode(map.mappings).map((segments, i) => {
    const filled = [...(lines[i] ?? '').matchAll(places)];
    for (const segment of segments) {
      for (const { index, 0: place } of filled.toReversed())
        if (index < segment[0]) segment[0] += (held.get(place) as string).length - place.length;
      if (segment.length === 1) continue;
      const position = lineStarts[segment[2]] + segment[3];
      const { at, from, copied } = pieces[lastAtMost(pieceStarts, position)];
      const { line, character } = file.getLineAndCharacterOfPosition(copied ? from + position - at : from);
      [segment[2], segment[3]] = [line, character];
    }
    return segments;
  });
  return JSON.stringify({ ...map, mappings: encode(mappings), sourcesContent: map.sourcesContent && [file.text] });
}

const INLINE_MAP = /(?<=\/\/# sourceMappingURL=data:application\/json;base64,)\S+(?=\s*$)/;

function finished(outputs: Outputs, file: ts.SourceFile, spliced: Spliced): Outputs {
  const code = [...outputs].find(([name]) => !name.endsWith('.map'))?.[1] ?? '';
  const remap = (json: string): string => remapped(json, code, file, spliced);
  const whole = code
    .replace(INLINE_MAP, (data) => Buffer.from(remap(Buffer.from(data, 'base64').toString())).toString('base64'))
    .replace(spliced.places, (place) => spliced.held.get(place) as string);
  return new Map([...outputs].map(([name, text]) => [name, name.endsWith('.map') ? remap(text) : whole]));
}

/** The JavaScript and the source map of each of these files, with its models compiled. */
export function emitModels(
  native: Native,
  { snapshot, raw, context }: NativeProgram,
  files: readonly ts.SourceFile[],
): Outputs[] {
  if (files.length === 0) return [];
  const spliced = files.map((file) => splice(context, file));
  const layer = native.fs.createFileSystemLayer(files.map(({ fileName }, i) => [fileName, spliced[i].text]));
  const edited = snapshot.update({ fileSystem: layer, ensurePrograms: true });
  try {
    const emitted = [
      ...(edited.getProgram(raw.id)?.getJavaScriptEmit(files.map(({ fileName }) => fileName)).outputFiles ?? []),
    ];
    return files.map((file, i) => {
      const own = emitted.filter(([, { sourceFileName }]) => sourceFileName === file.fileName);
      return finished(new Map(own.map(([name, { text }]) => [name, text])), file, spliced[i]);
    });
  } finally {
    edited.dispose();
  }
}
