export { definition } from './definition.js';
export { expressions } from './expressions.js';
export { hydrate } from './instances/hydrate.js';
export { composite, type CompositeMapping, type CompositeOptions } from './members/composite.js';
export { hybrid } from './members/hybrid.js';
export { relation, type RelationOptions } from './members/relation.js';
export { synonym } from './members/synonym.js';
export { Model } from './instances/model.js';
export { toPlain } from './instances/to-plain.js';
export { optional } from './optional.js';
export { withRelatedTables } from './related-tables.js';
export { saveOrder } from './writes/save-order.js';
export { toInsert } from './writes/to-insert.js';
export { toUpdate } from './writes/to-update.js';
export type { Expressions, Hybrid, InsertValues, ModelWith, Plain, UpdateValues } from './types.js';
// Declaration files name these for an exported model or mixin.
export type { ModelBrand, ModelClass, OptionalExpressions, ValueExpression } from './types.js';
