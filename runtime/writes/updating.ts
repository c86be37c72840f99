import { unwrap } from '../queries/operand.js';
import { findSite } from '../rows/registry.js';
import { isValue, type Scope, type Writer } from '../rows/scope.js';
import { assignMember } from './assign.js';
import { merge } from './merge.js';

/** Whether a setter hands on something that it was not given, as `this.y = point.y` does for `{ x: 1 }`. */
function isMissing(input: unknown): boolean {
  const value = unwrap(input);
  return !!value && isValue(value) && !!value.source && value.source.value === undefined;
}

/** A field that is undefined is not saved, so its column stays as it is. */
const assign: Writer['assign'] = (row, path, input, from = row.owner) =>
  isMissing(input) && row.table?.columns.has(path[0]) && !findSite(from, path[0])
    ? row
    : assignMember(row, path, input, from);

/** The row as an update starts with it. */
export const updating = (scope: Scope): Scope => ({ ...scope, writer: { assign, merge } });
