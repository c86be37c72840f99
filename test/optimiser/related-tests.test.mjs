import { passTest } from './pass.mjs';

const reads = (text) => text.match(/optimiser _h/g).length;
const isOneExists = (text) => reads(text) === 1 && /exists \(select 1 from/.test(text);
const hasNoExists = (text) => !/exists \(select 1 from [^()]* and /.test(text);

passTest(
  'a test of a related row',
  [
    ["this.parent !== null && this.parent.n >= 0 && this.parent.s !== 'b'", isOneExists],
    ['this.parent !== null && (this.parent.n > k || this.parent.x < this.x) && this.id > 2', isOneExists, [0, -0.5]],
    ["this.parent?.s === 'A%b' || this.parent?.n === 0", isOneExists],
    ['!(this.parent !== null && this.parent.t === null && this.parent.at < this.at)', isOneExists],
    ["this.parent && this.parent.until && this.parent.s.startsWith('A') ? 1 : 2", isOneExists],
    ["this.parent?.n === 0 && this.parent?.t !== 'a' && this.parent?.until === null", isOneExists],
    // Of the rows that match an ordered relation, only the first is related.
    ['this.top !== null && this.top.n < 2 && this.top.x > 0', (text) => reads(text) === 1 && / limit 1/.test(text)],
    // These hold where there is no row.
    ["this.parent?.n !== 0 && this.parent?.s !== 'b'", hasNoExists],
    ['this.parent?.n === 0 || this.parent?.x === 0.2 || this.n > 1', hasNoExists],
    ['this.parent === null || this.parent.n > 0', hasNoExists],
  ],
  "@relation(() => Sample, { on: { id: 'parentId' }, orderBy: { n: 'desc', id: 'desc' } }) accessor top!: Sample | null;",
).run();
