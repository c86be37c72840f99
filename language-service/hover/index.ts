import type ts from 'typescript';
import type { TypeSymbol } from '../../transformer/model/compiler.js';
import { symbolAt } from '../../transformer/model/context.js';
import { type Inline, inlinesIn } from '../../transformer/model/inlines.js';
import { memberAt } from '../../transformer/model/members.js';
import { modelWithKindsAt } from '../../transformer/model/one-of.js';
import { sqlMemberAt } from '../../transformer/model/queries.js';
import { declarationOf, rowTypeOf } from '../../transformer/model/row-type.js';
import {
  expectedTypeOf,
  modelBehind,
  presentTypeOf,
  propertyNamed,
  typeOfNode,
} from '../../transformer/model/types.js';
import { nodeAt, type Request } from '../request.js';
import { hoverText, type MemberUse } from './describe.js';

/** The object whose property a name is, where it is used. */
function objectOf({ ts }: Request, { parent }: ts.Node): ts.Node | undefined {
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) return parent.expression;
  return ts.isBindingElement(parent) ? parent.parent : undefined;
}

function propertyAt(request: Request, name: ts.Node): TypeSymbol | undefined {
  const { ts } = request;
  const { parent } = name;
  if (!ts.isIdentifier(name)) return ts.isStringLiteralLike(name) ? symbolAt(request, name) : undefined;
  if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name)
    return propertyNamed(typeOfNode(request, parent.parent), name.text);
  // A key of the values given to toUpdate or toInsert.
  if (ts.isObjectLiteralElementLike(parent) && ts.isObjectLiteralExpression(parent.parent) && parent.name === name)
    return propertyNamed(expectedTypeOf(request, parent.parent), name.text);
  return symbolAt(request, name);
}

/** Where a name is used. An inherited member has that model's table and overrides, and a value class's has its columns. */
function useOf(request: Request, name: ts.Node): MemberUse | undefined {
  const { ts } = request;
  const object = objectOf(request, name);
  if (!object || object.kind === ts.SyntaxKind.SuperKeyword) return undefined;
  const named = ts.isExpression(object) ? sqlMemberAt(request, object) : undefined;
  const model = named?.path.length === 0 ? modelWithKindsAt(request, named.named) : undefined;
  if (model?.kinds) return { on: model, through: [] };
  const on = rowTypeOf(request, modelBehind(presentTypeOf(request, object)));
  if (on.dialect) return { on, through: [] };
  if (!ts.isPropertyAccessExpression(object)) return undefined;
  const outer = useOf(request, object.name);
  const through = [...(outer?.through ?? []), object.name.text];
  return outer?.on.field(through[0]).is === 'composite' ? { on: outer.on, through } : undefined;
}

/** What the name at a position is in SQL, as Markdown. */
export function sqlAt(request: Request, position: number): string | undefined {
  const name = nodeAt(request, position);
  const declaration = name.parent && declarationOf(request, propertyAt(request, name));
  const isCallee = ({ name: taker, call: { expression } }: Inline): boolean =>
    taker !== 'verify' && (expression === name || (expression === name.parent && name.end === expression.end));
  const subject = (declaration && memberAt(request, declaration)) ?? inlinesIn(request, request.file).find(isCallee);
  if (!subject) return undefined;
  request.checkCancelled();
  return hoverText(request, subject, useOf(request, name));
}

/** TypeScript's own hover, followed by the member's SQL. */
export function withSql(request: Request, position: number, given: ts.QuickInfo): ts.QuickInfo {
  const sql = sqlAt(request, position);
  if (sql === undefined) return given;
  const own = given.documentation ?? [];
  return { ...given, documentation: [...own, { kind: 'text', text: (own.length > 0 ? '\n\n' : '') + sql }] };
}
