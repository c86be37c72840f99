import type { DialectName } from '../../runtime/dialects/index.js';
import { FRACTION, NAN, NULL, UNDEFINED } from '../../runtime/shape.js';
import { finding, type Finding, Refusal } from '../diagnostics/finding.js';
import type { Reliance } from '../lower/found.js';
import { handWrittenShape } from '../lower/rows/assumptions.js';
import type { Context } from '../model/context.js';
import { declaredAt } from '../model/declared.js';
import { decoratorOf, type Member } from '../model/members.js';
import { memberNamed, type RowType } from '../model/row-type.js';
import { propertyNames } from '../model/types.js';
import { subjectOf } from './declarations.js';
import { translate } from './translate.js';
import type { Variant } from './variants.js';

const SURPRISES = [
  [NULL, 'can be null', 'Give it a value with ??'],
  [UNDEFINED, 'can be undefined', 'Give it a value with ??'],
  [FRACTION, 'can have a fraction', 'Make it whole with Math.round()'],
  [NAN, 'can be NaN', 'Keep it from being NaN'],
] as const;

/**
 * Finds the hybrids of a class that have no builder for what its overrides can be. It chooses builders as the runtime
 * will, which would otherwise be the first to notice.
 */
export function unfitOverrides(
  context: Context,
  row: RowType,
  overrides: readonly Member[],
  dialect: DialectName,
): Finding[] {
  const findings: Finding[] = [];
  const shapes = new Map<Member, number>();
  const actual = ({ member, viaSuper }: Reliance): Member =>
    (!viaSuper && memberNamed(context, row, member.name)) || member;
  const surpriseIn = (reliance: Reliance): number => shapeOf(actual(reliance)) & ~reliance.shape;
  const fits = ({ reliances }: Variant): boolean => !reliances.some(surpriseIn);
  const resultOf = ({ gives }: Variant): number => (typeof gives === 'number' ? gives : shapeOf(actual(gives)));

  function report(reader: Member, { reliances }: Variant): void {
    const reliance = reliances.find(surpriseIn) as Reliance;
    const read = actual(reliance);
    const [, what, fix] = SURPRISES.find(([bit]) => surpriseIn(reliance) & bit) ?? SURPRISES[2];
    const { declaration } = overrides.includes(read) ? read : overrides[0];
    findings.push(
      finding(
        'unfit-override',
        declaration.name ?? declaration,
        `${subjectOf(read)} ${what} in this class, and '${reader.name}', which reads it, has no exact SQL for that`,
        { fix: `${fix}, or override '${reader.name}' too.`, member: declaration, related: reader.declaration },
      ),
    );
  }

  function shapeOf(member: Member): number {
    if (member.role !== 'hybrid') return 0;
    if (decoratorOf(member, 'expression')) return handWrittenShape(declaredAt(context, member.declaration));
    if (shapes.has(member)) return shapes.get(member) as number;
    // A cycle and a body that does not compile are reported elsewhere.
    shapes.set(member, 0);
    const translation = translate(context, member, 'get', dialect);
    if (translation instanceof Refusal) return 0;

    const variants = translation.variants();
    const plainest = variants.find(fits);
    if (!plainest) report(member, variants[variants.length - 1]);
    const chosen = [plainest, variants.find((variant) => variant.takesAnyInput && fits(variant))];
    const shape = chosen.reduce((all, variant) => all | (variant ? resultOf(variant) : 0), 0);
    shapes.set(member, shape);
    return shape;
  }

  for (const name of overrides.length > 0 ? propertyNames(row.type) : []) {
    const member = memberNamed(context, row, name);
    if (member) shapeOf(member);
  }
  return findings;
}
