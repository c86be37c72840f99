import { DOUBLE, NAN } from '../../../runtime/shape.js';
import {
  addMonths,
  DAY,
  HOUR,
  MINUTE,
  SECOND,
  shifted,
  startOfMonth,
  startOfPeriod,
  startOfYear,
} from '../../ir/calendar.js';
import { coalesce, isSqlNull } from '../../ir/logic.js';
import { call as primitive, FLOAT, literal } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { isWhole, toDouble } from '../../ir/numbers.js';
import { concat } from '../../ir/strings.js';
import { hasBody, mapTypesOf } from '../../model/functions.js';
import { versionOfLibrary } from '../../model/library.js';
import { referencesTo } from '../../model/ownership.js';
import { parametersOf } from '../calls/invoke.js';
import { libraryExport } from '../calls/libraries.js';
import { scalar } from '../coerce.js';
import { arrayOf } from '../lists/items.js';
import { is, isScalar, type Value } from '../values.js';
import type { Call, CallRule } from './call.js';
import { constantText, libraryIn, refuseInLibrary, warnOfLimit } from './library-call.js';
import { assumeSetting, expectOuter, setting } from './library-settings.js';
import { hasForm, isBound, numberFrom, orFail, read, readIso } from './library-text.js';
import { assumesUtc, fromLocal, toLocal } from './zones.js';

/** The functions of library/intrinsics.ts, which says what each computes. */

const dateIn = (call: Call, index: number): Node => scalar(call.value(index), call.at(index));
const patternIn = (call: Call): RegExp => new RegExp(constantText(call, 1), 'g');

const STARTS: Readonly<Record<string, (date: Node) => Node>> = {
  year: startOfYear,
  month: startOfMonth,
  ...Object.fromEntries(
    Object.entries({ day: DAY, hour: HOUR, minute: MINUTE, second: SECOND }).map(([unit, period]) => [
      unit,
      (date: Node) => startOfPeriod(date, period),
    ]),
  ),
};

/** Of a choice, whether it is in any of its branches. */
const isText = (value: Value): boolean =>
  is(value, 'choice') ? isText(value.then) || isText(value.otherwise) : isScalar(value) && value.type.kind === 'string';

function hasSize(call: Call): Node {
  const value = call.value(0);
  if (is(value, 'bound')) return literal(value.declared.kind === 'set' || !!mapTypesOf(call.cx, value.declared));
  return literal('isSet' in value && !!value.isSet);
}

function usesIndex({ cx, state, node }: Call, given: Value): boolean {
  const callback = is(given, 'library') ? libraryExport(cx, state, given, node) : given;
  const code = is(callback, 'function') ? callback.node : is(callback, 'bound') ? callback.held : undefined;
  const [first, second] = code && hasBody(cx, code) ? parametersOf(code) : [];
  return !!first?.dotDotDotToken || (!!second && (is(given, 'library') || referencesTo(cx, second).length > 0));
}

function indexFor(call: Call): Value {
  const index = call.value(1);
  if (!is(index, 'invalid')) return index;
  if (usesIndex(call, call.value(0))) {
    const reason = 'the index of an item in a list that has none in SQL';
    warnOfLimit(call, `with ${reason}. Building the expression throws`);
    const never = { outer: { kind: 'constant', value: false }, name: 'the index', sample: true } as const;
    expectOuter(call.cx, never, [`it uses ${reason}`, 'Use the item alone']);
  }
  return literal(undefined);
}

const rules: Record<string, CallRule> = {
  majorVersion: (call) => literal(versionOfLibrary(call.cx, libraryIn(call).root).major),
  isUtc: (call) => literal(assumesUtc(call.cx)),
  isKnownWhole: (call) => literal(isWhole(call.number(0))),
  isText: (call) => literal(isText(call.value(0))),
  isInvalid: (call) => isSqlNull(call.number(0)),
  isRow: (call) => literal(is(call.value(0), 'row')),
  hasSize,
  read,
  readIso,
  ifValid: (call) => coalesce(call.invoke(call.value(1), [], call.node) as Node, call.value(2) as Node),
  toWall: (call) => toLocal(call.cx, dateIn(call, 0), call.node),
  fromWall: (call) => fromLocal(call.cx, dateIn(call, 0), call.node),
  shift: (call) => shifted(dateIn(call, 0), call.number(1)),
  plusMonths: (call) => addMonths(dateIn(call, 0), call.number(1), call.cx.database.clampsMonths),
  floorTo: (call) => STARTS[constantText(call, 1)](dateIn(call, 0)),
  movePoint: (call) => primitive('movePoint', [toDouble(call.number(0)), literal(call.constant(1))], FLOAT),
  hundredAnd: (call) =>
    primitive('plainDigits', [concat(literal('1'), call.text(0))], {
      kind: 'number',
      shape: DOUBLE | NAN,
      range: [100, 199],
    }),
  hasForm,
  tokensOf: (call) => arrayOf((constantText(call, 0).match(patternIn(call)) ?? []).map((token) => literal(token))),
  rewritten: (call) => literal(constantText(call, 0).replace(patternIn(call), constantText(call, 2))),
  isBound,
  numberFrom,
  setting,
  assumeSetting,
  unsupported: (call) => refuseInLibrary(call, `with ${constantText(call, 0)}, which has no SQL`),
  orFail,
  indexFor,
};

export const intrinsics: Readonly<Record<string, CallRule>> = Object.fromEntries(
  Object.entries(rules).map(([name, rule]) => [`intrinsic.${name}`, rule]),
);
