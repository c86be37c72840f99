import type ts from 'typescript';
import type { DialectName } from '../../runtime/dialects/index.js';
import { finding, type Finding, Refusal, refused } from '../diagnostics/finding.js';
import { DIALECTS } from '../dialects/index.js';
import { type Context, hasModifier, nameOf } from '../model/context.js';
import { decoratorOf, isDerived, isStatic, type Member, memberAt } from '../model/members.js';
import { baseOf, instancesOf, memberNamed, type RowType } from '../model/row-type.js';
import { isMixed, propertyNamed, propertyNames } from '../model/types.js';
import { subjectOf } from './declarations.js';
import { unfitOverrides } from './overrides.js';
import { unmetRequirement } from './requirements.js';
import { translate } from './translate.js';

/** Checks of what a class does with the members that it inherits. */

function plainOverrides(context: Context, node: ts.ClassLikeDeclaration, base: RowType): Finding[] {
  const { ts } = context;
  const reported = new Set<string>();
  return node.members.flatMap((element) => {
    const name = nameOf(ts, element.name);
    const erased =
      hasModifier(ts, element, ts.SyntaxKind.DeclareKeyword) || hasModifier(ts, element, ts.SyntaxKind.AbstractKeyword);
    if (name === undefined || reported.has(name) || erased || isStatic(context, element) || memberAt(context, element))
      return [];
    const inherited = memberNamed(context, base, name);
    if (!inherited) return [];
    reported.add(name);
    const sql = decoratorOf(inherited, 'expression') ? 'hand-written SQL' : 'SQL';
    const statement = `${subjectOf(inherited)} is overridden here without a decorator, so the inherited ${sql} would no longer be what instances give`;
    return [finding('plain-override', element.name as ts.Node, statement, { member: element, related: element })];
  });
}

/** An inherited hybrid that has a member's body written into it would not follow an override of that member. */
function followedOverrides(
  context: Context,
  node: ts.ClassLikeDeclaration,
  row: RowType,
  base: RowType,
  dialect: DialectName,
): Finding[] {
  const overrides = node.members.filter(
    (element) => !isStatic(context, element) && propertyNamed(base.type, nameOf(context.ts, element.name) ?? ''),
  );
  if (overrides.length === 0) return [];
  const inherited = propertyNames(base.type)
    .map((name) => memberNamed(context, row, name))
    .filter(isDerived)
    .filter(({ owner }) => owner !== node);
  return overrides.flatMap((element) => {
    const name = nameOf(context.ts, element.name) as string;
    const follows = (member: Member): boolean =>
      (member.setter ? (['get', 'set'] as const) : (['get'] as const)).some((side) => {
        const result = translate(context, member, side, dialect);
        return !(result instanceof Refusal) && result.followed.has(name);
      });
    const reader =
      overrides.find((other) => nameOf(context.ts, other.name) === name) === element && inherited.find(follows);
    if (!reader) return [];
    const isPlain = !memberNamed(context, base, name) && !context.ts.isPropertyDeclaration(element);
    const statement = `'${name}' is overridden here, but the inherited hybrid '${reader.name}' has its body written into its SQL`;
    const fix = `${isPlain ? `Add @hybrid to '${name}' in both classes, or override` : 'Override'} '${reader.name}' too.`;
    return finding('unfit-override', element.name as ts.Node, statement, { member: element, fix });
  });
}

/**
 * Checks inherited hybrids against this model's table. A mixin or an abstract class does not know the table, so its own
 * check cannot find these.
 */
function unmetInherited(
  context: Context,
  heritage: ts.Node,
  row: RowType,
  base: RowType,
  dialect: DialectName,
): Finding[] {
  return propertyNames(base.type).flatMap((name) => {
    const member = memberNamed(context, row, name);
    if (!isDerived(member) || member !== memberNamed(context, base, name)) return [];
    const unmet = unmetRequirement(context, member, 'get', row, dialect);
    // A base that is a class of its own has been checked there.
    if (!unmet || (!isMixed(base.type) && unmetRequirement(context, member, 'get', base, dialect))) return [];
    const found = refused(
      unmet,
      `The inherited hybrid '${name}'`,
      member.declaration,
      'override it with @hybrid.expression',
    );
    return [{ ...found, node: heritage, member: undefined }];
  });
}

/** A cycle that neither class has alone: an override reads what, in the base, reads it. */
function overrideCycle(context: Context, row: RowType, start: Member, dialect: DialectName): Finding | undefined {
  const seen = new Set<Member>();
  const search = (member: Member, path: readonly string[], first?: ts.Node): Finding | undefined => {
    const result = translate(context, member, 'get', dialect);
    for (const [name, at] of result instanceof Refusal ? [] : result.selfReads) {
      const next = memberNamed(context, row, name);
      if (next === start) {
        const cycle = new Refusal(
          'cycle',
          first ?? at,
          `depends on itself (${[...path, name].join(' → ')}), and SQL can recurse only straight along a to-one relation`,
        );
        return refused(cycle, subjectOf(start), start.declaration, 'give the SQL with @hybrid.expression');
      }
      if (!isDerived(next) || seen.has(next)) continue;
      seen.add(next);
      const found = search(next, [...path, name], first ?? at);
      if (found) return found;
    }
    return undefined;
  };
  return search(start, [start.name]);
}

export function checkInheritance(
  context: Context,
  node: ts.ClassLikeDeclaration,
  members: readonly Member[],
  dialect: DialectName | undefined,
): Finding[] {
  const heritage = node.heritageClauses?.find(({ token }) => token === context.ts.SyntaxKind.ExtendsKeyword)?.types[0];
  const base = heritage && baseOf(context, node);
  if (!base) return [];
  const row = instancesOf(context, node);
  const overrides = members.filter((member) => member.role === 'hybrid' && memberNamed(context, base, member.name));
  const cycles = overrides
    .filter(isDerived)
    .flatMap((member) => overrideCycle(context, row, member, dialect ?? DIALECTS[0]) ?? []);
  return [
    ...plainOverrides(context, node, base),
    ...followedOverrides(context, node, row, base, dialect ?? DIALECTS[0]),
    ...(dialect ? unmetInherited(context, heritage, row, base, dialect) : []),
    ...(cycles.length > 0 ? cycles : unfitOverrides(context, row, overrides, dialect ?? DIALECTS[0])),
  ];
}
