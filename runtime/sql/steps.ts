import { join, q, text, type Fragment } from './fragment.js';
import { SQLITE_OVERFLOW, uncached } from './literal.js';

/** A symbol, since a table is a part too, and has its columns under any names. */
const WRITE = Symbol.for('drizzle-hybrid.step');

/**
 * A step is one part that stands for an operand's SQL. Steps that use each other are written side by side, each once.
 * That keeps a long update linear. It also keeps SQL flat for SQLite, which before 3.46 parses only about thirty nested
 * calls.
 */
interface Step {
  readonly step: Fragment;
  /** Its column type, on MySQL alone. */
  readonly type?: string;
  /** Set if it must be computed where it is used, and not ahead: it reads a subquery's row, or can fail the query. */
  readonly lazy: boolean;
  readonly fails: boolean;
  /** It comes with the step, so that a bundle that makes none leaves it out. */
  readonly [WRITE]: typeof chainTo;
}

export const isStep = (part: unknown): part is Step => (part as Partial<Step>)[WRITE] !== undefined;

export const canFail = ({ parts }: Fragment): boolean =>
  parts.some((part) => (typeof part === 'string' ? part.includes(SQLITE_OVERFLOW) : isStep(part) && part.fails));

export const isLazy = (fragment: Fragment): boolean =>
  canFail(fragment) || fragment.parts.some((part) => isStep(part) && part.lazy);

export const stepFor = (step: Fragment, isEnclosed: boolean, type?: string): Fragment => ({
  parts: [{ step, type, lazy: isEnclosed || isLazy(step), fails: canFail(step), [WRITE]: chainTo }],
  size: step.size,
});

/** In places on the parser's stack, which has 100. The query around an expression needs some too. */
const DEEP = 36;
const TOKENS = /'[^']*'|\((?:select|with)?|\)|\b(?:case|end)\b/g;
const PLACES: Readonly<Record<string, number>> = { '(select': 8, '(with': 20, '(': 3, case: 4 };

export function isDeep({ parts }: Fragment): boolean {
  // Most SQL has too few places in all, which is quicker to see.
  let most = 0;
  for (const part of parts) {
    if (typeof part !== 'string') most += isStep(part) ? DEEP : 0;
    else if (/select|case/.test(part)) most += DEEP + 1;
    else for (let at = -1; (at = part.indexOf('(', at + 1)) >= 0;) most += 3;
  }
  if (most <= DEEP) return false;

  const depths = [0];
  for (const part of parts) {
    if (isStep(part) && depths[0] > DEEP / 4) return true;
    if (typeof part !== 'string') continue;
    for (const token of part.match(TOKENS) ?? []) {
      if (token === ')' || token === 'end') depths.shift();
      else if (token in PLACES && depths.unshift(depths[0] + PLACES[token]) && depths[0] > DEEP) return true;
    }
  }
  return false;
}

function replaceSteps({ parts, size }: Fragment, write: (step: Step) => Fragment): Fragment {
  const written = parts.flatMap((part) => (isStep(part) ? write(part).parts : [part]));
  return { parts: written, size };
}

/** A table of one row, whose `v` is the value. In MariaDB a derived table cannot see the outer row, but this can. */
export function jsonTable(value: Fragment, type: string): Fragment {
  const item = type.includes('text') ? q`concat(${value})` : q`${value} + 0`;
  return q`json_table(json_array(${item}), '$' columns (v ${text(type)} path '$[0]'))`;
}

/** One step, and those that it uses as a chain of CTEs or of tables. */
function chainTo(last: Step): Fragment {
  const names = new Map<Step, string>();
  const links: Fragment[] = [];
  let from = '';
  const write = ({ step }: Step): Fragment =>
    replaceSteps(step, (used) => {
      if (!names.has(used)) {
        const value = { ...write(used), size: 0 };
        const name = `_s${names.size}`;
        if (used.lazy) {
          // SQLite resolves a CTE's names where it is used, so this one sees the rows and the steps that are there.
          links.push(q`${text(name)} as not materialized (select ${value} as v)`);
          names.set(used, `(select v from ${name})`);
          return text(names.get(used) as string);
        }
        // The offset keeps the planner from writing the step back into each use.
        links.push(
          used.type
            ? q`${jsonTable(value, used.type)} ${text(name)}`
            : q`${text(`${name} as (select ${from && '*, '}`)}${value}${text(` as ${name}${from} limit 1 offset 0)`)}`,
        );
        names.set(used, used.type ? `${name}.v` : name);
        from = ` from ${name}`;
      }
      return text(names.get(used) as string);
    });
  const result = write(last);
  if (links.length === 0) return result;
  return last.type
    ? q`(select ${result} from ${join(links, ', ')}${text(uncached('where'))})`
    : q`(with ${join(links, ', ')} select ${result}${text(from)})`;
}

export function withStepsWritten(fragment: Fragment): Fragment {
  return fragment.parts.some(isStep) ? replaceSteps(fragment, (last) => last[WRITE](last)) : fragment;
}
