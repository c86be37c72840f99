import type ts from 'typescript';
import { catalogue } from '../../transformer/diagnostics/catalogue.js';
import type { Finding } from '../../transformer/diagnostics/finding.js';
import type { Context } from '../../transformer/model/context.js';
import { decoratorOf, memberAt, type Member } from '../../transformer/model/members.js';
import { addModifier } from '../edits/modifiers.js';
import type { Fix } from './fix.js';
import { asHybrid } from './plain-member.js';
import { skeleton } from './skeleton.js';

const WITHOUT_DECORATOR = ['plain-member-in-sql', 'plain-override'];

function subjectOf(context: Context, { name, member, related }: Finding): Member | undefined {
  if (WITHOUT_DECORATOR.includes(name)) return asHybrid(context, related);
  const found = member && memberAt(context, member);
  return found?.role === 'hybrid' && !decoratorOf(found, 'expression') ? found : undefined;
}

export const expressionSkeletonFix: Fix = {
  name: 'expression-skeleton',
  // The first hundred codes are for bodies that have no SQL.
  answers: (name) => catalogue[name].code < 990100 || WITHOUT_DECORATOR.includes(name),
  propose(context, found) {
    const member = subjectOf(context, found);
    if (!member) return undefined;
    const { parameters, todo } = skeleton(context, member, member.declaration as ts.MethodDeclaration);
    return {
      description: `Give '${member.name}' hand-written SQL with @hybrid.expression`,
      edits: addModifier(context, member.declaration, 'expression', (sql) => `${parameters} => ${todo(sql)}`),
    };
  },
};
