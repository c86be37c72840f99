import type { DialectName } from '../../runtime/dialects/index.js';
import { analyseMember, isTranslated } from '../../transformer/analysis/member.js';
import { dialects } from '../../transformer/dialects/index.js';
import { compositeAt } from '../../transformer/model/composites.js';
import { evaluate, optionAt } from '../../transformer/model/constants.js';
import type { Context } from '../../transformer/model/context.js';
import type { Subject } from '../../transformer/model/inlines.js';
import { decoratorOf, type Member, type Role } from '../../transformer/model/members.js';
import type { RowWithKinds } from '../../transformer/model/one-of.js';
import { instancesOf } from '../../transformer/model/row-type.js';
import { formatSql, type Preview, previewOf } from '../../transformer/preview/index.js';

/** A member as Markdown. */

/** No tooltip shows more, and formatting it would hold up the editor. */
const MAX_SQL = 4000;

const code = (text: string): string => `\`${text.replace(/\s+/g, ' ').replaceAll('`', "'")}\``;

function block(sql: string, dialect: DialectName): string {
  const text =
    sql.length > MAX_SQL
      ? `${sql.slice(0, MAX_SQL)}\n-- and ${sql.length - MAX_SQL} more characters`
      : formatSql(sql, dialect);
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}sql\n${text}\n${fence}`;
}

function aboutHybrid(context: Context, member: Member): string {
  const { row, set } = analyseMember(context, member);
  const refusal = set && ![...set.values()].some(isTranslated) ? [...set.values()][0] : undefined;
  return [
    decoratorOf(member, 'expression') ? '**Hybrid** with hand-written SQL.' : '**Hybrid**.',
    row.column(member.name) && 'It is stored: queries read the column of the same name.',
    decoratorOf(member, 'comparator') && 'It compares by its `@hybrid.comparator`.',
    decoratorOf(member, 'update') && 'A bulk update uses its `@hybrid.update`.',
    refusal && !isTranslated(refusal) && `A bulk update cannot set it. ${refusal.message}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function aboutSynonym(context: Context, member: Member): string {
  const [argument] = decoratorOf(member, 'synonym')?.args ?? [];
  const target = argument && (evaluate(context, argument)?.value ?? argument.getText());
  return target ? `**Synonym** of ${code(String(target))}.` : '**Synonym**.';
}

function aboutComposite(context: Context, member: Member): string {
  const parts = [...(compositeAt(context, member).members ?? [])].map(
    ([part, holder]) => `${code(part)} in ${code(String(holder))}`,
  );
  return parts.length > 0 ? `**Composite** that keeps ${parts.join(', ')}.` : '**Composite**.';
}

function aboutRelation(context: Context, member: Member): string {
  const field = instancesOf(context, member.owner).field(member.name);
  if (field.is !== 'relation') return '**Relation**.';
  const options = decoratorOf(member, 'relation')?.args[1];
  const [through, on, orderBy, position] = ['through', 'on', 'orderBy', 'position'].map((name) => {
    const option = optionAt(context, options, name);
    return typeof option === 'object' ? code(option.getText().replace(/^\(\) => /, '')) : option && 'its options';
  });
  const facts = [
    `**Relation** to ${field.many ? 'many' : 'one'} ${code(field.target.name)}`,
    through && through !== 'its options' && `through ${through}`,
    `joined on ${on ?? 'the foreign key'}`,
    orderBy && `ordered by ${orderBy}`,
    position && `an ordering list numbered in ${position}`,
  ];
  return `${facts.filter(Boolean).join(', ')}.`;
}

const ABOUT: Record<Role, (context: Context, member: Member) => string> = {
  hybrid: aboutHybrid,
  synonym: aboutSynonym,
  composite: aboutComposite,
  relation: aboutRelation,
};

function sqlOf({ dialect, sql, set, reason }: Preview, isHandWritten: boolean): string[] {
  const name = dialects[dialect].runtime.title;
  if (sql === undefined) return isHandWritten ? [] : [`${name}: ${reason}`];
  return [
    `${name}:\n${block(sql, dialect)}`,
    ...(set ? [`Its setter, in a bulk update:\n${block(set, dialect)}`] : []),
  ];
}

/** The model on which a member is used, and the composites that lead from it to the member. */
export interface MemberUse {
  readonly on: RowWithKinds;
  readonly through: readonly string[];
}

export function hoverText(context: Context, member: Subject, use?: MemberUse): string {
  const previews = previewOf(context, member, use?.on, use?.through);
  const columns = [...new Set(previews.flatMap((preview) => preview.columns))];
  return [
    member.role === 'inline' ? '**Inline hybrid**.' : ABOUT[member.role](context, member),
    ...previews.flatMap((preview) => sqlOf(preview, member.role !== 'inline' && !!decoratorOf(member, 'expression'))),
    ...(columns.length > 0 ? [`Reads ${columns.map(code).join(', ')}.`] : []),
    ...new Set(previews.flatMap(({ gaps }) => gaps)),
    ...new Set(previews.flatMap(({ differences }) => differences.map((text) => text.replaceAll('**', '`**`')))),
  ].join('\n\n');
}
