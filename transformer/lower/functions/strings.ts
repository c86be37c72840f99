import { NAN, only } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { call as primitive, constantOf, literal, make, STRING } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { extreme } from '../../ir/numbers.js';
import type { Operation } from '../../ir/operations.js';
import * as strings from '../../ir/strings.js';
import { toNumber, toText } from '../coerce.js';
import { quote } from '../lowering.js';
import { canBeEmpty, isUnambiguous, repeatsGroup, repeatsNothing } from '../text/regex-extent.js';
import { parseRegex } from '../text/regex.js';
import { is, type ValueOf } from '../values.js';
import type { Call, CallRule } from './call.js';

const simple =
  (operation: Operation): CallRule =>
  (call) =>
    primitive(operation, [call.takes(0).self], STRING);

/** A rule that counts characters. */
const counting =
  (count: number, rule: CallRule): CallRule =>
  (call) => {
    call.cx.found.differences.add('codePoints');
    return rule(call.takes(count));
  };

const caseMapping =
  (operation: Operation): CallRule =>
  (call) => {
    const { cx } = call;
    cx.found.differences.add('caseMapping');
    if (!cx.database.mapsCaseBeyondAscii && cx.thisType.dialect) {
      const { expression } = call.node;
      const node = cx.ts.isPropertyAccessExpression(expression) ? expression.name : expression;
      cx.found.warnings.push({
        name: 'ascii-case-mapping',
        node,
        cause: `calls ${node.getText()}(), and ${cx.database.title} changes the case of ASCII letters only`,
      });
    }
    return simple(operation)(call);
  };

/** An index that is the string's length when it is undefined. */
const end = (call: Call, index: number): Node | undefined =>
  call.optional(
    index,
    (value, at) => strings.toIndex(toNumber(value, at)),
    () => strings.length(call.self),
  );

/** The string from an optional position on. */
const tail = (call: Call, index: number): Node =>
  call.args.length > index
    ? strings.substring(call.self, extreme('greatest', [call.index(index), literal(0)]))
    : call.self;

function padding(call: Call): Node {
  return strings.padding(call.self, call.index(0), call.optional(1, toText, () => literal(' ')) ?? literal(' '));
}

/** A replacement as its text and the numbers of its groups, 0 being the whole match. */
function replacementParts(call: Call, text: string, groups: number): (string | number)[] {
  return text.split(/(\$[$&`']|\$<|\$\d\d?)/).map((part, i) => {
    if (i % 2 === 0) return part;
    if (part === '$$' || part === '$&') return part === '$$' ? '$' : 0;
    const group = part.length === 2 ? Number(part[1]) : NaN;
    return group >= 1 && group <= groups
      ? group
      : call.refuse(1, `${part} in its replacement`, 'Write $$ for a dollar sign');
  });
}

function replacePattern(call: Call, regex: ValueOf<'regex'>): Node {
  const at = call.at(0);
  const { database } = call.cx;
  const { pattern, flags, groups } = parseRegex(call.cx, regex, at);
  const cannot = (why: string, fix: string): never =>
    refuse('unsupported-regex', at, `replaces ${quote(regex.node)}, ${why}`, fix);
  if (canBeEmpty(pattern))
    cannot('which can match nothing, and databases step over an empty match in their own ways', 'Use + in place of *');
  if (database.prefersLongestMatch && !isUnambiguous(pattern)) {
    cannot(
      `which can match in more than one way, and ${database.title} takes the longest where JavaScript takes the first`,
      'Let the next character decide each choice',
    );
  }
  if (repeatsNothing(pattern))
    cannot(
      'which can match nothing in a part that repeats, and databases end such a repetition sooner',
      'Make that part match a character',
    );
  const text = constantOf(call.text(1));
  if (typeof text !== 'string') call.refuse(1, 'a replacement that is not a literal');
  const replacement = replacementParts(call, text, groups).filter((part) => part !== '');
  if (replacement.some((part) => typeof part === 'number')) {
    if (database.noBackReferences !== undefined)
      refuse(
        'unsupported-on-dialect',
        call.at(1),
        `refers to a match in its replacement, which ${database.noBackReferences}`,
        'Replace with plain text',
      );
    if (repeatsGroup(pattern)) cannot('which has a group that repeats', 'Put the repetition inside the group');
  }
  const type = { ...STRING, shape: only(call.self.type.shape, NAN) };
  return make({ kind: 'substitute', operand: call.self, pattern, global: flags.includes('g'), replacement }, type, {
    size: 8,
  });
}

function replace(all: boolean): CallRule {
  return (call) => {
    const given = call.takes(2).value(0);
    if (is(given, 'regex')) return replacePattern(call, given);
    const search = call.text(0);
    const second = call.value(1);
    let replacement: Node;
    if (is(second, 'function')) replacement = toText(call.invoke(second, [search], call.at(1)), call.at(1));
    else {
      const text = constantOf(call.text(1));
      if (typeof text !== 'string')
        return call.refuse(
          1,
          'a replacement that is not a literal, in which JavaScript would expand $&',
          'Pass it as () => value',
        );
      replacement = strings.concat(
        ...replacementParts(call, text, 0).map((part) => (typeof part === 'string' ? literal(part) : search)),
      );
    }
    if (!all) return strings.replaceFirst(call.self, search, replacement);
    // JavaScript finds an empty string between all characters, and a database nowhere.
    if (!constantOf(search) && constantOf(replacement) !== '') call.refuse(0, 'a search string that may be empty');
    return primitive('replaceAll', [call.self, search, replacement], STRING);
  };
}

export const stringFunctions: Record<string, CallRule> = {
  'String.prototype.includes': (call) => strings.contains(tail(call.takes(2), 1), call.text(0)),
  'String.prototype.startsWith': (call) => strings.startsWith(tail(call.takes(2), 1), call.text(0)),
  'String.prototype.endsWith': (call) => {
    const limit = end(call.takes(2), 1);
    return strings.endsWith(limit ? strings.between(call.self, literal(0), limit) : call.self, call.text(0));
  },
  'String.prototype.indexOf': counting(2, (call) => strings.indexOf(call.self, call.text(0), call.index(1))),
  'String.prototype.slice': counting(2, (call) => strings.slice(call.self, call.index(0), end(call, 1))),
  'String.prototype.substring': counting(2, (call) => strings.between(call.self, call.index(0), end(call, 1))),
  'String.prototype.charAt': counting(1, (call) => strings.characterAt(call.self, call.index(0), literal(''))),
  'String.prototype.at': counting(1, (call) => strings.at(call.self, call.index(0))),
  'String.prototype.padStart': counting(2, (call) => strings.concat(padding(call), call.self)),
  'String.prototype.padEnd': counting(2, (call) => strings.concat(call.self, padding(call))),
  'String.prototype.repeat': (call) => strings.repeat(call.self, call.takes(1).index(0)),
  'String.prototype.concat': (call) => strings.concat(call.self, ...call.args.map((_, i) => call.text(i))),
  'String.prototype.trim': simple('trim'),
  'String.prototype.trimStart': simple('trimStart'),
  'String.prototype.trimEnd': simple('trimEnd'),
  'String.prototype.toLowerCase': caseMapping('lower'),
  'String.prototype.toUpperCase': caseMapping('upper'),
  'String.prototype.toString': (call) => call.takes(0).self,
  'String.prototype.replace': replace(false),
  'String.prototype.replaceAll': replace(true),
  'String.prototype.split': (call) => {
    if (is(call.takes(1).value(0), 'regex') || call.args.length === 0)
      call.refuse(0, 'a separator that is not a string', 'Split at a string');
    return { form: 'split', string: call.self, separator: call.text(0), skipped: 0 };
  },
};
