import type { AST } from '@eslint-community/regexpp';
import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import type { CharacterSet, Pattern } from '../../ir/pattern.js';
import { type Lowering, quote } from '../lowering.js';
import type { ValueOf } from '../values.js';

/** PostgreSQL takes no larger count. */
const MAX_REPEAT = 255;
const LAST_CODE_POINT = 0x10ffff;

const sets = new Map<string, CharacterSet>();

/** What one character of a pattern matches. Asking the engine itself gets classes, properties and case folding right. */
function setOf(source: string, flags: string): CharacterSet {
  const key = `${flags}/${source}`;
  let known = sets.get(key);
  if (known) return known;
  const regex = new RegExp(`^(?:${source})$`, flags.replace(/[^isuv]/g, ''));
  const unicode = /[uv]/.test(flags);
  const ranges: [number, number][] = [];
  const add = (from: number, to: number): void => {
    const last = ranges.at(-1);
    // No text holds a surrogate, so a range may run across them.
    if (last && (last[1] === from - 1 || (last[1] === 0xd7ff && from === 0xe000))) last[1] = to;
    else ranges.push([from, to]);
  };
  for (let code = 1; code <= (unicode ? LAST_CODE_POINT : 0xffff); code = code === 0xd7ff ? 0xe000 : code + 1) {
    if (regex.test(String.fromCodePoint(code))) add(code, code);
  }
  if (!unicode && regex.test('\ud800') && regex.test('\udc00')) add(0x10000, LAST_CODE_POINT);
  sets.set(key, (known = ranges));
  return known;
}

export interface Regex {
  readonly pattern: Pattern;
  readonly flags: string;
  readonly groups: number;
  /** The numbers of the groups that have names. */
  readonly names: ReadonlyMap<string, number>;
}

export function parseRegex(cx: Lowering, { node }: ValueOf<'regex'>, at: ts.Node, mayScan = false): Regex {
  if (!cx.database.hasRegex && !mayScan)
    refuse(
      'unsupported-on-dialect',
      at,
      `uses the regular expression ${quote(node)}, and ${cx.database.title} has none`,
    );
  const cannot = (what: string): never =>
    refuse('unsupported-regex', at, `has ${what} in ${quote(node)}, which databases do not match as JavaScript does`);
  // Loaded late, since most builds have no regular expression to translate.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { parseRegExpLiteral } = require('../../../vendor/regexpp.js') as {
    parseRegExpLiteral(source: string): AST.RegExpLiteral;
  };
  let parsed: AST.RegExpLiteral;
  try {
    parsed = parseRegExpLiteral(node.text);
  } catch {
    return cannot('a syntax error');
  }
  const flags = parsed.flags.raw;
  if (/[yv]/.test(flags)) cannot('the y or v flag');

  let groups = 0;
  const names = new Map<string, number>();
  const set = (source: string): Pattern => ({ kind: 'set', set: setOf(source, flags) });
  const look = (item: Pattern, behind: boolean, negate: boolean): Pattern => ({ kind: 'look', item, behind, negate });
  const alternatives = (list: readonly AST.Alternative[]): Pattern => ({
    kind: 'either',
    items: list.map(({ elements }) => ({ kind: 'sequence', items: elements.map(element) })),
  });

  function assertion(item: AST.Assertion): Pattern {
    switch (item.kind) {
      case 'start':
      case 'end':
        return flags.includes('m')
          ? look(set('[^\\n\\r\\u2028\\u2029]'), item.kind === 'start', true)
          : { kind: item.kind };
      case 'word': {
        const side = (wordBefore: boolean, wordAfter: boolean): Pattern => ({
          kind: 'sequence',
          items: [look(set('\\w'), true, !wordBefore), look(set('\\w'), false, !wordAfter)],
        });
        return { kind: 'either', items: [side(true, item.negate), side(false, !item.negate)] };
      }
      default: {
        if (/\((?!\?[:=!]|\?<[=!])/.test(item.raw.slice(1).replace(/\\./g, ''))) cannot('a group inside a lookaround');
        if (item.kind === 'lookbehind' && /[*+?{|]/.test(item.raw.slice(4).replace(/\\.|\[[^\]]*\]/g, '')))
          cannot('a lookbehind of varying length');
        return look(alternatives(item.alternatives), item.kind === 'lookbehind', item.negate);
      }
    }
  }

  function element(item: AST.Element): Pattern {
    switch (item.type) {
      case 'Character':
        if (item.value >= 0xd800 && item.value <= 0xdfff) cannot('a character outside the BMP but no u flag');
        return flags.includes('i') || item.value === 0
          ? set(item.raw)
          : { kind: 'set', set: [[item.value, item.value]] };
      case 'CharacterClass':
      case 'CharacterSet':
      case 'ExpressionCharacterClass':
        if (!flags.includes('u') && /[\ud800-\udfff]|\\ud[89a-f]/i.test(item.raw))
          cannot('a character outside the BMP but no u flag');
        return set(item.raw);
      case 'Quantifier':
        if (Math.max(item.min, item.max === Infinity ? 0 : item.max) > MAX_REPEAT)
          cannot(`a count above ${MAX_REPEAT}`);
        return { kind: 'repeat', item: element(item.element), min: item.min, max: item.max, lazy: !item.greedy };
      case 'Group':
        return item.modifiers ? cannot('a modifier') : alternatives(item.alternatives);
      case 'CapturingGroup':
        groups++;
        if (item.name) names.set(item.name, groups);
        return { kind: 'capture', item: alternatives(item.alternatives) };
      case 'Assertion':
        return assertion(item);
      case 'Backreference':
        return cannot('a back reference');
    }
  }
  const pattern = alternatives(parsed.pattern.alternatives);
  return { pattern, flags, groups, names };
}
