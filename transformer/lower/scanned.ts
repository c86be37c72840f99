import type ts from 'typescript';
import { literal } from '../ir/make.js';
import { declaredAt, declaredOfSymbol } from '../model/declared.js';
import { instancesOf } from '../model/row-type.js';
import type { ScannedFunction } from '../model/scan/row-functions.js';
import { fieldsOf } from '../model/types.js';
import { bindParameters, parametersOf } from './calls/invoke.js';
import { type Lowering, withVariable } from './lowering.js';
import { boundValue } from './outer/outer-values.js';
import { type State, THIS, type Value } from './values.js';

/**
 * The state in which a function that `scan` has found starts. It is as if called by `inline(table, (row) => fn(user, row))`:
 * whatever it takes besides the row is a value from outside, unless it has a default.
 */
export function scannedEntry(cx: Lowering, state: State, { declaration, place }: ScannedFunction, row: Value): State {
  const outside = (name: string, declared: ReturnType<typeof declaredAt>): Value =>
    boundValue(cx, declared, name, () => ({ kind: 'global', name }));
  const args = parametersOf(declaration).map((parameter, i) => {
    if ('parameter' in place && parameter === place.parameter) return row;
    if (parameter.initializer) return literal(undefined);
    const name = cx.ts.isIdentifier(parameter.name) ? parameter.name.text : `argument${i + 1}`;
    return outside(name, declaredAt(cx, parameter));
  });

  function receiver(): Value {
    if (!('parameter' in place) && place.field === undefined) return row;
    const owner = declaration.parent;
    if (!cx.ts.isClassLike(owner) && !cx.ts.isObjectLiteralExpression(owner)) return literal(undefined);
    if ('parameter' in place) return outside('this', declaredAt(cx, owner));
    const node = owner as ts.ClassLikeDeclaration;
    const others = fieldsOf(cx, instancesOf(cx, node).type).map(
      (field) => [field.name, outside(field.name, declaredOfSymbol(cx, field, node))] as const,
    );
    const fields = new Map([...others, [place.field as string, row]]);
    return { form: 'object', fields, made: { by: { form: 'class', node } } };
  }
  return bindParameters(cx, withVariable(state, THIS, receiver()), declaration, args);
}
