import type ts from 'typescript';
import { byName } from '../../../runtime/remember.js';
import { NULL } from '../../../runtime/shape.js';
import type { Type } from '../compiler.js';
import { type Context, hasModifier, nameOf, perProgram, symbolAt, unwrapped } from '../context.js';
import { declaredAt, declaredOf, declaredOfSymbol, returnedTypeOf } from '../declared.js';
import { type FunctionNode, hasBody } from '../functions.js';
import { isStatic, memberAt, walk } from '../members.js';
import { anywhere, type Field, instancesOf, rowsWithTable, type RowType } from '../row-type.js';
import { fieldsOf, isTableOf } from '../types.js';
import { type ProjectTable, schemaOf } from './tables.js';

/** Where a function gets its row: in a parameter, as `this`, or in a field of `this`. */
export type RowPlace = { readonly parameter: ts.ParameterDeclaration } | { readonly field?: string };

/** A function of the project that takes a row. It is translated as `inline` would be given it. */
export interface ScannedFunction {
  readonly role: 'inline';
  readonly name: 'scan';
  /** `isLate`, or `Invoice.total`. */
  readonly label: string;
  readonly nameNode: ts.Node;
  readonly declaration: FunctionNode;
  readonly place: RowPlace;
  readonly table: ProjectTable;
  readonly row: RowType;
  /** Whether it is async, gives nothing, or gives markup. Such a function is no rule, and is only counted. */
  readonly isProcedure: boolean;
}

/** The rows of a table, with the relations that `models()` would give them. */
const withRelations = perProgram((context, table: ProjectTable): RowType => {
  const field = byName((name: string): Field => {
    const relation = table.columns.has(name) ? undefined : schemaOf(context, context.program).relationOf(table, name);
    if (!relation) return table.row.field(name);
    const { target, many } = relation;
    return { is: 'relation', target: withRelations(context, target), many, shape: many ? 0 : NULL, ordered: false };
  });
  return { ...table.row, field };
});

/** The tables that a written type is made from, through any aliases and interfaces of the project. */
function tablesNamedIn(context: Context, root: ts.Node | undefined): ProjectTable[] {
  const { ts } = context;
  const { tables } = schemaOf(context, context.program);
  const found: ProjectTable[] = [];
  const nodes = new Set(root ? [root] : []);
  for (const node of nodes) {
    walk(ts, node, (name) => {
      for (const declaration of (ts.isIdentifier(name) && symbolAt(context, name)?.declarations) || []) {
        found.push(...tables.filter((table) => table.name.parent === declaration));
        const isType = ts.isTypeAliasDeclaration(declaration) || ts.isInterfaceDeclaration(declaration);
        if (isType && !declaration.getSourceFile().fileName.includes('/node_modules/')) nodes.add(declaration);
      }
    });
  }
  return found;
}

/** An interface of the application's own counts as a row if it has at least this many columns. */
const FEWEST_FIELDS = 2;

/** The table that a type is a row of, in whole or in part. `written` is the type as the source has it. */
function tableOfType(context: Context, type: Type, written: ts.Node | undefined): ProjectTable | undefined {
  const declared = declaredOf(context, type);
  if (declared.kind !== 'object') return undefined;
  const schema = schemaOf(context, context.program);
  const fields = declared.type.getProperties();
  const names = fields.map(({ name }) => name);
  const shared = ({ columns }: ProjectTable): number => names.filter((name) => columns.has(name)).length;
  const mostShared = (tables: readonly ProjectTable[]): ProjectTable | undefined =>
    tables.toSorted((a, b) => shared(b) - shared(a) || a.columns.size - b.columns.size)[0];

  const isWhole = (table: ProjectTable): boolean => shared(table) === table.columns.size;
  const isPart = (table: ProjectTable): boolean =>
    shared(table) > 0 && names.every((name) => table.columns.has(name) || schema.relationOf(table, name));
  const hasSameKinds = ({ row }: ProjectTable): boolean =>
    fields.every((field) => {
      const column = row.column(field.name);
      return !column || column.data.kind === declaredOfSymbol(context, field, anywhere(context)).kind;
    });
  const fitting = schema.tables.filter((table) => isWhole(table) || isPart(table));
  const named = fitting.length > 0 ? tablesNamedIn(context, written).filter((table) => fitting.includes(table)) : [];
  if (named.length > 0) return mostShared(named);
  // With only its fields to go by, no other table may fit as well: `{ id, name }` is a row of none in particular.
  const best = mostShared(fitting.filter((table) => shared(table) >= FEWEST_FIELDS && hasSameKinds(table)));
  const isRival = (table: ProjectTable): boolean =>
    !!best && table.name.text !== best.name.text && shared(table) >= shared(best) + (isWhole(best) ? 1 : 0);
  return schema.tables.some(isRival) ? undefined : best;
}

interface Taken {
  readonly place: RowPlace;
  readonly table: ProjectTable;
  readonly row: RowType;
}

/** Of several parameters that are rows, the last is taken for the row of the query, as in `canEdit(user, invoice)`. */
function inParameters(context: Context, node: FunctionNode): Taken | undefined {
  const found = node.parameters.flatMap((parameter): Taken[] => {
    const table = parameter.type && tableOfType(context, declaredAt(context, parameter).type, parameter.type);
    return table ? [{ place: { parameter }, table, row: withRelations(context, table) }] : [];
  });
  return found.at(-1);
}

/** How the instances of a class hold a row: they are a model, have its columns as fields, or keep it in a field. */
const inInstances = perProgram((context, owner: ts.ClassLikeDeclaration): Taken | undefined => {
  const { ts } = context;
  const { tables } = schemaOf(context, context.program);
  const own = instancesOf(context, owner);
  const ofModel = tables.find(({ row }) => isTableOf(own.table, row.table));
  if (ofModel) return { place: {}, table: ofModel, row: own };

  const fields = fieldsOf(context, own.type);
  const hasMost = ({ columns }: ProjectTable): number => fields.filter(({ name }) => columns.has(name)).length;
  const [flat] = tables
    .filter((table) => hasMost(table) > Math.max(table.columns.size / 2, FEWEST_FIELDS))
    .sort((a, b) => hasMost(b) - hasMost(a));
  if (flat) return { place: {}, table: flat, row: rowsWithTable(context, own.type, flat.row.table) };

  for (const field of fields) {
    const declaration = field.valueDeclaration as ts.PropertyDeclaration | undefined;
    const table = declaration && tableOfType(context, declaredAt(context, declaration).type, declaration.type);
    const name = nameOf(ts, declaration?.name) ?? declaration?.name.getText();
    if (table) return { place: { field: name }, table, row: withRelations(context, table) };
  }
  return undefined;
});

function isProcedure(context: Context, node: FunctionNode): boolean {
  const { ts } = context;
  if (node.asteriskToken || hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword)) return true;
  let hasMarkup = false;
  const markup = [ts.SyntaxKind.JsxElement, ts.SyntaxKind.JsxSelfClosingElement, ts.SyntaxKind.JsxFragment];
  walk(ts, node.body, ({ kind }) => (hasMarkup ||= markup.includes(kind)));
  const { kind, type } = returnedTypeOf(context, node);
  return hasMarkup || kind === 'none' || !!type.getProperty('then');
}

interface NamedFunction {
  readonly label: string;
  readonly nameNode: ts.Node;
  readonly declaration: FunctionNode;
}

/** The functions that a file declares at its top, in its object literals and in its classes. */
function functionsOf(context: Context, file: ts.SourceFile): NamedFunction[] {
  const { ts } = context;
  function under(prefix: string, node: ts.Node & { name?: ts.Node; initializer?: ts.Expression }): NamedFunction[] {
    const label = prefix + (node.name?.getText() ?? 'default');
    const value = node.initializer ? unwrapped(ts, node.initializer) : node;
    if (ts.isObjectLiteralExpression(value)) return value.properties.flatMap((one) => under(`${label}.`, one));
    if (ts.isClassLike(value)) return value.members.flatMap((one) => under(`${label}.`, one));
    const isPlain = !ts.isConstructorDeclaration(value) && !ts.isSetAccessor(value) && !memberAt(context, value);
    return hasBody(context, value) && isPlain ? [{ label, nameNode: node.name ?? node, declaration: value }] : [];
  }
  return file.statements
    .flatMap((one): readonly ts.Node[] => (ts.isVariableStatement(one) ? one.declarationList.declarations : [one]))
    .flatMap((node) => under('', node));
}

/** The functions, plain getters and plain methods of a file that take a row of one of the project's tables. */
export function rowFunctionsIn(context: Context, file: ts.SourceFile): ScannedFunction[] {
  return functionsOf(context, file).flatMap((named): ScannedFunction[] => {
    const { declaration } = named;
    const { parent } = declaration;
    const usesThis = context.ts.isClassLike(parent) && !isStatic(context, declaration);
    const taken =
      (usesThis && /\bthis\b/.test(declaration.body.getText()) && inInstances(context, parent)) ||
      inParameters(context, declaration);
    if (!taken) return [];
    return [{ role: 'inline', name: 'scan', ...named, ...taken, isProcedure: isProcedure(context, declaration) }];
  });
}
