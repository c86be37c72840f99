/** The differences that the parity contract allows, as the editor shows them on the hybrids to which they apply. */
export const differences = {
  nan: 'NaN and a computed Infinity are NULL in SQL, and a comparison with them is false.',
  codePoints: 'Lengths, offsets and order of characters outside the BMP go by code point in SQL.',
  caseMapping: "Case mapping beyond ASCII is the database's own; SQLite has none.",
  lastDigit: "The last digit of **, exp, log and trigonometry is the database's own.",
  zone: "Local time is in the process's zone when the query is built. Only PostgreSQL has zones other than UTC.",
  isoText: 'Text that is not a date in ISO form is an invalid date in SQL.',
  clock: "The time is the database's clock.",
} as const;

export type Difference = keyof typeof differences;
