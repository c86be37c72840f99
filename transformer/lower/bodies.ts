import type ts from 'typescript';
import { INTEGER } from '../../runtime/shape.js';
import { refuse } from '../diagnostics/finding.js';
import { or } from '../ir/logic.js';
import { FALSE, literal, make, TRUE, typeOfShape } from '../ir/make.js';
import type { Input, Node, NodeOf, Row } from '../ir/nodes.js';
import {
  type Declared,
  declaredAt,
  isScalarType,
  printType,
  resultDeclaredBy,
  returnedTypeOf,
} from '../model/declared.js';
import { hasBody } from '../model/functions.js';
import type { RowType } from '../model/row-type.js';
import { applyCallback } from './calls/calls.js';
import { bindParameters, parametersOf, runFunction } from './calls/invoke.js';
import { anyScalar, isWholeColumn, toTest, valid } from './coerce.js';
import { nothingFound } from './found.js';
import { isStructured, structureOf } from './lists/encoding.js';
import type { Lowering, Setup } from './lowering.js';
import { mergedState, resultOf } from './outcome.js';
import { argumentValue } from './outer/arguments.js';
import { givingWholeColumns, wholeCustomColumn } from './rows/custom-whole.js';
import { ask, type Question } from './rows/questions.js';
import { rowValue } from './rows/rows.js';
import { declare } from './syntax/declarations.js';
import { runEffect } from './syntax/effects.js';
import { expression } from './syntax/expressions.js';
import { property } from './syntax/properties.js';
import { runStatement } from './syntax/statements.js';
import { is, type RowValue, type State, type Value } from './values.js';
import type { ScannedFunction } from '../model/scan/row-functions.js';
import { scannedEntry } from './scanned.js';

/** The ways into lowering: a getter or method, a setter, and a composite's `nullWhen`. */

export function startLowering(setup: Setup): Lowering {
  const cx: Lowering = {
    ...setup,
    found: nothingFound(),
    expression: (state, node) => expression(cx, state, node),
    property: (state, object, key, at) => property(cx, state, object, key, at),
    apply: (state, callee, args, at) => applyCallback(cx, state, callee, args, at),
    run: (state, statement) => runStatement(cx, state, statement),
    runEffect: (state, node) => runEffect(cx, state, node),
  };
  return cx;
}

const start = (cx: Lowering): State => ({
  variables: new Map(),
  self: { kind: 'self' },
  ruledOut: new Map(),
  frame: { node: cx.body, trail: [], assignsThis: cx.ts.isSetAccessor(cx.body) },
  reached: () => TRUE,
});

function withParameters(cx: Lowering, node: ts.SignatureDeclaration, entry = start(cx)): State {
  return parametersOf(node).reduce(
    (state, parameter, i) => declare(cx, state, parameter, argumentValue(cx, parameter, i)),
    entry,
  );
}

type Getter = ts.GetAccessorDeclaration | ts.MethodDeclaration;

function returnedBy(cx: Lowering, node: Getter): [entry: State, result: Value] {
  if (!hasBody(cx, node))
    refuse('unsupported-syntax', (node as ts.MethodDeclaration).name, 'has no body', 'Decorate the implementation');
  const entry = withParameters(cx, node);
  return [entry, valid(resultOf(runFunction(cx, entry, node), node.body))];
}

export function lowerGetter(cx: Lowering, node: Getter): Node {
  return asResult(cx, ...returnedBy(cx, node), declaredAt(cx, node), node.name, node.type);
}

/** A question about the rows that a hybrid gives. */
export function lowerQuestion(cx: Lowering, node: Getter, question: Question): Node {
  const last: Input = { from: 'argument', index: parametersOf(node).length, name: 'row' };
  return ask(cx, ...returnedBy(cx, node), question, last, node.name);
}

/** The function that `inline` is given, called with the row. */
export function lowerInline(cx: Lowering, node: ts.Expression): Node {
  const state = start(cx);
  const row: RowValue = { ...rowValue(cx, cx.thisType, state.self), isThis: true };
  const result = valid(cx.apply(state, cx.expression(state, node), [row], node));
  return asResult(cx, state, result, resultDeclaredBy(cx, node), node);
}

/** A function that `scan` has found. */
export function lowerScanned(cx: Lowering, found: ScannedFunction): Node {
  const { declaration, nameNode } = found;
  const state = start(cx);
  const entry = scannedEntry(cx, state, found, { ...rowValue(cx, cx.thisType, state.self), isThis: true });
  const result = valid(resultOf(runFunction(cx, entry, declaration), declaration.body));
  return asResult(cx, entry, result, returnedTypeOf(cx, declaration), nameNode);
}

function asResult(cx: Lowering, entry: State, result: Value, declared: Declared, at: ts.Node, type = at): Node {
  const custom = wholeCustomColumn(result);
  if (custom) {
    givingWholeColumns.add(cx.subject);
    return custom;
  }
  if (declared.kind === 'any' && !isStructured(result))
    refuse('any-type', type, `has the type ${printType(cx, declared)}, so its result cannot be checked`);
  if (isWholeColumn(result)) cx.found.json = (result.column as NodeOf<'read'>).stored;
  else if (isStructured(result)) return structureOf(cx, entry, result, at);
  const value = is(result, 'never') ? literal(null) : anyScalar(result, at);
  if (value.type.kind !== 'none' || !isScalarType(declared)) return value;
  // A NULL takes the declared type, or PostgreSQL would make it text.
  const shape = value.type.shape | (declared.kind === 'number' ? INTEGER : 0);
  return make({ kind: 'literal', value: null }, typeOfShape(declared.kind, shape), { when: value.when });
}

/** The row after the setter has run. */
export function lowerSetter(cx: Lowering, node: ts.SetAccessorDeclaration): Row {
  if (!node.body) refuse('unsupported-syntax', node.name, 'has no body', 'Give it one');
  const first: State = { ...start(cx), catcher: { thrown: cx.found.thrown, isTry: false } };
  const outcome = runStatement(cx, withParameters(cx, node, first), node.body);
  const after = mergedState(outcome, ({ exit }) => exit !== 'throw', node.body)?.self ?? first.self;
  // A row on which it throws stays as it was.
  const throws = or(...cx.found.thrown);
  return throws === FALSE || after === first.self
    ? after
    : { kind: 'merged', test: throws, then: first.self, otherwise: after };
}

/** A function of the parts, which are the fields of `parts`. */
export function lowerNullWhen(cx: Lowering, node: ts.ArrowFunction | ts.FunctionExpression, parts: RowType): Node {
  const state = start(cx);
  const entry = bindParameters(cx, state, node, [rowValue(cx, parts, state.self)]);
  return toTest(resultOf(runFunction(cx, entry, node), node.body), node.body);
}
