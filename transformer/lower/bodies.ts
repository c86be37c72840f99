import type ts from 'typescript';
import { INTEGER } from '../../runtime/shape.js';
import { refuse } from '../diagnostics/finding.js';
import { make, typeOfShape } from '../ir/make.js';
import type { Node, Row } from '../ir/nodes.js';
import { declaredAt, isScalar as isScalarType, printType } from '../model/declared.js';
import type { RowType } from '../model/row-type.js';
import { anyScalar, nounFor, toTest, valid } from './coerce.js';
import { declare } from './declarations.js';
import { expression } from './expressions.js';
import { argumentValue } from './inputs.js';
import type { Lowering } from './lowering.js';
import { mergedState } from './outcome.js';
import { rowValue } from './rows.js';
import { functionBody, run } from './statements.js';
import { is, isScalar, type State } from './values.js';

/** The ways into lowering: a getter or method, a setter, and a composite's `nullWhen`. */

export type Setup = Pick<
  Lowering,
  | 'ts'
  | 'program'
  | 'checker'
  | 'member'
  | 'database'
  | 'purpose'
  | 'thisType'
  | 'body'
  | 'caution'
  | 'doubts'
  | 'inUpdates'
  | 'summaryOf'
  | 'requireSetter'
  | 'outerIndex'
>;

export function startLowering(setup: Setup): Lowering {
  const found: Omit<Lowering, keyof Setup> = {
    wanted: new Set(),
    rows: new Map(),
    outerValues: new Map(),
    assumed: new Map(),
    trusted: [],
    projections: new Map(),
    running: new Set(),
    warnings: [],
    differences: new Set(),
    reliances: [],
    rowsRead: new Set(),
    selfReads: new Map(),
    expression: (state, node) => expression(cx, state, node),
    functionBody: (state, body) => functionBody(cx, state, body),
  };
  const cx: Lowering = Object.assign(found, setup);
  return cx;
}

const start = (): State => ({ variables: new Map(), self: { kind: 'self' }, ruledOut: new Map() });

export const parametersOf = (node: ts.SignatureDeclaration): ts.ParameterDeclaration[] =>
  node.parameters.filter((parameter) => parameter.name.getText() !== 'this');

function withParameters(cx: Lowering, node: ts.SignatureDeclaration): State {
  return parametersOf(node).reduce(
    (state, parameter, i) => declare(cx, state, parameter, argumentValue(cx, parameter, i)),
    start(),
  );
}

export function lowerGetter(cx: Lowering, node: ts.GetAccessorDeclaration | ts.MethodDeclaration): Node {
  if (!node.body) refuse('unsupported-syntax', node.name, 'has no body', 'Decorate the implementation');
  const result = valid(cx.functionBody(withParameters(cx, node), node.body));
  const declared = declaredAt(cx, node);
  if (declared.kind === 'any')
    refuse(
      'any-type',
      node.type ?? node.name,
      `has the type ${printType(cx, declared)}, so its result cannot be checked`,
    );
  if (!isScalar(result) && !(is(result, 'json') && result.path.length === 0 && !result.orEmpty)) {
    refuse('unsupported-result', node.name, `returns ${nounFor(result)}, which is no single SQL value`);
  }
  const value = anyScalar(result, node.name);
  if (value.type.kind !== 'none' || !isScalarType(declared)) return value;
  // A NULL takes the declared type, or PostgreSQL would make it text.
  const shape = value.type.shape | (declared.kind === 'number' ? INTEGER : 0);
  return make({ kind: 'literal', value: null }, typeOfShape(declared.kind, shape), { when: value.when });
}

/** The row after the setter has run. */
export function lowerSetter(cx: Lowering, node: ts.SetAccessorDeclaration): Row {
  if (!node.body) refuse('unsupported-syntax', node.name, 'has no body', 'Give it one');
  return (mergedState(run(cx, withParameters(cx, node), node.body), () => true, node.body) as State).self;
}

/** A function of the parts, which are the fields of `parts`. */
export function lowerNullWhen(cx: Lowering, node: ts.ArrowFunction | ts.FunctionExpression, parts: RowType): Node {
  const state = start();
  const [parameter] = parametersOf(node);
  return toTest(
    cx.functionBody(parameter ? declare(cx, state, parameter, rowValue(cx, parts, state.self)) : state, node.body),
    node.body,
  );
}
