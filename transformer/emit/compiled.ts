import { FORMAT, type RowsRead } from '../../runtime/format.js';
import { fitsIn, only, SQL_NULL } from '../../runtime/shape.js';
import {
  type InlineAnalysis,
  isTranslated,
  type MemberAnalysis,
  type Outcomes,
  outcomesOf,
} from '../analysis/member.js';
import type { Variant } from '../analysis/variants.js';
import { describeParameter } from '../lower/outer/inputs.js';
import { parametersOf } from '../lower/calls/invoke.js';
import type { Question } from '../lower/rows/questions.js';
import { compositeAt } from '../model/composites.js';
import type { Context } from '../model/context.js';
import { type Declared, declaredAt, kindOf } from '../model/declared.js';
import { relationOf } from '../model/row-type.js';
import { printBuilder, printData, type Printed, printObject } from './print.js';

const covers = (wide: Printed | undefined, { skeleton, shapes }: Printed): boolean =>
  wide?.skeleton === skeleton && shapes.every((shape, i) => fitsIn(shape, wide.shapes[i]));

/** A builder is left out if the next one writes the same SQL and assumes less. */
function printVariants(variants: readonly Variant[]): string {
  const needed = variants.map(printBuilder).filter((builder, i, all) => !covers(all[i + 1], builder));
  return `[${needed.map(({ text }) => text).join(', ')}]`;
}

function printBuilders(outcomes: Outcomes): string {
  const printed = [...outcomes].map(
    ([dialect, outcome]) =>
      [dialect, isTranslated(outcome) ? printVariants(outcome.variants()) : printData(outcome.message)] as const,
  );
  return printObject(
    printed.length > 1 && printed.every(([, text]) => text === printed[0][1]) ? [['any', printed[0][1]]] : printed,
  );
}

/** Unknown if a body is hand-written or has no SQL. */
function rowsReadBy({ member, get, set }: MemberAnalysis): RowsRead | undefined {
  const bodies = (member.setter ? [get, set] : [get]).map((side) => [...(side?.values() ?? [])].find(isTranslated));
  if (bodies.includes(undefined)) return undefined;
  return (['ordered', 'others'] as const).find((rows) => bodies.some((body) => body?.rowsRead.has(rows))) ?? 'own';
}

/** The builders for asking about the rows that a hybrid gives, if it gives any. */
function questionFields(context: Context, { member, row }: MemberAnalysis, declared: Declared): [string, string][] {
  const rows = relationOf(context, declared);
  if (!rows) return [];
  const ask = (question: Question): Outcomes => outcomesOf(context, member, row, question);
  const { filters } = [...ask('filter').values()].find(isTranslated) ?? {};
  const questions: Question[] = filters !== undefined ? ['filter'] : rows.many ? ['some', 'count'] : ['some'];
  const fields = {
    many: printData(rows.many),
    ...(filters !== undefined && { filters: printData(filters) }),
    ...Object.fromEntries(questions.map((question) => [question, printBuilders(ask(question))])),
  };
  return Object.entries(fields);
}

/** The same as `compiledFields`, for an `inline`. */
export const inlineFields = ({ get }: InlineAnalysis): [string, string][] => [
  ['format', printData(FORMAT)],
  ['get', printBuilders(get)],
];

/** The fields of a member's `Compiled`, as JavaScript text: all but `outer`, which is made of the user's own expressions. */
export function compiledFields(context: Context, analysis: MemberAnalysis): [string, string][] {
  const { member, get, set } = analysis;
  const { ts } = context;
  const { declaration, setter, role } = member;
  const declared = declaredAt(context, declaration);
  const fields: Record<string, unknown> = { format: FORMAT };
  if (role === 'relation') fields.many = declared.kind === 'array';
  if (role === 'composite') {
    const { prefix, members } = compositeAt(context, member);
    fields.shape = declared.shape;
    fields.parts = prefix !== undefined && members ? Object.fromEntries(members) : undefined;
  }
  if (role === 'hybrid') {
    const derived = [...(get?.values() ?? [])].find(isTranslated)?.summary?.type;
    fields.kind = derived && derived.kind !== 'none' ? derived.kind : kindOf(declared);
    fields.shape = derived ? only(derived.shape, SQL_NULL) : declared.shape;
    fields.params = ts.isMethodDeclaration(declaration)
      ? parametersOf(declaration).map((parameter) => describeParameter(context, parameter))
      : undefined;
    fields.structured = [...(get?.values() ?? [])].find(isTranslated)?.summary?.isStructured || undefined;
    // The runtime tries the value on a stand-in for the row, which has no private names.
    const hasPrivateNames = member.owner.members.some(({ name }) => name && ts.isPrivateIdentifier(name));
    fields.throws =
      ([...(set?.values() ?? [])].find(isTranslated)?.throws === 'for its value' && !hasPrivateNames) || undefined;
    fields.reads = rowsReadBy(analysis);
    fields.recursesAlong = [...(get?.values() ?? [])].find(isTranslated)?.recursesAlong;
    fields.input = setter && parametersOf(setter).map((parameter) => describeParameter(context, parameter))[0];
  }
  const printed = Object.entries(fields).flatMap(([key, value]): [string, string][] =>
    value === undefined ? [] : [[key, printData(value)]],
  );
  if (get) printed.push(['get', printBuilders(get)]);
  if (role === 'hybrid' && [...(get?.values() ?? [])].some((outcome) => isTranslated(outcome) && outcome.hasNewForm()))
    printed.push(['definition', printBuilders(outcomesOf(context, member, analysis.row, 'definition'))]);
  if (set) printed.push(['set', printBuilders(set)]);
  if (role === 'hybrid' && get) printed.push(...questionFields(context, analysis, declared));
  return printed;
}
