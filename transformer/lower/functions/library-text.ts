import { DOUBLE, FRACTION, INTEGER, NAN, NULLISH } from '../../../runtime/shape.js';
import { asDate, DATE } from '../../ir/calendar.js';
import { dateAt } from '../../ir/dates.js';
import { globPattern, matchesGlob } from '../../ir/globs.js';
import { and, coalesce, cond, dereferenced, isNullish, isSqlNull, or } from '../../ir/logic.js';
import {
  argsOf,
  BOOLEAN,
  call as primitive,
  can,
  childrenOf,
  constantOf,
  isNullLiteral,
  literal,
  make,
  retype,
  someNode,
  typeOfShape,
} from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import { applied, type Outer, partsOf } from '../../model/outer.js';
import { primitiveOf } from '../calls/classes.js';
import { across, scalar } from '../coerce.js';
import { addCheck, fork, type Lowering } from '../lowering.js';
import { outerOf } from '../outer/outer-calls.js';
import { outerInput } from '../outer/outer-values.js';
import { isScalar, type Value } from '../values.js';
import type { Call } from './call.js';
import { constantText, isImportedInPart, libraryIn, realLibrary, warnOfLimit } from './library-call.js';
import { expectOuter } from './library-settings.js';
import { assumesUtc, dateFromText, inProcessZone } from './zones.js';

/** The text that libraries parse: a date column's, text that JavaScript has, and any other, which SQL must read. */

const INVALID = (): Node => asDate(literal(NaN));

/** Every library reads these as `new Date` does, but for the zone of a day alone. dayjs needs a zone after a short fraction. */
const PLAIN_ISO =
  /^([1-9]\d{3}(?:-\d\d){0,2}$|[1-9]\d{3}-\d\d-\d\d(?=[T ]))([T ]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{3,}|\.\d\d?(?!$))?)?(Z|[+-](0\d|1[0-4]):[0-5]\d)?)?$/;

/** Whether text is sure to be a date in ISO form wherever it is not null. */
function isWellFormed(text: Node): boolean {
  const known = constantOf(text);
  if (typeof known === 'string') {
    const day = PLAIN_ISO.exec(known)?.[1];
    return !!day && !!new Date(day).toJSON()?.startsWith(day);
  }
  if (text.kind === 'read') return text.stored === 'date-text';
  if (text.kind === 'subquery')
    return text.select.kind === 'first' && text.select.value.kind === 'read' && isWellFormed(text.select.value);
  if (text.kind === 'coalesce') return childrenOf(text).every(isWellFormed);
  if (text.kind === 'case') return [text.then, text.otherwise].every((one) => isNullLiteral(one) || isWellFormed(one));
  return !!argsOf(text, 'isoString');
}

function outerText(cx: Lowering, text: Node): Outer | undefined {
  // A test for null may have narrowed the type of an input, and has left its value.
  if (text.kind !== 'coalesce') return outerOf(cx, text.kind === 'input' ? (text.original ?? text) : text);
  const parts = text.args.map((arg) => outerText(cx, arg));
  return parts.every((part) => part !== undefined)
    ? applied('(...all) => all.find((one) => one != null)', ...parts)
    : undefined;
}

/**
 * How JavaScript gets some text when the expression is built, if it can. An argument may also be a column or a
 * placeholder, so the body is translated once more for those.
 */
function boundText(call: Call, text: Node): Outer | undefined {
  const { cx } = call;
  const outer = isImportedInPart(call) ? undefined : outerText(cx, text);
  const args = outer ? partsOf(outer).filter(({ kind }) => kind === 'argument') : [];
  if (args.length === 0) return outer;
  const name = 'the text to parse';
  if (fork(cx, name, 2, false) === 1) return undefined;
  const isValue = applied("(...args) => args.every((arg) => arg === null || typeof arg !== 'object')", ...args);
  expectOuter(cx, { outer: isValue, name, sample: true }, [`${name} is SQL or a placeholder`, 'Pass a value', true]);
  return outer;
}

function parsedByLibrary(call: Call, text: Outer): Node {
  const source = `(library, text) => (text == null ? new Date(NaN) : (${constantText(call, 2)})(library, text))`;
  const name = `the date that ${libraryIn(call).library} parses`;
  const input = outerInput(call.cx, {
    outer: applied(source, realLibrary(call.cx, libraryIn(call)), text),
    name,
    sample: new Date(0),
  });
  // Its result depends on the process's zone, so a definition must not keep it.
  addCheck(call.cx, { method: 'inQueries', args: [`${libraryIn(call).library}'s parser`] });
  return make({ kind: 'input', input }, typeOfShape('date', INTEGER | NAN));
}

function dateOfText(call: Call, given: Node): Node {
  const { cx, node } = call;
  const local = constantText(call, 1);
  const text = dereferenced(given);
  if (isWellFormed(text) && (local !== 'none' || assumesUtc(cx))) return dateFromText(cx, text, local === 'all', node);
  const outer = boundText(call, given);
  if (outer) return parsedByLibrary(call, outer);
  const warned = cx.found.warnings.length;
  const date = scalar(call.invoke(call.value(3), [text], node), node);
  // A date column holds no text on which the query could fail.
  if (isWellFormed(text)) cx.found.warnings.length = warned;
  return can(given, NULLISH) ? cond(isNullish(given), INVALID(), date) : date;
}

export function read(call: Call): Value {
  const convert = (value: Value): Node => {
    const given = scalar(primitiveOf(call.cx, call.state, value, call.node), call.at(0));
    const { kind } = given.type;
    if (kind === 'none') return INVALID();
    const date =
      kind === 'string' ? dateOfText(call, given) : kind === 'date' ? dereferenced(given) : dateAt(dereferenced(given));
    // SQL has one NULL for a missing date and an invalid one.
    return can(given, NULLISH) ? { ...retype(date, { shape: date.type.shape | NAN }), when: undefined } : date;
  };
  return across(call.state, call.value(0), convert, call.node);
}

export function readIso(call: Call): Node {
  const { cx, node } = call;
  const [text, local] = [call.text(0), constantText(call, 1)];
  const date = primitive('parseIso', [text], { ...DATE, shape: DATE.shape | NAN });
  return local === 'none' ? date : inProcessZone(cx, text, date, local === 'all', node);
}

export function hasForm(call: Call): Node {
  const text = call.text(0);
  const globs = constantText(call, 1)
    .split(' ')
    .map((glob) => glob.replaceAll('_', ' ').replaceAll('#', '[0-9]'));
  const known = constantOf(text);
  if (typeof known === 'string') return literal(globs.some((glob) => matchesGlob(known, glob)));
  return call.cx.database.hasRegex
    ? make({ kind: 'matches', operand: text, pattern: globPattern(globs) }, BOOLEAN, { size: 8 })
    : or(...globs.map((glob) => primitive('glob', [text, literal(glob)], BOOLEAN)));
}

export function isBound(call: Call): Node {
  const text = call.value(0);
  // A constant that is a number needs no parser, and so can stand in a definition.
  return literal(isScalar(text) && isNaN(Number(constantOf(text))) && !!boundText(call, text));
}

export function numberFrom(call: Call): Node {
  const outer = applied(
    constantText(call, 0),
    realLibrary(call.cx, libraryIn(call)),
    boundText(call, call.value(1) as Node) as Outer,
  );
  const input = outerInput(call.cx, { outer, name: `the duration that ${libraryIn(call).library} parses`, sample: 0 });
  return make({ kind: 'input', input }, typeOfShape('number', INTEGER | DOUBLE | FRACTION | NAN));
}

export function orFail(call: Call): Node {
  const [value, test] = [0, 1].map((index) => scalar(call.value(index), call.node));
  if (constantOf(test) === false || !can(value, NAN)) return value;
  const what = constantText(call, 2);
  if (test.rows.length > 0) warnOfLimit(call, `on text from a row. The query fails if it meets ${what}`);
  // A database may compute what is constant while it plans the query, without looking at the value before it.
  const mayBeConstant = someNode(test, (one) => one.kind === 'input' || (one.kind === 'read' && !one.stored));
  const fails = mayBeConstant || test.rows.length === 0 ? and(isSqlNull(value), test) : test;
  const failure = primitive('failure', [fails, literal(`SQL cannot read ${what}`)], value.type);
  return coalesce(value, failure);
}
