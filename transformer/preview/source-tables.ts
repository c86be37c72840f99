import { type Column, getTableColumns, getTableName, is, sql, Table, View } from 'drizzle-orm';
import type ts from 'typescript';
import { type DialectName, typeNamed } from '../../runtime/dialects/index.js';
import { constraintsOf, unaliased } from '../../runtime/drizzle/internals.js';
import { declaredSchema } from '../../runtime/drizzle/relations.js';
import { models } from '../../runtime/members/models.js';
import { Model } from '../../runtime/instances/model.js';
import { mayBe, NULL } from '../../runtime/shape.js';
import { type ColumnTypeName, columnTypes } from '../../runtime/tables/column-types.js';
import { DEFINES } from '../../runtime/tables/keys.js';
import { type ModelOptions, modelTable, type TableInfo } from '../../runtime/tables/table.js';
import { dialects } from '../dialects/index.js';
import type { DeclaredColumn } from '../model/columns.js';
import type { Type } from '../model/compiler.js';
import type { Context } from '../model/context.js';
import { customTypeOf } from '../model/custom/custom-type.js';
import { declarationOfName } from '../model/custom/declarations.js';
import { isScalarType } from '../model/declared.js';
import { calleeName } from '../model/calls.js';
import { modelAt } from '../model/queries.js';
import { identityOf, inlinesIn } from '../model/inlines.js';
import type { RowWithKinds } from '../model/one-of.js';
import { type Field, hasSchemaRelations, type RowType } from '../model/row-type.js';
import { isColumnBuilder, modelCallOf, rootBaseOf, type TypedTable, typedTableOf } from '../model/schema.js';
import { aliasNameOf, propertyNamed, propertyNames, typeOfNode } from '../model/types.js';
import { giveCustomType, isMapping, unchanged } from './custom-types.js';
import { drizzleModule, readOr, SourceReader } from './source-reader.js';

/** What `Model(table, options)` gives, made from the source of that call. */
export interface ModelBase {
  readonly root: new () => object;
  readonly info: TableInfo;
  /** What the source does not show of the table, each a sentence. */
  readonly gaps: readonly string[];
}

/** Where a column in a preview comes from. */
export interface ColumnOrigin {
  readonly key: string;
  /** The name of its table, under any alias. */
  readonly tableName: string;
  /** Set if the source does not show its declaration, so that only its type is known. */
  readonly typeAlone?: ColumnTypeName;
}

/** A property, and not a WeakMap, so that aliases of a column have it too. */
const ORIGIN = Symbol('origin');

/** Undefined for a column of a table that has no model, which hand-written SQL may name. */
export const originOf = (column: Column): ColumnOrigin | undefined => Reflect.get(column, ORIGIN) as ColumnOrigin;

/** The SQL type of a column whose declaration is not shown. */
const UNDECLARED = 'undeclared';

const TYPES_OF_FIELDS = {
  number: 'double',
  bigint: 'bigint',
  string: 'text',
  boolean: 'boolean',
  date: 'timestamp',
} as const;

/** The column type that would hold a field. */
function typeOfField(field: Field): Pick<DeclaredColumn, 'type' | 'shape'> {
  if (field.is !== 'open' || field.method || !isScalarType(field.declared)) return { type: 'opaque', shape: NULL };
  return { type: TYPES_OF_FIELDS[field.declared.kind], shape: field.declared.shape && NULL };
}

/**
 * The tables of a project's models. Drizzle builds each from its source, and the runtime describes it as it does in the
 * running program, so storage, keys, indexes and joins are worked out by the code that queries use.
 */
export class SourceTables {
  readonly reader: SourceReader;
  /** By the call of `Model`, or by a type where there is none to read. */
  private readonly bases = new Map<ts.Node | Type, ModelBase>();
  /** The tables that are known by their types alone. */
  private readonly typed = new Map<Type, Table>();

  /** `modelFor` gives the class that an expression names, if it is a model. */
  constructor(
    private readonly context: Context,
    private readonly dialect: DialectName,
    modelFor: (node: ts.Expression) => unknown,
  ) {
    this.reader = new SourceReader(context, {
      call: (node, read) => {
        const name = calleeName(context, node);
        if (name === 'models' && node.arguments.length > 0 && aliasNameOf(typeOfNode(context, node)) === 'Models')
          return models(
            read(node.arguments[0]) as object,
            node.arguments[1] && (read(node.arguments[1]) as ModelOptions),
          );
        if (node.arguments.length < 2) return undefined;
        // All that a query needs to know of a definition is which hybrid or function it is of.
        const inline =
          name === 'definition' && inlinesIn(context, node.getSourceFile()).find(({ call }) => call === node);
        if (inline) return Object.assign(sql``, { [DEFINES]: identityOf(context, inline) });
        if (name === 'definition' && modelAt(context, node.arguments[0]))
          return Object.assign(sql``, { [DEFINES]: read(node.arguments[1]) });
        return name === 'oneOf' ? modelFor(node) : undefined;
      },
      unreadable: (node) => {
        if (isMapping(context, node)) return unchanged;
        const declaration = declarationOfName(context, node);
        if (declaration) return this.core.customType(this.reader.read(declaration));
        const type = typeOfNode(context, node);
        return isColumnBuilder(context, type) ? this.undeclared() : (this.fromType(type) ?? modelFor(node));
      },
    });
  }

  baseOf(row: RowWithKinds): ModelBase {
    const declared = this.declaredBase(row);
    if (declared) return declared;
    const type = row.dialect ? row.table : undefined;
    const call = type && modelCallOf(this.context, row);
    const known = this.bases.get(call ?? row.type) ?? this.bases.get(type ?? row.type);
    if (known) return known;
    if (!type) return this.describe(row.type, row, this.fromFields(row));

    const gaps: string[] = [];
    const [table, options] = [0, 1].map((i) =>
      readOr(
        () => {
          const value = call?.arguments[i] && this.reader.read(call.arguments[i]);
          return typeof value === 'function' ? (value() as unknown) : value;
        },
        ({ message }) => void gaps.push(`${message} The ${i === 0 ? 'table' : 'options'} of Model() may differ.`),
      ),
    );
    if (!call) gaps.push('The source does not show the options of Model(), such as exactText.');
    return call && (is(table, Table) || is(table, View))
      ? this.describe(call, row, table, options as ModelOptions, gaps)
      : this.describe(type, row, this.fromType(type) as Table, options as ModelOptions, gaps);
  }

  /** The base of rows that have no call of `Model`: a plain table, or a class of `models()`. */
  private declaredBase(row: RowWithKinds): ModelBase | undefined {
    const isPlain = row.isModel && !propertyNamed(row.type, '$model');
    const isOfSchema = row.isModel && hasSchemaRelations(this.context, row);
    const named = isPlain || isOfSchema ? (isOfSchema && rootBaseOf(this.context, row)) || row.named : undefined;
    if (!named) return undefined;
    const known = this.bases.get(named);
    if (known) return known;
    const value = this.reader.read(named);
    if (is(value, Table) || is(value, View)) {
      const root = row.relatedBy && this.modelsOf(value, row.relatedBy);
      return this.describe(named, row, unaliased(value), undefined, [], root);
    }
    const root = value as ModelBase['root'];
    return this.describe(named, row, modelTable(root, 'A preview').table, undefined, [], root);
  }

  /** The class that `models()` would give a table, from the constants that declare the project's relations. */
  private modelsOf(table: Table | View, declarations: readonly ts.Expression[]): ModelBase['root'] | undefined {
    const values = declarations.flatMap((node) =>
      readOr(
        () => [this.reader.read(node) as object],
        () => [],
      ),
    );
    // Drizzle 0.45 has one object for each table, and 1.0 one for the whole schema.
    const isByTable = values.every((value) => is(Reflect.get(value, 'table'), Table));
    const schema = isByTable ? { [getTableName(table as Table)]: table, ...values } : Object.assign({}, ...values);
    const [key] = [...declaredSchema(schema).tables].find(([, one]) => one === table) ?? [];
    return key === undefined ? undefined : (Reflect.get(models(schema), key) as ModelBase['root']);
  }

  private describe(
    key: ts.Node | Type,
    row: RowType,
    table: Table | View,
    options?: ModelOptions,
    gaps: string[] = [],
    made?: ModelBase['root'],
  ): ModelBase {
    const undeclared = new Map<string, ColumnTypeName>();
    for (const [name, column] of is(table, Table) ? Object.entries<Column>(getTableColumns(table)) : []) {
      if (column.getSQLType() !== UNDECLARED) continue;
      const { type, shape } = row.column(name) ?? typeOfField(row.field(name));
      Object.assign(column, { columnType: this.columnTypeFor(type), notNull: !mayBe(shape, NULL) });
      const declared = row.column(name);
      const custom = declared && customTypeOf(this.context, declared);
      if (custom) {
        giveCustomType(column, custom);
        continue;
      }
      // A mixin has no table of its own, so nothing about its columns is hidden.
      if (row.dialect) undeclared.set(name, type);
      else column.getSQLType = () => (type === 'timestamp' ? type : 'text');
    }
    const root = made ?? (Model(table as Table, options) as ModelBase['root']);
    const info = modelTable(root, 'A preview');
    const tableName = getTableName(info.table);
    for (const { key, column } of info.columns.values())
      Object.assign(column, { [ORIGIN]: { key, tableName, typeAlone: undeclared.get(key) } });
    if ([...this.typed.values()].includes(info.table))
      gaps.push(`The source does not show the keys and indexes of '${tableName}'.`);
    readOr<unknown>(
      () => constraintsOf(info.table),
      ({ message }) => gaps.push(`${message} The keys and indexes of '${tableName}' depend on it.`),
    );
    const base = { root, info, gaps };
    this.bases.set(key, base);
    return base;
  }

  private get core(): Record<string, (...args: unknown[]) => unknown> {
    return drizzleModule(`${this.dialect}-core`) as never;
  }

  /** A builder for a column whose declaration is not shown. It gets its type once a model says what that is. */
  private undeclared(name = ''): unknown {
    return (this.core.customType({ dataType: () => UNDECLARED }) as (name: string) => unknown)(name);
  }

  private tableOf({ name, columns }: TypedTable): Table {
    const builders = [...columns].map(([key, column]) => [key, this.undeclared(column)]);
    return this.core[`${this.dialect}Table`](name, Object.fromEntries(builders)) as Table;
  }

  /** A table whose source is not there, as in a compiled package. Undefined if the type is no table's. */
  private fromType(type: Type): Table | undefined {
    const found = this.typed.has(type) ? undefined : typedTableOf(this.context, type);
    if (found) this.typed.set(type, this.tableOf(found));
    return this.typed.get(type);
  }

  /** A mixin or a value class has no table, so each field that it relies on becomes a column. */
  private fromFields(row: RowType): Table {
    const keys = propertyNames(row.type).filter((name) => typeOfField(row.field(name)).type !== 'opaque');
    // The runtime tells the dialect by the first column, so there must be one.
    return this.tableOf({ name: row.name, columns: new Map([...keys, '$row'].map((key) => [key, key])) });
  }

  /** Drizzle's `columnType` for a type. */
  private columnTypeFor(type: ColumnTypeName): string {
    const { prefix, renamed } = dialects[this.dialect].runtime.columns;
    const names = [...Object.keys(renamed), ...columnTypes[type].names].map((name) => prefix + name);
    // A 32-bit integer of Drizzle 1.0 may have only the name of a wider one.
    return (
      names.find((name) => typeNamed(name) === type) ?? prefix + (columnTypes[type].kind === 'number' ? 'Int' : '')
    );
  }
}
