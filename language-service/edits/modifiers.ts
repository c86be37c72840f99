import type ts from 'typescript';
import type { Context } from '../../transformer/model/context.js';
import { decoratorOf, memberAt } from '../../transformer/model/members.js';
import { insertBefore, type Edit } from './edit.js';
import { imported } from './imports.js';

export function addHybrid(context: Context, element: ts.ClassElement): Edit[] {
  const hybrid = imported(context, 'hybrid', element.parent);
  return [...hybrid.edits, insertBefore(element, `@${hybrid.text}`)];
}

/** The new decorator is long, so a member that shared the old one's line moves to the next. */
function replaceDecorator(node: ts.Decorator, text: string): Edit {
  const [spaces] = /^([ \t]+(?=[^\s/]))?/.exec(node.getSourceFile().text.slice(node.end)) as RegExpExecArray;
  const edit = insertBefore(node, text);
  return { ...edit, end: node.end + spaces.length, text: spaces ? edit.text : text };
}

/**
 * Gives a getter or method `@hybrid.expression(…)` or `@hybrid.update(…)`, in place of a bare `@hybrid`.
 * `callback` writes the argument, given the name under which Drizzle's `sql` is known there.
 */
export function addModifier(
  context: Context,
  element: ts.ClassElement,
  modifier: 'expression' | 'update',
  callback: (sql: string) => string,
): Edit[] {
  const sql = imported(context, 'sql', element.parent);
  const member = memberAt(context, element);
  const bare = member && decoratorOf(member, 'hybrid')?.node;
  const hybrid = bare ? { text: bare.expression.getText(), edits: [] } : imported(context, 'hybrid', element.parent);
  const text = `@${hybrid.text}.${modifier}(${callback(sql.text)})`;
  // Under `experimentalDecorators` only one half of an accessor pair may have decorators.
  const edit = bare ? replaceDecorator(bare, text) : insertBefore(member?.decorators[0].node ?? element, text);
  return [...sql.edits, ...hybrid.edits, edit];
}
