import type ts from 'typescript';
import { type Context, nameOf, perProgram, stringOf, symbolAt, typeAt, unwrapped } from './context.js';
import { mentionsTaker, type Taker, TAKERS } from './inline-text.js';
import { type Member, walk } from './members.js';
import { rowAt } from './queries.js';
import { type RowType, withOverrides } from './row-type.js';
import type { ScannedFunction } from './scan/row-functions.js';

/** A function of a row that a call hands to us, as in `inline(table, fn)`: a hybrid that is no member. */
export interface Inline {
  readonly role: 'inline';
  /** The export that is called. */
  readonly name: Taker;
  readonly call: ts.CallExpression;
  /** The function that it is given. */
  readonly declaration: ts.Expression;
  /** The expression that names its rows: a class or a table. */
  readonly rows: ts.Expression;
  readonly row: RowType;
}

/** Whatever has a body to compile. */
export type Subject = Member | Inline | ScannedFunction;

type SyntaxOnly = Pick<Context, 'ts'>;

/** The values of `{ functions: { … } }`. */
function functionsIn({ ts }: SyntaxOnly, options: ts.Expression | undefined): ts.Expression[] {
  const propertiesOf = (node: ts.Expression | undefined): readonly ts.ObjectLiteralElementLike[] => {
    const object = node && unwrapped(ts, node);
    return object && ts.isObjectLiteralExpression(object) ? object.properties : [];
  };
  const valueIn = (property: ts.Node | undefined): ts.Expression | undefined => {
    if (property && ts.isPropertyAssignment(property)) return property.initializer;
    return property && ts.isShorthandPropertyAssignment(property) ? property.name : undefined;
  };
  const listed = propertiesOf(options).find(({ name }) => nameOf(ts, name) === 'functions');
  return propertiesOf(valueIn(listed)).flatMap((property) => valueIn(property) ?? []);
}

/** Which argument gives the rows, and which expressions may be functions of them. */
interface Places {
  readonly rows: ts.Expression;
  readonly functions: readonly ts.Expression[];
}

type Arguments = readonly ts.Expression[];

/** The second argument, unless it is the name of a member. */
const second = ({ ts }: SyntaxOnly, [rows, given]: Arguments): Places => ({
  rows,
  functions: ts.isStringLiteralLike(given) ? [] : [given],
});

const PLACES: Record<Taker, (context: SyntaxOnly, args: Arguments) => Places> = {
  inline: second,
  definition: second,
  verify: (context, [, rows, options]) => ({ rows, functions: functionsIn(context, options) }),
};

interface Candidate extends Places {
  readonly name: Taker;
  readonly call: ts.CallExpression;
}

const candidateLists = new WeakMap<ts.SourceFile, readonly Candidate[]>();

/** The calls in a file that could hand us a function, by their syntax alone. */
export function inlineCandidatesIn(context: SyntaxOnly, file: ts.SourceFile): readonly Candidate[] {
  const { ts } = context;
  const known = candidateLists.get(file);
  if (known) return known;
  const found: Candidate[] = [];
  if (!file.isDeclarationFile && mentionsTaker(file.text)) {
    const names = new Map<string, Taker>(TAKERS.map((name) => [name, name]));
    const renaming = new RegExp(String.raw`\b(${TAKERS.join('|')})\s+as\s+([\p{ID_Continue}$]+)`, 'gu');
    for (const [, name, local] of file.text.matchAll(renaming)) names.set(local, name as Taker);
    walk(ts, file, (call) => {
      if (!ts.isCallExpression(call) || call.arguments.length < 2) return;
      const callee = ts.isPropertyAccessExpression(call.expression) ? call.expression.name : call.expression;
      const name = ts.isIdentifier(callee) ? names.get(callee.text) : undefined;
      const places = name && PLACES[name](context, call.arguments);
      if (name && places?.functions.length) found.push({ name, call, ...places });
    });
  }
  candidateLists.set(file, found);
  return found;
}

function isOurs(context: Context, { name, call }: Candidate): boolean {
  const mark = typeAt(context, context.checker.getTypeAtLocation(call.expression), call, '$inline');
  // The mark of `inline` itself is `true`.
  return !!mark && (stringOf(mark) ?? 'inline') === name;
}

export const inlinesIn = perProgram((context, file: ts.SourceFile): readonly Inline[] =>
  inlineCandidatesIn(context, file).flatMap((candidate): Inline[] => {
    const { name, call, functions } = candidate;
    const rows = tableAround(context, candidate.rows) ?? candidate.rows;
    const found = isOurs(context, candidate) && rowAt(context, rows);
    if (!found) return [];
    const row = withOverrides(context, found, rows);
    // A variable may hold the name of a member.
    const isFunction = (node: ts.Expression): boolean =>
      name === 'inline' || context.checker.getTypeAtLocation(node).getCallSignatures().length > 0;
    return functions.filter(isFunction).map((declaration) => ({ role: 'inline', name, call, declaration, rows, row }));
  }),
);

/** The call that declares a table, if an expression is the `t` of that call's `(t) => [check(…)]`. */
function tableAround(context: Context, node: ts.Expression): ts.Expression | undefined {
  const { ts } = context;
  const parameter = ts.isIdentifier(node) ? symbolAt(context, node)?.valueDeclaration : undefined;
  const call = parameter && ts.isParameter(parameter) ? parameter.parent.parent : undefined;
  const isThird = call && ts.isCallExpression(call) && call.arguments[2] === parameter?.parent;
  return isThird && !rowAt(context, node) ? call : undefined;
}

/** The name that the function was declared with, whatever it was imported as. Undefined if it is written in place. */
export function functionNameOf(context: Context, { declaration }: Inline): string | undefined {
  const { ts } = context;
  const given = unwrapped(ts, declaration);
  return ts.isIdentifier(given) || ts.isPropertyAccessExpression(given) ? symbolAt(context, given)?.name : undefined;
}

/** What tells a function from the others of its table, so that a query finds the index that `definition()` has made from it. */
export function identityOf(context: Context, inline: Inline): string | undefined {
  const name = functionNameOf(context, inline);
  if (name !== undefined) return `${name}()`;
  return inline.name === 'definition' ? inline.declaration.getText().replace(/\s+/g, ' ') : undefined;
}

/** The key of the column that a `definition` generates, if it stands in that column's `generatedAlwaysAs`. */
export function generatedColumnOf({ ts }: Context, { call }: Inline): string | undefined {
  const owner = ts.findAncestor(call, ts.isFunctionLike)?.parent;
  const callee = owner && ts.isCallExpression(owner) ? owner.expression : undefined;
  const isGenerated = callee && ts.isPropertyAccessExpression(callee) && callee.name.text === 'generatedAlwaysAs';
  const isWhole = ts.isArrowFunction(call.parent) || ts.isReturnStatement(call.parent);
  return isGenerated && isWhole ? nameOf(ts, ts.findAncestor(owner, ts.isPropertyAssignment)?.name) : undefined;
}
