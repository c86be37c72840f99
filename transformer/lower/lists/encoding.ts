import type ts from 'typescript';
import { NAN, NULL, NULLISH, only, SQL_NULL, UNDEFINED } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import { timeOf } from '../../ir/dates.js';
import { kindTraits } from '../../ir/kinds.js';
import { cond, isNullish, isSqlNull } from '../../ir/logic.js';
import { BOOLEAN, call, can, constantOf, literal, make, STRING, without } from '../../ir/make.js';
import type { Node, ValueType } from '../../ir/nodes.js';
import { isInteger, toDouble } from '../../ir/numbers.js';
import { concat } from '../../ir/strings.js';
import { applied } from '../../model/outer.js';
import { askJson, isNone, nounFor, nullnessOf, scalar, undefinedTest, valid } from '../coerce.js';
import { assuming, type Lowering, narrowed } from '../lowering.js';
import { outerInput } from '../outer/outer-values.js';
import { splitAsJson } from '../text/split.js';
import { is, isScalar, type State, type Value } from '../values.js';
import { jsonText } from './json-text.js';
import { concatenated } from './relations.js';

/** An object or a list as the text that it is selected as. runtime/sql/structure.ts reads it. */

const text = literal;
const tagged = (tag: string, ...parts: readonly Node[]): Node => concat(text(`["${tag}"`), ...parts, text(']'));
const UNDEFINED_TEXT = '["undefined"]';

function encodedScalar(given: Node, at: ts.Node): Node {
  const node = scalar(given, at);
  const present = without(node, SQL_NULL);
  const digits = (whole: Node): Node => call('integerText', [whole], STRING);
  const known = constantOf(node);
  const forms: Record<ValueType['kind'], () => Node> = {
    none: () => text('null'),
    other: () => text('null'),
    string: () => (known === undefined ? call('jsonString', [present], STRING) : text(JSON.stringify(known))),
    boolean: () => cond(present, text('true'), text('false')),
    number: () =>
      known !== undefined
        ? text(JSON.stringify(known))
        : isInteger(node)
          ? digits(present)
          : tagged('number', text(','), call('jsonNumber', [toDouble(present)], STRING)),
    bigint: () => tagged('bigint', text(',"'), digits(present), text('"')),
    date: () => tagged('date', text(','), digits(timeOf(present))),
  };
  if (!can(node, SQL_NULL)) return forms[node.type.kind]();
  const notANumber = text(kindTraits(node.type).holdsNumber ? `["${node.type.kind}","NaN"]` : 'null');
  const ifNullish = cond(undefinedTest(node, at), text(UNDEFINED_TEXT), text('null'));
  const reason = !can(node, NAN)
    ? can(node, NULL)
      ? ifNullish
      : text(UNDEFINED_TEXT)
    : cond(isNullish(node), ifNullish, notANumber);
  return node.kind === 'literal' ? reason : cond(isSqlNull(node), reason, forms[node.type.kind]());
}

/** The text of a value that is neither null nor undefined. */
function encodedPresent(cx: Lowering, state: State, value: Exclude<Value, Node>, at: ts.Node): Node {
  const item = (one: Value): Node => concat(text(','), encoded(cx, state, one, at));
  switch (value.form) {
    case 'never':
      return text('null');
    case 'array':
      return tagged(
        value.isSet ? 'set' : 'array',
        ...value.items.map(({ value: one, when }) =>
          cond(when, item(narrowed(assuming(state, when, true), one)), text('')),
        ),
      );
    case 'rows':
      if (value.owner && value.ordered !== false) cx.found.rowsRead.add('ordered');
      return tagged(value.isSet ? 'set' : 'array', concatenated(cx, value, item, true));
    case 'row':
      return value.project((row) => make({ kind: 'encoded', row }, STRING, { size: 30 }));
    case 'json':
      if (!value.orEmpty) return tagged('json', text(','), without(jsonText(value), UNDEFINED));
      return tagged(
        'json',
        text(','),
        cond(
          askJson('absent', value.column, value.path, BOOLEAN),
          text(value.declared.kind === 'object' ? '{}' : '[]'),
          without(jsonText(value), UNDEFINED),
        ),
      );
    case 'split':
      return encodedPresent(cx, state, splitAsJson(value, at), at);
    case 'bound':
      return concat(
        text('['),
        make(
          {
            kind: 'classTag',
            input: outerInput(cx, {
              outer: applied('(value) => function () { return value; }', value.outer()),
              name: value.name,
              sample: Object,
            }),
          },
          STRING,
        ),
        text(']'),
      );
    case 'object': {
      const { made, fields } = value;
      if (!made)
        return concat(
          text('{'),
          ...[...fields].flatMap(([key, one], i) => [
            text(`${i ? ',' : ''}${JSON.stringify(key)}:`),
            encoded(cx, state, one, at),
          ]),
          text('}'),
        );
      if (!made.args || !made.by.bound) break;
      const input = outerInput(cx, { outer: made.by.bound.outer(), name: made.by.bound.name, sample: Object });
      return concat(text('['), make({ kind: 'classTag', input }, STRING), ...made.args.map(item), text(']'));
    }
  }
  const library = is(value, 'object') && value.made?.by.library?.library;
  return library
    ? refuse(
        'unsupported-result',
        at,
        `returns an object of ${library}, which SQL cannot make`,
        'Return a Date or a number',
      )
    : refuse(
        'unsupported-result',
        at,
        `returns ${is(value, 'object') ? 'an instance that it has changed' : nounFor(valid(value))}, which SQL cannot make`,
      );
}

function encoded(
  cx: Lowering,
  state: State,
  value: Value,
  at: ts.Node,
  ifAbsent?: (isUndefined: () => Node) => Node,
): Node {
  if (is(value, 'choice')) {
    const [then, otherwise] = [value.then, value.otherwise].map((one, i) => {
      const inside = assuming(state, value.test, i === 0);
      return encoded(cx, inside, narrowed(inside, one), at, ifAbsent);
    });
    return cond(value.test, then, otherwise);
  }
  if (ifAbsent && isNone(value)) return value;
  if (isScalar(value)) return encodedScalar(value, at);
  if (ifAbsent && is(value, 'never')) return literal(null);
  const present = encodedPresent(cx, state, value, at);
  const nullness = is(value, 'bound') && !ifAbsent ? undefined : nullnessOf(value);
  if (!nullness) return present;
  const isUndefined = (): Node => undefinedTest(value, at);
  return cond(
    nullness.absent(),
    ifAbsent?.(isUndefined) ?? cond(isUndefined(), text(UNDEFINED_TEXT), text('null')),
    present,
  );
}

/** Whether a result is, on some rows, an object or a list. */
export const isStructured = (value: Value): boolean =>
  is(value, 'choice') ? [value.then, value.otherwise].some(isStructured) : !isScalar(value) && !is(value, 'never');

/** A result that is an object or a list. It is NULL where that is null or undefined. */
export function structureOf(cx: Lowering, state: State, value: Value, at: ts.Node): Node {
  const operand = encoded(cx, state, value, at, (isUndefined) => {
    const known = constantOf(isUndefined());
    return literal(known === false ? null : undefined);
  });
  return make({ kind: 'structure', operand }, { kind: 'other', shape: only(operand.type.shape, NULLISH) });
}
