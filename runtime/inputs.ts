import { layoutOf } from './layout.js';
import { resolve, type Scope } from './scope.js';
import { sourceScope } from './source.js';

const inputs = new WeakMap<object, Map<string, readonly string[]>>();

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

/** The columns that a hybrid depends on, found by building its SQL. Without SQL it may be any of them. */
export function inputsOf(prototype: object, name: string): readonly string[] {
  const known = inputs.get(prototype) ?? new Map<string, readonly string[]>();
  inputs.set(prototype, known);
  if (!known.has(name)) known.set(name, findInputs(prototype, name));
  return known.get(name) as readonly string[];
}
