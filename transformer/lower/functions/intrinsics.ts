import { NAN, NULLISH } from '../../../runtime/shape.js';
import { refuse } from '../../diagnostics/finding.js';
import {
  addMonths,
  asDate,
  DAY,
  HOUR,
  MINUTE,
  SECOND,
  shifted,
  startOfMonth,
  startOfPeriod,
  startOfYear,
} from '../../ir/calendar.js';
import { dateAt } from '../../ir/dates.js';
import { dereferenced } from '../../ir/logic.js';
import { call as primitive, can, constantOf, FLOAT, literal, retype, TRUE } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { isWhole, toDouble } from '../../ir/numbers.js';
import { applied, type Outer } from '../../model/outer.js';
import { primitiveOf } from '../calls/classes.js';
import { across, scalar } from '../coerce.js';
import { arrayOf } from '../lists/items.js';
import { addCheck } from '../lowering.js';
import { outerOf } from '../outer/outer-calls.js';
import { outerInput } from '../outer/outer-values.js';
import type { LibraryValue, Value } from '../values.js';
import type { Call, CallRule } from './call.js';
import { assumesUtc, dateFromText, fromLocal, toLocal } from './zones.js';

/** The functions of library/intrinsics.ts, which says what each computes. */

const dateIn = (call: Call, index: number): Node => scalar(call.value(index), call.at(index));
const textIn = (call: Call, index: number): string =>
  (constantOf(call.text(index)) as string | undefined) ??
  unsupported(call, 'with a unit or a format that is not a constant', 'Pass a literal');

const unsupported = (call: Call, cause: string, fix = 'Use what docs/libraries.md lists'): never =>
  refuse('unsupported-argument', call.node, cause, { fix, isOfLibrary: true });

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

function read(call: Call): Value {
  const convert = (value: Value): Node => {
    const given = scalar(primitiveOf(call.cx, call.state, value, call.node), call.at(0));
    if (given.type.kind === 'none') return asDate(literal(NaN));
    const present = dereferenced(given);
    const isDayLocal = constantOf(scalar(call.value(1), call.node)) === true;
    const date =
      given.type.kind === 'date'
        ? present
        : given.type.kind === 'string'
          ? dateFromText(call.cx, present, isDayLocal, call.node)
          : dateAt(present);
    // SQL has one NULL for a missing date and an invalid one.
    return can(given, NULLISH) ? { ...retype(date, { shape: date.type.shape | NAN }), when: undefined } : date;
  };
  return across(call.state, call.value(0), convert, call.node);
}

/** The builder checks that a setting of the library is as its file takes it to be. */
function assumeSetting(call: Call): Node {
  const { cx, state } = call;
  const library = state.frame.library as LibraryValue;
  const name = `${library.library}'s ${textIn(call, 0)}`;
  const whole: Value =
    library.library === 'moment' || library.library === 'dayjs'
      ? { ...library, path: library.path.filter((key) => key === 'default') }
      : library;
  const { index } = outerInput(cx, {
    outer: applied(textIn(call, 1), outerOf(cx, whole) as Outer),
    name,
    sample: true,
  });
  addCheck(cx, { method: 'assume', args: [index, true, name] });
  return TRUE;
}

const rules: Record<string, CallRule> = {
  read,
  assumeSetting,
  isUtc: (call) => literal(assumesUtc(call.cx)),
  isKnownWhole: (call) => literal(isWhole(call.number(0))),
  toWall: (call) => toLocal(call.cx, dateIn(call, 0), call.node),
  fromWall: (call) => fromLocal(call.cx, dateIn(call, 0), call.node),
  shift: (call) => shifted(dateIn(call, 0), call.number(1)),
  plusMonths: (call) => addMonths(dateIn(call, 0), call.number(1), call.cx.database.clampsMonths),
  floorTo: (call) => STARTS[textIn(call, 1)](dateIn(call, 0)),
  movePoint: (call) => primitive('movePoint', [toDouble(call.number(0)), literal(call.constant(1))], FLOAT),
  tokensOf: (call) =>
    arrayOf((textIn(call, 0).match(/\[[^\]]*\]|'[^']*'|([a-z])\1*|[^]/gi) ?? []).map((token) => literal(token))),
  plainText(call) {
    const token = textIn(call, 0);
    const [open, close] = textIn(call, 1);
    if (/^[a-z]/i.test(token) || (token.length > 1 && token[0] !== open) || token === open + close)
      return literal(undefined);
    return literal(token.length > 1 ? token.slice(1, -1) : token);
  },
  unsupported: (call) => unsupported(call, `with ${textIn(call, 0)}, which has no SQL`),
};

export const intrinsics: Readonly<Record<string, CallRule>> = Object.fromEntries(
  Object.entries(rules).map(([name, rule]) => [`intrinsic.${name}`, rule]),
);
