// What the grammar can write and the compiler is right to refuse. Any other refusal fails the test.

const expected = {
  'an override that its readers have no SQL for': /in this class, and '\w+', which reads it, has no exact SQL/,
  'null passed where the type allows none': /in a way that the parameter's type does not say/,
  'atan2 of what can be -0': /Math.atan2\(\) with a value that can be -0/,
  'an operator whose type depends on a missing operand':
    /can be missing, so the result is sometimes a number|is a number whatever its type says/,
  'a constant bigint beyond 64 bits': /has the bigint -?\d{19,}, which does not fit SQLite's 64 bits/,
  'replace with a pattern that can match nothing': /which can match nothing/,
  'replace with an ambiguous pattern': /which can match in more than one way/,
};

/** A mixin and a value class know their fields by type alone: not which numbers are whole, or which objects are JSON. */
const expectedOffModel = {
  'text from a number that only its column shows to be whole': /into text, but it can have a fraction/,
  'JSON or an array, off the model': /takes '(doc|draft)' for a composite|computes with .*, whose SQL type/,
};

/** The name of a documented refusal, given its message and where the case's members stand. */
export function expectedRefusal(message, home, source) {
  // Arithmetic makes a number of null, whatever a `!` says. The other branches then give another kind.
  if (/chooses between a number and/.test(message) && /\(null as \w+ \| null\)!/.test(source))
    return 'a number from a null that ! hides';
  const reasons = home === 'model' ? expected : { ...expected, ...expectedOffModel };
  return Object.keys(reasons).find((name) => reasons[name].test(message));
}

/** A pattern that has no SQL is left to JavaScript when its text is an argument. That argument cannot then be SQL. */
export function refusedArgument(message, given) {
  const isDue =
    /goes into '.*\.(replace|replaceAll|test|match)\(.*which runs when the query is built/.test(message) &&
    given?.some(({ as }) => as === 'placeholder' || as === 'column');
  return isDue ? { refused: 'SQL as the argument of an outer call' } : undefined;
}
