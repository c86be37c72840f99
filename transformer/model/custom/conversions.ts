import type ts from 'typescript';
import type { Conversion } from '../../../runtime/dialects/custom-types.js';
import { type Context, unwrapped } from '../context.js';
import { type FunctionNode, hasBody } from '../functions.js';
import { walk } from '../members.js';
import { nameAt } from '../names.js';

/** What a `fromDriver` or a `toDriver` does to its argument before anything else. */
export interface Uses {
  /** Set if every use converts it, in a way that gives the same for text, a number and a bigint. */
  readonly conversion?: Conversion | 'json';
  /** Set if it gives the argument back, after that conversion if there is one. */
  readonly isAll: boolean;
  /** Set if it asks for the argument's `typeof`, and so takes more than one form. */
  readonly asksType: boolean;
}

const FUNCTIONS: Readonly<Record<string, Uses['conversion']>> = {
  Number: 'number',
  parseFloat: 'number',
  'Number.parseFloat': 'number',
  parseInt: 'whole',
  'Number.parseInt': 'whole',
  BigInt: 'bigint',
  String: 'string',
  'JSON.parse': 'json',
};

function conversionNamed(context: Context, node: ts.Node): Uses['conversion'] {
  const root = context.ts.isPropertyAccessExpression(node) ? node.expression : node;
  const isBuiltIn = context.ts.isIdentifier(root) && nameAt(context, root)?.builtIn;
  return isBuiltIn && Object.hasOwn(FUNCTIONS, node.getText()) ? FUNCTIONS[node.getText()] : undefined;
}

/** The conversion that is applied to an expression, with its result if nothing else goes into that. */
function conversionOf(context: Context, use: ts.Node): readonly [Uses['conversion'], ts.Node?] {
  const { ts } = context;
  const { parent } = use;
  if (unwrapped(ts, parent as ts.Expression) !== parent) return conversionOf(context, parent);
  if (ts.isCallExpression(parent) && parent.arguments[0] === use) {
    const conversion = conversionNamed(context, parent.expression);
    const more = parent.arguments.slice(1).map((arg) => arg.getText());
    return [more.length === 0 || (conversion === 'whole' && String(more) === '10') ? conversion : undefined, parent];
  }
  if (ts.isPrefixUnaryExpression(parent) && parent.operator === ts.SyntaxKind.PlusToken) return ['number', parent];
  if (ts.isBinaryExpression(parent) && /^[-*/]$/.test(ts.tokenToString(parent.operatorToken.kind) ?? ''))
    return ['number'];
  if (ts.isTemplateSpan(parent))
    return ['string', /^`\$\{\w+\}`$/.test(parent.parent.getText()) ? parent.parent : undefined];
  const isPrinted =
    ts.isPropertyAccessExpression(parent) &&
    parent.name.text === 'toString' &&
    ts.isCallExpression(parent.parent) &&
    parent.parent.arguments.length === 0;
  return isPrinted ? ['string', parent.parent] : [undefined];
}

/** The one expression that a function is. */
function resultOf({ ts }: Context, { body }: FunctionNode): ts.Node | undefined {
  const [first] = ts.isBlock(body) ? body.statements : [];
  const result = !ts.isBlock(body) ? body : first && ts.isReturnStatement(first) ? first.expression : undefined;
  return result && unwrapped(ts, result);
}

export function usesOf(context: Context, fn: ts.Node): Uses {
  const { ts } = context;
  if (!hasBody(context, fn)) {
    const conversion = conversionNamed(context, fn);
    return { conversion, isAll: !!conversion, asksType: false };
  }
  const [parameter] = fn.parameters;
  const uses: ts.Node[] = [];
  walk(ts, fn.body, (node) => {
    if (parameter && ts.isIdentifier(node) && nameAt(context, node)?.declaration === parameter) uses.push(node);
  });
  const conversions = uses.map((use) => conversionOf(context, use));
  const [[first, converted] = []] = conversions;
  const conversion = conversions.every(([other]) => other === first) ? first : undefined;
  const result = resultOf(context, fn);
  return {
    conversion,
    isAll: uses.length === 1 && !!result && result === (conversion ? converted : uses[0]),
    asksType: uses.some(({ parent }) => parent.kind === ts.SyntaxKind.TypeOfExpression),
  };
}
