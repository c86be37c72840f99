import type ts from 'typescript';
import type { Type, TypeSymbol } from '../transformer/model/compiler.js';
import { optionAt } from '../transformer/model/constants.js';
import { type Context, symbolAt, unwrapped } from '../transformer/model/context.js';
import { producedBy } from '../transformer/model/declared.js';
import { candidatesIn, decoratorOf, type Member, membersOf, walk } from '../transformer/model/members.js';
import { instancesOf } from '../transformer/model/row-type.js';
import { propertyNamed } from '../transformer/model/types.js';

/** A string that is the name of a member. */
export interface NamedMember {
  readonly node: ts.StringLiteralLike;
  readonly symbol: TypeSymbol;
}

/** The members of `type` that a string names, or the strings of an array. */
function named(context: Context, given: ts.Expression | 'unknown' | undefined, type?: Type): NamedMember[] {
  const { ts } = context;
  if (typeof given !== 'object') return [];
  const node = unwrapped(ts, given);
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap((item) => named(context, item, type));
  if (!ts.isStringLiteralLike(node)) return [];
  const symbol = propertyNamed(type, node.text);
  return symbol ? [{ node, symbol }] : [];
}

function valuesOf({ ts }: Context, given: ts.Expression | 'unknown' | undefined): ts.Expression[] {
  const object = typeof given === 'object' && unwrapped(ts, given);
  return object && ts.isObjectLiteralExpression(object)
    ? object.properties.filter(ts.isPropertyAssignment).map(({ initializer }) => initializer)
    : [];
}

function namedBy(context: Context, member: Member): NamedMember[] {
  const [first, second] = decoratorOf(member, member.role)?.args ?? [];
  if (member.role === 'hybrid' || !first) return [];
  const own = instancesOf(context, member.owner).type;
  if (member.role === 'synonym') return named(context, first, own);
  if (member.role === 'composite') return valuesOf(context, second).flatMap((value) => named(context, value, own));
  const option = (name: string): ReturnType<typeof optionAt> => optionAt(context, second, name);
  const target = producedBy(context, first)?.type;
  const through = option('through');
  const next = typeof through === 'object' ? producedBy(context, through)?.type : target;
  return [
    ...[option('orderBy'), option('position'), ...valuesOf(context, option('to'))].flatMap((value) =>
      named(context, value, target),
    ),
    ...valuesOf(context, option('on')).flatMap((value) => named(context, value, next)),
  ];
}

/** Where the decorators of a file, and its calls of `definition()`, name a member by a string. */
export function namedMembersIn(context: Context, file: ts.SourceFile): NamedMember[] {
  const { ts } = context;
  const found = candidatesIn(context, file)
    .flatMap((owner) => membersOf(context, owner))
    .flatMap((member) => namedBy(context, member));
  if (file.text.includes('definition')) {
    walk(ts, file, (node) => {
      if (!ts.isCallExpression(node) || node.arguments.length !== 2) return;
      if (symbolAt(context, node.expression)?.name === 'definition')
        found.push(...named(context, node.arguments[1], producedBy(context, node.arguments[0])?.type));
    });
  }
  // Options may be a constant of another file.
  return found.filter(({ node }) => node.getSourceFile() === file);
}
