import type { Context } from '../../transformer/model/context.js';
import type { Member } from '../../transformer/model/members.js';
import { addHybrid } from '../edits/modifiers.js';
import type { Fix } from './fix.js';
import { asHybrid, errorsIfDecorated } from './plain-member.js';

/** The members, with the plain ones that they use in turn, if they would then all compile. */
function completed(context: Context, members: readonly Member[], withSetter: boolean): readonly Member[] | undefined {
  const [error] = errorsIfDecorated(context, members, withSetter);
  if (!error) return members;
  const next = error.name === 'plain-member' ? asHybrid(context, error.related) : undefined;
  const isNew = next && !members.some(({ declaration }) => declaration === next.declaration);
  return isNew ? completed(context, [...members, next], withSetter) : undefined;
}

export const addHybridFix: Fix = {
  name: 'add-hybrid',
  all: 'Add @hybrid to every plain member that needs SQL',
  answers: (name) => ['plain-member', 'plain-member-in-sql', 'plain-override', 'setter-without-sql'].includes(name),
  propose(context, { name, related }) {
    const first = asHybrid(context, related);
    const members = first && completed(context, [first], name === 'setter-without-sql');
    return (
      members && {
        description: `Add @hybrid to ${members.map((member) => `'${member.name}'`).join(', ')}`,
        edits: members.flatMap(({ declaration }) => addHybrid(context, declaration)),
      }
    );
  },
};
