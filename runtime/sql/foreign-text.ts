import { COLLATES, FAILS, HAS_SUBQUERY, READS_CLOCK, type Traits } from '../format.js';
import { withTraits, type Fragment } from './fragment.js';

/** Derived SQL states its traits. Hand-written SQL and the builders of format 1 do not, so theirs are read from the text. */

const SIGNS: readonly (readonly [Traits, RegExp])[] = [
  [FAILS, /abs\(-9223372036854775807 - /],
  [COLLATES, / collate /i],
  [HAS_SUBQUERY, /\bselect\b/i],
  [
    READS_CLOCK,
    /\b(now|sysdate|curdate|curtime|(current|local|utc|statement|clock|transaction|unix)_?(timestamp|date|time))\b|\bunixepoch\(\s*\)/i,
  ],
];

/** Literals are not code, except for the 'now' that a date function is given. */
const LITERALS = /(?:day|time|date|epoch)\((?:'%[^']*',)?\s*('now')|'(?:[^']|'')*'/gi;

export function traitsOfText(pieces: readonly unknown[]): Traits {
  const code = pieces
    .filter((piece) => typeof piece === 'string')
    .join(' ')
    .replace(LITERALS, ' $1 ');
  return SIGNS.reduce((traits, [trait, sign]) => (sign.test(code) ? traits | trait : traits), 0);
}

export const withTraitsOfText = (fragment: Fragment): Fragment => withTraits(fragment, traitsOfText(fragment.parts));
