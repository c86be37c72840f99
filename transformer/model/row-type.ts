import type ts from 'typescript';
import { dialectOf } from '../../runtime/dialects/index.js';
import { byName } from '../../runtime/remember.js';
import { mayBe, NULL, type Shape } from '../../runtime/shape.js';
import { oneOfCallAt } from './calls.js';
import { columnTypeOf, type DeclaredColumn } from './columns.js';
import type { Type, TypeSymbol } from './compiler.js';
import { compositeAt } from './composites.js';
import { evaluate, optionAt } from './constants.js';
import { type Context, hasModifier, perProgram, stringOf, typeAt } from './context.js';
import { type Declared, declaredOf, declaredOfSymbol, isScalarType, itemsOf } from './declared.js';
import { decoratorOf, type Member, memberAt } from './members.js';
import { decoderOfField } from './storage/view-fields.js';

/** The plain rows of a table, or the instances of a model, a mixin or a value class. */
export interface RowType {
  readonly type: Type;
  readonly name: string;
  /** Whether it has a table. */
  readonly isModel: boolean;
  /** The type of that table, or view. */
  readonly table?: Type;
  /** Drizzle's name for it. A mixin or a value class has none. */
  readonly dialect?: string;
  /** Of plain rows: the keys that each has. */
  keys?(): readonly string[];
  field(name: string): Field;
  column(name: string): DeclaredColumn | undefined;
}

/** What a name means on a row. A synonym is the field that it leads to. */
export type Field =
  | { readonly is: 'column'; readonly column: DeclaredColumn }
  | {
      readonly is: 'hybrid';
      readonly member: Member;
      readonly declared: Declared;
      readonly method: boolean;
      readonly column?: DeclaredColumn;
      /** On a row of a `oneOf`: what its classes have in the member's place. */
      readonly overrides?: readonly Member[];
    }
  /** Known by its type alone: a mixin's requirement, a value class's field, or a member of a compiled library. */
  | {
      readonly is: 'open';
      readonly declared: Declared;
      readonly method: boolean;
      /** Of a view's computed field: its key, and what its `.mapWith()` is given. */
      readonly mapped?: { readonly key: string; readonly decoder: ts.Expression };
    }
  | {
      readonly is: 'relation';
      readonly target: RowType;
      readonly many: boolean;
      readonly shape: Shape;
      readonly ordered?: boolean;
      /** What its `orderBy` or `position` is, if the source shows that. */
      readonly order?: unknown;
    }
  | { readonly is: 'composite'; readonly value: RowType; readonly nullable: boolean; readonly mapped: boolean }
  /** An undecorated getter or method, or a field that is no column. */
  | { readonly is: 'plain' | 'data'; readonly declaration: ts.Declaration }
  | { readonly is: 'missing' };

/** The checker wants a place for every question. Any file will do for a declared type. */
export function anywhere(context: Context): ts.Node {
  return context.program.getSourceFiles()[0];
}

export const isModelType = (context: Context, type: Type): boolean =>
  typeAt(context, type, anywhere(context), '$model', 'table') !== undefined;

/** Whether a model is one of `models()`, or extends one. */
export const hasSchemaRelations = (context: Context, { type }: RowType): boolean =>
  typeAt(context, type, anywhere(context), '$model', 'related') !== undefined;

/** The model that a relation's declared type holds, if it is one. */
export function relationOf(
  context: Context,
  declared: Declared,
): { target: RowType; many: boolean; shape: Shape } | undefined {
  const item = declared.kind === 'array' ? itemsOf(context, declared) : declared;
  if (item?.kind !== 'object' || !isModelType(context, item.type)) return undefined;
  return { target: rowTypeOf(context, item.type), many: declared.kind === 'array', shape: declared.shape };
}

/** The declaration that instances get a name from: a class's own, if there is one. */
export function declarationOf({ ts }: Context, symbol: TypeSymbol | undefined): ts.Declaration | undefined {
  return symbol?.declarations?.find((node) => ts.isClassLike(node.parent) || ts.isParameter(node));
}

export function memberNamed(context: Context, row: RowType, name: string): Member | undefined {
  const declaration = declarationOf(context, row.type.getProperty(name));
  return declaration && memberAt(context, declaration);
}

function byType(context: Context, declared: Declared): Field {
  const relation = relationOf(context, declared);
  if (relation) return { is: 'relation', ...relation };
  if (declared.kind === 'function') {
    return {
      is: 'open',
      declared: declaredOf(context, declared.type.getCallSignatures()[0].getReturnType()),
      method: true,
    };
  }
  if (declared.kind !== 'object') return { is: 'open', declared, method: false };
  return {
    is: 'composite',
    value: rowTypeOf(context, declared.type),
    nullable: mayBe(declared.shape, NULL),
    mapped: false,
  };
}

function byMember(context: Context, row: RowType, member: Member, declared: Declared, seen: readonly string[]): Field {
  const args = decoratorOf(member, member.role)?.args ?? [];
  switch (member.role) {
    case 'hybrid': {
      const method = context.ts.isMethodDeclaration(member.declaration);
      const [signature] = method ? declared.type.getCallSignatures() : [];
      const result = signature ? declaredOf(context, signature.getReturnType()) : declared;
      return { is: 'hybrid', member, declared: result, method, column: row.column(member.name) };
    }
    case 'synonym': {
      const target = args[0] && evaluate(context, args[0])?.value;
      const found =
        typeof target === 'string' && !seen.includes(target)
          ? lookUp(context, row, target, [...seen, target])
          : undefined;
      // A wrong synonym is reported where it is declared.
      return found && found.is !== 'missing' && found.is !== 'plain' && found.is !== 'data'
        ? found
        : byType(context, declared);
    }
    case 'relation': {
      const field = byType(context, declared);
      const options = ['orderBy', 'position'].map((name) => optionAt(context, args[1], name));
      const given = options.find((option) => typeof option === 'object');
      const order = given && evaluate(context, given)?.value;
      const ordered = options.includes('unknown') ? undefined : options.some((option) => option !== undefined);
      return field.is === 'relation'
        ? { ...field, target: withOverrides(context, field.target, args[0]), ordered, order }
        : field;
    }
    case 'composite': {
      const { members, mapped, nullWhen } = compositeAt(context, member);
      const value = rowTypeOf(context, declared.type);
      // A part is whatever holds it.
      const field = (name: string): Field => {
        const holder = members?.get(name);
        return holder === undefined || seen.includes(holder)
          ? value.field(name)
          : lookUp(context, row, holder, [...seen, holder]);
      };
      return {
        is: 'composite',
        value: { ...value, field },
        nullable: mayBe(declared.shape, NULL) || nullWhen !== undefined,
        mapped,
      };
    }
  }
}

function lookUp(context: Context, row: RowType, name: string, seen: readonly string[]): Field {
  const { ts, checker } = context;
  const symbol = name === '$model' ? undefined : checker.getPropertyOfType(row.type, name);
  if (!symbol) return { is: 'missing' };
  const declaration = declarationOf(context, symbol);
  const column = row.column(name);
  const isField =
    !declaration ||
    ts.isParameter(declaration) ||
    (ts.isPropertyDeclaration(declaration) && !hasModifier(ts, declaration, ts.SyntaxKind.AccessorKeyword));
  const member = declaration && memberAt(context, declaration);
  if (column && isField && !member) return { is: 'column', column };

  const declared = declaredOfSymbol(context, symbol, anywhere(context));
  if (member) return byMember(context, row, member, declared, seen);
  const selected = isField ? columnsOf(context, row.table)?.getProperty(name) : undefined;
  if (selected && isScalarType(declared)) {
    // A view's computed field has the type that its author or its decoder claims. Over an outer join, or of no rows, it is null.
    const decoder = decoderOfField(context, selected);
    const nullable = { ...declared, shape: NULL };
    return { is: 'open', declared: nullable, method: false, mapped: decoder && { key: name, decoder } };
  }
  // Drizzle's own relations have no order.
  const related = !declaration && typeAt(context, row.type, anywhere(context), '$model', 'related', name);
  const relation = related && relationOf(context, declared);
  if (relation) return { is: 'relation', ...relation, ordered: false };
  if (
    !declaration ||
    hasModifier(ts, declaration, ts.SyntaxKind.AbstractKeyword) ||
    hasModifier(ts, declaration, ts.SyntaxKind.DeclareKeyword)
  ) {
    return byType(context, declared);
  }
  if (isField) return row.isModel ? { is: 'data', declaration } : byType(context, declared);
  // A declaration file has no decorators, so there the runtime has the last word.
  return declaration.getSourceFile().isDeclarationFile ? byType(context, declared) : { is: 'plain', declaration };
}

/** The columns of a table, or the fields of a view. */
export const columnsOf = (context: Context, table: Type | undefined): Type | undefined =>
  typeAt(context, table, anywhere(context), '_', 'columns') ??
  typeAt(context, table, anywhere(context), '_', 'selectedFields');

function dialectNameOf(context: Context, table: Type): string | undefined {
  const at = (...path: string[]): string | undefined =>
    stringOf(typeAt(context, table, anywhere(context), '_', ...path));
  // A view's brand starts as the names of its dialect's columns do.
  const brand = at('viewBrand');
  return at('dialect') ?? at('config', 'dialect') ?? (brand && dialectOf(brand).name);
}

const hasClass = (context: Context, type: Type): boolean =>
  type.isIntersection()
    ? type.types.some((part) => hasClass(context, part))
    : !!type.getSymbol()?.declarations?.some(context.ts.isClassLike);

/** Objects of a type whose fields are the columns of `table`, if there is one. */
export function rowsWithTable(context: Context, type: Type, table: Type | undefined): RowType {
  const near = anywhere(context);
  const columns = columnsOf(context, table);
  const row: RowType = {
    type,
    get name() {
      if (type.isUnion()) return [...new Set(type.types.map((part) => rowTypeOf(context, part).name))].join(' | ');
      const own = type.getSymbol()?.name;
      const tableName = !hasClass(context, type) && stringOf(typeAt(context, table, near, '_', 'name'));
      return tableName
        ? `'${tableName}'`
        : (own?.replace(/^__class$/, 'the class').replace(/^__.*/, 'the object') ?? context.checker.typeToString(type));
    },
    isModel: table !== undefined,
    table,
    dialect: table && dialectNameOf(context, table),
    column: byName((name: string) => {
      const column = typeAt(context, columns, near, name);
      if (!column || !typeAt(context, column, near, '_', 'data')) return undefined;
      return columnTypeOf(context, column, near, columns?.getProperty(name));
    }),
    field: byName((name: string) => lookUp(context, row, name, [name])),
  };
  return row;
}

export const rowTypeOf = perProgram((context, given: Type): RowType => {
  const type = context.checker.getApparentType(given);
  return rowsWithTable(context, type, typeAt(context, type, anywhere(context), '$model', 'table'));
});

/** The rows that a select gives, if the type is that of a table, an alias or a view. */
export const plainRowsOf = perProgram((context, table: Type): RowType | undefined => {
  const selected = columnsOf(context, table) && typeAt(context, table, anywhere(context), '$inferSelect');
  const keys = (): string[] =>
    columnsOf(context, table)
      ?.getProperties()
      .map(({ name }) => name) ?? [];
  return selected && Object.assign(rowsWithTable(context, selected, table), { keys });
});

/** The instances of a class. */
export function instancesOf(context: Context, node: ts.ClassLikeDeclaration): RowType {
  const { checker } = context;
  const type = checker.getTypeAtLocation(node);
  const symbol = type.getSymbol();
  return rowTypeOf(context, symbol ? checker.getDeclaredTypeOfSymbol(symbol) : type);
}

/** What `super` is in a class. */
export function baseOf(context: Context, node: ts.ClassLikeDeclaration): RowType | undefined {
  const [base] = instancesOf(context, node).type.getBaseTypes() ?? [];
  return base && rowTypeOf(context, base);
}

/** Whether a class extends something that has no type, as when an import is missing. */
export function isUnresolved(context: Context, node: ts.ClassLikeDeclaration): boolean {
  const { ts, checker } = context;
  const base = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;
  const type = base && checker.getTypeAtLocation(base);
  return !!type && (type.flags & ts.TypeFlags.Any) !== 0 && type !== checker.getAnyType();
}

/** A row of the model that `named` gives. If that is a `oneOf`, each of its hybrids knows of its overrides. */
export function withOverrides(context: Context, row: RowType, named: ts.Expression | undefined): RowType {
  const call = oneOfCallAt(context, named);
  if (!call || call.classes.length === 0 || !rowTypeOf(context, call.base).isModel) return row;
  const classes = call.classes.map(([, type]) => rowTypeOf(context, type));
  const field = byName((name: string): Field => {
    const own = row.field(name);
    if (own.is !== 'hybrid') return own;
    const members = new Set(classes.flatMap((kind) => memberNamed(context, kind, own.member.name) ?? []));
    return { ...own, overrides: [...members].filter((member) => member !== own.member) };
  });
  return { ...row, field };
}
