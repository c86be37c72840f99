import type { SQLWrapper, View } from 'drizzle-orm';
import {
  type Column,
  type InferInsertModel,
  type InferSelectModel,
  type Placeholder,
  type SQL,
  type Table,
} from 'drizzle-orm';
import type { ColumnMethods, Totals, TotalsOfDecimal } from './total-types.js';

/** Marks an instance of a model. The property exists in the types alone. */
export interface ModelBrand<T = unknown> {
  readonly $model: { readonly table: T };
}

/** What `Model(table)` returns. */
export interface ModelClass<T extends Table, Row = InferSelectModel<T>> {
  // Mapping the table's own keys lets an editor follow a column to its declaration, which Drizzle's row type does not.
  new (values?: Partial<Row>): { -readonly [K in keyof T['_']['columns']]: Row[K & keyof Row] } & ModelBrand<T>;
}

type FieldsOfView<V extends View> = V['_']['selectedFields'];

/** What `Model(view)` returns. */
export interface ViewClass<V extends View, Row = V['$inferSelect']> {
  new (values?: Partial<Row>): { readonly [K in keyof FieldsOfView<V>]: Row[K & keyof Row] } & ModelBrand<V>;
}

export type ColumnKey<M> = keyof ColumnsOf<M> & keyof M & string;

type KeyFor<Value> = Value extends string | number | bigint | boolean ? `${Value}` : 'null';

/** Makes it an error to list a class under what the column cannot hold. */
export type OnlyValues<Value, Listed> = {
  readonly [K in keyof Listed]: KeyFor<K> extends KeyFor<Value> ? unknown : never;
};

/** What `oneOf` returns. The base class is among its instances unless every value is listed. */
export type OneOf<Base, Key extends keyof Base, Listed> = new (
  values?: Partial<Pick<Base, ColumnKey<Base>>>,
) =>
  | { [K in keyof Listed]: Listed[K] extends new () => infer M ? M : never }[keyof Listed]
  | ([KeyFor<Base[Key]>] extends [KeyFor<keyof Listed>] ? never : Base);

/**
 * The constraint of a mixin: any model that has these members.
 *
 * @example
 * function Named<B extends ModelWith<{ first: string }>>(Base: B) {
 *   class Named extends Base {
 *     \@hybrid get initial() { return this.first.charAt(0); }
 *   }
 *   return Named;
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript demands any[] of a mixin's constructor.
export type ModelWith<Members> = new (...args: any[]) => Members & ModelBrand;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- InstanceType demands it.
export type AnyModelClass = abstract new (...args: any[]) => ModelBrand;

/** A table, a view, or an alias of one. */
export interface Selectable {
  readonly $inferSelect: object;
}

/** The plain rows of a table, in the form that `Expressions` takes. */
export type PlainRow<Rows extends Selectable> = Rows['$inferSelect'] & ModelBrand<Rows>;

/** Keeps a type from being inferred from where it stands, as `NoInfer` does from TypeScript 5.4 on. */
export type Given<T> = [T][T extends unknown ? 0 : never];

type TableOf<M> = M extends ModelBrand<infer T> ? T : unknown;
type ColumnsOf<M> = TableOf<M> extends { _: { columns: infer C } | { selectedFields: infer C } } ? C : object;

/** SQL has one NULL for both. */
export type InSql<T> = undefined extends T ? Exclude<T, undefined> | null : T;

type Widen<T> = T extends string ? string : T extends number ? number : T extends boolean ? boolean : T;

/** SQL of type `T`. Drizzle's conditions are `SQL<unknown>`, so a boolean takes any. */
export type SqlOf<T> =
  | SQL<T | null>
  | SQL.Aliased<T | null>
  | (Column & { _: { data: T } })
  | ([NonNullable<T>] extends [boolean] ? SQL : never);

/** What may stand for a `T` in SQL: a value, a placeholder, SQL, or another model's expressions. */
export type Operand<T> =
  | T
  | ([NonNullable<T>] extends [ModelBrand]
      ? Expressions<NonNullable<T>, AnySource<NonNullable<T>>>
      : [NonNullable<T>] extends [readonly unknown[]]
        ? never
        : Placeholder | SqlOf<Widen<InSql<T>>>);

type Searched = string | number | bigint | boolean;

/** A value in which a placeholder may stand for a scalar, or for a whole list of them, at any depth. */
type WithPlaceholders<T> = T extends Searched | Date | readonly Searched[] | ReadonlySet<Searched>
  ? T | Placeholder
  : T extends ModelBrand | Callable | Iterable<unknown> | null | undefined
    ? T
    : { [K in keyof T]: WithPlaceholders<T[K]> };

/** What a method takes in a query. */
type Argument<T> = Operand<T> | WithPlaceholders<T>;

type AnySource<M> = { [K in keyof ColumnsOf<M>]: Column | SQL.Aliased };

/**
 * A Drizzle `SQL<T>` with typed comparisons. They are never NULL, honour `@hybrid.comparator`, and treat null as
 * JavaScript's `===` does.
 *
 * @example
 * await db.select().from(intervals).where(interval.length.between(5, 10));
 */
export interface Hybrid<T> extends SQL<T>, Totals<T> {
  eq(other: Operand<T>): Hybrid<boolean>;
  ne(other: Operand<T>): Hybrid<boolean>;
  lt(other: Operand<NonNullable<T>>): Hybrid<boolean>;
  lte(other: Operand<NonNullable<T>>): Hybrid<boolean>;
  gt(other: Operand<NonNullable<T>>): Hybrid<boolean>;
  gte(other: Operand<NonNullable<T>>): Hybrid<boolean>;
  in(others: readonly Operand<T>[]): Hybrid<boolean>;
  between(low: Operand<NonNullable<T>>, high: Operand<NonNullable<T>>): Hybrid<boolean>;
  /**
   * A string in the database's own collation, for `like`, `ilike` and sorting as people expect. A computed one
   * otherwise compares and sorts by code point, as in JavaScript.
   *
   * @example
   * await db.select().from(people).where(ilike(person.fullName.collated(), '%émil%'));
   */
  collated(this: SQL<string | null>): Hybrid<T>;
}

type Scalar = string | number | bigint | boolean | Date | readonly unknown[];

/** What a composite of type `T` has as a hybrid. A part that is named like a total, such as `min`, stays a part. */
type HybridKey<T> = Exclude<keyof Hybrid<T>, keyof Totals<T> & keyof NonNullable<T>>;

/** An object is a composite, whose parts and hybrids are SQL too. */
export type ValueExpression<T> = [NonNullable<T>] extends [Scalar]
  ? Hybrid<InSql<T>>
  : Hybrid<InSql<T>> & Omit<Expressions<NonNullable<T>>, HybridKey<T>>;

/** A condition on a related row. Undefined, which Drizzle's `and()` of nothing gives, lets every row pass. */
type RowTest<M> = (row: Expressions<M>) => SQLWrapper | undefined;

interface Joinable {
  /**
   * The condition for joining the related rows: from their own table, or from an alias, a subquery or a view of it.
   *
   * @example
   * await db.select().from(users).innerJoin(posts, user.posts.on());
   */
  on(source?: object): SQL;
}

/**
 * A to-many relation in a query, or a hybrid that gives related rows.
 *
 * @example
 * await db.select({ live: user.posts.count((p) => p.live) }).from(users).where(user.posts.some());
 */
export interface ToMany<M, Missing = never> extends Joinable {
  /** Whether any related row passes the test. */
  some(test?: RowTest<M>): Hybrid<boolean | Missing>;
  /** Whether all pass it, as they do if there are none. A test that is NULL does not pass. */
  every(test: RowTest<M>): Hybrid<boolean | Missing>;
  /** How many pass it. */
  count(test?: RowTest<M>): Hybrid<number | Missing>;
}

/**
 * A to-one relation in a query, or a hybrid that gives a related row.
 *
 * @example
 * await db.select().from(posts).where(post.author.has((a) => gt(a.age, 17)));
 */
export interface ToOne<M, Missing = never> extends Joinable {
  /** Whether there is a related row, and it passes the test. */
  has(test?: RowTest<M>): Hybrid<boolean | Missing>;
}

type RelatedRows<T> = [NonNullable<T>] extends [readonly (infer M)[]] ? ToMany<M> : ToOne<NonNullable<T>>;

type MemberExpression<T> = [T] extends [(...args: infer A) => infer R]
  ? (
      ...args: { [I in keyof A]: Argument<A[I]> }
    ) => IsRelation<R> extends true ? Hybrid<InSql<R>> & RelatedRows<R> : Hybrid<InSql<R>>
  : ValueExpression<T>;

type IsWritable<M, K extends keyof M> = Same<Pick<M, K>, { -readonly [P in K]: M[P] }>;

type IsRelation<T> = 0 extends 1 & T
  ? false
  : [NonNullable<T>] extends [never]
    ? false
    : [NonNullable<T>] extends [ModelBrand | readonly ModelBrand[]]
      ? true
      : false;

/**
 * The SQL side of a model: each member under its own name.
 *
 * @example
 * function longerThan(t: Expressions<Interval>, limit: number) { return t.length.gt(limit); }
 */
export type Expressions<M, Source = unknown> = {
  readonly [K in keyof M as K extends '$model' | symbol ? never : K]-?: K extends keyof ColumnsOf<M>
    ? (K extends keyof Source ? Source[K] : ColumnsOf<M>[K]) & TotalsOfDecimal<ColumnsOf<M>[K]> & ColumnMethods<M[K]>
    : IsRelation<M[K]> extends true
      ? RelatedRows<M[K]> & (IsWritable<M, K> extends true ? unknown : Hybrid<InSql<M[K]>>)
      : MemberExpression<M[K]>;
};

/** The members of `Expressions` on the side of an outer join that may be missing. */
export type OptionalExpressions<E> = { readonly [K in keyof E]: OptionalMember<E[K]> } & {
  /** It exists in the types alone. */
  readonly $optional?: true;
};

type OptionalRows<E> = E extends ToMany<infer M> ? ToMany<M, null> : E extends ToOne<infer M> ? ToOne<M, null> : never;

type OptionalMember<E> = E extends (...args: infer A) => infer R
  ? (...args: A) => OptionalMember<R>
  : E extends Joinable
    ? OptionalRows<E> & (E extends SQL<infer T> ? Hybrid<T | null> : unknown)
    : E extends SQL<infer T>
      ? Hybrid<T | null> & (keyof E extends HybridKey<T> ? unknown : OptionalExpressions<Omit<E, HybridKey<T>>>)
      : E extends { _: { data: infer T } | { type: infer T } }
        ? Hybrid<T | null> & TotalsOfDecimal<E>
        : never;

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

export type Inserted<M> = TableOf<M> extends Table ? InferInsertModel<TableOf<M>> : Record<string, unknown>;

type WritableKey<M, K extends keyof M> =
  K extends Exclude<keyof ColumnsOf<M>, keyof Inserted<M>>
    ? never
    : [M[K]] extends [((...args: never) => unknown) | readonly ModelBrand[]]
      ? never
      : IsWritable<M, K> extends true
        ? K
        : never;

/** Whatever can be assigned on an instance and ends up in a column. */
export type InsertValues<M> = {
  [K in keyof M as WritableKey<M, K>]?: M[K] | (K extends keyof ColumnsOf<M> ? SQL | Placeholder : never);
};

/** The same for `toUpdate`, where a value may be SQL. `Updates` are the hybrids that have a `@hybrid.update` and no setter. */
export type UpdateValues<M, Updates = never> = {
  [K in keyof M as K extends Updates ? K : WritableKey<M, K>]?: Operand<M[K]>;
};

/** Whatever can be assigned on an instance. */
export type NewValues<M> = {
  [
    K in keyof M as K extends keyof ColumnsOf<M>
      ? K
      : [M[K]] extends [Callable]
        ? never
        : IsWritable<M, K> extends true
          ? K
          : never
  ]?: M[K];
};

export type UpdateSet<M> = { [K in keyof Inserted<M>]?: Inserted<M>[K] | SQL };

/** A row as a query returns it, with nested rows for relations, and selected members. No array is one, despite its `length`. */
export type RowOf<M> = {
  readonly [K in keyof M]?: K extends keyof ColumnsOf<M> ? M[K] | null : unknown;
} & { readonly [Symbol.iterator]?: never };

/** What `hydrate` makes of a row: an instance, with whatever else the row has. */
export type Hydrated<M, Row> = 0 extends 1 & Row
  ? M
  : [Exclude<keyof Row & string, keyof M>] extends [never]
    ? M
    : M & Pick<Row, Exclude<keyof Row & string, keyof M>>;

type Callable = (...args: never) => unknown;
type DataKey<T> = {
  [K in keyof T]-?: K extends '$model' | symbol ? never : [T[K]] extends [Callable] ? never : K;
}[keyof T];
type Inner<T> = NonNullable<T extends readonly (infer Item)[] ? Item : T>;

/** The members that `toPlain` can be asked for. */
export type PlainMembers<M> = {
  readonly [K in DataKey<M>]?: true | (Inner<M[K]> extends Scalar ? never : object & PlainMembers<Inner<M[K]>>);
};

/** Makes a wrong name an error at any depth, which a constraint alone does not. */
export type OnlyMembers<M, Named> = {
  readonly [K in keyof Named]: K extends DataKey<M>
    ? Named[K] extends object
      ? OnlyMembers<Inner<M[K]>, Named[K]>
      : unknown
    : never;
};

type Flat<T> = { [K in keyof T]: T[K] } & unknown;

type PlainModel<M, Named> = Flat<
  {
    -readonly [K in (keyof ColumnsOf<M> | keyof Named) & keyof M]: Plain<M[K], K extends keyof Named ? Named[K] : true>;
  } & {
    -readonly [K in keyof M as K extends keyof Named ? never : IsRelation<M[K]> extends true ? K : never]?: Plain<M[K]>;
  }
>;

/**
 * What `toPlain` makes of a value. A relation that is not named is optional, since only the query knows if it was loaded.
 *
 * @example
 * function Total({ order }: { order: Plain<Order, { total: true }> }) { return order.total; }
 */
export type Plain<T, Named = true> = unknown extends T
  ? T
  : T extends
        | Exclude<Scalar, readonly unknown[]>
        | null
        | undefined
        | ReadonlyMap<unknown, unknown>
        | ReadonlySet<unknown>
        | ArrayBufferView
    ? T
    : T extends readonly (infer Item)[]
      ? Plain<Item, Named>[]
      : T extends ModelBrand
        ? PlainModel<T, Named extends true ? unknown : Named>
        : T extends { toJSON(): infer Json }
          ? Json
          : {
              -readonly [K in keyof T as [T[K]] extends [Callable] ? never : K]: Plain<
                T[K],
                K extends keyof Named ? Named[K] : true
              >;
            };
