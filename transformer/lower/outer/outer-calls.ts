import type ts from 'typescript';
import { Refusal, refuse } from '../../diagnostics/finding.js';
import { kindTraits } from '../../ir/kinds.js';
import { argsOf, childrenOf, isUnchanged, TRUE } from '../../ir/make.js';
import { declaredAt } from '../../model/declared.js';
import { typeOfExpression, volatilityIn } from '../../model/functions.js';
import { libraryOf } from '../../model/library.js';
import { walk } from '../../model/members.js';
import { nameAt } from '../../model/names.js';
import { applied, type Outer } from '../../model/outer.js';
import { propertyNamed } from '../../model/types.js';
import { addCheck, type Lowering, quote } from '../lowering.js';
import { is, isScalar, type State, type Value } from '../values.js';
import { outerOfField } from './collections.js';
import { boundValue, outerAt } from './outer-values.js';

/** Calls that do not depend on the row. JavaScript makes them when the expression is built, and their results are bound. */

/** How JavaScript gets a value before any row is read, if it can. */
export function outerOf(cx: Lowering, value: Value): Outer | undefined {
  const all = (values: readonly Value[], text: string): Outer | undefined => {
    const parts = values.map((part) => outerOf(cx, part));
    return parts.every((part) => part !== undefined) ? applied(text, ...parts) : undefined;
  };
  if (isScalar(value)) {
    if (value.kind === 'literal')
      return kindTraits(value.type).isBoxed ? undefined : { kind: 'constant', value: value.value };
    if (value.kind === 'printed') return all([value.operand], 'String');
    if (argsOf(value, 'concat')) return all(childrenOf(value), "(...parts) => parts.join('')");
    if (value.kind === 'read' && value.stored && !value.args && !value.asDate && isUnchanged(value))
      return outerOfField(value.row, value.name);
    if (value.kind !== 'input' || !isUnchanged(value)) return undefined;
    if (value.input.from === 'infinity') return { kind: 'global', name: value.input.name };
    return value.input.from === 'argument'
      ? { kind: 'argument', index: value.input.index }
      : cx.shared.outer[value.input.index].outer;
  }
  switch (value.form) {
    case 'bound':
      return value.outer();
    case 'global':
      return { kind: 'global', name: value.name };
    case 'library':
      return value.path.reduce<Outer>((of, key) => ({ kind: 'property', of, key }), outerAt(cx, value.root));
    case 'row':
      return value.row?.kind === 'input' ? { kind: 'argument', index: value.row.input.index } : undefined;
    case 'regex':
      return { kind: 'function', text: value.node.text };
    case 'array':
      return value.items.every(({ when }) => when === TRUE)
        ? all(
            value.items.map((item) => item.value),
            `(...items) => ${value.isSet ? 'new Set(items)' : 'items'}`,
          )
        : undefined;
    case 'object': {
      const fields = [...value.fields.keys()].map((key, i) => `[${JSON.stringify(key)}]: v[${i}]`);
      return value.made ? undefined : all([...value.fields.values()], `(...v) => ({ ${fields.join(', ')} })`);
    }
    default:
      return undefined;
  }
}

/** Whether an expression of the member's own body uses neither the row nor a variable. */
function standsAlone(cx: Lowering, state: State, node: ts.Node): boolean {
  const { ts } = cx;
  let alone = !!ts.findAncestor(node, (ancestor) => ancestor === cx.body);
  walk(ts, node, (inner) => {
    const key = ts.isIdentifier(inner) && nameAt(cx, inner)?.key;
    if (
      inner.kind === ts.SyntaxKind.ThisKeyword ||
      inner.kind === ts.SyntaxKind.SuperKeyword ||
      (key && state.variables.has(key))
    )
      alone = false;
  });
  return alone;
}

const CHANGES_STATE = /^(push|pop|shift|unshift|splice|sort|reverse|fill|add|delete|clear|set[A-Z]?\w*|next|exec)$/;

/** The call as an outer value. Undefined if it depends on the row or on the clock. */
function asOuterCall(cx: Lowering, state: State, node: ts.CallExpression | ts.NewExpression): Value | undefined {
  const { ts } = cx;
  const isMethod = ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression);
  const callee = node.expression as ts.PropertyAccessExpression;
  if (
    isMethod &&
    (ts.isPrivateIdentifier(callee.name) ||
      (CHANGES_STATE.test(callee.name.text) && declaredAt(cx, callee.expression).kind !== 'object'))
  )
    return undefined;
  const quietly = (part: ts.Expression): Outer | undefined => {
    if (ts.isSpreadElement(part)) return undefined;
    try {
      const found = outerOf(cx, cx.expression(state, part));
      if (found) return found;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
    return standsAlone(cx, state, part) ? { kind: 'source', node: part } : undefined;
  };
  const parts: Outer[] = [];
  for (const part of [isMethod ? callee.expression : callee, ...(node.arguments ?? [])]) {
    const found = quietly(part);
    if (!found) return undefined;
    parts.push(found);
  }
  const volatile = volatilityIn(cx, node);
  if (volatile?.kind === 'randomness')
    refuse('randomness', node, `calls ${quote(node)}, which gives another answer each time`);
  const declared = typeOfExpression(cx, node);
  if (volatile || declared.kind === 'none' || propertyNamed(declared.type, 'then')) return undefined;
  const [first, ...args] = parts;
  const of: Outer = isMethod
    ? { kind: 'property', of: first, key: callee.name.text, optional: !!callee.questionDotToken }
    : first;
  return boundValue(cx, declared, node.getText().replace(/\s+/g, ' '), () => ({
    kind: ts.isNewExpression(node) ? 'new' : 'call',
    of,
    args,
  }));
}

/** Lowers a call, and leaves it to JavaScript if it has no SQL and needs none. */
export function orOuterCall(
  cx: Lowering,
  state: State,
  node: ts.CallExpression | ts.NewExpression,
  lower: () => Value,
): Value {
  if (libraryOf(node) || state.effect?.call === node) return lower();
  const noted = cx.shared.refusals?.length ?? 0;
  const { settingsRead } = cx.found;
  try {
    const value = lower();
    // A call such as `getLimit()` that only reads a setting. The setting can change, so a definition must not hold it.
    const isSetting = is(value, 'bound') || (isScalar(value) && value.rows.length === 0);
    if (isSetting && cx.found.settingsRead > settingsRead)
      addCheck(cx, { method: 'inQueries', args: [node.getText()] });
    return value;
  } catch (error) {
    if (!(error instanceof Refusal) || error.name === 'randomness' || error.name === 'shadowed-global') throw error;
    const before = cx.shared.refusals?.splice(noted) ?? [];
    const value = asOuterCall(cx, state, node);
    cx.shared.refusals?.splice(noted, Infinity, ...(value ? [] : before));
    if (value) return value;
    throw error;
  }
}
