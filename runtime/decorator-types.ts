import type { SQL, SQLWrapper } from 'drizzle-orm';
import type { Expressions, Hybrid, InSql, ModelBrand, UpdateValues, ValueExpression } from './types.js';

/** How the transformer knows our decorators, however they were imported. The property exists in the types alone. */
export interface Brand<Name extends string> {
  readonly $decorator: Name;
}

/**
 * A decorator of either kind. TypeScript infers the three types from where it stands, which is how a callback learns its
 * class and member without an annotation.
 */
export type Modifier<Name extends string, Target, Context, Descriptor> = ((
  target: Target,
  context: Context,
  descriptor?: Descriptor,
) => void) &
  Brand<Name>;

/** With `experimentalDecorators` the second argument is the member's name. */
type ClassOf<Target, Context> = Context extends string
  ? Target
  : Context extends { access: { get(object: infer This): unknown } | { set(object: infer This, value: never): void } }
    ? This
    : never;

type MemberOf<Context, Descriptor> = Context extends string
  ? Descriptor extends TypedPropertyDescriptor<infer Value>
    ? Value
    : never
  : Context extends { access: { get(object: never): infer Value } }
    ? Value
    : Context extends { access: { set(object: never, value: infer Value): void } }
      ? Value
      : never;

type ResultOf<Member> = [Member] extends [(...args: never) => infer Result] ? Result : Member;

/** Hand-written SQL gets each argument as SQL, so that a value, a placeholder and a column all work. */
type Argument<T> = [NonNullable<T>] extends [ModelBrand]
  ? Expressions<NonNullable<T>>
  : [NonNullable<T>] extends [readonly unknown[]]
    ? T
    : ValueExpression<T>;

type ArgumentsOf<Member> = [Member] extends [(...args: infer Args) => unknown]
  ? { [I in keyof Args]-?: Argument<Args[I]> }
  : [];

type TypeOf<S> = S extends SQL<infer T> | SQL.Aliased<infer T> ? T : S extends { _: { data: infer T } } ? T : unknown;

/** Untyped SQL fits any member. */
type Fits<S, Value> =
  unknown extends TypeOf<S>
    ? unknown
    : [NonNullable<TypeOf<S>>] extends [Value]
      ? unknown
      : [NonNullable<Value>] extends [TypeOf<S>]
        ? unknown
        : { 'the SQL must have the type of the member': Value };

export interface HybridDecorator extends Brand<'hybrid'> {
  (target: unknown, context: unknown, descriptor?: unknown): void;

  /**
   * Gives the member hand-written SQL. Its body is then free JavaScript.
   *
   * @example
   * \@hybrid.expression((t) => sql`abs(${t.length}) / 2.0`)
   * get radius() { return Math.abs(this.length) / 2; }
   */
  expression<Target, Context, Descriptor, S extends SQLWrapper | undefined>(
    build: (
      t: Expressions<ClassOf<Target, Context>>,
      ...args: ArgumentsOf<MemberOf<Context, Descriptor>>
    ) => S & Fits<S, ResultOf<MemberOf<Context, Descriptor>>>,
  ): Modifier<'expression', Target, Context, Descriptor>;

  /**
   * Gives the setter a hand-written SET list, for `toUpdate`.
   *
   * @example
   * \@hybrid.update((t, value) => ({ end: sql`${t.start} + ${value}` }))
   * get length() { return this.end - this.start; }
   */
  update<Target, Context, Descriptor>(
    build: (
      t: Expressions<ClassOf<Target, Context>>,
      value: Argument<MemberOf<Context, Descriptor>>,
    ) => UpdateValues<ClassOf<Target, Context>>,
  ): Modifier<'update', Target, Context, Descriptor>;

  /**
   * Says how the member compares, for `.eq()` and the other operators of `Hybrid<T>`.
   *
   * @example
   * \@hybrid.comparator((t, op, other) => sql`lower(${t.word}) ${op} lower(${other})`)
   * get insensitive() { return this.word.toLowerCase(); }
   */
  comparator<Target, Context, Descriptor>(
    build: (
      t: Expressions<ClassOf<Target, Context>>,
      op: SQL,
      other: Hybrid<InSql<ResultOf<MemberOf<Context, Descriptor>>>>,
    ) => SQLWrapper | undefined,
  ): Modifier<'comparator', Target, Context, Descriptor>;

  /**
   * Returns the function, with hand-written SQL for the calls of it inside hybrids.
   *
   * @example
   * const slug = hybrid.function(slugify, (text) => sql`slugify(${text})`);
   */
  function<F extends (...args: never) => unknown, S extends SQLWrapper>(
    fn: F,
    build: (...args: ArgumentsOf<F>) => S & Fits<S, ResultOf<F>>,
  ): F & { readonly $hybridFunction: true };
}

/** A decorator for an `accessor` field, of either kind. */
export type AccessorDecorator<Name extends string> = ((
  target: unknown,
  context: unknown,
  descriptor?: unknown,
) => void) &
  Brand<Name>;
