export { verify, type Disagreement, type VerifyOptions } from './verify.js';
