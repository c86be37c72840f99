import * as orm from 'drizzle-orm';
import { aliasedTable, type Column, entityKind, getTableName, is, SQL, Table, View } from 'drizzle-orm';
import { fail } from '../errors.js';

/**
 * How 0.45 and 1.0 keep the relations that an application declares, none of which they document. It is apart from
 * internals.ts because it imports Drizzle as a namespace, which keeps a bundler from leaving any of that out.
 */

export type TableOrView = Table | View;

/** Columns of two tables that are equal, pair by pair. */
export type Equalities = readonly (readonly [Column, Column])[];

export interface DeclaredJoin {
  /** From the relation's own table to its target, or to its link if it has one. */
  readonly on: Equalities;
  /** The link table of a many-to-many, and the columns that lead from there to the target. */
  readonly through?: { readonly table: TableOrView; readonly on: Equalities };
  /** What else must hold, given the names that the two tables have in the query. */
  where?(own: string, target: string): SQL | undefined;
}

export interface DeclaredRelation {
  readonly name: string;
  readonly many: boolean;
  readonly target: TableOrView;
  /** It fails if the declarations do not say which columns join. Drizzle too says so only when the relation is used. */
  join(): DeclaredJoin;
}

export interface DeclaredSchema {
  readonly tables: ReadonlyMap<string, TableOrView>;
  relationsOf(table: TableOrView): readonly DeclaredRelation[];
}

const hasRows = (value: unknown): value is TableOrView => is(value, Table) || is(value, View);

const kindOf = (value: unknown): unknown => Reflect.get(Object(Object(value).constructor), entityKind);

const zip = (left: readonly Column[], right: readonly Column[]): Equalities => left.map((one, i) => [one, right[i]]);

// Drizzle 0.45: `relations(table, ({ one, many }) => ({ … }))` beside each table.

interface OldConfig {
  readonly relationName?: string;
  readonly fields?: readonly Column[];
  readonly references?: readonly Column[];
}

interface OldRelation extends OldConfig {
  readonly many: boolean;
  readonly target: Table;
}

interface OldRelations {
  readonly table: Table;
  config(helpers: object): Record<string, OldRelation>;
}

const oldHelper = (many: boolean) => (target: Table, config?: OldConfig) => ({
  withFieldName: (): OldRelation => ({ ...config, many, target }),
});

function ofOldSchema(schema: object): DeclaredSchema {
  const declarations = Object.values(schema).filter((value): value is OldRelations => kindOf(value) === 'Relations');
  const helpers = { one: oldHelper(false), many: oldHelper(true) };
  const declaredFor = (table: TableOrView): Record<string, OldRelation> =>
    Object.assign({}, ...declarations.filter((one) => one.table === table).map((one) => one.config(helpers)));

  /** A relation with no columns takes those of the one that leads back. */
  function joinOf(
    table: TableOrView,
    name: string,
    { fields, references, target, relationName }: OldRelation,
  ): Equalities {
    if (fields && references) return zip(fields, references);
    const back = Object.entries(declaredFor(target)).flatMap(([key, other]) => {
      const isItself = target === table && key === name;
      const isPair = relationName ? other.relationName === relationName : other.target === table;
      return isPair && !isItself && other.fields && other.references ? [zip(other.references, other.fields)] : [];
    });
    if (back.length === 1) return back[0];
    const [own, other] = [table as Table, target].map((one) => getTableName(one));
    return fail(
      back.length === 0
        ? `The relation '${name}' of '${own}' has no columns to join by. Declare the one() that leads back from '${other}', with its fields and references.`
        : `The relation '${name}' of '${own}' could follow ${back.length} relations of '${other}'. Give it and one of those the same relationName.`,
    );
  }

  return {
    tables: new Map(Object.entries(schema).filter(([, value]) => hasRows(value))),
    relationsOf: (table) =>
      Object.entries(declaredFor(table)).map(([name, relation]) => ({
        name,
        many: relation.many,
        target: relation.target,
        join: () => ({ on: joinOf(table, name, relation) }),
      })),
  };
}

// Drizzle 1.0: the result of `defineRelations`, in which every relation has its columns.

/** A column, or in later releases what the builder has wrapped it in. */
type NewColumn = Column | { readonly _: { readonly column: Column } };

interface NewRelation {
  readonly relationType?: 'one' | 'many';
  readonly targetTable: unknown;
  readonly sourceColumns: readonly NewColumn[];
  readonly targetColumns: readonly NewColumn[];
  readonly throughTable?: TableOrView;
  readonly through?: { readonly source: readonly NewColumn[]; readonly target: readonly NewColumn[] };
  readonly where?: unknown;
  /** Set if it has its `where` from the relation that leads back, so that it tests this side's table. */
  readonly isFilterReversed?: boolean;
  readonly isReversed?: boolean;
}

interface NewEntry {
  readonly table: TableOrView;
  readonly relations: Readonly<Record<string, NewRelation>>;
}

const unwrapped = (column: NewColumn): Column =>
  (column._ as { column?: Column } | undefined)?.column ?? (column as Column);

const newPairs = (left: readonly NewColumn[], right: readonly NewColumn[]): Equalities =>
  zip(left.map(unwrapped), right.map(unwrapped));

/** Drizzle's own SQL for a filter, so that a hybrid sees the very rows that `with` loads. */
function filterSql(table: TableOrView, name: string, filter: object): SQL | undefined {
  const toSql = Reflect.get(orm, 'relationsFilterToSQL') as (table: TableOrView, filter: object) => unknown;
  const isOwnName = is(table, Table) && getTableName(table) === name;
  const result = toSql(isOwnName ? table : aliasedTable(table, name), filter);
  if (result === undefined || is(result, SQL)) return result;
  const { sql: chunks } = result as { sql?: (orm.SQLChunk | undefined)[] };
  return chunks && new SQL(chunks.filter((chunk) => chunk !== undefined));
}

function newJoin(table: TableOrView, relation: NewRelation): DeclaredJoin {
  const { sourceColumns, targetColumns, through, throughTable, where } = relation;
  const isReversed = relation.isFilterReversed ?? relation.isReversed;
  return {
    on: newPairs(sourceColumns, through?.source ?? targetColumns),
    through: through && throughTable && { table: throughTable, on: newPairs(through.target, targetColumns) },
    where:
      typeof where === 'object' && where !== null
        ? (own, target) =>
            isReversed ? filterSql(table, own, where) : filterSql(relation.targetTable as TableOrView, target, where)
        : undefined,
  };
}

function ofNewSchema(entries: readonly (readonly [string, NewEntry])[]): DeclaredSchema {
  const relations = new Map(entries.map(([, entry]) => [entry.table, entry.relations]));
  return {
    tables: new Map(entries.map(([key, { table }]) => [key, table])),
    // An aggregate has no type, and a relation to a subquery no table.
    relationsOf: (table) =>
      Object.entries(relations.get(table) ?? {}).flatMap(([name, relation]) => {
        const { relationType, targetTable: target } = relation;
        const join = (): DeclaredJoin => newJoin(table, relation);
        return relationType && hasRows(target) ? [{ name, many: relationType === 'many', target, join }] : [];
      }),
  };
}

/** Reads what `drizzle()` takes as its `schema` or its `relations`. */
export function declaredSchema(schema: object): DeclaredSchema {
  const isEntry = (value: Partial<NewEntry> | null | undefined): boolean =>
    !hasRows(value) && hasRows(value?.table) && typeof value.relations === 'object';
  const entries = Object.entries(schema).filter(([, value]) => isEntry(value));
  return entries.length > 0 ? ofNewSchema(entries) : ofOldSchema(schema);
}
