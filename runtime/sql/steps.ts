import type { RuntimeDialect, Step } from '../dialects/dialect.js';
import { FAILS, type Kind, type SqlType } from '../format.js';
import { rulesOf, numericType } from '../kinds.js';
import { type Shape } from '../shape.js';
import { has, text, type Fragment } from './fragment.js';

/** Marks a step among a fragment's parts. A string key would not do: a table is a part too, and a column may have any name. */
const STEP = Symbol.for('drizzle-hybrid.step');

/**
 * One part that stands for an operand's SQL. Steps that use each other are written side by side, each once. That keeps
 * a long update linear. It also keeps SQL flat for SQLite, which before 3.46 parses only about thirty nested calls.
 */
interface StepPart {
  readonly [STEP]: Fragment;
  readonly dialect: RuntimeDialect;
  readonly type: SqlType;
  /** Set if it must be computed where it is used, and not ahead: it reads a subquery's row, or can fail the query. */
  readonly lazy: boolean;
}

export const isStep = (part: unknown): part is StepPart => (part as Partial<StepPart>)[STEP] !== undefined;

export const isLazy = (fragment: Fragment): boolean =>
  has(fragment, FAILS) || fragment.parts.some((part) => isStep(part) && part.lazy);

/** The type under which a value is kept when it is computed once. A boolean is kept as an integer. */
export function sqlTypeOf(kind: Kind, shape: Shape = 0): SqlType {
  const type = rulesOf(kind).sqlType(shape);
  return type && type !== 'boolean' ? type : numericType(shape);
}

/** `isEnclosed` is set inside a subquery. */
export const stepFor = (
  dialect: RuntimeDialect,
  sql: Fragment,
  isEnclosed: boolean,
  type: SqlType = 'integer',
): Fragment => ({
  parts: [{ [STEP]: sql, dialect, type, lazy: isEnclosed || isLazy(sql) }],
  size: sql.size,
  traits: sql.traits,
});

function replaceSteps({ parts, size, traits }: Fragment, write: (step: StepPart) => Fragment): Fragment {
  return { parts: parts.flatMap((part) => (isStep(part) ? write(part).parts : [part])), size, traits };
}

/** One step, after those that it uses. */
function chainTo(last: StepPart): Fragment {
  const { sharing } = last.dialect;
  const named = new Map<StepPart, Step & { kept: string[] }>();
  const write = (step: StepPart): Fragment =>
    replaceSteps(step[STEP], (used) => {
      if (!named.has(used)) {
        const value = { ...write(used), size: 0 };
        named.set(used, { name: `_s${named.size}`, type: used.type, lazy: used.lazy, value, kept: [] });
      }
      return text(sharing.reference(named.get(used) as Step));
    });
  const result = write(last);
  // Backwards, `needed` has what is read further on. A lazy step is computed in the result, so it reads there.
  const needed = new Set([last, ...[...named.keys()].filter(({ lazy }) => lazy)].flatMap((step) => step[STEP].parts));
  for (const [step, { kept }] of [...named].reverse()) {
    needed.delete(step);
    for (const [other, { name, lazy }] of named) if (!lazy && needed.has(other)) kept.push(name);
    for (const part of step[STEP].parts) needed.add(part);
  }
  return named.size === 0 ? result : sharing.chain([...named.values()], result);
}

export const withStepsExpanded = (fragment: Fragment): Fragment =>
  fragment.parts.some(isStep) ? replaceSteps(fragment, chainTo) : fragment;
