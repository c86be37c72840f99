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
  /** The number itself if it is whole, and otherwise any other. */
  | 'nearWhole'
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
  /** A whole number that is not negative, with a point before its last digits. Their count is a literal. */
  | 'decimalText'
  /** JavaScript's Number(), of trimmed text that is not empty. */
  | 'parseNumber'
  /** The double of text that is only a few digits, and NULL for any other. It is the quick way to the usual case. */
  | 'plainDigits'
  /** Of a decimal column that is read as text. */
  | 'decimalNumber'
  /** The number that trimmed text starts with, as `parseFloat` and `parseInt` read it. NULL if there is none. */
  | 'leadingFloat'
  | 'leadingInteger'
  | 'leadingHex'
  /** A double with the point of its shortest decimal moved to the right, by a literal count. */
  | 'movePoint'
  /** Without the leading characters that are in the second string. */
  | 'skipCharacters'
  | 'length'
  /** From 1, and 0 if it is not there. */
  | 'position'
  | 'substring'
  | 'substringFrom'
  | 'right'
  /** What follows the last occurrence of one character. */
  | 'lastPart'
  /** A part of a split at one character, counted from 1. Meaningful only where there is one. */
  | 'part'
  | 'hasPrefix'
  /** Whether it matches a glob. Only a database without regular expressions is asked. */
  | 'glob'
  | 'replaceAll'
  | 'repeat'
  | 'lower'
  | 'upper'
  | 'trim'
  | 'trimStart'
  | 'trimEnd'
  // JSON.
  | 'parseJson'
  | 'isJson'
  /** What JSON holds under a key or an index that is no constant. */
  | 'jsonAt'
  /** A string or a double as JSON text that gives it back exactly. */
  | 'jsonString'
  | 'jsonNumber'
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
  | 'isoString'
  /** Text in ISO form, which is taken for UTC if it has no zone. NULL for any other. */
  | 'parseIso'
  /**
   * Gives its second argument, a date. It fails the statement where the first is true, which means that the date's text
   * had no zone.
   */
  | 'zonedOnly'
  /** NULL. It fails the statement where its first argument is true, with the second, a literal, as the reason. */
  | 'failure'
  | 'startOfYear'
  | 'startOfMonth'
  /** The start of its day, hour, minute or second: the second argument is that many milliseconds. */
  | 'startOfPeriod'
  /** It keeps the day, unless the month is too short. Only some databases take a day after the 28th. */
  | 'addMonths'
  /** From an instant to the date and time in the process's zone, and back. Only some databases have these. */
  | 'toLocal'
  | 'fromLocal';
