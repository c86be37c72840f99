import { rulesOf } from '../../runtime/kinds.js';
import { DOUBLE, FAR, FRACTION, INTEGER, type Shape } from '../../runtime/shape.js';
import type { Constant, ValueType } from './nodes.js';

/**
 * What the compiler knows of one kind of value. Every field is required, so a new `Kind` does not compile until it has
 * answered each question. runtime/kinds.ts has the runtime's side.
 *
 * What takes code to answer is a record by kind beside its only reader, which the type checker lists too: `typeOfShape`,
 * `inputShape`, `toNumber`, `toText` and `encodedScalar`.
 */
export interface KindTraits {
  /** Its name in messages. */
  readonly noun: string;
  /** What `typeof` gives. */
  readonly typeOf: string;
  /** Its methods are under `<family>.prototype` in the function table. */
  readonly family: string;
  /**
   * Whether it is an object that SQL holds by its content, as a Date is held by its time. Such a value is always truthy,
   * `===` compares its identity, and a literal's `value` is that content and not the object.
   */
  readonly isBoxed: boolean;
  /** Whether that content, or the value itself, is a JavaScript number: it can be NaN, and is ordered as a number. */
  readonly holdsNumber: boolean;
  /** Whether `+` joins it as text. */
  readonly addsAsText: boolean;
  /** The one value, beside NaN, that a test with `<>` can tell to be falsy. A boolean is its own test. */
  readonly falsy: Constant;
  /** A whole number as a value of this kind, such as the 0 that a sum starts from. Undefined if it has no arithmetic. */
  readonly fromInteger: ((integer: number) => Constant) | undefined;
  /** The bits of shape that it has if only its declared type is known. */
  readonly declaredShape: Shape;
  /** The bit that it has if it is beyond what every database holds, which no type shows. */
  readonly farShape: Shape;
  /** The bits that a setter can give a field of this kind, whatever the field's column can hold. */
  readonly assignedShape: Shape;
}

/** Any number that its declared type allows. */
export const ANY_NUMBER = INTEGER | DOUBLE | FRACTION;

const TRAITS: Readonly<Record<ValueType['kind'], KindTraits>> = {
  number: {
    noun: 'a number',
    typeOf: 'number',
    family: 'Number',
    isBoxed: false,
    holdsNumber: true,
    addsAsText: false,
    falsy: 0,
    fromInteger: Number,
    declaredShape: ANY_NUMBER,
    farShape: 0,
    assignedShape: DOUBLE | FRACTION,
  },
  bigint: {
    noun: 'a bigint',
    typeOf: 'bigint',
    family: 'BigInt',
    isBoxed: false,
    holdsNumber: false,
    addsAsText: false,
    falsy: 0n,
    fromInteger: BigInt,
    declaredShape: 0,
    farShape: 0,
    assignedShape: 0,
  },
  string: {
    noun: 'a string',
    typeOf: 'string',
    family: 'String',
    isBoxed: false,
    holdsNumber: false,
    addsAsText: true,
    falsy: '',
    fromInteger: undefined,
    declaredShape: 0,
    farShape: 0,
    assignedShape: 0,
  },
  boolean: {
    noun: 'a boolean',
    typeOf: 'boolean',
    family: 'Boolean',
    isBoxed: false,
    holdsNumber: false,
    addsAsText: false,
    falsy: undefined,
    fromInteger: undefined,
    declaredShape: 0,
    farShape: 0,
    assignedShape: 0,
  },
  date: {
    noun: 'a Date',
    typeOf: 'object',
    family: 'Date',
    isBoxed: true,
    holdsNumber: true,
    addsAsText: true,
    falsy: undefined,
    fromInteger: undefined,
    declaredShape: INTEGER,
    farShape: FAR,
    assignedShape: FAR,
  },
  other: {
    noun: 'a value that SQL cannot compute with',
    typeOf: 'object',
    family: 'Object',
    isBoxed: false,
    holdsNumber: false,
    addsAsText: false,
    falsy: undefined,
    fromInteger: undefined,
    declaredShape: 0,
    farShape: 0,
    assignedShape: 0,
  },
  none: {
    noun: 'null or undefined',
    typeOf: 'object',
    family: 'Object',
    isBoxed: false,
    holdsNumber: false,
    addsAsText: false,
    falsy: undefined,
    fromInteger: undefined,
    declaredShape: 0,
    farShape: 0,
    assignedShape: 0,
  },
};

const isKind = (name: string): name is ValueType['kind'] => Object.hasOwn(TRAITS, name);

/** The traits of a node's type, or of a declared type. One that is no single SQL value, such as an array, is `other`. */
export const kindTraits = ({ kind }: { readonly kind: string }): KindTraits => TRAITS[isKind(kind) ? kind : 'other'];

/** Whether the database compares it by a collation, unless it is told to go by code point. */
export const isCollated = ({ kind }: ValueType): boolean => rulesOf(kind).hasCollation;
