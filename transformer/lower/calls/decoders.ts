import type ts from 'typescript';
import { UNDECODED } from '../../../runtime/format.js';
import { NULL } from '../../../runtime/shape.js';
import { Refusal } from '../../diagnostics/finding.js';
import { textOfNumber } from '../../ir/fixed.js';
import { cond, dereferenced, isSqlNull } from '../../ir/logic.js';
import { FLOAT, literal, make } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { unwrapped } from '../../model/context.js';
import { codeHeldBy, type FunctionNode, hasBody, propertyIn } from '../../model/functions.js';
import { referencesTo } from '../../model/ownership.js';
import type { Field } from '../../model/row-type.js';
import { soleResultOf } from '../../model/storage/built-column.js';
import { declarationAt } from '../../model/types.js';
import { scalar } from '../coerce.js';
import type { Lowering } from '../lowering.js';
import { projected } from '../rows/rows.js';
import type { RowValue, State } from '../values.js';
import { invoke, parametersOf } from './invoke.js';

/** A view's field with a `.mapWith()` function of its own, which the instance has run and the database has not. */

const TO_NUMBER = /^(Number|(Number\.)?parseFloat)$/;
const CONVERSION = /^(Number|String|Boolean|BigInt|Date|(Number\.)?parseFloat)$/;

/** Undefined for what has no code in the project, such as `Number` or a column. */
function codeOfDecoder(cx: Lowering, decoder: ts.Expression): FunctionNode | undefined {
  const held = codeHeldBy(cx, declarationAt(cx, decoder)) ?? decoder;
  const code = cx.ts.isObjectLiteralExpression(held)
    ? codeHeldBy(cx, propertyIn(cx, held, 'mapFromDriverValue'))
    : held;
  return code && hasBody(cx, code) ? code : undefined;
}

/** Whether it only gives the value its JavaScript type, as `(value) => Number(value)` does. */
function onlyConverts(cx: Lowering, code: FunctionNode): boolean {
  const { ts } = cx;
  const result = soleResultOf(cx, code);
  const node = result && unwrapped(ts, result);
  const isConversion = node && (ts.isCallExpression(node) || ts.isNewExpression(node));
  const operand = isConversion && CONVERSION.test(node.expression.getText()) ? node.arguments?.[0] : node;
  return !!operand && unwrapped(ts, operand).getText() === parametersOf(code)[0]?.name.getText();
}

/**
 * One driver gives a number where another gives its text. This says how a use of the value makes a number of either, or
 * is undefined if it could tell them apart.
 */
function coercionAt(cx: Lowering, use: ts.Node): 'as a number' | 'as text' | undefined {
  const { ts } = cx;
  const { parent } = use;
  if (ts.isExpression(parent) && unwrapped(ts, parent) !== parent) return coercionAt(cx, parent);
  if (ts.isCallExpression(parent) && TO_NUMBER.test(parent.expression.getText()))
    return parent.expression.getText() === 'Number' ? 'as a number' : 'as text';
  const isArithmetic = ts.isBinaryExpression(parent) && /^[-*/%]$/.test(parent.operatorToken.getText());
  const isSign = ts.isPrefixUnaryExpression(parent) && /^[-+]$/.test(ts.tokenToString(parent.operator) ?? '');
  return isArithmetic || isSign ? 'as a number' : undefined;
}

function followed(
  cx: Lowering,
  state: State,
  owner: RowValue,
  name: string,
  code: FunctionNode,
  at: ts.Node,
): Node | undefined {
  const [parameter] = parametersOf(code);
  const isNamed = parameter && cx.ts.isIdentifier(parameter.name) && !parameter.dotDotDotToken;
  const coercions = isNamed ? referencesTo(cx, parameter).map((use) => coercionAt(cx, use)) : [undefined];
  // A row that is an argument may be an instance, which no longer has the driver's value.
  if (coercions.includes(undefined) || owner.row?.kind === 'input') return undefined;
  const raw = projected(cx, owner, (row) =>
    make({ kind: 'read', row, name: name + UNDECODED, hazards: {} }, { ...FLOAT, shape: FLOAT.shape | NULL }),
  );
  const given = coercions.includes('as text') ? textOfNumber(dereferenced(raw)) : dereferenced(raw);
  try {
    const decoded = invoke(cx, state, { form: 'function', node: code }, [given], { at, name: `'${name}'` });
    // Drizzle does not decode NULL.
    return cond(isSqlNull(raw), literal(null), scalar(decoded, at));
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** The field after its decoder. Undefined if it is to be read as it is; the runtime then checks that this is right. */
export function decodedField(
  cx: Lowering,
  state: State,
  owner: RowValue,
  name: string,
  field: Field,
  at: ts.Node,
): Node | undefined {
  const mapped = field.is === 'open' ? field.mapped : undefined;
  const code = mapped && codeOfDecoder(cx, mapped.decoder);
  if (!code || onlyConverts(cx, code)) return undefined;
  const value = followed(cx, state, owner, mapped.key, code, at);
  const cause = `reads '${name}', whose mapWith() function SQL cannot follow, so its query throws if that changes the value`;
  if (!value) cx.found.warnings.push({ name: 'mapped-field', node: at, cause });
  return value;
}
