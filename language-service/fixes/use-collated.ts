import { insert } from '../edits/edit.js';
import type { Fix } from './fix.js';

export const useCollatedFix: Fix = {
  name: 'use-collated',
  all: 'Add .collated() to every searched string',
  answers: (name) => name === 'exact-like',
  propose: (_context, { node }) => ({
    description: 'Add .collated()',
    edits: [insert(node.getSourceFile(), node.end, '.collated()')],
  }),
};
