import type ts from 'typescript';
import { oneOfCallAt } from './calls.js';
import { type Context, perProgram } from './context.js';
import { walk } from './members.js';
import { rowAt } from './queries.js';
import { type RowType, rowTypeOf } from './row-type.js';

/** What the source shows of a `oneOf`. Compiled code is right without it: it makes SQL plainer, and lets it be shown. */
export interface Kinds {
  readonly base: RowType;
  readonly key: string;
  readonly classes: ReadonlyMap<string, RowType>;
}

/** The `oneOf` that an expression is, or gives when it is called. */
export function kindsAt(context: Context, expression: ts.Expression | undefined): Kinds | undefined {
  const call = oneOfCallAt(context, expression);
  const base = call && rowTypeOf(context, call.base);
  if (!call || !base?.isModel) return undefined;
  return {
    base,
    key: call.key,
    classes: new Map(call.classes.map(([name, type]) => [name, rowTypeOf(context, type)])),
  };
}

/** Every `oneOf` that a file declares. */
export const kindsIn = perProgram((context, file: ts.SourceFile): Kinds[] => {
  const found: Kinds[] = [];
  if (file.isDeclarationFile || !file.text.includes('oneOf')) return found;
  walk(context.ts, file, (node) => {
    const kinds = context.ts.isCallExpression(node) && kindsAt(context, node);
    if (kinds) found.push(kinds);
  });
  return found;
});

/** Rows with what the source shows of them beyond their type. */
export interface RowWithKinds extends RowType {
  /** Their classes, if the model is a `oneOf`. */
  readonly kinds?: Kinds;
  /** The expression that names them. For rows that have no class in the source, only that leads to their table. */
  readonly named?: ts.Expression;
  /** The constants that declare their relations, where the project has no call of `models()` to read. */
  readonly relatedBy?: readonly ts.Expression[];
}

export function modelWithKindsAt(context: Context, expression: ts.Expression | undefined): RowWithKinds | undefined {
  const kinds = kindsAt(context, expression);
  const row = kinds?.base ?? rowAt(context, expression);
  return row && { ...row, kinds, named: expression };
}
