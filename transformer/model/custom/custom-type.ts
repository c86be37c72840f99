import type ts from 'typescript';
import type { DeclaredColumn } from '../columns.js';
import { type Context, perProgram, stringOf, symbolAt, typeAt } from '../context.js';
import { hasBody } from '../functions.js';
import { anywhere } from '../row-type.js';
import { declarationOfColumn, declarationOfName } from './declarations.js';
import {
  called,
  declared,
  followed,
  sourcePropertyIn,
  type TypeSource,
  sourceAt,
  UNKNOWN,
  sourceValueOf,
} from './sources.js';

/** What the source says of a column's `customType`. Compiled code checks it against the real column. */
export interface CustomType {
  /** With `[]` after it for an array. What is not known of it, such as a length, is '?'. */
  readonly sqlType: string;
  /** The codec's name, or null for none. Undefined in a Drizzle that has no codecs. */
  readonly codec: string | null | undefined;
  readonly fromDriver?: TypeSource;
  readonly toDriver?: TypeSource;
}

/** A call of `customType`, and what has been done with its result on the way to a column. */
interface Chain {
  readonly params: TypeSource;
  readonly config?: TypeSource;
  readonly brackets: string;
}

const isDrizzles = (declaration: ts.Node | undefined): boolean =>
  !!declaration && /\/drizzle-orm\/.*\.d\.[cm]?ts$/.test(declaration.getSourceFile().fileName);

function chainOf(context: Context, source: TypeSource | undefined): Chain | undefined {
  const { ts } = context;
  const found = followed(context, source);
  if (!found) return undefined;
  const { node, scope } = found;
  if (!ts.isCallExpression(node)) {
    const params = declarationOfName(context, node);
    return params && { params: sourceAt(params), brackets: '' };
  }
  const args = node.arguments.map((arg) => ({ node: arg, scope }));
  const callee = followed(context, { node: node.expression, scope });
  if (!callee) return undefined;
  const symbol = symbolAt(context, callee.node);
  if (isDrizzles(symbol?.declarations?.[0])) {
    if (symbol?.name === 'customType') return args[0] && { params: args[0], brackets: '' };
    // A method of the builder, such as `notNull`.
    const chain = ts.isPropertyAccessExpression(callee.node)
      ? chainOf(context, { ...callee, node: callee.node.expression })
      : undefined;
    if (!chain || symbol?.name !== 'array') return chain;
    const given = sourceValueOf(context, args[0]);
    return { ...chain, brackets: chain.brackets + (typeof given === 'string' ? given : '[]') };
  }
  const chain = chainOf(context, callee);
  // The config comes after the column's name, if that is given.
  const isName = args.length === 1 && typeof sourceValueOf(context, args[0]) === 'string';
  return chain && { ...chain, config: isName ? undefined : args.at(-1) };
}

/** Whether an expression is a column of a compiled table, as a view's field may be. */
function isInPackage(context: Context, source: TypeSource | undefined): boolean {
  const node = followed(context, source)?.node;
  return !!node && context.ts.isPropertyAccessExpression(node);
}

function described(context: Context, { params, config, brackets }: Chain, hasCodecs: boolean): CustomType | undefined {
  const parts = ['dataType', 'codec', 'fromDriver', 'toDriver'].map((key) => sourcePropertyIn(context, params, key));
  if (parts.includes(UNKNOWN)) return undefined;
  const [dataType, codec, fromDriver, toDriver] = parts.map((part) =>
    followed(context, part as TypeSource | undefined),
  );
  const [sqlType, codecName] = [dataType, codec].map((part) => {
    const result = part && hasBody(context, part.node) ? called(context, part, [config]) : part;
    return result === UNKNOWN ? result : sourceValueOf(context, result);
  });
  if (typeof sqlType !== 'string' || codecName === UNKNOWN) return undefined;
  const named = typeof codecName === 'string' ? codecName : null;
  return { sqlType: sqlType + brackets, codec: hasCodecs ? named : undefined, fromDriver, toDriver };
}

/** Undefined if the column is of a built-in type, or if neither the source nor a declaration shows its type. */
export const customTypeOf = perProgram((context, { origin }: DeclaredColumn): CustomType | undefined => {
  if (!origin) return undefined;
  // The types of Drizzle 1.0, which has the codecs, give no `columnType`.
  const hasCodecs = stringOf(typeAt(context, origin.type, anywhere(context), '_', 'columnType')) === undefined;
  const source = declared(context, origin.symbol?.declarations?.[0], new Map());
  const chain = source === UNKNOWN ? undefined : chainOf(context, source);
  if (chain) return described(context, chain, hasCodecs);
  // A column that the project makes from some unknown type must not take another type's declaration.
  const params = declarationOfColumn(context, origin.type, source === UNKNOWN || isInPackage(context, source));
  return params && described(context, { params: sourceAt(params), brackets: '' }, hasCodecs);
});
