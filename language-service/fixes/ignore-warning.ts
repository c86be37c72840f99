import { catalogue } from '../../transformer/diagnostics/catalogue.js';
import { indentOf, insert, lineStartOf } from '../edits/edit.js';
import type { Fix } from './fix.js';

export const ignoreWarningFix: Fix = {
  name: 'ignore-warning',
  all: 'Ignore every drizzle-hybrid warning in this file',
  answers: (name) => catalogue[name].severity === 'warning',
  propose({ ts }, { name, node }) {
    const [file, lineStart] = [node.getSourceFile(), lineStartOf(node)];
    const comment = `drizzle-hybrid-ignore ${name}`;
    // A line that is put inside a template would become part of its text.
    const inTemplate = ts.findAncestor(node, (outer) => ts.isTemplateExpression(outer) && outer.getStart() < lineStart);
    const edit = inTemplate
      ? insert(file, node.getText().includes('\n') ? node.getStart() : node.end, ` /* ${comment} */`)
      : insert(file, lineStart, `${indentOf(node)}// ${comment}\n`);
    return { description: 'Ignore this warning on this line', edits: [edit] };
  },
};
