import type ts from 'typescript';
import { rereadingSetsIn } from '../analysis/changed-rows.js';
import { analyseClass } from '../analysis/file.js';
import type { MemberAnalysis } from '../analysis/member.js';
import { lacksBase } from '../analysis/unresolved.js';
import type { Context } from '../model/context.js';
import { type Inline, inlinesIn, type Subject } from '../model/inlines.js';
import { lateTablesIn } from '../model/load-order.js';
import { candidatesIn, decoratorsOn, membersOf } from '../model/members.js';
import { type OuterValue, printOuter } from '../model/outer.js';
import { printData, printObject } from './print.js';

/** What compiling changes in a file. transform.ts makes those changes in a syntax tree, and splice.ts in text. */

/** Whether it changes anything. */
export function hasModels(context: Context, file: ts.SourceFile): boolean {
  const hasMembers = (node: ts.ClassLikeDeclaration): boolean =>
    membersOf(context, node).length > 0 && !lacksBase(context, node);
  return (
    candidatesIn(context, file).some(hasMembers) ||
    lateTablesIn(context, file).length > 0 ||
    inlinesIn(context, file).length > 0 ||
    rereadingSetsIn(context, file).length > 0
  );
}

/** The members whose decorators become calls in a static block. */
export const compiledMembersOf = (context: Context, node: ts.ClassLikeDeclaration): MemberAnalysis[] =>
  analyseClass(context, node).members.filter(({ misplaced }) => !misplaced);

/** The name by which that block must call its class. Under a legacy class decorator, TypeScript compiles its `this` to undefined. */
export const nameInStaticBlock = (context: Context, node: ts.ClassLikeDeclaration): string | undefined =>
  context.program.getCompilerOptions().experimentalDecorators && decoratorsOn(context, node).length > 0
    ? node.name?.text
    : undefined;

/** The modules that a file must import for its compiled code, each with its name there. */
export type Imports = Map<string, string>;

function importedAs(imports: Imports, specifier: string): string {
  if (!imports.has(specifier)) imports.set(specifier, `$hybrid${imports.size + 1}`);
  return imports.get(specifier) as string;
}

const HELPERS = 'drizzle-hybrid/compiled';

/**
 * The import of the file that an added one comes after. That is the last, so that modules load in the order that they
 * did. Ours comes after the first: in CommonJS, a class that stands above a later import needs it already.
 */
export function importBefore({ ts }: Context, file: ts.SourceFile, specifier: string): ts.Statement | undefined {
  return file.statements.filter(ts.isImportDeclaration).at(specifier === HELPERS ? 0 : -1);
}

/** An export of runtime/compiled.ts, as the file reads it. */
export const helperCode = (name: string, imports: Imports): string => `${importedAs(imports, HELPERS)}.${name}`;

/** The `helpers` of a `Compiled`, as JavaScript. Each is named by itself, so that a bundler keeps no other. */
export const helpersCode = (names: ReadonlySet<string>, imports: Imports): string =>
  printObject([...names].map((name) => [name, helperCode(name, imports)]));

/** Whether a function stays beside its builders, in their `call`, because it is run as well. */
export const isKeptBeside = (subject: Subject): subject is Inline =>
  subject.role === 'inline' && subject.name === 'verify';

/** An outer value as JavaScript, in which `$1`, `$2` and so on stand for the source's own `nodes`. */
export function outerCode(
  { outer }: OuterValue,
  imports: Imports,
): { text: string; nodes: ts.Expression[]; names: string[] } {
  const nodes: ts.Expression[] = [];
  const text = printOuter(outer, (part) => {
    if (part.kind === 'constant') return printData(part.value);
    if (part.kind === 'source') return `$${nodes.push(part.node)}`;
    return importedAs(imports, part.specifier);
  });
  return { text, nodes, names: nodes.map((_, i) => `$${i + 1}`) };
}

/** The node that a function's builders replace: the function, or the whole property in `{ isLate }`. */
export const placeOf = ({ ts }: Context, { declaration }: Inline): ts.Node =>
  ts.isShorthandPropertyAssignment(declaration.parent) ? declaration.parent : declaration;
