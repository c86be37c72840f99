import { passTest } from './pass.mjs';

const splits = (text, dialect) =>
  text.includes({ pg: 'split_part', mysql: 'substring_index', sqlite: 'instr' }[dialect]) && text.length < 400;

passTest('idioms', [
  ...[0, 1, 2].flatMap((index) => [
    [`this.s.split(',')[${index}]`, splits],
    [`this.s.split('a')[${index}]`, splits],
  ]),
  ["this.t?.split(',').slice(1)[0]", splits],
  ['this.doc.tags.includes(k)', (text, dialect) => dialect !== 'pg' || !text.includes('coalesce'), ['a', 'A%b', '']],
  ['Number(this.s) > 0', (text) => text.length < 1600],
]).run();
