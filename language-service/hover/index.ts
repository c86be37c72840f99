import type ts from 'typescript';
import { symbolAt } from '../../transformer/model/context.js';
import { memberAt } from '../../transformer/model/members.js';
import { declarationOf, rowTypeOf, type RowType } from '../../transformer/model/row-type.js';
import { nodeAt, type Request } from '../request.js';
import { describe } from './describe.js';

/** The object whose property a name is, where it is used. */
function objectOf({ ts }: Request, { parent }: ts.Node): ts.Node | undefined {
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) return parent.expression;
  return ts.isBindingElement(parent) ? parent.parent : undefined;
}

function propertyAt(request: Request, name: ts.Node): ts.Symbol | undefined {
  const { ts, checker } = request;
  const { parent } = name;
  if (!ts.isIdentifier(name)) return ts.isStringLiteralLike(name) ? symbolAt(request, name) : undefined;
  if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name)
    return checker.getTypeAtLocation(parent.parent).getProperty(name.text);
  // A key of the values given to toUpdate or toInsert.
  if (ts.isObjectLiteralElementLike(parent) && ts.isObjectLiteralExpression(parent.parent) && parent.name === name)
    return checker.getContextualType(parent.parent)?.getProperty(name.text);
  return symbolAt(request, name);
}

/** The model on whose instance or expressions a member is used. An inherited member has that model's table and overrides. */
function modelOf(request: Request, name: ts.Node): RowType | undefined {
  const object = objectOf(request, name);
  if (!object || object.kind === request.ts.SyntaxKind.SuperKeyword) return undefined;
  const type = request.checker.getTypeAtLocation(object).getNonNullableType();
  const row = rowTypeOf(request, (type.aliasSymbol?.name === 'Expressions' && type.aliasTypeArguments?.[0]) || type);
  return row.dialect ? row : undefined;
}

/** TypeScript's hover, followed by what the member is in SQL. */
export function withSql(request: Request, position: number, given: ts.QuickInfo): ts.QuickInfo {
  const name = nodeAt(request, position);
  const declaration = name.parent && declarationOf(request, propertyAt(request, name));
  const member = declaration && memberAt(request, declaration);
  if (!member) return given;
  request.checkCancelled();
  const own = given.documentation ?? [];
  const text = (own.length > 0 ? '\n\n' : '') + describe(request, member, modelOf(request, name));
  return { ...given, documentation: [...own, { kind: 'text', text }] };
}
