import type ts from 'typescript';
import type { DialectName } from '../../runtime/dialects/index.js';
import { finding, type Finding, Refusal, refused } from '../diagnostics/finding.js';
import { DIALECTS, isDialect } from '../dialects/index.js';
import { compositeAt } from '../model/composites.js';
import { evaluate } from '../model/constants.js';
import { type Context, perProgram } from '../model/context.js';
import type { Inline, Subject } from '../model/inlines.js';
import { decoratorOf, type Member } from '../model/members.js';
import { instancesOf, type RowType } from '../model/row-type.js';
import { checkAttribute } from './attributes.js';
import { checkPlacement, subjectOf } from './declarations.js';
import { type BodyKind, nameNode, translate, type Translated } from './translate.js';
import type { ScannedFunction } from '../model/scan/row-functions.js';

/** For each dialect that the member can meet: its builders, or the error that says why there are none. */
export type Outcomes = ReadonlyMap<DialectName, Translated | Finding>;

export interface MemberAnalysis {
  readonly member: Member;
  readonly row: RowType;
  /** Missing if the SQL is hand-written, or there is none to derive. */
  readonly get?: Outcomes;
  /** Missing if there is no setter, or its SET list is hand-written. */
  readonly set?: Outcomes;
  /** Set if the decorator cannot be compiled where it stands. */
  readonly misplaced?: Finding;
  readonly findings: readonly Finding[];
}

export const isTranslated = (outcome: Translated | Finding): outcome is Translated => 'variants' in outcome;

const elementOf = (subject: Subject): ts.ClassElement | undefined =>
  subject.role === 'inline' ? undefined : subject.declaration;

function hasStrictNullChecks({ ts, program }: Context): boolean {
  const { strictNullChecks, strict } = program.getCompilerOptions();
  // From TypeScript 6 on, `strict` is the default.
  return strictNullChecks ?? strict ?? parseInt(ts.version, 10) >= 6;
}

/** The advice that ends every refusal, since it works for any body: write the SQL by hand. */
function escapeFor({ role, name }: Subject, side: BodyKind): string | undefined {
  if (role === 'inline') return name === 'scan' ? undefined : 'write the SQL with expressions()';
  if (side === 'set') return 'give its SET list with @hybrid.update';
  return role === 'hybrid' ? 'give the SQL with @hybrid.expression' : "use 'all' or 'any'";
}

export function outcomesOf(context: Context, member: Subject, row: RowType, side: BodyKind): Outcomes {
  const declaration = elementOf(member);
  const subject = side === 'set' ? `The setter of '${member.name}'` : subjectOf(member);
  const escape = escapeFor(member, side);
  const at = nameNode(member);
  let unfit: Refusal | undefined;
  if (row.dialect && !isDialect(row.dialect))
    unfit = new Refusal('unknown-dialect', at, `is on a ${row.dialect} table, for which no SQL is derived`);
  if (!hasStrictNullChecks(context))
    unfit = new Refusal(
      'no-strict-null-checks',
      at,
      'is in a project without strictNullChecks, where types do not say what can be null',
    );

  const names = row.dialect && isDialect(row.dialect) ? [row.dialect] : DIALECTS;
  return new Map(
    names.map((dialect) => {
      const result = unfit ?? translate(context, member, side, dialect);
      return [
        dialect,
        result instanceof Refusal
          ? {
              ...refused(result, subject, declaration, escape),
              others: result.others.map((other) => refused(other, subject, declaration, escape)),
            }
          : result,
      ];
    }),
  );
}

function findingsOf(member: Subject, outcomes: Outcomes | undefined, withErrors: boolean): Finding[] {
  const all = [...(outcomes?.values() ?? [])];
  const translated = all.find(isTranslated);
  // A mixin is an error only if it compiles on no dialect, since it may never be used on the others.
  if (!translated)
    return withErrors ? (all.slice(0, 1) as Finding[]).flatMap((found) => [found, ...(found.others ?? [])]) : [];
  const warnings = new Map(translated.warnings.map((warning) => [warning.node, warning]));
  return [...warnings.values()].map(({ name, node, cause }) =>
    // A warning in a helper is shown, and can be ignored, at the member that uses it.
    finding(
      name,
      node.getSourceFile() === member.declaration.getSourceFile() ? node : nameNode(member),
      `${subjectOf(member)} ${cause}`,
      { member: elementOf(member) },
    ),
  );
}

function hasNullFunction(context: Context, member: Member): boolean {
  const { nullWhen } = compositeAt(context, member);
  return typeof nullWhen === 'object' && evaluate(context, nullWhen) === undefined;
}

export const analyseMember = perProgram((context, member: Member): MemberAnalysis => {
  const row = instancesOf(context, member.owner);
  const misplaced = checkPlacement(context, member, row);
  if (misplaced) return { member, row, misplaced, findings: [misplaced] };

  const declared = checkAttribute(context, member, row);
  const isHybrid = member.role === 'hybrid';
  const derives = isHybrid
    ? !decoratorOf(member, 'expression')
    : member.role === 'composite' && declared.length === 0 && hasNullFunction(context, member);
  const get = derives ? outcomesOf(context, member, row, 'get') : undefined;
  const set =
    isHybrid && row.isModel && member.setter && !decoratorOf(member, 'update')
      ? outcomesOf(context, member, row, 'set')
      : undefined;
  // A setter without SQL is still good for instances and inserts.
  return {
    member,
    row,
    get,
    set,
    findings: [...declared, ...findingsOf(member, get, true), ...findingsOf(member, set, false)],
  };
});

export interface InlineAnalysis {
  readonly inline: Inline | ScannedFunction;
  readonly get: Outcomes;
  readonly findings: readonly Finding[];
}

export const analyseInline = perProgram((context, inline: Inline | ScannedFunction): InlineAnalysis => {
  const get = outcomesOf(context, inline, inline.row, 'get');
  return { inline, get, findings: findingsOf(inline, get, true) };
});
