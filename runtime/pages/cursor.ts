import { CursorError } from './cursor-error.js';

/**
 * A cursor holds the printed value of each key, and a mark of the keys that it was made for. It has two forms:
 *
 * - The database gives `mark.x6869..end`: each value in hex, with nothing for NULL.
 * - The decoder seals that: the mark, a checksum, and the values as JSON in base64.
 *
 * Both are safe in a URL and both are read, since the `extras` of Drizzle 0.45 run no decoder.
 */

// Every platform has these, but the language's own types do not.
declare function btoa(bytes: string): string;
declare function atob(base64: string): string;

type CursorValue = string | null;

const HASH_LENGTH = 7;

export const CURSOR_END = 'end';

/** FNV-1a. It finds accidents, and is no signature. */
export function hashOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return (hash >>> 0).toString(36).padStart(HASH_LENGTH, '0');
}

export function refuseCursor(fault = 'is damaged'): never {
  throw new CursorError(`The cursor ${fault}. Start again from the first page.`);
}

const fromHex = (digits: string): string => decodeURIComponent(digits.replace(/../g, '%$&'));

const valuesInHex = (cursor: string): CursorValue[] =>
  cursor
    .split('.')
    .slice(1, -1)
    .map((part) => (part ? fromHex(part.slice(1)) : null));

export function sealed(cursor: string): string {
  const mark = cursor.slice(0, HASH_LENGTH);
  const bytes = encodeURIComponent(JSON.stringify(valuesInHex(cursor))).replace(/%(..)/g, (_, byte: string) =>
    String.fromCharCode(parseInt(byte, 16)),
  );
  const body = btoa(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return mark + hashOf(mark + body) + body;
}

const IN_HEX = /^\w{7}(\.(x([\da-f]{2})*)?)+\.end$/i;

/** What a cursor of either form holds. Undefined if it is neither. */
function contents(cursor: string): unknown {
  const body = cursor.slice(2 * HASH_LENGTH);
  try {
    if (IN_HEX.test(cursor)) return valuesInHex(cursor);
    if (!cursor.startsWith(hashOf(cursor.slice(0, HASH_LENGTH) + body), HASH_LENGTH)) return undefined;
    const bytes = atob(body.replaceAll('-', '+').replaceAll('_', '/'));
    return JSON.parse(fromHex(bytes.replace(/./gs, (byte) => byte.charCodeAt(0).toString(16).padStart(2, '0'))));
  } catch {
    // It is not base64, UTF-8 or JSON.
    return undefined;
  }
}

/** The values of a cursor that must have this mark, and so many of them. */
export function valuesOfCursor(cursor: unknown, mark: string, count: number): CursorValue[] {
  const values = typeof cursor === 'string' && contents(cursor);
  if (!Array.isArray(values)) refuseCursor();
  if (!(cursor as string).startsWith(mark)) refuseCursor('was made for another order');
  if (values.length !== count || values.some((value) => value !== null && typeof value !== 'string')) refuseCursor();
  return values as CursorValue[];
}
