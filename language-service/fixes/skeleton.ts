import type ts from 'typescript';
import { type Context, nameOf } from '../../transformer/model/context.js';
import { declaredAt, isScalarType } from '../../transformer/model/declared.js';
import { type Member, walk } from '../../transformer/model/members.js';
import { instancesOf } from '../../transformer/model/row-type.js';
import { declarationAt } from '../../transformer/model/types.js';

/** What the two skeletons share. Their SQL calls a function named TODO, so it compiles but no database runs it. */

/** The names that a body uses on `this` and that pass a test, each once. */
export function namesOnThis(
  { ts }: Context,
  body: ts.Node,
  wanted: (access: ts.PropertyAccessExpression) => boolean,
): string[] {
  const names = new Set<string>();
  walk(ts, body, (node) => {
    if (ts.isPropertyAccessExpression(node) && node.expression.kind === ts.SyntaxKind.ThisKeyword && wanted(node))
      names.add(node.name.text);
  });
  return [...names];
}

export function isAssignmentTarget({ ts }: Context, node: ts.Node): boolean {
  const { parent } = node;
  if (!ts.isBinaryExpression(parent) || parent.left !== node) return false;
  const { kind } = parent.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

/** A callback whose SQL lists what the body reads, as a start for writing the real thing. */
export function skeleton(
  context: Context,
  member: Member,
  body: ts.SignatureDeclaration,
): { parameters: string; todo(sql: string): string } {
  const { ts } = context;
  const row = instancesOf(context, member.owner);
  const reads = namesOnThis(context, body, (access) => {
    const field = row.field(access.name.text);
    const declaration = declarationAt(context, access.name);
    const isHidden =
      declaration && ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier;
    const isValue = field.is === 'column' || ((field.is === 'hybrid' || field.is === 'open') && !field.method);
    return isValue && !isHidden && access.name.text !== member.name && !isAssignmentTarget(context, access);
  });
  const given = body.parameters.filter(({ name }) => nameOf(ts, name) !== 'this');
  const names = given.map(({ name }, i) => nameOf(ts, name) ?? `argument${i + 1}`);
  const isUsable = (parameter: ts.ParameterDeclaration): boolean => isScalarType(declaredAt(context, parameter));
  const t = names.includes('t') ? 'row' : 't';
  const holes = [...reads.map((name) => `${t}.${name}`), ...names.filter((_, i) => isUsable(given[i]))];
  // An underscore keeps `noUnusedParameters` quiet.
  const parameters = [
    reads.length > 0 ? t : `_${t}`,
    ...given.flatMap((parameter, i) =>
      parameter.dotDotDotToken ? [] : isUsable(parameter) ? names[i] : `_${names[i]}`,
    ),
  ];
  return {
    parameters: `(${parameters.join(', ')})`,
    todo: (sql) => `${sql}\`TODO(${holes.map((hole) => `\${${hole}}`).join(', ')})\``,
  };
}
