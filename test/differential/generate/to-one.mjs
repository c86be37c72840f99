// Tests of the columns of a to-one relation, joined by `&&` and `||`, which the compiler may write as one `exists`.
import { fill } from './expressions.mjs';
import { node } from './tree.mjs';

/** `~` is the related row, which can be missing. */
const TESTS = [
  ...['~?.k! > #small', '~?.k! <= this.k', '~?.k === #small', '~?.k !== #small', '(~?.j ?? 0) < #int'],
  ...['~?.j! >= 0', '~?.j === this.j', '~?.j == null', '~?.j === null', '~?.j !== undefined', '~?.y != null'],
  ...['~?.x! + 1 > ~?.y!', '~?.x! < #num', '~?.s === #str', '~?.t !== #str_', "~?.mood === 'low'"],
  ...['~?.flag === true', '~?.maybe !== false', '!~?.maybe', '!!~?.t', "!!~?.s.startsWith('a')", '~?.at! < #date'],
  ...['~ !== null', '~ === null', '~ != null && ~.k > #small', '~ != null && ~.maybe === this.maybe', '!~ || ~.flag'],
  ...['~?.letter === true', '~?.dollars! > 0', '~?.rank === #small', '~?.code === #str', '!!~?.children.length'],
  ...['~ != null && ~.money < #num', '~ != null && ~.t !== null', 'this.flag', '#bool'],
];

export function toOneTest(choose, scope, depth) {
  if (depth === 0) {
    const template = choose.pick(TESTS).replaceAll('~', choose.chance(0.85) ? 'this.owner' : 'this.owner?.owner');
    return fill(choose, scope, { type: 'bool', template, traits: ['carries'] }, 0);
  }
  const operand = () => toOneTest(choose, scope, choose.below(depth));
  const joined = node('bool', [operand(), choose.pick([' && ', ' && ', ' || ']), operand()]);
  return choose.chance(0.15) ? node('bool', ['!', joined]) : joined;
}
