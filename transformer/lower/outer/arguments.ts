import type ts from 'typescript';
import type { Kind } from '../../../runtime/format.js';
import { mayBe, NULL, NULLISH, UNDEFINED } from '../../../runtime/shape.js';
import type { ArgumentForm } from '../../../runtime/sql/cases.js';
import { askRuntime } from '../../ir/logic.js';
import { literal, make } from '../../ir/make.js';
import type { Input, Row } from '../../ir/nodes.js';
import { once } from '../../ir/once.js';
import { isTableType } from '../../model/collections.js';
import { alternativesOf, type Declared, declaredAt, isScalarType } from '../../model/declared.js';
import { rowTypeOf } from '../../model/row-type.js';
import { addCheck, fork, type Lowering } from '../lowering.js';
import { rowValue } from '../rows/rows.js';
import type { Bound, Nullness, Value } from '../values.js';
import { usesNewRule } from './guards.js';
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

const listArgument = (declared: Declared, input: Input): Bound => ({
  form: 'bound',
  declared,
  name: input.name,
  input: () => input,
  outer: () => ({ kind: 'argument', index: input.index }),
});

/** The runtime says whether a list is there, so that several optional ones need no builder for each combination. */
function nullnessOfList({ shape }: Declared, input: Input & { from: 'argument' }): Nullness {
  const list = make({ kind: 'input', input: { ...input, isOneOfSeveral: true } }, { kind: 'other', shape });
  return { absent: once(() => askRuntime(list, NULLISH)), isUndefined: once(() => askRuntime(list, UNDEFINED)) };
}

export function argumentValue(cx: Lowering, parameter: ts.ParameterDeclaration, index: number): Value {
  const whole = declaredAt(cx, parameter);
  const [name] = describeParameter(cx, parameter);
  const input: Input & { from: 'argument' } = {
    from: 'argument',
    index,
    name,
    isOneOfSeveral: whole.kind === 'mixed',
    isOptional: whole.shape !== 0,
  };
  if (parameter.dotDotDotToken) return boundValue(cx, whole, name, () => ({ kind: 'argument', index, isRest: true }));
  if (isTableType(cx, whole)) return boundValue(cx, whole, name, () => ({ kind: 'argument', index }));
  if (whole.shape && (whole.kind === 'array' || whole.kind === 'set') && usesNewRule(cx))
    return { ...listArgument(whole, input), nullness: nullnessOfList(whole, input) };
  const hasForms = whole.kind === 'mixed' || (whole.shape && ['array', 'set', 'object'].includes(whole.kind));
  const declared = hasForms ? chosenForm(cx, whole, index) : whole;
  if (!declared) return literal(declared);
  if (isScalarType(declared)) return inputNode(cx, declared, input);
  if (declared.kind === 'array' || declared.kind === 'set') return listArgument(declared, input);
  if (declared.kind !== 'object') refuseType(cx, declared, parameter.name);
  cx.found.rowsRead.add('others');
  const row: Row = { kind: 'input', input };
  return rowValue(cx, rowTypeOf(cx, declared.type), row, { root: row, path: [] });
}
