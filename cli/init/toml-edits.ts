import { endOfLine } from './edits.js';

/** Small edits to bunfig.toml and wrangler.toml. */

/** Where a table's keys start and end. The top level has the name ''. */
function extentOf(text: string, table: string): [number, number] | undefined {
  const header = table ? new RegExp(`^\\[${table}\\].*(\\r?\\n|$)`, 'm').exec(text) : undefined;
  if (header === null) return undefined;
  const start = header ? header.index + header[0].length : 0;
  const length = text.slice(start).search(/^\[+[\w."-]+\]+\s*(#.*)?$/m);
  return [start, length < 0 ? text.length : start + length];
}

export const hasTable = (text: string, table: string): boolean =>
  extentOf(text, table) !== undefined || new RegExp(`^${table}\\s*[.=]`, 'm').test(text);

const patternFor = (key: string): RegExp =>
  new RegExp(`^([ \\t]*${key}\\s*=\\s*)("[^"\\n]*"|'[^'\\n]*'|\\[[^\\]]*\\])`, 'm');

/** The text of a key's value, if that is a string or an array. */
export function valueIn(text: string, table: string, key: string): string | undefined {
  const extent = extentOf(text, table);
  return extent && patternFor(key).exec(text.slice(...extent))?.[2];
}

/** Sets a key to a value that is given as TOML. */
export function withValue(text: string, table: string, key: string, value: string): string {
  const eol = endOfLine(text);
  const ended = text && !text.endsWith('\n') ? text + eol : text;
  const extent = extentOf(ended, table);
  if (!extent) return `${ended}${ended && eol}[${table}]${eol}${key} = ${value}${eol}`;
  const own = ended.slice(...extent);
  const changed = patternFor(key).test(own)
    ? own.replace(patternFor(key), (_, start: string) => start + value)
    : own.replace(/(\r?\n)*$/, (blank) => `${own.trim() && eol}${key} = ${value}${blank || eol}`);
  return ended.slice(0, extent[0]) + changed + ended.slice(extent[1]);
}
