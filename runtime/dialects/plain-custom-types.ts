import type { ColumnTypeName } from '../tables/column-types.js';

/**
 * The SQL types of ids, which every driver hands over alike. A `customType` of one of these with no mapping is the
 * built-in type everywhere: in mixins, joins and orders too. Every application carries this, so the full table is apart,
 * in custom-types.ts.
 */
const PLAIN: readonly (readonly [ColumnTypeName, RegExp])[] = [
  ['text', / (text|varchar(\(\d+\))?)$/i],
  ['uuid', /^Pg\w* uuid$/i],
  ['int32', /^Pg\w* integer$/i],
  ['int32OrUnsigned', /^MySql\w* int$/i],
];

/** `columnType` is Drizzle's, or only the dialect's prefix of it. */
export const plainCustomType = (columnType: string, sqlType: string): ColumnTypeName | undefined =>
  PLAIN.find(([, pattern]) => pattern.test(`${columnType} ${sqlType}`))?.[0];
