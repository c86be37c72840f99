import type { CharacterSet, Pattern } from '../../ir/pattern.js';

/**
 * JavaScript takes the first match that it finds at a place, and PostgreSQL the longest. Whether there is a match does not
 * depend on that, but what `replace` removes does. They agree if the next character always decides what comes next.
 */

const overlap = (a: CharacterSet, b: CharacterSet): boolean =>
  a.some(([from, to]) => b.some(([low, high]) => from <= high && low <= to));

export function canBeEmpty(pattern: Pattern): boolean {
  switch (pattern.kind) {
    case 'set':
      return false;
    case 'sequence':
      return pattern.items.every(canBeEmpty);
    case 'either':
      return pattern.items.some(canBeEmpty);
    case 'repeat':
      return pattern.min === 0 || canBeEmpty(pattern.item);
    case 'capture':
      return canBeEmpty(pattern.item);
    default:
      return true;
  }
}

/** The characters that a match can begin with, given those that can come after it. */
function firstOf(pattern: Pattern, next: CharacterSet): CharacterSet {
  switch (pattern.kind) {
    case 'set':
      return pattern.set;
    case 'sequence':
      return pattern.items.reduceRight((after, item) => firstOf(item, after), next);
    case 'either':
      return pattern.items.flatMap((item) => firstOf(item, next));
    case 'repeat':
      return [...firstOf(pattern.item, next), ...(pattern.min === 0 ? next : [])];
    case 'capture':
      return firstOf(pattern.item, next);
    default:
      return next;
  }
}

/** `^-+` and `-+$` can match at the same place, but then they match the same text. */
function unanchored(pattern: Pattern): string {
  const items =
    pattern.kind === 'sequence' ? pattern.items.filter(({ kind }) => kind !== 'start' && kind !== 'end') : [pattern];
  return JSON.stringify(items);
}

export function isUnambiguous(pattern: Pattern, next: CharacterSet = []): boolean {
  switch (pattern.kind) {
    case 'sequence':
      return pattern.items.every((item, i) =>
        isUnambiguous(item, firstOf({ kind: 'sequence', items: pattern.items.slice(i + 1) }, next)),
      );
    case 'either': {
      const { items } = pattern;
      const zeroWidth = items.every((item) => firstOf(item, []).length === 0);
      const apart = (a: Pattern, b: Pattern): boolean =>
        !canBeEmpty(a) &&
        !canBeEmpty(b) &&
        (!overlap(firstOf(a, next), firstOf(b, next)) || unanchored(a) === unanchored(b));
      return (
        zeroWidth ||
        items.every((item, i) => isUnambiguous(item, next) && items.slice(i + 1).every((other) => apart(item, other)))
      );
    }
    case 'repeat': {
      const again = firstOf(pattern.item, []);
      const decided = pattern.min === pattern.max || (!pattern.lazy && !overlap(again, next));
      return (
        decided &&
        !canBeEmpty(pattern.item) &&
        isUnambiguous(pattern.item, pattern.max > 1 ? [...again, ...next] : next)
      );
    }
    case 'capture':
      return isUnambiguous(pattern.item, next);
    default:
      return true;
  }
}

/** A group that repeats keeps its last round in JavaScript, and not always in a database. */
export function repeatsGroup(pattern: Pattern, repeated = false): boolean {
  if (pattern.kind === 'capture' && repeated) return true;
  if ('items' in pattern) return pattern.items.some((item) => repeatsGroup(item, repeated));
  return 'item' in pattern && repeatsGroup(pattern.item, repeated || (pattern.kind === 'repeat' && pattern.max > 1));
}

/** Once a repetition has its minimum, JavaScript rejects a round that matches nothing and tries another way. Others do not. */
export function repeatsNothing(pattern: Pattern): boolean {
  if ('items' in pattern) return pattern.items.some(repeatsNothing);
  if (pattern.kind === 'repeat' && pattern.max > pattern.min && canBeEmpty(pattern.item)) return true;
  return 'item' in pattern && pattern.kind !== 'look' && repeatsNothing(pattern.item);
}

/** A repetition up to this count is no loop, but that many copies of its item. */
const FEW_ROUNDS = 8;

/**
 * How many choices multiply in a search that fails: one for each loop that could also stop a character earlier. A choice
 * inside a loop makes it exponential, which is Infinity.
 */
function openChoices(pattern: Pattern, next: CharacterSet): number {
  switch (pattern.kind) {
    case 'sequence':
      return pattern.items.reduce(
        (sum, item, i) =>
          sum + openChoices(item, firstOf({ kind: 'sequence', items: pattern.items.slice(i + 1) }, next)),
        0,
      );
    case 'either':
      return Math.max(0, ...pattern.items.map((item) => openChoices(item, next)));
    case 'repeat': {
      if (pattern.max <= FEW_ROUNDS) return pattern.max && pattern.max * openChoices(pattern.item, next);
      const again = firstOf(pattern.item, []);
      if (!isUnambiguous(pattern.item, [...again, ...next])) return Infinity;
      return Number(pattern.min < pattern.max && overlap(again, next));
    }
    case 'capture':
      return openChoices(pattern.item, next);
    case 'look':
      return openChoices(pattern.item, []);
    default:
      return 0;
  }
}

/** Whether text of an ordinary length can take millions of steps, as with `(\w+ ?)+$` or `.*a.*b`. */
export const backtracksHeavily = (pattern: Pattern): boolean => openChoices(pattern, []) > 1;
