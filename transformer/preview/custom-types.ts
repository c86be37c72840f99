import type { Column } from 'drizzle-orm';
import type ts from 'typescript';
import * as compiled from '../../runtime/compiled.js';
import { type Context, nameOf } from '../model/context.js';
import type { CustomType } from '../model/custom/custom-type.js';

/** A preview runs none of the project's code, so the mappings of a custom type are there, and change nothing. */

export const unchanged = (value: unknown): unknown => value;

/** Whether an expression is given as a mapping, as in `fromDriver: Number`. */
export const isMapping = ({ ts }: Context, { parent }: ts.Node): boolean =>
  ts.isObjectLiteralElementLike(parent) &&
  /^((from|to)Driver|fromJson|forJsonSelect)$/.test(nameOf(ts, parent.name) ?? '');

/** Gives a column that was built without its declaration what the compiler knows of its type. */
export function giveCustomType(column: Column, { sqlType, codec, fromDriver, toDriver }: CustomType): void {
  const customTypeParams = { codec, fromDriver: fromDriver && unchanged, toDriver: toDriver && unchanged };
  const config = { ...(Reflect.get(column, 'config') as object), customTypeParams };
  Object.assign(column, { config, getSQLType: () => sqlType }, codec && { codec });
}

/** What builders import, without their checks of what a mapping gives. */
export const withoutSamples: Partial<typeof compiled> = {
  readCustom: (row, name, reading) => compiled.readCustom(row, name, { ...reading, sample: undefined }),
  setCustom: (row, name, input, reading) => compiled.setCustom(row, name, input, { ...reading, sample: undefined }),
};
