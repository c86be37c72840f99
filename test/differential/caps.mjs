// A run must not pass by leaving things out, so it is held to these shares: each batch of the short run, and the sums of
// the long run, which are its published figures.

export const total = (counts) => Object.values(counts).reduce((sum, count) => sum + count, 0);

/** How many of the bodies must run. A database takes fewer in a generated column than in a query. */
const shareOf = (kind) => (kind === 'definitions' ? 0.6 : 0.8);

/** The smallest share of the rows that must agree. */
const AGREED = 0.85;

/** The largest share of the rows that each outcome but agreement may have. */
const CAPS = {
  // What SQL gives there is checked.
  'NaN as NULL': 0.05,
  'by code point': 0.01,
  'last digit': 0.005,
  'last digits of a large number': 0.005,
  // It is not.
  'NaN or Infinity': 0.015,
  'integer beyond 2^53': 0.04,
  'case beyond ASCII': 0.005,
  'getter throws': 0.02,
  'setter throws': 0.04,
  'column cannot hold it': 0.04,
  fails: 0.025,
};

/** Says so if too few of a batch's bodies have run on a database. */
export function tooFewBodies({ kind, size }, { bodies }) {
  const ran = bodies[kind] ?? 0;
  return ran < shareOf(kind) * size ? [`Only ${ran} of ${size} bodies ran.`] : [];
}

/** Says which outcomes have more than their share of the rows on a database. */
export function tooManyExcuses({ comparisons }) {
  const [rows, agreed] = [total(comparisons), comparisons.agreed ?? 0];
  const capOf = (outcome) => CAPS[outcome.replace(/^fails: .*/, 'fails')] ?? 0;
  return [
    ...(agreed < AGREED * rows ? [`Only ${agreed} of ${rows} rows agree.`] : []),
    ...Object.entries(comparisons)
      .filter(([outcome, count]) => outcome !== 'agreed' && count > capOf(outcome) * rows)
      .map(([outcome, count]) => `Too many of '${outcome}': ${count} of ${rows} rows.`),
  ];
}
