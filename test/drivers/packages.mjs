// What the reruns on other drivers have in common.
import { copyOfCheckout } from '../support/rerun.mjs';
import { BUN, MINIFLARE } from '../toolchains/installs.mjs';

/** A copy of the checkout with the drivers that only these tests need. */
export const checkout = () => copyOfCheckout({ postgres: '3.4.11', miniflare: MINIFLARE, bun: BUN });

/** The tests in which a driver can make a difference: every kind of value, bound and decoded. */
export const PATTERNS = [
  'test/language/fixtures',
  'test/scenarios/',
  'test/runtime/long-lists',
  'test/runtime/json-text',
];
