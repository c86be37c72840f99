import { q, text, type Fragment } from './fragment.js';

/**
 * SQLite before 3.46, and so libSQL, parses only about thirty nested calls. There a deep operand becomes a step: one
 * part that stands for its SQL. Steps that use each other are written side by side, as a chain of CTEs.
 */
interface Step {
  readonly step: Fragment;
  /** How many of our subqueries enclosed it. It may read their rows, so it has to be written inside them. */
  readonly nesting: number;
}

const isStep = (part: unknown): part is Step => typeof part === 'object' && 'step' in (part as object);

export const stepFor = (step: Fragment, nesting: number): Fragment => ({ parts: [{ step, nesting }], size: step.size });

/** In places on the parser's stack, which has 100. The query around an expression needs some too. */
const DEEP = 36;
const PLACES: Readonly<Record<string, number>> = { '(select': 8, '(with': 20, '(': 3, case: 4 };

export function isDeep({ parts, size }: Fragment): boolean {
  if (size < DEEP) return false;
  const depths = [0];
  for (const part of parts) {
    if (isStep(part) && depths[0] > DEEP / 4) return true;
    if (typeof part !== 'string') continue;
    for (const token of part.match(/'[^']*'|\((?:select|with)?|\)|\b(?:case|end)\b/g) ?? []) {
      if (token === ')' || token === 'end') depths.shift();
      else if (token in PLACES && depths.unshift(depths[0] + PLACES[token]) && depths[0] > DEEP) return true;
    }
  }
  return false;
}

function replaceSteps({ parts, size }: Fragment, nesting: number, write: (step: Step) => Fragment): Fragment {
  const written = parts.flatMap((part) => (isStep(part) && part.nesting >= nesting ? write(part).parts : [part]));
  return { parts: written, size };
}

/** Writes out the steps that were made at this nesting or deeper. */
export function withStepsWritten(fragment: Fragment, nesting = 0): Fragment {
  if (!fragment.parts.some(isStep)) return fragment;
  return replaceSteps(fragment, nesting, (last) => {
    const names = new Map<Step, string>();
    let chain = text('');
    let from = '';
    const write = ({ step }: Step): Fragment =>
      replaceSteps(step, nesting, (used) => {
        if (!names.has(used)) {
          const value = write(used);
          const name = `_s${nesting}_${names.size}`;
          // The offset keeps the planner from writing the step back into each use.
          const [start, end] = [
            `${from ? ',' : 'with'} ${name} as (select ${from && '*, '}`,
            ` as ${name}${from} limit 1 offset 0)`,
          ];
          chain = q`${chain}${text(start)}${{ ...value, size: 0 }}${text(end)}`;
          names.set(used, name);
          from = ` from ${name}`;
        }
        return text(names.get(used) as string);
      });
    const result = write(last);
    return from ? q`(${chain} select ${result}${text(from)})` : result;
  });
}
