/** The primitives that every dialect has a rule for. Offsets count from 0, and are never negative. */
export type Operation =
  // Numbers. The result's type says whether the arithmetic is on integers, doubles or bigints.
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'negate'
  | 'abs'
  | 'sign'
  | 'divide'
  /** On doubles, and NULL where JavaScript's result is infinite. */
  | 'boundedAdd'
  | 'boundedMultiply'
  | 'boundedDivide'
  | 'quotient'
  | 'modulo'
  /** Of a double, by an integer. */
  | 'remainderByWhole'
  /** Of a double, by a double. */
  | 'remainder'
  | 'floor'
  | 'ceil'
  | 'trunc'
  | 'least'
  | 'greatest'
  /** NULL if the two are equal. */
  | 'nullIf'
  | 'toDouble'
  /** Of a whole double. */
  | 'toInteger'
  | 'toBigint'
  // The caller keeps the arguments of these within their domains.
  | 'power'
  | 'sqrt'
  | 'exp'
  | 'ln'
  | 'log10'
  | 'sin'
  | 'cos'
  | 'tan'
  | 'asin'
  | 'acos'
  | 'atan'
  | 'atan2'
  // On 64-bit integers. A shifted value is not negative.
  | 'bitAnd'
  | 'bitOr'
  | 'bitXor'
  | 'shiftLeft'
  | 'shiftRight'
  // Strings.
  | 'concat'
  | 'integerText'
  /** JavaScript's Number(), of trimmed text that is not empty. */
  | 'parseNumber'
  /** Of a decimal column that is read as text. */
  | 'decimalNumber'
  | 'length'
  /** From 1, and 0 if it is not there. */
  | 'position'
  | 'substring'
  | 'substringFrom'
  | 'right'
  /** What follows the last occurrence of one character. */
  | 'lastPart'
  | 'replaceAll'
  | 'repeat'
  | 'lower'
  | 'upper'
  | 'trim'
  | 'trimStart'
  | 'trimEnd'
  // Dates, in UTC.
  | 'now'
  | 'year'
  /** From 1. */
  | 'month'
  | 'day'
  /** From 0 for Sunday. */
  | 'weekday'
  | 'hour'
  | 'minute'
  | 'second'
  | 'isoString';
