import type ts from 'typescript';
import { byName } from '../../runtime/remember.js';
import { evaluate } from './constants.js';
import { type Context, typeAt, unwrapped } from './context.js';
import { calleeName, definitionOf, modelAt } from './queries.js';
import { type Field, memberNamed, type RowType, rowTypeOf } from './row-type.js';

/** What the source shows of a `oneOf`. Compiled code is right without it: it makes SQL plainer, and lets it be shown. */
export interface Kinds {
  readonly base: RowType;
  readonly key: string;
  readonly classes: ReadonlyMap<string, RowType>;
}

/** The `oneOf` that an expression is, or gives when it is called. */
export function kindsAt(context: Context, expression: ts.Expression | undefined): Kinds | undefined {
  const { ts } = context;
  const given = expression && unwrapped(ts, expression);
  if (given && ts.isArrowFunction(given) && !ts.isBlock(given.body)) return kindsAt(context, given.body);
  const call = given && definitionOf(context, given);
  if (!call || !ts.isCallExpression(call) || calleeName(context, call) !== 'oneOf' || call.arguments.length < 3)
    return undefined;
  const [base, key] = [modelAt(context, call.arguments[0]), evaluate(context, call.arguments[1])?.value];
  const listed = context.checker.getTypeAtLocation(call.arguments[2]);
  const classes = listed.getProperties().flatMap(({ name }) => {
    const [signature] = typeAt(context, listed, call, name)?.getConstructSignatures() ?? [];
    return signature ? [[name, rowTypeOf(context, signature.getReturnType())] as const] : [];
  });
  return base && typeof key === 'string' ? { base, key, classes: new Map(classes) } : undefined;
}

/** The instances of a model, with their classes if it is a `oneOf`. */
export type RowWithKinds = RowType & { readonly kinds?: Kinds };

export function modelWithKindsAt(context: Context, expression: ts.Expression | undefined): RowWithKinds | undefined {
  const kinds = kindsAt(context, expression);
  return kinds ? { ...kinds.base, kinds } : modelAt(context, expression);
}

/** A row of the model that `named` gives. If that is a `oneOf`, each of its hybrids knows of its overrides. */
export function withOverrides(context: Context, row: RowType, named: ts.Expression | undefined): RowType {
  const classes = [...(kindsAt(context, named)?.classes.values() ?? [])];
  if (classes.length === 0) return row;
  const field = byName((name: string): Field => {
    const own = row.field(name);
    if (own.is !== 'hybrid') return own;
    const members = new Set(classes.flatMap((kind) => memberNamed(context, kind, own.member.name) ?? []));
    return { ...own, overrides: [...members].filter((member) => member !== own.member) };
  });
  return { ...row, field };
}
