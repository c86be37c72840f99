import { layoutOf } from '../instances/layout.js';
import { byName, byObject } from '../remember.js';
import { resolve } from './resolve.js';
import type { Scope } from './scope.js';
import { sourceScope } from './source.js';

function findInputs(prototype: object, name: string): readonly string[] {
  const { info, fields } = layoutOf(prototype);
  const table = sourceScope(prototype, info, info.table);
  const read = new Set<string>();
  const field: Scope['field'] = (key) => {
    read.add(key);
    return table.field(key);
  };
  try {
    // With `writes`, a stored hybrid stands for the columns that it is computed from.
    resolve({ ...table, writes: new Map(), field }, name);
  } catch {
    return fields;
  }
  return fields.filter((key) => read.has(key));
}

const inputs = /* @__PURE__ */ byObject((prototype: object) => byName((name: string) => findInputs(prototype, name)));

/** The columns that a hybrid depends on, found by building its SQL. Without SQL it may be any of them. */
export const inputsOf = (prototype: object, name: string): readonly string[] => inputs(prototype)(name);
