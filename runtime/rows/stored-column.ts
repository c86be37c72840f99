import { scaleOf } from '../drizzle/internals.js';
import { byName, byObject } from '../remember.js';
import { FRACTION, mayBe } from '../shape.js';
import type { SqlValue } from '../sql/fragment.js';
import { type ColumnInfo, type TableInfo, tableOf } from '../tables/table.js';
import { entering } from './building.js';
import { findMember } from './registry.js';
import type { Site } from './scope.js';
import { sourceScope } from './source.js';

/** Whether two columns keep the same values. */
export const isSameType = (a: Omit<ColumnInfo, 'key'>, b: Omit<ColumnInfo, 'key'> | undefined): boolean =>
  a.column.getSQLType() === b?.column.getSQLType() &&
  a.storage.type === b.storage.type &&
  a.storage.resolution === b.storage.resolution;

/** How many digits after the point a number's column keeps. A 32-bit float has no such count: it rounds whole numbers too. */
export const decimalsKept = ({ column, storage }: Omit<ColumnInfo, 'key'>): number =>
  storage.type === 'float32' ? -1 : mayBe(storage.shape, FRACTION) ? scaleOf(column) : 0;

function holds(owner: object, name: string): boolean {
  const site = findMember(owner, name) as Site;
  const { decimals = Infinity, fits, ifWhole } = site.member.compiled ?? {};
  // Hand-written SQL shows nothing of its values.
  if (fits !== undefined || 'expression' in site.member) return fits ?? true;
  // The compiler has left it to us: it has not seen the column, or an override may change the answer, or it is older.
  const info = tableOf(owner) as TableInfo;
  const target = info.columns.get(name) as ColumnInfo;
  const { kind, type, resolution } = target.storage;
  const isNumber = kind === 'number';
  if (isNumber ? decimalsKept(target) === Infinity : !resolution && type !== 'day' && type !== 'char') return true;
  try {
    const row = sourceScope(owner, info, info.table);
    const { origin, shape } = entering(site.label, () => site.member.resolve(site, row, [])) as SqlValue;
    const hasFraction = (key: string): boolean =>
      mayBe((row.field(key) as SqlValue | undefined)?.shape ?? FRACTION, FRACTION);
    return (
      isSameType(target, origin) ||
      (isNumber &&
        (!mayBe(shape, FRACTION) ? 0 : ifWhole?.some(hasFraction) ? Infinity : decimals) <= decimalsKept(target))
    );
  } catch {
    // The getter has no SQL here, as for local time on some databases, so its column is all that there is.
    return true;
  }
}

/** Whether the column of a stored hybrid holds every answer of its getter, with nothing rounded, cut or padded. */
export const fitsItsColumn = /* @__PURE__ */ byObject((owner: object) => byName((name: string) => holds(owner, name)));
