import type { Column } from 'drizzle-orm';
import type { Storage } from '../tables/column-types.js';
import type { Decoder } from '../drizzle/internals.js';
import { fail } from '../errors.js';
import type { Kind, Traits } from '../format.js';
import { byName } from '../remember.js';
import type { RowSet } from '../rows/scope.js';
import { NULL, type Shape } from '../shape.js';

/** A flat, immutable piece of SQL. Strings are SQL text; objects are Drizzle's columns, names and parameters. */
export interface Fragment {
  readonly parts: readonly (string | object)[];
  /** Roughly its length in characters. */
  readonly size: number;
  readonly traits: Traits;
}

/**
 * A fragment in the form that derived SQL computes with. It binds as tightly as a function call, a number is an
 * integer or a double, and a date is milliseconds.
 */
export interface SqlValue extends Fragment {
  readonly kind: Kind;
  readonly shape: Shape;
  /** Set when the value is just a column. */
  readonly origin?: Origin;
  /** Set when the value is bound: the JavaScript value, or the placeholder that stands for it. */
  readonly source?: { readonly value: unknown };
  /** Set on a column of an instance that is given as an argument: what the instance holds. */
  readonly held?: { readonly value: unknown };
  /** Set when it stands for a whole list, as the select inside `in (…)`. */
  readonly isList?: boolean;
  /** Set on such a list if its items can be converted: the same select, with a pattern around each. */
  readonly eachAs?: (pattern: string | undefined) => Fragment;
  readonly when?: WhyNullInSql;
  /** Set on a date that may lie outside the database's range. It wraps the SQL in a check that then fails the statement. */
  readonly guard?: (date: Fragment) => Fragment;
  /** Gives a date as a column would store it, without going through milliseconds. Undefined where that cannot be done. */
  readonly asStored?: (storage: Storage) => Fragment | undefined;
  /** Set on an assigned field that may not fit its column. It gives the value in the column's type, or fails the statement. */
  readonly fitted?: () => SqlValue;
  /** Set on an object or a list. Its SQL is text for its decoder, and says nothing of equality or order. */
  readonly isStructure?: boolean;
  /** Set on a constant: the literal alone, which would mean a position in an ORDER BY. */
  readonly literal?: Fragment;
  /** Set on the result of a hybrid that gives related rows. */
  readonly rows?: RowSet;
  /** Set on a view's column, whose kind and nullness only TypeScript knows. It gives the column as the builder declares it. */
  readonly asTyped?: (kind: Kind, shape: Shape) => SqlValue;
  /** Set on a string that compares in the database's own collation. */
  readonly collated?: boolean;
  /** What Drizzle and hand-written SQL get in place of this fragment, if that differs, and the decoder for it. */
  readonly exposed?: { readonly fragment: Fragment; readonly decoder?: Decoder };
}

/** For a value that can be NULL for several reasons: the test of its being one of `bits`, if SQL can tell. */
export type WhyNullInSql = (bits: Shape) => Fragment | undefined;

export interface Origin {
  readonly column: Column;
  readonly storage: Storage;
  /** The column as it is stored, which is what an index covers. */
  readonly stored: Fragment;
  /** Set when a parameter or an expression stands in the column's place, with neither its index nor its collation. */
  readonly given?: true;
  /** What stands in the column's place, with the column's SQL type. Hand-written SQL computes with that. */
  readonly typed?: Fragment;
}

const MAX_SIZE = 1_000_000;
const CHUNK_SIZE = 16;

export const text = (sql: string): Fragment => ({ parts: [sql], size: sql.length, traits: 0 });

export const chunk = (object: object): Fragment => ({ parts: [object], size: CHUNK_SIZE, traits: 0 });

export const withTraits = ({ parts, size, traits }: Fragment, more: Traits): Fragment => ({
  parts,
  size,
  traits: traits | more,
});

export const has = ({ traits }: Fragment, trait: Traits): boolean => (traits & trait) !== 0;

/** The template tag for fragments. Nothing but fragments can be spliced in. */
export function q(strings: readonly string[], ...fragments: readonly Fragment[]): Fragment {
  const parts: (string | object)[] = [];
  let size = 0;
  let traits = 0;
  let pending = '';
  for (let i = 0; i < strings.length; i++) {
    pending += strings[i];
    size += strings[i].length;
    if (i >= fragments.length) break;
    size += fragments[i].size;
    traits |= fragments[i].traits;
    if (size > MAX_SIZE) {
      fail(
        `The SQL would be longer than ${MAX_SIZE} characters. Use each hybrid fewer times, or store one in a column.`,
      );
    }
    for (const part of fragments[i].parts) {
      if (typeof part === 'string') pending += part;
      else {
        if (pending) parts.push(pending);
        parts.push(part);
        pending = '';
      }
    }
  }
  if (pending) parts.push(pending);
  return { parts, size, traits };
}

export function join(fragments: readonly Fragment[], separator: string): Fragment {
  return q(['', ...fragments.map((_, i) => (i < fragments.length - 1 ? separator : ''))], ...fragments);
}

const piecesOf = /* @__PURE__ */ byName((pattern: string) => pattern.split('#'));

/** Fills each `#` of a pattern with the fragment. */
export function fill(pattern: string | undefined, fragment: Fragment): Fragment {
  if (pattern === undefined) return fragment;
  const strings = piecesOf(pattern);
  return strings.length === 2 ? q(strings, fragment) : q(strings, ...strings.slice(1).map(() => fragment));
}

export function valueOf({ parts, size, traits }: Fragment, kind: Kind, shape: Shape): SqlValue {
  return { parts, size, traits, kind, shape };
}

/** The same value, written as other SQL. */
export const rewritten = <V extends SqlValue>(value: V, { parts, size, traits }: Fragment): V => ({
  ...value,
  parts,
  size,
  traits,
  asStored: undefined,
});

export function columnValue(column: Column, storage: Storage, stored: Fragment): SqlValue {
  const { parts, size, traits } = fill(storage.read, stored);
  return {
    parts,
    size,
    traits,
    kind: storage.kind,
    shape: storage.shape | (column.notNull ? 0 : NULL),
    origin: { column, storage, stored },
  };
}
