/**
 * Every diagnostic. A code is for good: add entries at the end of their group, and never reuse a number.
 * A message is its subject ("Hybrid 'hour'"), the cause, and the way out.
 */
export interface Entry {
  readonly code: number;
  readonly severity: 'error' | 'warning';
  /** The way out, where the place of the finding knows no better one. */
  readonly fix: string;
}

const error = (code: number, fix: string): Entry => ({ code, severity: 'error', fix });
const warning = (code: number, fix: string): Entry => ({ code, severity: 'warning', fix });

export const catalogue = {
  // A body that has no exact SQL.
  'unsupported-syntax': error(990001, 'Rewrite it with expressions, const, if and switch'),
  'unknown-call': error(990002, 'Give the function SQL with hybrid.function'),
  'plain-member': error(990003, 'Add @hybrid to it'),
  'not-a-column': error(990004, 'Add a column for it, or pass it as an argument'),
  loop: error(990005, 'Write a formula, or use some, every, filter or reduce on a relation'),
  'side-effect': error(990006, 'Keep the body to computing its result'),
  randomness: error(990007, 'Store the random value in a column'),
  'shadowed-global': error(990008, 'Rename the declaration that hides the global'),
  'identity-comparison': error(990009, 'Compare with getTime()'),
  'any-type': error(990010, 'Give it a type'),
  cycle: error(990011, 'Break the cycle'),
  'local-time': error(990012, 'Use the UTC methods'),
  'no-strict-null-checks': error(990013, 'Turn on strictNullChecks in tsconfig.json'),
  'unsupported-column': error(990014, 'Use a built-in column type'),
  'mixed-types': error(990015, 'Convert them to one type'),
  'inexact-text': error(990016, 'Make it whole first, with Math.round() or Math.trunc()'),
  'unsupported-on-dialect': error(990017, 'Use replaceAll, includes or startsWith with plain strings'),
  'unsupported-regex': error(990018, 'Simplify the pattern'),
  'unsupported-argument': error(990019, 'Pass a literal'),
  'ambiguous-null': error(990020, 'Test with == null or ??'),
  'needs-order': error(990021, 'Give the relation an orderBy'),
  'too-large': error(990022, 'Split it, and store a part in a column'),
  'unsupported-result': error(990023, 'Return plain values, or objects and arrays of them'),
  'unknown-dialect': error(990024, 'Use a PostgreSQL, MySQL or SQLite table'),
  'internal-error': error(990025, 'Please report it; meanwhile, rewrite the body'),

  // A wrong declaration.
  'misplaced-decorator': error(990101, 'Put @hybrid on an instance getter or method.'),
  'not-a-model': error(990102, 'Extend Model(table), or name the class in a @composite.'),
  'reserved-name': error(990103, 'Rename it.'),
  'defined-twice': error(990104, 'Declare the name once.'),
  'plain-override': error(990105, 'Add @hybrid to the override, or @hybrid.expression with its own SQL.'),
  'missing-member': error(990106, 'Name a column or a decorated member.'),
  'type-mismatch': error(990107, 'Make the two types agree.'),
  'synonym-cycle': error(990108, 'Point one of them at a column or a hybrid.'),
  'invalid-relation': error(990109, 'Declare it as the target model, or as an array of it.'),
  'unfit-override': error(990110, 'Override the hybrid that reads it too.'),

  // A wrong use.
  'plain-member-in-sql': error(990201, 'Add @hybrid to it, or @hybrid.expression with its own SQL.'),
  'setter-without-sql': error(990202, 'Give its SET list with @hybrid.update, or update each row from its instance.'),

  // What is likely to bite.
  'ascii-case-mapping': warning(990301, 'If the text can go beyond ASCII, store the mapped form in a column.'),
  'infinity-is-null': warning(990302, 'Use a finite bound such as Number.MAX_SAFE_INTEGER, or test for null.'),
  'unordered-sum': warning(990303, 'Give the relation an orderBy, so that instances add in the same order.'),
  'missing-row': warning(990304, 'Read it through optional(), which makes it NULL there.'),
  'exact-like': warning(990305, "Add .collated() to search in the database's own collation."),
  'import-cycle': warning(990306, 'Move the use into a function, or into a file that the tables do not import.'),
  'unindexed-sum': warning(
    990307,
    "Add an index on the relation's key and that column, or order it by the primary key.",
  ),
  'library-limit': warning(990308, 'Keep to what docs/libraries.md lists; if the values do, ignore this warning.'),
  'unfit-column': warning(990310, 'Give the column a type that holds every answer.'),
  'mapped-field': warning(990311, "Compute it in the view's SQL or in a hybrid, and decode it with .mapWith(Number)."),
  'respelled-text': warning(990312, 'Compute with Number() or new Date() of it, or pass the rows through hydrate().'),
  'dropped-nulls': warning(990313, 'Use .ne(true), which keeps those rows, or .eq(false), which leaves them out.'),
  'shadowed-alias': warning(990314, 'Use the hybrid itself there, or give it a name that no column has.'),
  'unmapped-write': warning(990317, 'Assign an argument or a constant, or give the SQL with @hybrid.update.'),
} as const satisfies Record<string, Entry>;

export type DiagnosticName = keyof typeof catalogue;
