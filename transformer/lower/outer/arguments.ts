import type ts from 'typescript';
import type { Kind } from '../../../runtime/format.js';
import { mayBe, NULL, UNDEFINED } from '../../../runtime/shape.js';
import type { ArgumentForm } from '../../../runtime/sql/cases.js';
import { literal } from '../../ir/make.js';
import type { Input, Row } from '../../ir/nodes.js';
import { alternativesOf, type Declared, declaredAt, isScalarType } from '../../model/declared.js';
import { rowTypeOf } from '../../model/row-type.js';
import { addCheck, fork, type Lowering } from '../lowering.js';
import { rowValue } from '../rows/rows.js';
import type { Value } from '../values.js';
import { describeParameter, inputNode, refuseType } from './inputs.js';
import { boundValue } from './outer-values.js';

/** What a method's or a setter's parameter stands for in its body. */

const formFor = ({ kind }: Declared): ArgumentForm =>
  kind === 'array' || kind === 'set' ? 'list' : kind === 'object' ? 'row' : (kind as Kind);

/** What an argument is taken to be in this translation, if its parameter allows values of several forms. */
function chosenForm(cx: Lowering, declared: Declared, index: number): Declared | null | undefined {
  const forms = declared.kind === 'mixed' ? alternativesOf(cx, declared) : [{ ...declared, shape: 0 }];
  const ways = [
    ...forms,
    ...(mayBe(declared.shape, NULL) ? [null] : []),
    ...(mayBe(declared.shape, UNDEFINED) ? [undefined] : []),
  ];
  const way = ways[fork(cx, `argument ${index}`, ways.length)];
  // A `sql.placeholder()` has no type at run time. It is accepted only if the parameter allows just one kind of scalar,
  // as `string | string[]` does.
  const takesAny = way && isScalarType(way) && forms.filter(isScalarType).length === 1;
  addCheck(cx, { method: 'form', args: [index, way ? formFor(way) : String(way), ...(takesAny ? ['other'] : [])] });
  return way;
}

export function argumentValue(cx: Lowering, parameter: ts.ParameterDeclaration, index: number): Value {
  const whole = declaredAt(cx, parameter);
  const [name] = describeParameter(cx, parameter);
  const input: Input = { from: 'argument', index, name, isOneOfSeveral: whole.kind === 'mixed' };
  if (parameter.dotDotDotToken) return boundValue(cx, whole, name, () => ({ kind: 'argument', index, isRest: true }));
  const hasForms = whole.kind === 'mixed' || (whole.shape && ['array', 'set', 'object'].includes(whole.kind));
  const declared = hasForms ? chosenForm(cx, whole, index) : whole;
  if (!declared) return literal(declared);
  if (isScalarType(declared)) return inputNode(cx, declared, input);
  if (declared.kind === 'array' || declared.kind === 'set')
    return { form: 'bound', declared, name, input: () => input, outer: () => ({ kind: 'argument', index }) };
  if (declared.kind !== 'object') refuseType(cx, declared, parameter.name);
  cx.found.rowsRead.add('others');
  const row: Row = { kind: 'input', input };
  return rowValue(cx, rowTypeOf(cx, declared.type), row, { root: row, path: [] });
}
