// What the grammar can write and the compiler is right to refuse. Any other refusal fails the test.

const expected = {
  'an override that its readers have no SQL for': /in this class, and '\w+', which reads it, has no exact SQL/,
  'null passed where the type allows none': /in a way that the parameter's type does not say/,
  'atan2 of what can be -0': /Math.atan2\(\) with a value that can be -0/,
  'an operator whose type depends on a missing operand':
    /can be missing, so the result is sometimes a number|is a number whatever its type says/,
  'replace with a pattern that can match nothing': /which can match nothing/,
  'replace with an ambiguous pattern': /which can match in more than one way/,
};

/** The name of a documented refusal, given its message. */
export const expectedRefusal = (message) => Object.keys(expected).find((name) => expected[name].test(message));
