import type ts from 'typescript';
import { rereadingSetsIn } from '../analysis/changed-rows.js';
import { analyseInline, type MemberAnalysis } from '../analysis/member.js';
import { outerValuesOf } from '../analysis/translate.js';
import type { ClassicContext } from '../model/context.js';
import { type Inline, inlinesIn, type Subject } from '../model/inlines.js';
import { lateTablesIn } from '../model/load-order.js';
import { candidatesIn, decoratorsOn } from '../model/members.js';
import { compiledFields, inlineFields, type PrintedObject } from './compiled.js';
import { outerReader, withImports } from './outer.js';
import {
  compiledMembersOf,
  hasModels,
  helperCode,
  helpersCode,
  type Imports,
  isKeptBeside,
  nameInStaticBlock,
  placeOf,
} from './plan.js';

type Visit = (node: ts.Node) => ts.Node;

const thunk = ({ ts }: ClassicContext, body: ts.Expression): ts.Expression =>
  ts.factory.createArrowFunction(undefined, undefined, [], undefined, undefined, body);

function compiledObject(
  context: ClassicContext,
  subject: Subject,
  { fields: printed, helpers }: PrintedObject,
  imports: Imports,
): ts.Expression {
  const { factory } = context.ts;
  // An identifier is printed as it stands, which spares every later transformer a walk through the builders.
  const fields = printed.map(([key, text]) => factory.createPropertyAssignment(key, factory.createIdentifier(text)));
  if (helpers.size > 0)
    fields.push(factory.createPropertyAssignment('helpers', factory.createIdentifier(helpersCode(helpers, imports))));
  if (isKeptBeside(subject)) fields.push(factory.createPropertyAssignment('call', subject.declaration));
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
  context: ClassicContext,
  analysis: MemberAnalysis,
  target: () => ts.Expression,
  imports: Imports,
  visit: Visit,
): ts.Statement[] {
  const { factory } = context.ts;
  const { name, decorators } = analysis.member;
  const object = compiledObject(context, analysis.member, compiledFields(context, analysis), imports);
  return decorators.map(({ node }, i) => {
    const compiled = i === decorators.length - 1 ? [object] : [];
    const define = factory.createPropertyAccessExpression(visit(node.expression) as ts.Expression, 'define');
    const call = factory.createCallExpression(define, undefined, [
      target(),
      factory.createStringLiteral(name),
      ...compiled,
    ]);
    return context.ts.setSourceMapRange(factory.createExpressionStatement(call), node);
  });
}

function withoutDecorators(
  { ts }: ClassicContext,
  element: ts.ClassElement,
  ours: ReadonlySet<ts.Node>,
): ts.ClassElement {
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
  context: ClassicContext,
  node: ts.ClassLikeDeclaration,
  original: ts.ClassLikeDeclaration,
  imports: Imports,
  visit: Visit,
): ts.ClassLikeDeclaration {
  const { ts } = context;
  const { factory } = ts;
  const members = compiledMembersOf(context, original);
  if (members.length === 0) return node;

  const ours = new Set<ts.Node>(members.flatMap(({ member }) => member.decorators.map((decorator) => decorator.node)));
  // `define` gives an accessor field its getter and setter, so the field itself goes.
  const fields = new Set<ts.Node>(
    members.filter(({ member }) => member.role !== 'hybrid').map(({ member }) => member.declaration),
  );
  const kept = node.members
    .filter((element) => !fields.has(ts.getOriginalNode(element)))
    .map((element) => withoutDecorators(context, element, ours));

  const name = nameInStaticBlock(context, original);
  const target = (): ts.Expression => (name ? factory.createIdentifier(name) : factory.createThis());
  // It comes first, so that a static field can already ask for expressions.
  const block = factory.createClassStaticBlockDeclaration(
    factory.createBlock(
      members.flatMap((member) => definitions(context, member, target, imports, visit)),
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

/** A `before` transformer: it replaces our decorators with compiled builders, and leaves every body as it is. */
export function classicTransformer(context: ClassicContext): ts.TransformerFactory<ts.SourceFile> {
  const { ts } = context;
  return (transformation) => (file) => {
    const source = ts.getOriginalNode(file) as ts.SourceFile;
    if (!hasModels(context, source)) return file;
    const classes = candidatesIn(context, source);
    const tables: readonly ts.Node[] = lateTablesIn(context, source);
    const inlines = new Map<ts.Node, Inline>(
      inlinesIn(context, source).map((inline) => [placeOf(context, inline), inline]),
    );
    const sets: readonly ts.Node[] = rereadingSetsIn(context, source);
    const targets = [...classes, ...tables, ...sets, ...inlines.keys()];
    const imports: Imports = new Map();
    const visit = (node: ts.Node): ts.Node => {
      const original = ts.getOriginalNode(node);
      if (tables.includes(original)) return thunk(context, node as ts.Expression);
      const inline = inlines.get(original);
      if (inline) {
        const object = compiledObject(context, inline, inlineFields(context, analyseInline(context, inline)), imports);
        const isShorthand = ts.isShorthandPropertyAssignment(original);
        return isShorthand ? ts.factory.createPropertyAssignment(original.name.text, object) : object;
      }
      const inside =
        original.pos < 0 ? targets : targets.filter(({ pos, end }) => original.pos <= pos && end <= original.end);
      if (inside.length === 0) return node;
      const visited =
        inside.length === 1 && inside[0] === original ? node : ts.visitEachChild(node, visit, transformation);
      if (sets.includes(original)) {
        const wrapper = ts.factory.createIdentifier(helperCode('withOldRows', imports));
        return ts.factory.createCallExpression(wrapper, undefined, [visited as ts.Expression]);
      }
      return ts.isClassLike(visited) && ts.isClassLike(original) && classes.includes(original)
        ? transformClass(context, visited, original, imports, visit)
        : visited;
    };
    return withImports(context, ts.visitEachChild(file, visit, transformation), imports);
  };
}
