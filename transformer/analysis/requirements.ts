import type ts from 'typescript';
import type { DialectName } from '../../runtime/dialects/index.js';
import { FRACTION, mayBe } from '../../runtime/shape.js';
import { type Finding, Refusal, refused } from '../diagnostics/finding.js';
import { DIALECTS, dialects } from '../dialects/index.js';
import { plainKindOf } from '../lower/rows/custom-reads.js';
import { sqlKindOf } from '../lower/rows/fields.js';
import type { Context } from '../model/context.js';
import { isScalarType } from '../model/declared.js';
import { decoratorOf, isDerived, type Member } from '../model/members.js';
import { type Field, instancesOf, memberNamed, type RowType } from '../model/row-type.js';
import { propertyNames } from '../model/types.js';
import { type BodyKind, translate } from './translate.js';

/**
 * A mixin, a value class or an abstract class is compiled knowing some of its fields by their types alone, and perhaps
 * not its dialect. These are checks of what it meets where it is applied, which the runtime would otherwise be the
 * first to make.
 */

type Unmet = readonly [name: Refusal['name'], cause: string, fix?: string];

function canHaveFraction(context: Context, field: Field, dialect: DialectName): boolean {
  if (field.is === 'column') return mayBe(field.column.shape, FRACTION);
  if (field.is !== 'hybrid') return false;
  if (decoratorOf(field.member, 'expression')) return true;
  const translation = translate(context, field.member, 'get', dialect);
  return !(translation instanceof Refusal) && ((translation.summary?.type.shape ?? 0) & FRACTION) !== 0;
}

/** Why the builders for an `assumed` field cannot read the `actual` one. */
function mismatch(
  context: Context,
  name: string,
  assumed: Field,
  actual: Field,
  dialect: DialectName,
): Unmet | undefined {
  if (actual.is === 'plain')
    return ['plain-member', `uses '${name}', which here is plain and has no SQL`, `Add @hybrid to '${name}'`];
  if (actual.is === 'data')
    return ['not-a-column', `reads '${name}', which here is no column, so the database does not have it`];
  if (actual.is !== 'column') return undefined;
  if (assumed.is === 'composite') {
    const cause = `takes '${name}' for a composite, but here it is a column, which only a model's own hybrids can look into`;
    return ['unsupported-column', cause, 'Move the hybrid to the model'];
  }
  if (assumed.is !== 'open' || !isScalarType(assumed.declared)) return undefined;
  const { capabilities } = dialects[dialect];
  if (actual.column.kind === 'custom' && plainKindOf(context, actual.column, capabilities) === 'other') {
    const cause = `reads '${name}', which here is of a custom type that only a model's own hybrids can read`;
    return ['unsupported-column', cause, 'Move the hybrid to the model'];
  }
  if (actual.column.kind === 'custom' || sqlKindOf(actual.column, capabilities) !== 'other') return undefined;
  return ['unsupported-column', `reads '${name}', whose SQL type here does not behave like its JavaScript value`];
}

/** Why one side of a member, which compiles in its own class, has no SQL on `row`. */
export function unmetRequirement(
  context: Context,
  member: Member,
  side: BodyKind,
  row: RowType,
  dialect: DialectName,
): Refusal | undefined {
  const own = instancesOf(context, member.owner);
  const translation = translate(context, member, side, dialect);
  if (translation instanceof Refusal) {
    // What compiles nowhere is reported where it is declared.
    const compiles = (other: DialectName): boolean => !(translate(context, member, side, other) instanceof Refusal);
    return !own.dialect && DIALECTS.some(compiles) ? translation : undefined;
  }
  for (const [name, at] of translation.selfReads) {
    const assumed = own.field(name);
    if (assumed.is === 'column' || memberNamed(context, own, name)) continue;
    const actual = row.field(name);
    const unmet: Unmet | undefined =
      translation.printed.has(name) && canHaveFraction(context, actual, dialect)
        ? ['inexact-text', `turns '${name}' into text, but here it can have a fraction`]
        : mismatch(context, name, assumed, actual, dialect);
    if (!unmet) continue;
    const related: ts.Declaration | undefined = actual.is === 'plain' ? actual.declaration : undefined;
    return new Refusal(unmet[0], at, unmet[1], { fix: unmet[2], related });
  }
  // A getter that it reads on `this` is checked in its own right, and a setter that is overridden does not run.
  const setters = [...translation.assigns].filter((other) => other === memberNamed(context, row, other.name));
  return [
    ...translation.superReads.filter(isDerived).map((other) => unmetRequirement(context, other, 'get', row, dialect)),
    ...setters.map((other) => unmetRequirement(context, other, 'set', row, dialect)),
  ].find(Boolean);
}

/** The hybrids of a composite's value class that have no SQL over the members that hold its parts. */
export function unmetByComposite(context: Context, composite: Member, row: RowType, dialect: DialectName): Finding[] {
  const field = composite.role === 'composite' ? row.field(composite.name) : undefined;
  if (field?.is !== 'composite' || field.mapped) return [];
  const { declaration } = composite;
  return propertyNames(field.value.type).flatMap((name) => {
    const member = memberNamed(context, field.value, name);
    const unmet = isDerived(member) && unmetRequirement(context, member, 'get', field.value, dialect);
    if (!unmet) return [];
    const subject = `Hybrid '${name}' of composite '${composite.name}'`;
    const found = refused(unmet, subject, declaration, 'give the SQL with @hybrid.expression');
    return [{ ...found, node: declaration.name ?? declaration, member: undefined }];
  });
}
