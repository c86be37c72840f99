import type { Node } from '../ir/nodes.js';
import type { Capabilities } from '../lower/capabilities.js';
import { conditions } from './conditions.js';
import { idioms } from './idioms.js';
import { isolateColumn } from './isolate-column.js';
import { mergeSubqueries } from './merge-subqueries.js';
import { prefixes } from './prefixes.js';
import { ranges } from './ranges.js';
import { relatedTests } from './related-tests.js';

/** The passes, in the order in which they run. Each gives a node with the same value on every row. */
export const passes = {
  idioms,
  conditions,
  relatedTests,
  ranges,
  isolateColumn,
  prefixes,
  mergeSubqueries,
} satisfies Record<string, (root: Node, database: Capabilities) => Node>;

export const optimised = (root: Node, database: Capabilities): Node =>
  Object.values(passes).reduce((node, pass) => pass(node, database), root);
