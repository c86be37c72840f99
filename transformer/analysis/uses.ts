import type ts from 'typescript';
import type { DialectName } from '../../runtime/dialects/index.js';
import { finding, refused, type Finding } from '../diagnostics/finding.js';
import { isDialect } from '../dialects/index.js';
import { compositeAt } from '../model/composites.js';
import type { Context } from '../model/context.js';
import type { Member } from '../model/members.js';
import type { RowType } from '../model/row-type.js';
import { usagesIn, type PlainUse } from '../model/usages.js';
import { analyseMember, isTranslated } from './member.js';
import { unmetRequirement } from './requirements.js';

/** Checks of the places that ask a member for SQL. */

function plainUse(context: Context, { node, name, absence }: PlainUse): Finding {
  const report = (what: string, details: Parameters<typeof finding>[3]): Finding =>
    finding('plain-member-in-sql', node, `'${name}' is ${what}, so it has no SQL`, details);
  if (absence.is === 'unmapped') {
    const holders = [...(compositeAt(context, absence.composite).members?.values() ?? [])];
    const fix = `Use the members that it is made from${holders.length > 0 ? `: ${holders.join(', ')}` : ''}.`;
    return report(`made by the read() of composite '${absence.composite.name}'`, { fix });
  }
  const { is, declaration } = absence;
  if (is === 'data') return report('a field that is no column', { fix: 'Add a column for it.' });
  const kind = context.ts.isMethodDeclaration(declaration) ? 'method' : 'accessor';
  return report(`a plain ${kind}`, { related: declaration });
}

function setterProblem(context: Context, member: Member, row: RowType, dialect: DialectName): Finding | undefined {
  const outcome = analyseMember(context, member).set?.get(dialect);
  if (!outcome || !isTranslated(outcome)) return outcome;
  const unmet = unmetRequirement(context, member, 'set', row, dialect);
  return (
    unmet &&
    refused(unmet, `The setter of '${member.name}'`, member.declaration, 'give its SET list with @hybrid.update')
  );
}

function bulkWrite(context: Context, row: RowType, name: string, node: ts.Node): Finding[] {
  const field = row.field(name);
  const subject = `A bulk update cannot set '${name}'`;
  if (field.is === 'data')
    return [finding('setter-without-sql', node, `${subject}, a field that is no column`, { fix: 'Leave it out.' })];
  if (field.is === 'plain') {
    const details = { fix: 'Add @hybrid or @hybrid.update to its getter.', related: field.declaration };
    return [finding('setter-without-sql', node, `${subject}, a plain accessor that has no SQL`, details)];
  }
  if (field.is !== 'hybrid' || row.dialect === undefined || !isDialect(row.dialect)) return [];
  const problem = setterProblem(context, field.member, row, row.dialect);
  if (!problem) return [];
  return [
    { name: 'setter-without-sql', node, message: `${subject}. ${problem.message}`, related: field.member.declaration },
  ];
}

export function checkUsages(context: Context, file: ts.SourceFile): Finding[] {
  const { plain, updates } = usagesIn(context, file);
  return [
    ...plain.map((use) => plainUse(context, use)),
    ...updates.flatMap(({ row, keys }) => keys.flatMap(({ node, name }) => bulkWrite(context, row, name, node))),
  ];
}
