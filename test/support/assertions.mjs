import assert from 'node:assert/strict';

/** For what the contract lets the library refuse: the result is right, or the error matches. It is never wrong. */
export async function rightOrRefused(attempt, expected, refusal, label = '') {
  let actual;
  try {
    actual = await attempt();
  } catch (error) {
    return assert.match(error.message, refusal, `${label}: ${error.message}`);
  }
  assert.deepEqual(actual, expected, `${label} gave ${JSON.stringify(actual)}`);
}
