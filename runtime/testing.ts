export { verify, type Disagreement, type VerifyOptions } from './schema/verify.js';
