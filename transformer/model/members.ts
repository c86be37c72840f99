import type ts from 'typescript';
import type { Syntax, Type } from './compiler.js';
import { type Context, hasModifier, nameOf, perProgram, stringOf, typeAt, unwrapped } from './context.js';

export type DecoratorName = 'hybrid' | 'expression' | 'update' | 'comparator' | 'synonym' | 'composite' | 'relation';
export type Role = 'hybrid' | 'synonym' | 'composite' | 'relation';

export interface OurDecorator {
  readonly name: DecoratorName;
  readonly node: ts.Decorator;
  /** False for a factory that is not called, such as a bare `@hybrid.expression`. */
  readonly applied: boolean;
  readonly args: readonly ts.Expression[];
}

/** A class member that has decorators of ours. */
export interface Member {
  readonly name: string;
  readonly role: Role;
  readonly owner: ts.ClassLikeDeclaration;
  /** The getter, method or field. */
  readonly declaration: ts.ClassElement;
  readonly setter?: ts.SetAccessorDeclaration;
  readonly decorators: readonly OurDecorator[];
}

export const decoratorOf = (member: Member, name: DecoratorName): OurDecorator | undefined =>
  member.decorators.find((decorator) => decorator.name === name);

export const decoratorsOn = ({ ts }: Pick<Context, 'ts'>, node: ts.Node): readonly ts.Decorator[] =>
  (node as { modifiers?: readonly ts.ModifierLike[] }).modifiers?.filter(ts.isDecorator) ??
  // Before TypeScript 5 a member that may not be decorated keeps them apart.
  (node as { illegalDecorators?: readonly ts.Decorator[] }).illegalDecorators ??
  [];

/** Ours are known by their type, so they may be renamed, namespaced or re-exported. */
function recognise(context: Context, node: ts.Decorator): OurDecorator | undefined {
  const { ts, checker } = context;
  const brand = (type: Type | undefined): DecoratorName | undefined =>
    stringOf(typeAt(context, type, node, '$decorator')) as DecoratorName;
  const expression = unwrapped(ts, node.expression);
  const called = ts.isCallExpression(expression);
  const type = checker.getTypeAtLocation(called ? expression.expression : expression);
  const direct = brand(type);
  const name = direct ?? brand(type.getCallSignatures()[0]?.getReturnType());
  return name && { name, node, applied: called !== (direct !== undefined), args: called ? expression.arguments : [] };
}

export const isStatic = ({ ts }: Pick<Context, 'ts'>, node: ts.Node): boolean =>
  hasModifier(ts, node, ts.SyntaxKind.StaticKeyword);

export const membersOf = perProgram((context, owner: ts.ClassLikeDeclaration): readonly Member[] => {
  const { ts } = context;
  const members = new Map<ts.ClassElement, Member>();
  for (const element of owner.members) {
    const decorators = decoratorsOn(context, element).flatMap((node) => recognise(context, node) ?? []);
    if (decorators.length === 0) continue;
    const name = nameOf(ts, element.name) ?? element.name?.getText() ?? 'constructor';
    const pair = ts.isAccessor(element)
      ? owner.members.filter(
          (other) => nameOf(ts, other.name) === name && isStatic(context, other) === isStatic(context, element),
        )
      : [];
    const declaration = ts.isSetAccessor(element) ? (pair.find(ts.isGetAccessor) ?? element) : element;
    const all = [...(members.get(declaration)?.decorators ?? []), ...decorators];
    const role =
      all.map((decorator) => decorator.name).find((n) => n === 'synonym' || n === 'composite' || n === 'relation') ??
      'hybrid';
    members.set(declaration, { name, role, owner, declaration, setter: pair.find(ts.isSetAccessor), decorators: all });
  }
  return [...members.values()];
});

/** The member that a declaration is part of. */
export function memberAt(context: Context, declaration: ts.Node): Member | undefined {
  const { ts } = context;
  if (!ts.isClassElement(declaration) || !ts.isClassLike(declaration.parent)) return undefined;
  const name = nameOf(ts, declaration.name);
  return membersOf(context, declaration.parent).find(
    (member) => member.name === name && isStatic(context, member.declaration) === isStatic(context, declaration),
  );
}

const classLists = new WeakMap<ts.SourceFile, readonly ts.ClassLikeDeclaration[]>();

/** The classes of a file that could be models or value classes, by their syntax alone. */
export function candidatesIn(context: Pick<Context, 'ts'>, file: ts.SourceFile): readonly ts.ClassLikeDeclaration[] {
  const { ts } = context;
  const known = classLists.get(file);
  if (known) return known;
  const classes: ts.ClassLikeDeclaration[] = [];
  if (!file.isDeclarationFile && /\bclass\b/.test(file.text)) {
    walk(ts, file, (node) => {
      if (!ts.isClassLike(node)) return;
      const derived = node.heritageClauses?.some((clause) => clause.token === ts.SyntaxKind.ExtendsKeyword);
      if (derived || node.members.some((element) => decoratorsOn(context, element).length > 0)) classes.push(node);
    });
  }
  classLists.set(file, classes);
  return classes;
}

/** Visits every node in source order. It does not recurse, so no depth of nesting can overflow the stack. */
export function walk(compiler: Syntax, root: ts.Node, visit: (node: ts.Node) => void): void {
  const stack = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node = stack.pop(); node; node = stack.pop()) {
    visit(node);
    compiler.forEachChild(node, collect);
    while (children.length > 0) stack.push(children.pop() as ts.Node);
  }
}

/** Whether a member is a hybrid whose SQL comes from its body. */
export const isDerived = (member: Member | undefined): member is Member =>
  member?.role === 'hybrid' && !decoratorOf(member, 'expression');
