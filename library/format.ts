/** Dates as text. Each library splits a format into its own tokens, and has its own quotes. */
import { rewritten, unsupported } from './intrinsics.js';

const padded = (field: number, width: number): string => String(field + 10 ** width).slice(-width);

/** A token that all the libraries spell alike. */
function commonField(wall: Date, token: string): string | undefined {
  switch (token) {
    case 'M':
      return String(wall.getUTCMonth() + 1);
    case 'MM':
      return padded(wall.getUTCMonth() + 1, 2);
    case 'H':
      return String(wall.getUTCHours());
    case 'HH':
      return padded(wall.getUTCHours(), 2);
    case 'h':
      return String(((wall.getUTCHours() + 11) % 12) + 1);
    case 'hh':
      return padded(((wall.getUTCHours() + 11) % 12) + 1, 2);
    case 'm':
      return String(wall.getUTCMinutes());
    case 'mm':
      return padded(wall.getUTCMinutes(), 2);
    case 's':
      return String(wall.getUTCSeconds());
    case 'ss':
      return padded(wall.getUTCSeconds(), 2);
    case 'SSS':
      return padded(wall.getUTCMilliseconds(), 3);
    default:
      return undefined;
  }
}

/** `year` and `day` are the letters that a library has for those. */
function field(wall: Date, token: string, year: string, day: string): string | undefined {
  if (token === year + year + year + year) return padded(wall.getUTCFullYear(), 4);
  if (token === year + year) return padded(wall.getUTCFullYear(), 2);
  if (token === day + day) return padded(wall.getUTCDate(), 2);
  return token === day ? String(wall.getUTCDate()) : commonField(wall, token);
}

/** The text of a token that is not quoted: a field, or itself if it has no letter. */
export const printed = (wall: Date, token: string, year: string, day: string): string =>
  rewritten(token, '[a-zA-Z]', '') === token
    ? token
    : (field(wall, token, year, day) ?? unsupported(`${token} in its format`));
