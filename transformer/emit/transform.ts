import type ts from 'typescript';
import { analyseClass } from '../analysis/file.js';
import { analyseInline, type MemberAnalysis } from '../analysis/member.js';
import { outerValuesOf } from '../analysis/translate.js';
import { lacksBase } from '../analysis/unresolved.js';
import type { Context } from '../model/context.js';
import { type Inline, inlinesIn, type Subject } from '../model/inlines.js';
import { lateTablesIn } from '../model/load-order.js';
import { candidatesIn, decoratorsOn, membersOf } from '../model/members.js';
import { compiledFields, inlineFields } from './compiled.js';
import { type Imports, outerReader, withImports } from './outer.js';

const thunk = ({ ts }: Context, body: ts.Expression): ts.Expression =>
  ts.factory.createArrowFunction(undefined, undefined, [], undefined, undefined, body);

function compiledObject(
  context: Context,
  subject: Subject,
  printed: [string, string][],
  imports: Imports,
): ts.Expression {
  const { factory } = context.ts;
  // An identifier is printed as it stands, which spares every later transformer a walk through the builders.
  const fields = printed.map(([key, text]) => factory.createPropertyAssignment(key, factory.createIdentifier(text)));
  const outer = outerValuesOf(context, subject).map((value) => outerReader(context, value, imports));
  if (outer.length > 0)
    fields.push(factory.createPropertyAssignment('outer', factory.createArrayLiteralExpression(outer)));
  return factory.createObjectLiteralExpression(fields, true);
}

/**
 * `decorator.define(Class, 'name', compiled)` for each decorator of a member. Going through the user's own decorator
 * expression needs no new import, so it works however the decorator was imported.
 */
function definitions(
  context: Context,
  analysis: MemberAnalysis,
  target: () => ts.Expression,
  imports: Imports,
): ts.Statement[] {
  const { factory } = context.ts;
  const { name, decorators } = analysis.member;
  const object = compiledObject(context, analysis.member, compiledFields(context, analysis), imports);
  return decorators.map(({ node }, i) => {
    const compiled = i === decorators.length - 1 ? [object] : [];
    const define = factory.createPropertyAccessExpression(node.expression, 'define');
    const call = factory.createCallExpression(define, undefined, [
      target(),
      factory.createStringLiteral(name),
      ...compiled,
    ]);
    return context.ts.setSourceMapRange(factory.createExpressionStatement(call), node);
  });
}

function withoutDecorators({ ts }: Context, element: ts.ClassElement, ours: ReadonlySet<ts.Node>): ts.ClassElement {
  const { factory } = ts;
  const kept = (node: ts.HasModifiers): ts.ModifierLike[] | undefined =>
    node.modifiers?.filter((modifier) => !ours.has(ts.getOriginalNode(modifier)));
  if (!decoratorsOn({ ts }, element).some((decorator) => ours.has(ts.getOriginalNode(decorator)))) return element;
  if (ts.isGetAccessor(element))
    return factory.updateGetAccessorDeclaration(
      element,
      kept(element),
      element.name,
      element.parameters,
      element.type,
      element.body,
    );
  if (ts.isSetAccessor(element))
    return factory.updateSetAccessorDeclaration(element, kept(element), element.name, element.parameters, element.body);
  if (!ts.isMethodDeclaration(element)) return element;
  const { asteriskToken, name, questionToken, typeParameters, parameters, type, body } = element;
  return factory.updateMethodDeclaration(
    element,
    kept(element),
    asteriskToken,
    name,
    questionToken,
    typeParameters,
    parameters,
    type,
    body,
  );
}

function transformClass(
  context: Context,
  node: ts.ClassLikeDeclaration,
  original: ts.ClassLikeDeclaration,
  imports: Imports,
): ts.ClassLikeDeclaration {
  const { ts } = context;
  const { factory } = ts;
  const members = analyseClass(context, original).members.filter(({ misplaced }) => !misplaced);
  if (members.length === 0) return node;

  const ours = new Set<ts.Node>(members.flatMap(({ member }) => member.decorators.map((decorator) => decorator.node)));
  // `define` gives an accessor field its getter and setter, so the field itself goes.
  const fields = new Set<ts.Node>(
    members.filter(({ member }) => member.role !== 'hybrid').map(({ member }) => member.declaration),
  );
  const kept = node.members
    .filter((element) => !fields.has(ts.getOriginalNode(element)))
    .map((element) => withoutDecorators(context, element, ours));

  // Under a legacy class decorator, TypeScript compiles a static `this` to undefined.
  const name =
    context.program.getCompilerOptions().experimentalDecorators && decoratorsOn(context, node).length > 0
      ? node.name?.text
      : undefined;
  const target = (): ts.Expression => (name ? factory.createIdentifier(name) : factory.createThis());
  // It comes first, so that a static field can already ask for expressions.
  const block = factory.createClassStaticBlockDeclaration(
    factory.createBlock(
      members.flatMap((member) => definitions(context, member, target, imports)),
      true,
    ),
  );
  const elements = ts.setTextRange(factory.createNodeArray([block, ...kept]), node.members);
  return ts.isClassDeclaration(node)
    ? factory.updateClassDeclaration(
        node,
        node.modifiers,
        node.name,
        node.typeParameters,
        node.heritageClauses,
        elements,
      )
    : factory.updateClassExpression(
        node,
        node.modifiers,
        node.name,
        node.typeParameters,
        node.heritageClauses,
        elements,
      );
}

/** Whether the transformer would change a file. */
export function hasModels(context: Context, file: ts.SourceFile): boolean {
  const hasMembers = (node: ts.ClassLikeDeclaration): boolean =>
    membersOf(context, node).length > 0 && !lacksBase(context, node);
  return (
    candidatesIn(context, file).some(hasMembers) ||
    lateTablesIn(context, file).length > 0 ||
    inlinesIn(context, file).length > 0
  );
}

/** A `before` transformer: it replaces our decorators with compiled builders, and leaves every body as it is. */
export function createTransformer(context: Context): ts.TransformerFactory<ts.SourceFile> {
  const { ts } = context;
  return (transformation) => (file) => {
    const source = ts.getOriginalNode(file) as ts.SourceFile;
    if (!hasModels(context, source)) return file;
    const classes = candidatesIn(context, source);
    const tables: readonly ts.Node[] = lateTablesIn(context, source);
    const inlines = new Map<ts.Node, Inline>(inlinesIn(context, source).map((inline) => [inline.declaration, inline]));
    const targets = [...classes, ...tables, ...inlines.keys()];
    const imports: Imports = new Map();
    const visit = (node: ts.Node): ts.Node => {
      const original = ts.getOriginalNode(node);
      if (tables.includes(original)) return thunk(context, node as ts.Expression);
      const inline = inlines.get(original);
      if (inline) return compiledObject(context, inline, inlineFields(analyseInline(context, inline)), imports);
      const inside =
        original.pos < 0 ? targets : targets.filter(({ pos, end }) => original.pos <= pos && end <= original.end);
      if (inside.length === 0) return node;
      const visited =
        inside.length === 1 && inside[0] === original ? node : ts.visitEachChild(node, visit, transformation);
      return ts.isClassLike(visited) && ts.isClassLike(original) && classes.includes(original)
        ? transformClass(context, visited, original, imports)
        : visited;
    };
    return withImports(context, ts.visitEachChild(file, visit, transformation), imports);
  };
}
