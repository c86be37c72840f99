import type ts from 'typescript';
import type { DialectName } from '../../runtime/dialects/index.js';
import type { RowsRead } from '../../runtime/format.js';
import { fitsIn, INTEGER, mayBe, NAN, NULLISH, only, UNDEFINED } from '../../runtime/shape.js';
import type { Difference } from '../diagnostics/differences.js';
import { Refusal, refuse } from '../diagnostics/finding.js';
import { dialects } from '../dialects/index.js';
import { releasedRules } from '../dialects/released/index.js';
import { kindTraits } from '../ir/kinds.js';
import { isNullAs, unite } from '../ir/logic.js';
import { can, isNode, MAX_DEPTH, shapeOf, someNode, TooLarge } from '../ir/make.js';
import type { Node, Row, ValueType } from '../ir/nodes.js';
import { hazardsOf } from '../ir/numbers.js';
import { once } from '../ir/once.js';
import {
  lowerGetter,
  lowerInline,
  lowerNullWhen,
  lowerQuestion,
  lowerScanned,
  lowerSetter,
  startLowering,
} from '../lower/bodies.js';
import type { Caution } from '../lower/caution.js';
import type { Found, Warning } from '../lower/found.js';
import type { Lowering, SelfReads, Summary } from '../lower/lowering.js';
import { INLINING } from '../lower/rows/fields.js';
import type { Question } from '../lower/rows/questions.js';
import { RuleBook } from '../lower/rule-book.js';
import type { Program } from '../model/compiler.js';
import { compositeAt } from '../model/composites.js';
import { initializerOf } from '../model/constants.js';
import { bare, type Context, perProgram, unwrapped } from '../model/context.js';
import { declaredAt, kindOf } from '../model/declared.js';
import type { Subject } from '../model/inlines.js';
import { decoratorOf, type Member } from '../model/members.js';
import { type OuterValue, partsOf } from '../model/outer.js';
import { instancesOf, type RowType } from '../model/row-type.js';
import { readBySetters } from '../model/setters.js';
import { isOnTimeline } from '../optimise/ranges.js';
import { type Body, fallbackAttempts, otherRefusals, requiredAttempts, type Variant, waysThrough } from './variants.js';

const MAX_STACKED = 100;

export interface Translated {
  variants(): readonly Variant[];
  /**
   * Lowers the body again for its plainest IR. Few checks need the IR, and keeping it for every member would take too
   * much memory.
   */
  lower(): Node | Row;
  /** The same for each way through its forks, with arguments and outer values that are anything their types allow. */
  lowerEachWay(): (Node | Row)[];
  /** Whether it reads a decimal or a timestamp that its column gives as text. */
  readonly readsSpelledText: boolean;
  /** Whether `definition()` needs builders of its own. */
  hasNewForm(): boolean;
  /** What readers of a getter or method may assume. */
  readonly summary?: Summary;
  /** How many hybrids deep it is, counting itself. */
  readonly stacked: number;
  readonly warnings: readonly Warning[];
  readonly differences: ReadonlySet<Difference>;
  readonly selfReads: ReadonlyMap<string, ts.Node>;
  readonly rowsRead: ReadonlySet<RowsRead>;
  readonly superReads: readonly Member[];
  /** The hybrids whose derived setters it runs. */
  readonly assigns: ReadonlySet<Member>;
  /** The fields, known by their types alone, that it turns into text. */
  readonly printed: ReadonlySet<string>;
  /** The members of `this` whose bodies are written into it. */
  readonly followed: ReadonlySet<string>;
  /** The to-one relation through which it reads itself. */
  readonly recursesAlong?: string;
  /** Of a `filter`: the relation whose rows it tests. */
  readonly filters?: string;
  /** Set if it is a setter that can throw: whether that can be for its value alone. */
  readonly throws?: 'for its value' | 'for a row';
}

export type Translation = Translated | Refusal;

/** `get` is a getter, a method, or a composite's `nullWhen`. `definition` is the same body, as `definition()` needs it. */
export type BodyKind = 'get' | 'definition' | 'set' | Question;

/** The outer values that a member's bodies read, in the order of their indexes. */
export const outerValuesOf = perProgram<Subject, OuterValue[]>(() => []);

interface Frame {
  readonly member: Subject;
  readonly side: BodyKind;
  readonly dialect: DialectName;
  /** Where it reads the member above it on the stack. */
  at?: ts.Node;
  cycle?: Refusal;
  /** The frames of the cycles that it is in. */
  cycleMates?: readonly Frame[];
}

const stacks = perProgram<Program, Frame[]>(() => []);
const translations = perProgram<Subject, Map<string, Translation>>(() => new Map());

const keyOf = ({ side, dialect }: Frame): string => `${side} ${dialect}`;

function within<T>(context: Context, frame: Frame, work: () => T): T {
  const stack = stacks(context, context.program);
  stack.push(frame);
  try {
    return work();
  } finally {
    stack.pop();
  }
}

/** Unwinds to the first frame, when translating what it reads would overflow the stack. */
class TooStacked {}

export function nameNode(subject: Subject): ts.Node {
  if (subject.role !== 'inline') return subject.declaration.name ?? subject.declaration;
  return subject.name === 'scan' ? subject.nameNode : subject.call.expression;
}

/** Whatever reads such a member stacks too many as well. */
class StacksTooMany extends Refusal {}

const tooStacked = (member: Subject): Refusal =>
  new StacksTooMany('too-large', nameNode(member), `stacks more than ${MAX_STACKED} hybrids`);

/** Translates what the frame on top reads. Undefined if that is the start of a cycle. */
function follow(context: Context, member: Member, side: BodyKind, at: ts.Node): Translation | undefined {
  const stack = stacks(context, context.program);
  const top = stack[stack.length - 1];
  top.at = at;
  const start = stack.findIndex((frame) => frame.member === member && frame.side === side);
  if (start < 0) return translate(context, member, side, top.dialect);
  const cycle = stack.slice(start);
  // Nothing can read an inline, so none is in a cycle.
  const ownerOf = (frame: Frame): ts.ClassLikeDeclaration => (frame.member as Member).owner;
  const spansClasses = cycle.some((frame) => ownerOf(frame) !== member.owner);
  const label = (frame: Frame): string =>
    [(spansClasses && ownerOf(frame).name?.text) || [], frame.member.name].flat().join('.');
  cycle.forEach((frame, i) => {
    const names = [...cycle.slice(i), ...cycle.slice(0, i + 1)].map(label);
    frame.cycleMates = [...(frame.cycleMates ?? []), ...cycle];
    frame.cycle ??= new Refusal(
      'cycle',
      frame.at ?? at,
      `depends on itself (${names.join(' → ')}), and SQL can recurse only straight along a to-one relation`,
    );
  });
  return undefined;
}

function bodyOf(
  context: Context,
  member: Subject,
  side: BodyKind,
): { body: ts.Node; thisType: RowType; lower(cx: Lowering): Node | Row } {
  const { ts } = context;
  if (member.role === 'inline')
    return {
      body: member.declaration,
      thisType: member.row,
      lower: (cx) => (member.name === 'scan' ? lowerScanned(cx, member) : lowerInline(cx, member.declaration)),
    };
  const thisType = instancesOf(context, member.owner);
  const { declaration, setter } = member;
  if (side === 'set' && setter) return { body: setter, thisType, lower: (cx) => lowerSetter(cx, setter) };
  if (ts.isGetAccessor(declaration) || ts.isMethodDeclaration(declaration)) {
    const isQuestion = side === 'some' || side === 'count' || side === 'filter';
    const lower = (cx: Lowering): Node =>
      isQuestion ? lowerQuestion(cx, declaration, side) : lowerGetter(cx, declaration);
    return { body: declaration, thisType, lower };
  }

  const { nullWhen } = compositeAt(context, member);
  const given = typeof nullWhen === 'object' ? unwrapped(ts, nullWhen) : undefined;
  const named = given && initializerOf(context, given);
  const rule = named?.getSourceFile() === declaration.getSourceFile() ? unwrapped(ts, named) : given;
  const field = thisType.field(member.name);
  if (!rule || !(ts.isArrowFunction(rule) || ts.isFunctionExpression(rule)) || field.is !== 'composite') {
    refuse(
      'unknown-call',
      given ?? nameNode(member),
      'has a nullWhen whose body SQL cannot see',
      'Write the function in place',
    );
  }
  return { body: rule, thisType, lower: (cx) => lowerNullWhen(cx, rule, field.value) };
}

/** What a recursive hybrid takes its own value to be, on the next row. */
const assumedOfItself = (type: ValueType): Summary => ({
  type,
  size: 60,
  isColumn: false,
  hazards: {},
  tellsNullFromUndefined: only(type.shape, NULLISH) !== NULLISH,
  isStructured: false,
  runsArguments: false,
  isOnTimeline: false,
});

/**
 * A recursive hybrid needs the shape of its own result. It is first assumed to have the narrowest that its type allows.
 * If the result turns out wider, it is translated again with that shape, until the two agree.
 */
function translateBody(context: Context, member: Subject, side: BodyKind, dialect: DialectName, found = 0): Translated {
  const recursion: SelfReads = { reads: new Set() };
  const own = once((): ValueType => {
    const declared = declaredAt(context, member.declaration);
    const whole = kindTraits(declared).holdsNumber ? INTEGER : 0;
    return { kind: kindOf(declared), shape: whole | found };
  });
  const translated = translateOnce(context, member, side, dialect, recursion, own);
  const { summary } = translated;
  if (recursion.along === undefined || !summary) return translated;
  if (recursion.reads.size === 0) return { ...translated, recursesAlong: recursion.along };
  if (!fitsIn(summary.type.shape, own().shape))
    return translateBody(context, member, side, dialect, own().shape | summary.type.shape);
  if (mayBe(own().shape, NAN) && mayBe(own().shape, NULLISH))
    refuse(
      'ambiguous-null',
      nameNode(member),
      'is recursive and can be NaN as well as null, which are one NULL in SQL',
      'End it with ?? and a number',
    );
  return { ...translated, recursesAlong: recursion.along, summary: assumedOfItself(own()) };
}

const isSpelledText = (node: Node): boolean =>
  node.kind === 'read' && (node.stored === 'decimal-text' || node.stored === 'date-text');

function translateOnce(
  context: Context,
  member: Subject,
  side: BodyKind,
  dialect: DialectName,
  recursion: SelfReads,
  own: () => ValueType,
): Translated {
  const { body, thisType, lower } = bodyOf(context, member, side);
  const outer = outerValuesOf(context, member);
  const inherited = { differences: new Set<Difference>(), stacked: 0 };
  const take = (found: Translated): void => {
    inherited.stacked = Math.max(inherited.stacked, found.stacked);
    found.differences.forEach((difference) => inherited.differences.add(difference));
  };

  const rules = new RuleBook(releasedRules(dialect), side === 'definition' ? 'definitions' : 'queries');
  const assigns = new Set<Member>();
  const isInline = member.role === 'inline';
  const inUpdates = side === 'set' || (!isInline && readBySetters(context, body.getSourceFile()).has(member.name));
  const start = (caution: Caution, doubts: number, ways: Body['ways'], refusals?: Refusal[]): Lowering =>
    startLowering({
      ...bare(context),
      subject: member,
      place: isInline ? body : member.owner,
      database: dialects[dialect].capabilities,
      rules,
      thisType,
      body,
      caution,
      doubts,
      inUpdates,
      ways,
      shared: { outer, recursion, refusals },
      summaryOf(other, at) {
        if (recursion.reads.has(at)) return assumedOfItself(own());
        const found = decoratorOf(other, 'expression') ? undefined : follow(context, other, 'get', at);
        if (!found || found instanceof Refusal) {
          if (found instanceof StacksTooMany) throw tooStacked(member);
          return undefined;
        }
        take(found);
        return found.summary;
      },
      requireSetter(other, at) {
        if (decoratorOf(other, 'update')) return false;
        if (!other.setter) refuse('side-effect', at, `assigns to '${other.name}', which has no setter`);
        assigns.add(other);
        const found = follow(context, other, 'set', at);
        if (found instanceof Refusal)
          refuse(found.name, at, `assigns to '${other.name}', whose setter ${found.cause}`, found.details);
        return !!found?.throws;
      },
    });

  const attempts: Body = { dialect: dialects[dialect], ways: new Map(), start, lower };
  let ways: ReturnType<typeof waysThrough>;
  try {
    ways = waysThrough(attempts);
  } catch (error) {
    if (error instanceof Refusal && side === 'get') error.others = otherRefusals(attempts, error);
    throw error;
  }
  const isOnTime = isNode(ways[0].required[0].lowered) && isOnTimeline(ways[0].required[0].lowered);
  const inlines = (way: (typeof ways)[number]): boolean =>
    way.required[0].cx.found.forks.has(INLINING) && !way.body.ways.get(INLINING);
  ways = ways.filter((way) => !inlines(way) || way.required[0].isOptimised);
  const plain = ways.filter((way) => !inlines(way));
  const required = ways.flatMap((way) => way.required);
  if (inherited.stacked >= MAX_STACKED) throw tooStacked(member);

  const [first] = plain[0].required;
  const { cx, lowered } = first;
  const variants = once(() => {
    const fallbacks = within(context, { member, side, dialect }, () =>
      plain.flatMap((way) => fallbackAttempts(way.body, way.required[0])),
    );
    return [...required, ...fallbacks].map(({ variant }) => variant);
  });
  if (!context.checksOnly) variants();
  const results = required.flatMap((attempted) => (isNode(attempted.lowered) ? [attempted.lowered] : []));
  if (isNode(lowered) && can(lowered, NAN)) cx.found.differences.add('nan');
  const all = <T>(pick: (found: Found) => Iterable<T>): T[] =>
    ways.flatMap((way) => [...pick(way.required[0].cx.found)]);
  const bodies = plain.map((way) => way.body);
  const types = results.map(({ type }) => type);
  return {
    variants,
    hasNewForm: () => variants().length > 0 && rules.differsForDefinitions,
    lower: () => within(context, { member, side, dialect }, () => requiredAttempts(attempts)[0].lowered),
    lowerEachWay: () =>
      within(context, { member, side, dialect }, () =>
        bodies.flatMap((one) => requiredAttempts(one).slice(-1)).map((widest) => widest.lowered),
      ),
    readsSpelledText: results.some((result) => someNode(result, isSpelledText)),
    summary: isNode(lowered)
      ? {
          // Either builder may be the one that runs, so their shapes add up.
          type: { ...types.reduce(unite), shape: types.reduce((shape, type) => shape | shapeOf(type), 0) },
          size: lowered.size,
          isColumn: lowered.kind === 'read' && lowered.stored !== undefined,
          hazards: hazardsOf(lowered),
          tellsNullFromUndefined: isNullAs(lowered, UNDEFINED) !== undefined,
          isStructured: results.some(({ kind }) => kind === 'structure'),
          runsArguments: outer.some((value) => partsOf(value.outer).some(({ kind }) => kind === 'argument')),
          json: cx.found.json,
          isOnTimeline: isOnTime,
        }
      : undefined,
    stacked: inherited.stacked + 1,
    warnings: all((found) => found.warnings),
    differences: new Set([...all((found) => found.differences), ...inherited.differences]),
    selfReads: new Map(all((found) => found.selfReads)),
    rowsRead: new Set(all((found) => found.rowsRead)),
    followed: new Set(all((found) => found.followed)),
    throws:
      cx.found.thrown.length === 0
        ? undefined
        : cx.found.thrown.some(({ rows }) => rows.length === 0)
          ? 'for its value'
          : 'for a row',
    superReads: cx.found.reliances.flatMap((reliance) => (reliance.viaSuper ? [reliance.member] : [])),
    assigns,
    filters: cx.found.filters,
    printed: new Set(required.flatMap(({ printed }) => [...printed])),
  };
}

/** Whatever stopped a translation, as a refusal. A user's code must never crash the compiler. */
function asRefusal(error: unknown, member: Subject): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof TooStacked) return tooStacked(member);
  if (error instanceof TooLarge) return new Refusal('too-large', nameNode(member), error.cause);
  if (error instanceof RangeError)
    return new Refusal('too-large', nameNode(member), `nests more than ${MAX_DEPTH} operations deep`);
  return new Refusal(
    'internal-error',
    nameNode(member),
    `could not be compiled, because of a fault in drizzle-hybrid (${String(error)})`,
  );
}

/** The SQL of one side of a member on one dialect, or why it has none. */
export function translate(context: Context, member: Subject, side: BodyKind, dialect: DialectName): Translation {
  const known = translations(context, member);
  const frame: Frame = { member, side, dialect };
  const key = keyOf(frame);
  let result = known.get(key);
  if (result) return result;

  const stack = stacks(context, context.program);
  if (stack.length >= MAX_STACKED) throw new TooStacked();
  try {
    result = within(context, frame, () => translateBody(context, member, side, dialect));
  } catch (error) {
    if (error instanceof TooStacked && stack.length > 0) throw error;
    if (error instanceof context.ts.OperationCanceledException) {
      // Forget the other members of its cycles. If they stayed cached, the next attempt would not go through them and
      // would miss the cycle.
      for (const mate of frame.cycleMates ?? []) translations(context, mate.member).delete(keyOf(mate));
      throw error;
    }
    result = asRefusal(error, member);
  }
  known.set(key, frame.cycle ?? result);
  return frame.cycle ?? result;
}
