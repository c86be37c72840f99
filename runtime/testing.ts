export { verify, type Disagreement, type VerifyOptions } from './schema/verify.js';
export { verifySchema } from './schema/verify-schema.js';
export type { SchemaProblem } from './schema/inspection/problem.js';
