import { passTest } from './pass.mjs';

const reads = (count) => (text) => text.match(/optimiser _h/g).length === count;
/** Only its own sum adds doubles in order. */
const onPostgres = (text, dialect) => dialect !== 'pg' || reads(1)(text);
const SUM = 'reduce((sum, item) => sum + item.n, 0)';

passTest('merging subqueries', [
  [`this.items.length ? this.items.${SUM} / this.items.length : null`, reads(1)],
  ['this.items.filter((item) => item.n > this.n).length / (this.items.length || 1)', reads(1)],
  [`this.items.filter((item) => item.t).${SUM} - this.items.filter((item) => item.t).length`, reads(1)],
  ['Math.max(0, ...this.items.map((item) => item.x)) - Math.min(9, ...this.items.map(() => this.x))', reads(1)],
  ['(this.items.reduce((sum, item) => sum + item.doc.n!, 0) || 0) + this.items.length', onPostgres],
  ['this.items.reduce((sum, item) => sum + item.x, 0) / (this.items.length || 1)', onPostgres],
  ['this.items.toReversed().reduce((sum, item) => sum + item.x, 0)', (text) => !text.includes('materialized')],
  ["this.parent ? `${this.parent.s}/${this.parent.n}` : 'none'", reads(1)],
  ['(this.parent?.n ?? 7) + (this.parent?.t?.length ?? this.id)', reads(1)],
  ['this.parent !== null && +this.at + this.parent.n * 1000 > +this.parent.at', reads(1)],
  ['this.items.some((item) => item.n > 1) && this.items.some((item) => item.n < 0)', reads(2)],
]).run();

// Inside another select, `count(*)` would count that select's rows.
const COUNT = 'this.items.length';
const anySql = () => true;

passTest(
  'aggregates beside other selects',
  [
    [`${COUNT} ? 7.5 % (${COUNT} * 0.7) : 0`, anySql],
    [`${COUNT} ? Math.round((this.id + 0.5) ** (${COUNT} / 2)) : 0`, anySql],
    [`${COUNT} ? Number(\`\${${COUNT}}\${this.id}.5\`) : 0`, anySql],
    [`${COUNT} ? this.above(${COUNT}) + ${COUNT} : -1`, anySql],
    [`${COUNT} ? ${COUNT} + (this.parent?.rest(${COUNT}) ?? 0) : -1`, anySql],
  ],
  `@hybrid above(k: number) { return this.items.filter((item) => item.id > k).length; }
   @hybrid rest(k: number) { return this.id % (k + 0.5); }`,
).run();
