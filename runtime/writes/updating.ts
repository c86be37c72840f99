import type { Scope } from '../rows/scope.js';
import { assignMember } from './assign.js';
import { merge } from './merge.js';

/** The row as an update starts with it. */
export const updating = (scope: Scope): Scope => ({ ...scope, writer: { assign: assignMember, merge } });
