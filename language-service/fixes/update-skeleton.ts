import { memberAt } from '../../transformer/model/members.js';
import { instancesOf } from '../../transformer/model/row-type.js';
import { addModifier } from '../edits/modifiers.js';
import type { Fix } from './fix.js';
import { isAssignmentTarget, namesOnThis, skeleton } from './skeleton.js';

export const updateSkeletonFix: Fix = {
  name: 'update-skeleton',
  answers: (name) => name === 'setter-without-sql',
  propose(context, { related }) {
    const member = related && memberAt(context, related);
    if (!member?.setter || context.program.isSourceFileFromExternalLibrary(member.owner.getSourceFile()))
      return undefined;
    const row = instancesOf(context, member.owner);
    const columns = namesOnThis(
      context,
      member.setter,
      (access) => isAssignmentTarget(context, access) && row.field(access.name.text).is === 'column',
    );
    // An empty SET list would compile, run, and change nothing.
    if (columns.length === 0) return undefined;
    const { parameters, todo } = skeleton(context, member, member.setter);
    const callback = (sql: string): string =>
      `${parameters} => ({ ${columns.map((column) => `${column}: ${todo(sql)}`).join(', ')} })`;
    return {
      description: `Give '${member.name}' a hand-written SET list with @hybrid.update`,
      edits: addModifier(context, member.declaration, 'update', callback),
    };
  },
};
