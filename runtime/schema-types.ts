import type { ModelBrand } from './types.js';

/**
 * The types of `models(schema)`. A schema may have hundreds of tables, so each is known by a brand or a name and never
 * compared as a whole, and a table's relations are looked at only when its model is used.
 */

interface NamedTable {
  readonly $inferSelect: object;
  readonly _: { readonly name: string };
}

/** Drizzle 1.0 has an entry for each table. In 0.45 the schema has the table itself. */
type TableIn<Entry> = Entry extends NamedTable
  ? Entry
  : Entry extends { readonly table: infer T; readonly relations: object }
    ? T extends NamedTable
      ? T
      : never
    : never;

/** 0.45 names a relation's target as the database does. */
type KeysByName<S> = { [K in keyof S as S[K] extends NamedTable ? S[K]['_']['name'] : never]: K };

interface OldRelations<Name, Config> {
  readonly $brand: 'Relations';
  readonly table: { readonly _: { readonly name: Name } };
  readonly config: (helpers: never) => Config;
}

type OldRelationsByName<S> = {
  [K in keyof S as S[K] extends OldRelations<infer Name extends string, unknown> ? Name : never]: S[K];
};

/** A table may have several calls of `relations()`. */
type Merged<Declarations> = (
  Declarations extends OldRelations<unknown, infer Config> ? (config: Config) => void : never
) extends (config: infer All) => void
  ? All
  : never;

type DeclaredRelations<S, K extends keyof S> = S[K] extends NamedTable
  ? S[K]['_']['name'] extends infer Name extends keyof OldRelationsByName<S>
    ? Merged<OldRelationsByName<S>[Name]>
    : unknown
  : S[K][keyof S[K] & 'relations'];

type TargetKey<S, Relation> = keyof S &
  (Relation extends { readonly targetTableName: infer Key }
    ? Key
    : Relation extends { readonly referencedTableName: infer Name extends keyof KeysByName<S> }
      ? KeysByName<S>[Name]
      : never);

/** The `isNullable` of 0.45 is true where the columns are NOT NULL. */
type RelatedValue<Relation, Row> = Relation extends { readonly isNullable: true } | { readonly optional: false }
  ? Row
  : Relation extends { readonly isNullable: boolean } | { readonly relationType: 'one' }
    ? Row | null
    : Row[];

type RelationFields<S, Relations> = {
  -readonly [Name in keyof Relations as [TargetKey<S, Relations[Name]>] extends [never] ? never : Name]: RelatedValue<
    Relations[Name],
    SchemaRow<S, TargetKey<S, Relations[Name]>>
  >;
};

type ColumnsIn<T> = T extends { readonly _: { readonly columns: infer C } | { readonly selectedFields: infer C } }
  ? C
  : never;

type SelectedFrom<T> = T extends NamedTable ? T['$inferSelect'] : never;

type ColumnFields<Columns, Row> = { -readonly [Name in keyof Columns]: Row[Name & keyof Row] };

/** Tells the compiler which members are Drizzle's own relations. The property exists in the types alone. */
interface RelationsBrand<Relations> {
  readonly $model: { readonly related: Relations };
}

/** An instance of the model of one table of a schema: its columns, and its relations. */
export type SchemaRow<S, K extends keyof S> = ColumnFields<ColumnsIn<TableIn<S[K]>>, SelectedFrom<TableIn<S[K]>>> &
  RelationFields<S, DeclaredRelations<S, K>> &
  ModelBrand<TableIn<S[K]>> &
  RelationsBrand<DeclaredRelations<S, K>>;

/** The model class of one table of a schema. */
export interface SchemaModel<S, K extends keyof S> {
  new (values?: Partial<SelectedFrom<TableIn<S[K]>>>): SchemaRow<S, K>;
}

/** What `models` returns. */
export type Models<S> = { readonly [K in keyof S as [TableIn<S[K]>] extends [never] ? never : K]: SchemaModel<S, K> };
