import type ts from 'typescript';
import type { Kind } from '../../runtime/format.js';
import { mayBe, NULL, type Shape, UNDEFINED } from '../../runtime/shape.js';
import type { Type, TypeSymbol } from './compiler.js';
import { type Context, perProgram, typeAt } from './context.js';

/** What a TypeScript type means for SQL. */
export interface Declared {
  /** `mixed` is a union of kinds, `none` is null or undefined alone, and `any` includes `unknown`. */
  readonly kind: Exclude<Kind, 'other'> | 'array' | 'set' | 'regex' | 'object' | 'function' | 'mixed' | 'none' | 'any';
  /** Its NULL and UNDEFINED bits. */
  readonly shape: Shape;
  /** The type without null and undefined. */
  readonly type: Type;
  /** A union of whole number literals, such as an enum. */
  readonly whole?: boolean;
}

function kindOfOne(context: Context, type: Type): Declared['kind'] {
  const { ts, checker } = context;
  const { TypeFlags } = ts;
  if (type.flags & (TypeFlags.Any | TypeFlags.Unknown)) return 'any';
  if (type.flags & TypeFlags.NumberLike) return 'number';
  if (type.flags & TypeFlags.StringLike) return 'string';
  if (type.flags & TypeFlags.BooleanLike) return 'boolean';
  if (type.flags & TypeFlags.BigIntLike) return 'bigint';
  if (type.isIntersection()) {
    // A branded primitive is that primitive.
    return (
      type.types.map((part) => kindOfOne(context, part)).find((kind) => kind !== 'object' && kind !== 'any') ?? 'object'
    );
  }
  if (type.flags & TypeFlags.Instantiable) {
    const constraint = checker.getBaseConstraintOfType(type);
    return constraint && constraint !== type ? declaredOf(context, constraint).kind : 'any';
  }
  const symbol = type.getSymbol();
  const builtIn = symbol && isBuiltIn(context, symbol) ? symbol.name : undefined;
  if (builtIn === 'Date') return 'date';
  if (builtIn === 'RegExp') return 'regex';
  if (builtIn === 'Set' || builtIn === 'ReadonlySet') return 'set';
  if (builtIn === 'Array' || builtIn === 'ReadonlyArray' || (type.getNumberIndexType() && type.getProperty('slice')))
    return 'array';
  return type.getCallSignatures().length > 0 ? 'function' : 'object';
}

export function isBuiltIn({ program }: Context, symbol: TypeSymbol): boolean {
  return (
    symbol.declarations?.some((declaration) => program.isSourceFileDefaultLibrary(declaration.getSourceFile())) ?? false
  );
}

export const declaredOf = perProgram((context, given: Type): Declared => {
  const { TypeFlags } = context.ts;
  const type =
    given.flags & TypeFlags.TypeParameter ? (context.checker.getBaseConstraintOfType(given) ?? given) : given;
  let shape = 0;
  const present = (type.isUnion() ? type.types : [type]).filter((part) => {
    if (part.flags & TypeFlags.Null) shape |= NULL;
    else if (part.flags & (TypeFlags.Undefined | TypeFlags.Void)) shape |= UNDEFINED;
    else return !(part.flags & TypeFlags.Never);
    return false;
  });
  const kinds = [...new Set(present.map((part) => kindOfOne(context, part)))];
  return {
    kind: kinds.length > 1 ? 'mixed' : (kinds[0] ?? 'none'),
    shape,
    type: shape ? context.checker.getNonNullableType(type) : type,
    whole: present.every((part) => part.isNumberLiteral() && Number.isSafeInteger(part.value)),
  };
});

/** The members of a union, grouped by their kinds. Null and undefined are left out. */
export function alternativesOf(context: Context, { type }: Declared): Declared[] {
  const parts = (type.isUnion() ? type.types : [type]).map((part) => declaredOf(context, part));
  return parts
    .filter(({ kind }, i) => parts.findIndex((other) => other.kind === kind) === i)
    .map((first) => ({
      ...first,
      whole: parts.every(({ kind, whole }) => kind !== first.kind || whole),
    }));
}

/** The declared type of a symbol, which no narrowing has touched. */
export function declaredOfSymbol(context: Context, symbol: TypeSymbol, near: ts.Node): Declared {
  return declaredOf(context, context.checker.getTypeOfSymbolAtLocation(symbol, near.getSourceFile()));
}

/** The declared type of a member, a parameter or an expression. */
export function declaredAt(context: Context, node: ts.Node): Declared {
  const { ts, checker } = context;
  const signature = ts.isMethodDeclaration(node) ? checker.getSignatureFromDeclaration(node) : undefined;
  const declared = declaredOf(context, signature?.getReturnType() ?? checker.getTypeAtLocation(node));
  const optional = ts.isParameter(node) && (node.questionToken ?? node.initializer);
  return optional ? { ...declared, shape: declared.shape | UNDEFINED } : declared;
}

/** A record, so that the type checker asks for a new kind here. `kindOfOne` must then learn to find it. */
const SCALAR_KINDS: Readonly<Record<Exclude<Kind, 'other'>, true>> = {
  number: true,
  bigint: true,
  string: true,
  boolean: true,
  date: true,
};

export function isScalarType(declared: Declared): declared is Declared & { kind: Exclude<Kind, 'other'> } {
  return Object.hasOwn(SCALAR_KINDS, declared.kind);
}

export const kindOf = (declared: Declared): Kind => (isScalarType(declared) ? declared.kind : 'other');

/** The items of an array or a set. */
export function itemsOf(context: Context, { type, kind }: Declared): Declared | undefined {
  const item = kind === 'set' ? context.checker.getTypeArguments(type)[0] : type.getNumberIndexType();
  return item && declaredOf(context, item);
}

/** What reading a property gives: a declared one, or else an index signature's. */
export function propertyOf(context: Context, { type }: Declared, name: string, near: ts.Node): Declared | undefined {
  const symbol = context.checker.getPropertyOfType(type, name);
  if (symbol) return declaredOfSymbol(context, symbol, near);
  // Of a union of objects, a property that only some of them have.
  const some = type.isUnion()
    ? type.types.flatMap((part) => part.getProperty(name) ?? []).map((one) => declaredOfSymbol(context, one, near))
    : [];
  if (some.length > 0 && some.every(({ kind }) => kind === some[0].kind))
    return { ...some[0], whole: false, shape: some.reduce((shape, one) => shape | one.shape, UNDEFINED) };
  const indexed = (/^\d+$/.test(name) ? type.getNumberIndexType() : undefined) ?? type.getStringIndexType();
  return indexed && declaredOf(context, indexed);
}

/** The types of all that an object holds. */
export function valuesOf(context: Context, declared: Declared, near: ts.Node): Declared[] {
  const { type } = declared;
  const indexed = [type.getStringIndexType(), type.getNumberIndexType()].flatMap((item) =>
    item ? [declaredOf(context, item)] : [],
  );
  return declared.kind === 'array'
    ? indexed
    : [...indexed, ...type.getProperties().map((symbol) => declaredOfSymbol(context, symbol, near))];
}

export const printType = ({ checker }: Context, { type, shape }: Declared): string =>
  checker.typeToString(type) + (mayBe(shape, NULL) ? ' | null' : '') + (mayBe(shape, UNDEFINED) ? ' | undefined' : '');

/** The nullishness that each parameter of the called method allows. */
export function parameterShapes(context: Context, call: ts.CallExpression): number[] {
  const parameters = context.checker.getResolvedSignature(call)?.parameters ?? [];
  return parameters.map(({ valueDeclaration }) => (valueDeclaration ? declaredAt(context, valueDeclaration).shape : 0));
}

/** Whether one type fits another, null and undefined aside. */
export function isAssignable({ checker }: Context, source: Declared, target: Declared): boolean {
  return checker.isTypeAssignableTo?.(source.type, target.type) ?? source.kind === target.kind;
}

/** What a decorator's first argument makes: a class's instances, those of `() => Class`, or what `read` returns. */
export function producedBy(context: Context, node: ts.Expression): Declared | undefined {
  const given = context.checker.getTypeAtLocation(node);
  const type = given.getCallSignatures()[0]?.getReturnType() ?? given;
  const signature = type.getConstructSignatures()[0] ?? typeAt(context, type, node, 'read')?.getCallSignatures()[0];
  // The instances of a generic class are not known until it is given its arguments.
  return signature && !signature.typeParameters ? declaredOf(context, signature.getReturnType()) : undefined;
}

/** What the function that an expression gives is declared to return. */
export function resultDeclaredBy(context: Context, node: ts.Expression): Declared {
  const type = context.checker.getTypeAtLocation(node);
  return declaredOf(context, type.getCallSignatures()[0]?.getReturnType() ?? type);
}

/** What a function, a method or a getter returns. */
export function returnedTypeOf(context: Context, node: ts.SignatureDeclaration): Declared {
  const { checker } = context;
  return declaredOf(context, checker.getSignatureFromDeclaration(node)?.getReturnType() ?? checker.getAnyType());
}
