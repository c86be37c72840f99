import type ts from 'typescript';
import { NULL, UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { not } from '../../ir/logic.js';
import { BOOLEAN, literal, make, STRING } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import type { Pattern } from '../../ir/pattern.js';
import { scan, type Scanned } from '../../ir/scan.js';
import { quote } from '../lowering.js';
import { isUnambiguous, repeatsGroup, repeatsNothing } from '../text/regex-extent.js';
import { parseRegex, type Regex } from '../text/regex.js';
import { nullnessWhen } from '../rows/rows.js';
import { is, type Match, type Value } from '../values.js';
import type { Call } from './call.js';
import { type CallRule } from './call.js';

/** Searching with regular expressions. */

function patternIn(call: Call, regex: Value, at: ts.Node): Regex {
  if (!is(regex, 'regex'))
    return refuse(
      'unsupported-regex',
      at,
      `searches with ${quote(at)}, which is no literal`,
      'Write the pattern as a literal',
    );
  const parsed = parseRegex(call.cx, regex, at, true);
  if (parsed.flags.includes('g') && regex.node !== at && !call.name.endsWith('match'))
    refuse(
      'side-effect',
      at,
      `searches with ${quote(at)}, whose g flag makes it remember its last match`,
      'Remove the flag',
    );
  return parsed;
}

/** For a database without regular expressions. */
const byHand = ({ cx }: Call, { pattern }: Regex, text: Node, at: ts.Node): Scanned =>
  scan(pattern, text) ??
  refuse(
    'unsupported-on-dialect',
    at,
    `uses the regular expression ${quote(at)}, and ${cx.database.title} has none`,
    'Use one that starts with ^ and has only characters, small classes and counts, or use includes and startsWith',
  );

const matches = (operand: Node, { pattern }: Regex): Node =>
  make({ kind: 'matches', operand, pattern }, BOOLEAN, { size: 8 });

function test(call: Call): Node {
  const regex = patternIn(call, call.takes(1).receiver, call.subject);
  return call.cx.database.hasRegex
    ? matches(call.text(0), regex)
    : byHand(call, regex, call.text(0), call.subject).found;
}

/** For each group, whether a match can do without it. */
function optionalGroups(pattern: Pattern, isOptional = false): boolean[] {
  if ('items' in pattern)
    return pattern.items.flatMap((item) =>
      optionalGroups(item, isOptional || (pattern.kind === 'either' && pattern.items.length > 1)),
    );
  if (!('item' in pattern)) return [];
  return [
    ...(pattern.kind === 'capture' ? [isOptional] : []),
    ...optionalGroups(pattern.item, isOptional || (pattern.kind === 'repeat' && pattern.min === 0)),
  ];
}

function match(call: Call, operand: Node, given: Value, at: ts.Node): Match {
  const { database } = call.cx;
  const regex = patternIn(call, given, at);
  const { pattern, flags, names } = regex;
  const scanned = database.hasRegex ? undefined : byHand(call, regex, operand, at);
  const optional = [false, ...optionalGroups(pattern)];
  const group = (index: number, use: ts.Node): Node => {
    const cannot = (why: string, fix: string): never =>
      refuse('unsupported-regex', use, `reads a match of ${quote(at)}, ${why}`, fix);
    if (flags.includes('g') && call.name.endsWith('match') && index > 0)
      cannot('whose g flag gives every match', 'Remove the flag');
    if (index >= optional.length) return literal(undefined);
    if (scanned) return scanned.groups[index];
    if (database.prefersLongestMatch && !isUnambiguous(pattern))
      cannot(
        `which can match in more than one way, and ${database.title} takes the longest where JavaScript takes the first`,
        'Let the next character decide each choice',
      );
    if (repeatsGroup(pattern) || repeatsNothing(pattern))
      cannot('which has a group that repeats', 'Put the repetition inside the group');
    if (optional[index] && !database.hasOptionalGroups)
      cannot(
        `whose group may take no part, which ${database.title} cannot tell from an empty one`,
        'Put the ? inside the group',
      );
    return make(
      { kind: 'captured', operand, pattern, group: index },
      { ...STRING, shape: optional[index] ? UNDEFINED : 0 },
      { size: 8 },
    );
  };
  return {
    form: 'match',
    group,
    names,
    nullness: nullnessWhen(NULL, () => not(scanned?.found ?? matches(operand, regex))),
  };
}

export const patternFunctions: Record<string, CallRule> = {
  'RegExp.prototype.test': test,
  'RegExp.prototype.exec': (call) => match(call, call.takes(1).text(0), call.receiver, call.subject),
  'String.prototype.match': (call) => match(call, call.takes(1).self, call.value(0), call.at(0)),
};
