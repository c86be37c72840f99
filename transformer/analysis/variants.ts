import { DOUBLE, FRACTION, INTEGER, NAN, NULLISH } from '../../runtime/format.js';
import { Refusal } from '../diagnostics/finding.js';
import { dialects } from '../dialects/index.js';
import { Render } from '../dialects/render.js';
import { data, kit, type Template } from '../dialects/template.js';
import { TooLarge, isNode, withBudget } from '../ir/make.js';
import type { Node, Row } from '../ir/nodes.js';
import { isWhole } from '../ir/numbers.js';
import { Caution, type Lowering } from '../lower/lowering.js';

/** The builders of one body, from the plainest to the most guarded. */

/** One builder: what it checks first, and what it returns. */
export interface Variant {
  readonly cx: Lowering;
  readonly lowered: Node | Row;
  readonly checks: readonly Template[];
  readonly result: Template;
}

/** A body, which can be lowered any number of times. */
export interface Body {
  start(caution: Caution, doubts: number): Lowering;
  lower(cx: Lowering): Node | Row;
}

const LEAST = NAN | INTEGER | DOUBLE;

/** Each step has fewer doubts than the one before. Fractions cannot be printed, and missing strings cannot be added. */
const DOUBTS = [[LEAST | NULLISH | FRACTION], [LEAST | NULLISH, LEAST | FRACTION], [LEAST]];

function variantOf({ start, lower }: Body, caution: Caution, doubts: number): Variant {
  const cx = start(caution, doubts);
  const lowered = withBudget(() => lower(cx));
  const render = new Render(dialects[cx.dialect]);
  const checks = [...cx.assumed.values()].map(({ input, value }) =>
    kit('assume', data(input.index), data(value), data(input.name)),
  );
  const result = isNode(lowered) ? render.result(lowered) : render.row(lowered);
  return { cx, lowered, checks: [...checks, ...render.checks(cx.trusted)], result };
}

/** The builders of one level that doubt as much as the body allows, or what stopped the last attempt. */
function mostDoubting(
  body: Body,
  caution: Caution,
  steps = DOUBTS,
): { variants: Variant[]; failure?: Refusal | TooLarge } {
  let failure: Refusal | TooLarge | undefined;
  for (const step of steps) {
    const variants = step.flatMap((doubts) => {
      try {
        return [variantOf(body, caution, doubts)];
      } catch (error) {
        if (!(error instanceof Refusal || error instanceof TooLarge)) throw error;
        failure = error;
        return [];
      }
    });
    if (variants.length > 0) return { variants };
  }
  return { variants: [], failure };
}

/** The builders without which a body does not compile. */
export function requiredVariants(body: Body): Variant[] {
  const first = variantOf(body, Caution.none, DOUBTS[0][0]);
  if (!first.cx.wanted.has(Caution.inputs)) return [first];
  const { variants, failure } = mostDoubting(body, Caution.inputs);
  if (failure) throw failure;
  return [first, ...variants];
}

const isWholeNumber = (lowered: Node | Row): boolean =>
  isNode(lowered) && lowered.type.kind === 'number' && isWhole(lowered);

/** The builders for what the source alone does not show. Where one is missing, the runtime says why, should it be needed. */
export function fallbackVariants(body: Body, { cx, lowered }: Variant): Variant[] {
  const levels = [Caution.members, Caution.nullFields, Caution.assigned].filter((caution) => cx.wanted.has(caution));
  return levels.flatMap((caution) => {
    const { variants } = mostDoubting(body, caution);
    // A result has the shape that its builder's doubts give it. These keep it narrow where they can, for its readers.
    const turnsFractional = isWholeNumber(lowered) && !variants.every((variant) => isWholeNumber(variant.lowered));
    const steps =
      caution === Caution.assigned && isNode(lowered)
        ? [[LEAST]]
        : caution === Caution.members && turnsFractional
          ? [[LEAST | NULLISH], [LEAST]]
          : [];
    return [...mostDoubting(body, caution, steps).variants, ...variants];
  });
}
