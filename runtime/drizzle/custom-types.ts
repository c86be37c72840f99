import type { Column } from 'drizzle-orm';

/** What Drizzle does not document of a `customType` column, for 0.45 and 1.0. */

interface CustomColumn {
  readonly config?: { readonly customTypeParams?: { readonly fromDriver?: unknown; readonly toDriver?: unknown } };
  /** Of an array in 0.45: the column of its items. */
  readonly baseColumn?: Column;
  readonly dimensions?: number;
  /** Only 1.0 has this property, and it has it even where the type names no codec. */
  readonly codec?: string;
}

export interface CustomFacts {
  /** What its `dataType()` gave, with `[]` after it for an array. */
  readonly sqlType: string;
  /** The codec's name, or null for none. Undefined in a Drizzle that has no codecs. */
  readonly codec: string | null | undefined;
  readonly fromDriver: unknown;
  readonly toDriver: unknown;
}

/** Undefined if the column is of a built-in type. */
export function customFactsOf(column: Column): CustomFacts | undefined {
  const { baseColumn = column, dimensions = 0 } = column as unknown as CustomColumn;
  const { config, codec } = baseColumn as unknown as CustomColumn;
  const params = config?.customTypeParams;
  return (
    params && {
      sqlType: column.getSQLType() + '[]'.repeat(dimensions),
      codec: codec ?? ('codec' in baseColumn ? null : undefined),
      fromDriver: params.fromDriver,
      toDriver: params.toDriver,
    }
  );
}

/** The same column with another decoder and no `toDriver`, and with the properties that a built-in type would have. */
export function withoutMapping(column: Column, decode: (value: unknown) => unknown, properties: object): Column {
  const own = {
    ...properties,
    mapFromDriverValue: decode,
    mapToDriverValue: (value: unknown) => value,
    mapFromJsonValue: undefined,
    jsonSelectIdentifier: undefined,
  };
  return Object.create(column, Object.getOwnPropertyDescriptors(own)) as Column;
}
