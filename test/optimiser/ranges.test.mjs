import { isBare, ORDERS, passTest } from './pass.mjs';

const SINCE = '(this.at.getTime() - Date.UTC(2024, 0, 1))';
const at = isBare('at');

passTest('ranges', [
  ...[...ORDERS, '==='].flatMap((is) => [
    ...['floor', 'ceil', 'trunc'].map((how) => [`Math.${how}(${SINCE} / 1000 / 86400) ${is} k`, at, [-1, 0, 1, 0.5]]),
    [`${SINCE} / DAY ${is} 1`, at],
    [`Math.trunc(-${SINCE} / DAY) ${is} 0`, at],
    [`this.at.getUTCFullYear() ${is} 2024`, at],
    [`this.at.getUTCFullYear() ${is} k`, at, [2024, 0, 50, 9999, 10_000, 2023.5]],
    [`this.at.getUTCFullYear() ${is} new Date().getUTCFullYear()`, at],
    [`new Date(this.at).setUTCHours(0, 0, 0, 0) ${is} Date.UTC(2024, 0, 1, 0, 0, 0, 1)`, at],
    [`new Date(this.at).setUTCHours(0, 0, 0, 0) ${is} Date.UTC(2024, 0, 1)`, at],
    [`Date.UTC(this.at.getUTCFullYear(), this.at.getUTCMonth()) ${is} Date.UTC(2024, 0, 1)`, at],
  ]),
  ["this.at.toISOString().slice(0, 10) === '2024-01-01'", at],
  [
    'this.at.toISOString().slice(0, 10) === k',
    (text) => /\bat >=/.test(text),
    ['2024-01-01', '2023-12-32', 'no', '9999-12-31'],
  ],
  ['this.at.getUTCFullYear() === 2024', (text) => !/case|month/i.test(text)],
  ['this.until?.getUTCFullYear() === 2024', isBare('until')],
]).run();
