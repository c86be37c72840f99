const digits = (value) => (value >= 1000 ? Math.round(value).toLocaleString('en-US') : value.toPrecision(3));

function amount(value, unit) {
  if (value === undefined) return '';
  if (unit !== 'ms') return `${digits(value)} ${unit}`;
  if (value < 0.001) return `${digits(value * 1e6)} ns`;
  if (value < 1) return `${digits(value * 1000)} µs`;
  return value < 1000 ? `${digits(value)} ms` : `${digits(value / 1000)} s`;
}

const ratio = (value) => (value < 0.1 ? value.toPrecision(2) : value.toFixed(2));

const HEAD = ['Work', 'Against', 'Ours', 'Theirs', 'Ratio', 'Spread', 'Target', 'Holds'];

const cells = ({ work, against = '', unit, ours, theirs, spread, target, holds, note }) => [
  work,
  note ? `${against} (${note})` : against,
  amount(ours, unit),
  amount(theirs, unit),
  theirs === undefined ? '' : `${ratio(ours / theirs)}×`,
  spread?.map(ratio).join('–') ?? '',
  target ?? '',
  target ? (holds ? 'yes' : 'NO') : '',
];

/** Results as a Markdown table. */
export function table(results) {
  const body = results.map(cells);
  const widths = HEAD.map((title, i) => Math.max(title.length, ...body.map((line) => line[i].length)));
  return [HEAD, widths.map((width) => '-'.repeat(width)), ...body]
    .map((line) => `| ${line.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`)
    .join('\n');
}
