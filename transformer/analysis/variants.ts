import { DOUBLE, FAR, FRACTION, INTEGER, NAN, NULLISH, UNDEFINED } from '../../runtime/shape.js';
import { Refusal } from '../diagnostics/finding.js';
import type { CompilerDialect } from '../dialects/dialect.js';
import { Render } from '../dialects/render.js';
import { data, kit, type Template } from '../dialects/template.js';
import { isNode, shapeOf, TooLarge, withBudget } from '../ir/make.js';
import type { Node, Row } from '../ir/nodes.js';
import { isWhole } from '../ir/numbers.js';
import { Caution } from '../lower/caution.js';
import type { Reliance } from '../lower/found.js';
import type { Lowering } from '../lower/lowering.js';
import { warnOfInfinity } from '../lower/outer/infinity.js';
import { withGuardsRaised } from '../optimise/guards.js';
import { optimised } from '../optimise/index.js';
import { withInfinities } from '../optimise/infinities.js';

/** The builders of one body, from the plainest to the most guarded. */

/** One builder: what it checks first, and what it returns. */
export interface Variant {
  readonly checks: readonly Template[];
  readonly result: Template;
  readonly reliances: readonly Reliance[];
  /** Whether it takes every argument and outer value that their types allow. */
  readonly takesAnyInput: boolean;
  /** The shape of its result, or the member whose value it hands on as it is. */
  readonly gives: number | Reliance;
}

/** A builder with its IR and its lowering. These take much memory, so only the `variant` is kept afterwards. */
export interface Attempt {
  readonly cx: Lowering;
  readonly lowered: Node | Row;
  readonly isOptimised: boolean;
  readonly printed: ReadonlySet<string>;
  readonly variant: Variant;
}

/** A body, which can be lowered any number of times. */
export interface Body {
  readonly dialect: CompilerDialect;
  /** The way that it takes at each fork. */
  readonly ways: ReadonlyMap<string, number>;
  start(caution: Caution, doubts: number, ways: Body['ways'], refusals?: Refusal[]): Lowering;
  lower(cx: Lowering): Node | Row;
}

const LEAST = NAN | FAR | INTEGER | DOUBLE;

/** Each step has fewer doubts than the one before. Fractions cannot be printed, and missing strings cannot be added. */
const DOUBTS = [
  [LEAST | NULLISH | FRACTION],
  [LEAST | NULLISH, LEAST | UNDEFINED | FRACTION],
  [LEAST | UNDEFINED, LEAST | FRACTION],
  [LEAST],
];

function givenBy({ found: { reliances } }: Lowering, lowered: Node | Row): Variant['gives'] {
  if (!isNode(lowered)) return 0;
  const isHandedOn = lowered.kind === 'read' && !lowered.original && lowered.row.kind === 'self';
  return (isHandedOn && reliances.find(({ member }) => member.name === lowered.name)) || shapeOf(lowered.type);
}

function forQueries(cx: Lowering, lowered: Node): { better: Node; isOptimised: boolean } {
  const guarded = withGuardsRaised(withInfinities(lowered, (index) => warnOfInfinity(cx.found, index)));
  const better = optimised(guarded, cx.database);
  return { better, isOptimised: better !== guarded };
}

function attempt({ dialect, ways, start, lower }: Body, caution: Caution, doubts: number): Attempt {
  const cx = start(caution, doubts, ways);
  const lowered = withBudget(() => lower(cx));
  const render = new Render(dialect, cx.rules, cx.found);
  const checks = [...cx.found.assumed.values()].map(({ input, value, fixed }) =>
    kit('assume', data(input.index), data(value), data(input.name), ...(fixed ? [data(true)] : [])),
  );
  checks.unshift(
    ...[...cx.found.checks.values()].sort((a, b) => Number(!!a.row) - Number(!!b.row)).map((one) => render.check(one)),
  );
  // The optimiser never runs on a definition, so a new pass cannot change one.
  const { better, isOptimised } =
    isNode(lowered) && cx.rules.purpose === 'queries'
      ? withBudget(() => forQueries(cx, lowered))
      : { better: lowered, isOptimised: false };
  cx.rules.differsForDefinitions ||= better !== lowered;
  const result = isNode(better) ? render.result(better) : render.row(better);
  checks.push(...render.checks());
  const takesAnyInput = caution >= Caution.inputs || !cx.found.wanted.has(Caution.inputs);
  return {
    cx,
    lowered,
    isOptimised,
    printed: render.printed,
    variant: { checks, result, reliances: cx.found.reliances, takesAnyInput, gives: givenBy(cx, lowered) },
  };
}

/** The builders of one level that doubt as much as the body allows, or what stopped the last attempt. */
function mostDoubting(
  body: Body,
  caution: Caution,
  steps = DOUBTS,
): { attempts: Attempt[]; failure?: Refusal | TooLarge } {
  let failure: Refusal | TooLarge | undefined;
  for (const step of steps) {
    const attempts = step.flatMap((doubts) => {
      try {
        return [attempt(body, caution, doubts)];
      } catch (error) {
        if (!(error instanceof Refusal || error instanceof TooLarge)) throw error;
        failure = error;
        return [];
      }
    });
    if (attempts.length > 0) return { attempts };
  }
  return { attempts: [], failure };
}

/** The builders without which a body does not compile. */
export function requiredAttempts(body: Body): Attempt[] {
  const first = attempt(body, Caution.none, DOUBTS[0][0]);
  if (!first.cx.found.wanted.has(Caution.inputs)) return [first];
  const { attempts, failure } = mostDoubting(body, Caution.inputs);
  if (failure) throw failure;
  return [first, ...attempts];
}

const MOST_WAYS = 36;

/** The body for each way through its forks, with the builders that each needs. */
export function waysThrough(body: Body): { body: Body; required: Attempt[] }[] {
  const required = requiredAttempts(body);
  const found = [{ body, required }];
  const taken = new Map(body.ways);
  for (const [key, { count, required: mustCompile }] of required[0].cx.found.forks) {
    if (taken.has(key)) continue;
    for (let way = 1; way < count; way++) {
      try {
        found.push(...waysThrough({ ...body, ways: new Map(taken).set(key, way) }));
      } catch (error) {
        if (mustCompile || !(error instanceof Refusal || error instanceof TooLarge)) throw error;
      }
    }
    taken.set(key, 0);
    if (found.length > MOST_WAYS) throw new TooLarge(`takes more than ${MOST_WAYS} combinations of kinds of arguments`);
  }
  return found;
}

/** What else is wrong with a body that is refused. */
export function otherRefusals({ ways, start, lower }: Body, first: Refusal): Refusal[] {
  const found: Refusal[] = [];
  try {
    withBudget(() => lower(start(Caution.none, DOUBTS[0][0], ways, found)));
  } catch {
    // Past a refusal the values are stand-ins, so what stops this pass says nothing.
  }
  const isApart = ({ node }: Refusal, other: Refusal): boolean =>
    node.getSourceFile() !== other.node.getSourceFile() || node.end <= other.node.pos || other.node.end <= node.pos;
  return found.filter((one, i) => [first, ...found.slice(0, i)].every((earlier) => isApart(one, earlier)));
}

const isWholeNumber = (lowered: Node | Row): boolean =>
  isNode(lowered) && lowered.type.kind === 'number' && isWhole(lowered);

/**
 * The builders for what only the runtime can see, such as an override or a changed constant. One that does not compile
 * is left out, and the runtime throws if it is ever needed.
 */
export function fallbackAttempts(body: Body, { cx, lowered }: Attempt): Attempt[] {
  const levels = [Caution.members, Caution.nullFields, Caution.assigned].filter((caution) =>
    cx.found.wanted.has(caution),
  );
  return levels.flatMap((caution) => {
    const { attempts } = mostDoubting(body, caution);
    // A builder that allows for fractions gives a result that may have one, which a reader may be unable to print. So
    // builders with fewer doubts go first, and keep the result whole where its inputs are.
    const turnsFractional = isWholeNumber(lowered) && !attempts.every((other) => isWholeNumber(other.lowered));
    const steps =
      caution === Caution.assigned && isNode(lowered)
        ? [[LEAST]]
        : caution === Caution.members && turnsFractional
          ? [[LEAST | NULLISH], [LEAST]]
          : [];
    return [...mostDoubting(body, caution, steps).attempts, ...attempts];
  });
}
