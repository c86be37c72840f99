import type ts from 'typescript';
import type { Program, Type } from '../compiler.js';
import { type Context, perProgram, stringOf, typeAt } from '../context.js';
import { anywhere, columnsOf, plainRowsOf, type RowType } from '../row-type.js';

/** The tables of a project and their relations, for `scan`, which has no call of ours to start from. */

export interface ProjectTable {
  /** The name of its constant. */
  readonly name: ts.Identifier;
  readonly row: RowType;
  readonly columns: ReadonlySet<string>;
}

export interface ProjectRelation {
  readonly target: ProjectTable;
  readonly many: boolean;
}

export interface ProjectSchema {
  readonly tables: readonly ProjectTable[];
  /** The constants that hold what `relations()` gives, or in Drizzle 1.0 `defineRelations()`. */
  readonly declarations: readonly ts.Identifier[];
  relationOf(table: ProjectTable, name: string): ProjectRelation | undefined;
}

/** The constants that may be tables or relations. Those of a compiled package of the workspace count too. */
function constantsIn({ ts }: Context, file: ts.SourceFile): ts.Identifier[] {
  if (file.fileName.includes('/node_modules/') || !/drizzle-orm|Table\b/.test(file.text)) return [];
  return file.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => [...declarationList.declarations])
    .filter(({ initializer }) => file.isDeclarationFile || (initializer && ts.isCallExpression(initializer)))
    .flatMap(({ name }) => (ts.isIdentifier(name) ? [name] : []));
}

export const schemaOf = perProgram((context, program: Program): ProjectSchema => {
  const at = (type: Type | undefined, ...path: string[]): Type | undefined =>
    typeAt(context, type, anywhere(context), ...path);
  const constants = program
    .getSourceFiles()
    .flatMap((file) => constantsIn(context, file))
    .map((name) => ({ name, type: context.checker.getTypeAtLocation(name) }));

  const tables = constants.flatMap(({ name, type }): ProjectTable[] => {
    const row = plainRowsOf(context, type);
    const keys = row && columnsOf(context, type)?.getProperties();
    const isAlias = /\balias(edTable)?\(/.test(name.parent.getText());
    return row && keys && !isAlias ? [{ name, row, columns: new Set(keys.map((key) => key.name)) }] : [];
  });
  const nameOf = (table: Type | undefined): string | undefined => stringOf(at(table, '_', 'name'));
  const named = (name: string | undefined): ProjectTable | undefined =>
    name === undefined ? undefined : tables.find(({ row }) => nameOf(row.table) === name);

  const relations = new Map<ProjectTable | undefined, ((name: string) => ProjectRelation | undefined)[]>();
  const declarations = new Set<ts.Identifier>();
  for (const { name: constant, type } of constants) {
    const add = (table: Type | undefined, config: Type | undefined): void => {
      const owner = config && named(nameOf(table));
      if (!owner) return;
      declarations.add(constant);
      const find = (name: string): ProjectRelation | undefined => {
        const relation = at(config, name);
        const key = stringOf(at(relation, 'targetTableName'));
        const target = named(key ? nameOf(at(type, key, 'table')) : stringOf(at(relation, 'referencedTableName')));
        return target && { target, many: !at(relation, 'isNullable') && !at(relation, 'optional') };
      };
      relations.set(owner, [...(relations.get(owner) ?? []), find]);
    };
    if (stringOf(at(type, '$brand')) === 'Relations')
      add(at(type, 'table'), at(type, 'config')?.getCallSignatures()[0]?.getReturnType());
    else if (constant.parent.getText().includes('defineRelations'))
      for (const { name } of type.getProperties()) add(at(type, name, 'table'), at(type, name, 'relations'));
  }
  return {
    tables,
    declarations: [...declarations],
    relationOf: (table, name) => (relations.get(table) ?? []).flatMap((find) => find(name) ?? [])[0],
  };
});
