import { parseArgs } from 'node:util';

export const usage = `Usage: npm run bench -- [--quick] [--cpu] [row…]

  --quick  a tenth of the rows and models, and fewer rounds
  --cpu    CPU time in place of elapsed time where this machine's Node does the work, for a busy machine`;

function parse() {
  try {
    return parseArgs({ allowPositionals: true, options: { quick: { type: 'boolean' }, cpu: { type: 'boolean' } } });
  } catch (error) {
    console.error(`${error.message}\n\n${usage}`);
    return process.exit(2);
  }
}

const { values, positionals } = parse();

export const { quick = false, cpu = false } = values;
export const selected = positionals;

/** The size of a full run, or of a quick one. */
export const scaled = (size) => (quick ? size / 10 : size);
