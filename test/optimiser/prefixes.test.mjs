import { passTest } from './pass.mjs';

const searches = (text) => !text.includes('substr');

passTest('prefixes', [
  ...['a', 'a%', 'A', 'a!', 'a\\', 'é', 'a_', 'a '].map((prefix) => [
    `this.s.startsWith(${JSON.stringify(prefix)})`,
    searches,
  ]),
  ['this.s.startsWith(k)', searches, ['a', 'a%', 'a_', 'a!', 'a\\', '', 'é', 'a😀', 'A']],
  ["this.t?.startsWith('a')", searches],
  ["this.t?.slice(0, 1) === 'a'", searches],
  ['this.s.startsWith(this.t ?? "")', (text) => text.includes('substr')],
]).run();
