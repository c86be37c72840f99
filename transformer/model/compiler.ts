import type ts from 'typescript';

/**
 * All that the analysis may ask of TypeScript. Versions up to 6 have it as they are, and hosts/native/ provides it on 7.
 * Syntax trees are the compiler's own, under the types of version 6.
 */

/** What every version exports under the same name and with the same meaning. */
// prettier-ignore
export const SHARED_SYNTAX = [
  'isArrayBindingPattern', 'isArrayLiteralExpression', 'isArrowFunction', 'isAsExpression', 'isBigIntLiteral',
  'isBinaryExpression', 'isBindingElement', 'isBlock', 'isBreakOrContinueStatement', 'isBreakStatement',
  'isCallExpression', 'isCaseClause', 'isClassDeclaration', 'isClassElement', 'isClassExpression',
  'isComputedPropertyName', 'isConditionalExpression', 'isConstTypeReference', 'isConstructorDeclaration',
  'isDecorator', 'isDefaultClause', 'isDeleteExpression', 'isElementAccessExpression', 'isEmptyStatement',
  'isEnumDeclaration', 'isEnumMember', 'isExportAssignment', 'isExportDeclaration', 'isExpression',
  'isExpressionStatement', 'isExpressionWithTypeArguments', 'isExternalModule', 'isForOfStatement', 'isForStatement',
  'isFunctionDeclaration', 'isFunctionExpression', 'isFunctionLike', 'isIdentifier', 'isIfStatement',
  'isImportDeclaration', 'isImportSpecifier', 'isInterfaceDeclaration', 'isIterationStatement',
  'isLeftHandSideExpression', 'isLiteralExpression', 'isMethodDeclaration', 'isNamedExports', 'isNamedImports',
  'isNamespaceImport', 'isNewExpression', 'isNonNullExpression', 'isNumericLiteral', 'isObjectBindingPattern',
  'isObjectLiteralElement', 'isObjectLiteralElementLike', 'isObjectLiteralExpression', 'isOptionalChain',
  'isParameterPropertyDeclaration', 'isParenthesizedExpression', 'isPostfixUnaryExpression',
  'isPrefixUnaryExpression', 'isPrivateIdentifier', 'isPropertyAccessExpression', 'isPropertyAssignment',
  'isPropertyDeclaration', 'isRegularExpressionLiteral', 'isReturnStatement', 'isShorthandPropertyAssignment',
  'isSourceFile', 'isSpreadAssignment', 'isSpreadElement', 'isStatement', 'isStringLiteral', 'isSwitchStatement',
  'isTaggedTemplateExpression', 'isTemplateExpression', 'isTemplateSpan', 'isThrowStatement', 'isTryStatement',
  'isTypeAliasDeclaration', 'isTypeNode', 'isTypeQueryNode', 'isVariableDeclaration', 'isVariableDeclarationList',
  'isVariableStatement', 'canHaveModifiers', 'findAncestor', 'getCombinedModifierFlags', 'getCombinedNodeFlags',
  'getNameOfDeclaration', 'getTrailingCommentRanges', 'tokenToString', 'ModifierFlags', 'NodeFlags', 'ScriptTarget',
  'SyntaxKind',
] as const;

export type Syntax = Pick<
  typeof ts,
  | (typeof SHARED_SYNTAX)[number]
  | 'isStringLiteralLike'
  | 'isClassLike'
  | 'isParameter'
  | 'isAccessor'
  | 'isSetAccessor'
  | 'isGetAccessor'
  | 'isOmittedExpression'
  | 'getModifiers'
  | 'forEachChild'
  | 'createSourceFile'
  | 'version'
  | 'DiagnosticCategory'
  | 'SymbolFlags'
  | 'TypeFlags'
  | 'OperationCanceledException'
  | 'flattenDiagnosticMessageText'
  | 'formatDiagnostics'
  | 'formatDiagnosticsWithColorAndContext'
>;

export interface Program {
  /** It may leave out the declaration files of packages. */
  getSourceFiles(): readonly ts.SourceFile[];
  getSourceFile(name: string): ts.SourceFile | undefined;
  getCompilerOptions(): ts.CompilerOptions;
  isSourceFileDefaultLibrary(file: ts.SourceFile): boolean;
  isSourceFileFromExternalLibrary(file: ts.SourceFile): boolean;
  getSyntacticDiagnostics(file: ts.SourceFile): readonly ts.DiagnosticWithLocation[];
  getSemanticDiagnostics(file: ts.SourceFile): readonly ts.Diagnostic[];
}

/** What a name means. The same meaning is always the same object, as it is for a type. */
export interface TypeSymbol {
  readonly name: string;
  readonly flags: number;
  readonly declarations?: readonly ts.Declaration[];
  readonly valueDeclaration?: ts.Declaration;
}

export interface Signature {
  readonly parameters: readonly TypeSymbol[];
  readonly typeParameters?: readonly unknown[];
  getReturnType(): Type;
}

export interface Type {
  readonly flags: number;
  readonly aliasSymbol?: TypeSymbol;
  readonly aliasTypeArguments?: readonly Type[];
  /** Of an instance of a generic class: the class. */
  readonly target?: Type;
  /** `true`, `string` and the like. Versions up to 6 have it, and do not declare it. */
  readonly intrinsicName?: string;
  isUnion(): this is { readonly types: readonly Type[] };
  isIntersection(): this is { readonly types: readonly Type[] };
  isStringLiteral(): this is { readonly value: string };
  isNumberLiteral(): this is { readonly value: number };
  getSymbol(): TypeSymbol | undefined;
  getProperty(name: string): TypeSymbol | undefined;
  getProperties(): readonly TypeSymbol[];
  getCallSignatures(): readonly Signature[];
  getConstructSignatures(): readonly Signature[];
  getNumberIndexType(): Type | undefined;
  getStringIndexType(): Type | undefined;
  getNonNullableType(): Type;
  getBaseTypes(): readonly Type[] | undefined;
}

export interface Checker {
  getAliasedSymbol(symbol: TypeSymbol): TypeSymbol;
  getAnyType(): Type;
  getApparentType(type: Type): Type;
  getBaseConstraintOfType(type: Type): Type | undefined;
  getConstantValue(member: ts.EnumMember): string | number | undefined;
  getContextualType(node: ts.Expression): Type | undefined;
  getDeclaredTypeOfSymbol(symbol: TypeSymbol): Type;
  getNonNullableType(type: Type): Type;
  getPropertyOfType(type: Type, name: string): TypeSymbol | undefined;
  getResolvedSignature(call: ts.CallExpression): Signature | undefined;
  getShorthandAssignmentValueSymbol(node: ts.Node): TypeSymbol | undefined;
  getSignatureFromDeclaration(node: ts.SignatureDeclaration): Signature | undefined;
  getSymbolAtLocation(node: ts.Node): TypeSymbol | undefined;
  getTypeArguments(type: Type): readonly Type[];
  getTypeAtLocation(node: ts.Node): Type;
  /** A file as the place gives the declared type, which no test has narrowed. */
  getTypeOfSymbolAtLocation(symbol: TypeSymbol, file: ts.SourceFile): Type;
  /** Three questions in one, which on 7 is one round trip. Earlier versions have it as an internal. */
  getTypeOfPropertyOfType?(type: Type, name: string): Type | undefined;
  /** Before TypeScript 5.4 the checker has this only as an internal. */
  isTypeAssignableTo?(source: Type, target: Type): boolean;
  resolveName(name: string, at: ts.Node, meaning: number, excludeGlobals: boolean): TypeSymbol | undefined;
  tryGetMemberInModuleExports(name: string, module: TypeSymbol): TypeSymbol | undefined;
  typeToString(type: Type): string;
}
