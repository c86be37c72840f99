export { definition } from './schema/definition.js';
export { expressions } from './queries/expressions.js';
export { inline } from './queries/inline.js';
export { hydrate } from './instances/hydrate.js';
export { create, Model } from './instances/model.js';
export { toPlain } from './instances/to-plain.js';
export { composite, type CompositeMapping, type CompositeOptions } from './members/composite.js';
export { hybrid } from './members/hybrid.js';
export { models } from './members/models.js';
export { relation, type RelationOptions } from './members/relation.js';
export { synonym } from './members/synonym.js';
export { CursorError } from './pages/cursor-error.js';
export { keyset, type Keyset } from './pages/keyset.js';
export { oneOf } from './queries/one-of.js';
export { optional } from './queries/optional.js';
export { declareCustomType } from './tables/declare-custom-type.js';
export { withRelatedTables } from './tables/related-tables.js';
export type { Expressions, Hybrid, InsertValues, ModelWith, Plain, UpdateValues } from './types.js';
export { saveOrder } from './writes/save-order.js';
export { toInsert } from './writes/to-insert.js';
export { toUpdate } from './writes/to-update.js';
// Declaration files name these for an exported model or mixin.
export type { ColumnMethods, DecimalTotals, Total } from './total-types.js';
export type { Models, SchemaModel, SchemaRow } from './schema-types.js';
export type {
  ModelBrand,
  ModelClass,
  OneOf,
  OptionalExpressions,
  PlainRow,
  ToMany,
  ToOne,
  ValueExpression,
  ViewClass,
} from './types.js';
