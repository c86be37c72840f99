import type ts from 'typescript';
import type * as Sync from 'typescript-7/sync';
import { once } from '../../ir/once.js';
import type { Checker, Signature, Type, TypeSymbol } from '../../model/compiler.js';
import type { Native } from './api.js';
import { fromNative, textOfLiteral, toNative } from './nodes.js';

/** Each question to the checker of 7 is a round trip to its process, so every answer is remembered. */

/** A function that remembers its answers, and can be told one ahead. */
export interface Memo<K, V> {
  (key: K): V;
  readonly known: Map<K, V>;
}

function memo<K, V>(compute: (key: K) => V): Memo<K, V> {
  const known = new Map<K, V>();
  const get = (key: K): V => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
  return Object.assign(get, { known });
}

/** What 7.1 makes of half a surrogate pair in a literal type or an enum's value. */
const GARBLED = '\ufffd\ufffd\ufffd';

class NativeSymbol implements TypeSymbol {
  constructor(
    readonly raw: Sync.Symbol,
    private readonly answers: NativeAnswers,
  ) {}

  get name(): string {
    return this.raw.name;
  }
  get flags(): number {
    return this.raw.flags;
  }
  get declarations(): ts.Declaration[] {
    return this.raw.declarations.flatMap((handle) => this.answers.declaration(handle) ?? []);
  }
  get valueDeclaration(): ts.Declaration | undefined {
    return this.answers.declaration(this.raw.valueDeclaration);
  }
}

export class NativeType implements Type {
  readonly flags: number;
  readonly property = memo((name: string) => this.answers.symbol(this.answers.raw.getPropertyOfType(this.raw, name)));

  readonly typeOfProperty = memo((name: string) =>
    this.answers.maybe(this.answers.raw.getTypeOfPropertyOfType(this.raw, name)),
  );

  constructor(
    readonly raw: Sync.Type,
    private readonly answers: NativeAnswers,
  ) {
    this.flags = raw.flags;
  }

  private has(flag: keyof typeof Sync.TypeFlags): boolean {
    return (this.flags & this.answers.native.sync.TypeFlags[flag]) !== 0;
  }

  get value(): unknown {
    const { value } = this.raw as Sync.LiteralType;
    if (typeof value !== 'string' || !value.includes(GARBLED) || this.has('EnumLiteral')) return value;
    return textOfLiteral(
      this.answers.native,
      this.answers.raw.typeToString(this.raw, undefined, this.answers.native.sync.TypeFormatFlags.NoTruncation),
    );
  }
  get intrinsicName(): string | undefined {
    return this.has('BooleanLiteral') ? String(this.value) : (this.raw as Sync.IntrinsicType).intrinsicName;
  }
  get types(): Type[] {
    return (this.raw as Sync.UnionOrIntersectionType).getTypes().map(this.answers.type);
  }
  get target(): Type | undefined {
    return this.raw.isTypeReference() ? this.answers.type(this.raw.getTarget()) : undefined;
  }
  get aliasSymbol(): TypeSymbol | undefined {
    return this.answers.symbol(this.raw.getAliasSymbol());
  }
  get aliasTypeArguments(): Type[] {
    return this.raw.getAliasTypeArguments().map(this.answers.type);
  }
  isUnion(): this is { readonly types: readonly Type[] } {
    return this.has('Union');
  }
  isIntersection(): this is { readonly types: readonly Type[] } {
    return this.has('Intersection');
  }
  isStringLiteral(): this is { readonly value: string } {
    return this.has('StringLiteral');
  }
  isNumberLiteral(): this is { readonly value: number } {
    return this.has('NumberLiteral');
  }
  getSymbol(): TypeSymbol | undefined {
    return this.answers.symbol(this.raw.getSymbol());
  }
  getProperty(name: string): TypeSymbol | undefined {
    return this.property(name);
  }
  getProperties(): TypeSymbol[] {
    return this.raw.getProperties().map((symbol) => this.answers.symbol(symbol) as TypeSymbol);
  }
  getCallSignatures(): Signature[] {
    return this.raw.getCallSignatures().map(this.answers.signature);
  }
  getConstructSignatures(): Signature[] {
    return this.raw.getConstructSignatures().map(this.answers.signature);
  }
  getNumberIndexType(): Type | undefined {
    return this.answers.maybe(this.raw.getNumberIndexType());
  }
  getStringIndexType(): Type | undefined {
    return this.answers.maybe(this.raw.getStringIndexType());
  }
  getNonNullableType(): Type {
    return this.answers.type(this.raw.getNonNullableType());
  }
  getBaseTypes(): Type[] | undefined {
    return this.raw.getBaseTypes()?.map(this.answers.type);
  }
}

/** What the checker of one program has said. Each of its objects has one of ours, so identity holds. */
export class NativeAnswers {
  readonly raw: Sync.Checker;

  constructor(
    readonly native: Native,
    private readonly project: Sync.Project,
  ) {
    this.raw = project.checker;
  }

  readonly type = memo((raw: Sync.Type) => new NativeType(raw, this));
  readonly maybe = (raw: Sync.Type | undefined): NativeType | undefined => raw && this.type(raw);
  readonly symbol = memo((raw: Sync.Symbol | undefined): TypeSymbol | undefined => raw && new NativeSymbol(raw, this));

  readonly signature = memo((raw: Sync.Signature): Signature => {
    const { symbol, type } = this;
    return {
      get parameters() {
        return raw.getParameters().map((parameter) => symbol(parameter) as TypeSymbol);
      },
      typeParameters: raw.typeParameters?.length ? raw.typeParameters : undefined,
      getReturnType: () => type(raw.getReturnType()),
    };
  });

  declaration(handle: Sync.NodeHandle | undefined): ts.Declaration | undefined {
    const node = handle?.resolve(this.project);
    return node && fromNative(this.native, node);
  }

  readonly typeOfSymbol = memo((symbol: TypeSymbol) =>
    this.type(this.raw.getNonMissingTypeOfSymbol(rawSymbol(symbol))),
  );
  readonly typeOfNode = memo((node: ts.Node) => this.type(this.raw.getTypeAtLocation(toNative(node))));
  readonly symbolOfNode = memo((node: ts.Node) => this.symbol(this.raw.getSymbolAtLocation(toNative(node))));
}

export const rawType = (type: Type): Sync.Type => (type as NativeType).raw;
export const rawSymbol = (symbol: TypeSymbol): Sync.Symbol => (symbol as NativeSymbol).raw;

export function checkerOf(answers: NativeAnswers): Checker {
  const { raw, native, type, maybe, symbol, signature } = answers;
  return {
    getAliasedSymbol: memo((alias) => symbol(raw.getAliasedSymbol(rawSymbol(alias))) as TypeSymbol),
    getAnyType: once(() => type(raw.getAnyType())),
    getApparentType: memo((given) =>
      given.flags & native.sync.TypeFlags.Object ? given : type(rawType(given).getApparentType()),
    ),
    getBaseConstraintOfType: memo((given) => maybe(raw.getBaseConstraintOfType(rawType(given)))),
    getConstantValue: memo((member) => {
      const value = raw.getConstantValue(toNative(member));
      if (typeof value !== 'string' || !value.includes(GARBLED)) return value;
      const given = member.initializer && toNative(member.initializer);
      return given && native.ast.isStringLiteralLikeNode(given) ? given.text : undefined;
    }),
    getContextualType: memo((node) => maybe(raw.getContextualType(toNative(node)))),
    getDeclaredTypeOfSymbol: memo((given) => type(raw.getDeclaredTypeOfSymbol(rawSymbol(given)))),
    getNonNullableType: (given) => given.getNonNullableType(),
    getPropertyOfType: (given, name) => given.getProperty(name),
    getResolvedSignature: memo((call) => signature(raw.getResolvedSignature(toNative(call)))),
    getShorthandAssignmentValueSymbol: memo((node) => symbol(raw.getShorthandAssignmentValueSymbol(toNative(node)))),
    getSignatureFromDeclaration: memo((node) => signature(raw.getSignatureFromDeclaration(toNative(node)))),
    getSymbolAtLocation: answers.symbolOfNode,
    getTypeArguments: memo((given) => raw.getTypeArguments(rawType(given) as Sync.TypeReference).map(type)),
    getTypeAtLocation: answers.typeOfNode,
    getTypeOfSymbolAtLocation: answers.typeOfSymbol,
    getTypeOfPropertyOfType: (given, name) => (given as NativeType).typeOfProperty(name),
    isTypeAssignableTo: (source, target) => raw.isTypeAssignableTo(rawType(source), rawType(target)),
    resolveName: (name, at, meaning, excludeGlobals) =>
      symbol(raw.resolveName(name, meaning, toNative(at), excludeGlobals)),
    tryGetMemberInModuleExports: (name, module) => symbol(raw.getMemberInModuleExports(rawSymbol(module), name)),
    typeToString: memo((given) => raw.typeToString(rawType(given))),
  };
}
