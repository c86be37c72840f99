import type ts from 'typescript';
import type { Finding } from '../diagnostics/finding.js';
import { type Context, typeAt } from '../model/context.js';
import { decoratorsOn, memberAt } from '../model/members.js';
import { instancesOf, isUnresolved } from '../model/row-type.js';
import { lineageOf } from '../model/schema.js';
import { isErrorType, typeOfNode } from '../model/types.js';

/** TypeScript reports a name that does not resolve, and what follows from it is noise. */

/** Whether a finding is about a member that only seems plain, because its decorator is not imported. */
export function lacksImport(context: Context, { related }: Finding): boolean {
  const decorators = related && !memberAt(context, related) ? decoratorsOn(context, related) : [];
  return decorators.some(({ expression }) => isErrorType(context, typeOfNode(context, expression)));
}

/** Whether its table, or a class that it descends from, does not resolve. */
export function lacksBase(context: Context, node: ts.ClassLikeDeclaration): boolean {
  const { type } = instancesOf(context, node);
  const table = typeAt(context, type, node, '$model', 'table');
  return table ? isErrorType(context, table) : lineageOf(context, type).some((owner) => isUnresolved(context, owner));
}
