import type { RealColumn } from '../../dialects/inspect/inspector.js';
import { hasName } from '../../dialects/inspect/tokens.js';
import type { InspectedTable } from './subject.js';

/** Whether the database has kept the declared expression. Undefined if that cannot be told. */
export async function isAsDeclared(
  table: InspectedTable,
  real: string,
  declared: string,
  column?: RealColumn,
): Promise<boolean | undefined> {
  const isUnsound = [...table.unsound].some((name) => name === column?.name || hasName(declared, name));
  return isUnsound ? undefined : table.real.isSameExpression(real, declared, column);
}
