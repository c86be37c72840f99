import type { DialectName } from '../../../runtime/dialects/index.js';
import { byName } from '../../../runtime/remember.js';
import type { Replacements } from '../../lower/rule-book.js';
import { format1 } from './format-1.js';
import { format2 } from './format-2.js';
import type { Generation } from './generation.js';

/** Oldest first. After a release, add an empty one for it. */
export const GENERATIONS: readonly Generation[] = [format1, format2];

/** Where several generations have a rule, the oldest holds, since each later release kept it for definitions. */
export function replacementsOf(generations: readonly Generation[], dialect: DialectName): Replacements {
  const newestFirst = generations.toReversed();
  return {
    functions: new Map(newestFirst.flatMap(({ functions }) => Object.entries(functions))),
    operations: new Map(newestFirst.flatMap(({ operations }) => Object.entries(operations[dialect] ?? {}))),
    rules: new Map(newestFirst.flatMap(({ rules }) => rules)),
  };
}

export const releasedRules = byName((dialect: DialectName) => replacementsOf(GENERATIONS, dialect));
