import { fail } from '../errors.js';

const MAX_DEPTH = 100;

interface BuildState {
  /** The members being built, outermost first. */
  readonly stack: string[];
  /** How many of our subqueries enclose what is being built. */
  nesting: number;
  /** Counts reads of outer values. SQL that made one is not cached. */
  outerReads: number;
}

/** Building is synchronous. The state is global because the ES module and CommonJS copies can meet in one expression. */
export const building = ((globalThis as Record<symbol, unknown>)[Symbol.for('drizzle-hybrid.building')] ??= {
  stack: [],
  nesting: 0,
  outerReads: 0,
}) as BuildState;

export function entering<T>(label: string, build: () => T): T {
  const { stack } = building;
  if (stack.length >= MAX_DEPTH) {
    const start = stack.lastIndexOf(label);
    fail(
      start < 0
        ? `${stack[0]} stacks more than ${MAX_DEPTH} hybrids. Store one of them in a column.`
        : `${[...stack.slice(start), label].join(' → ')} is a cycle, which SQL cannot follow. Break it.`,
    );
  }
  stack.push(label);
  try {
    return build();
  } finally {
    stack.pop();
  }
}

/** Aliases go by nesting, so an inner one never hides an outer one, and the same hybrid always has the same text. */
export function nested<T>(outerAlias: string | undefined, build: (alias: string) => T): T {
  const alias = `_h${++building.nesting}`;
  try {
    return build(alias === outerAlias ? `${alias}_` : alias);
  } finally {
    building.nesting--;
  }
}
