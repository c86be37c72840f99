import { isComputable } from '../ir/decidable.js';
import { and, or } from '../ir/logic.js';
import { TRUE } from '../ir/make.js';
import type { Node } from '../ir/nodes.js';
import type { Found } from '../lower/found.js';
import { lazy, type Template } from './template.js';

/** Which nodes one builder reads, and whether it always does. A read is what checks a node's shape. */
export class Reads {
  /** Whether any part of the builder is built only if it is needed. */
  hasLazy = false;
  private always = new Set<number>();
  private sometimes = new Set<number>();
  private isInLazy = false;

  constructor(private readonly found: Found) {}

  note({ id }: Node): void {
    (this.isInLazy ? this.sometimes : this.always).add(id);
  }

  /** A function that builds something only if it is called. */
  later(write: () => Template): Template {
    const { isInLazy } = this;
    this.isInLazy = this.hasLazy = true;
    const body = write();
    this.isInLazy = isInLazy;
    return lazy(body);
  }

  /** Writes what is no part of the builder's result. */
  unnoted(write: () => Template): Template {
    const outer = [this.always, this.sometimes] as const;
    [this.always, this.sometimes] = [new Set(), new Set()];
    const result = write();
    [this.always, this.sometimes] = outer;
    return result;
  }

  /** What the builder relies on and may not read. One that the source uses only once is read wherever it matters. */
  unchecked(): Node[] {
    const { trusted, uses } = this.found;
    return trusted.filter(({ id }) => !this.always.has(id) && !(this.sometimes.has(id) && uses.get(id)?.length === 1));
  }

  /** A test for JavaScript that holds wherever the source reads a node. `canRead` says which of its parts can be used. */
  reachedBy({ id }: Node, canRead: (test: Node) => boolean): Node {
    const weakened = (test: Node, budget: number): Node => {
      if (isComputable(test) && canRead(test)) return test;
      if (budget === 0 || (test.kind !== 'and' && test.kind !== 'or')) return TRUE;
      return (test.kind === 'and' ? and : or)(...test.args.map((arg) => weakened(arg, budget - 1)));
    };
    const uses = this.found.uses.get(id);
    const reached = uses ? or(...uses.map((use) => weakened(use(), 3))) : TRUE;
    return isComputable(reached) ? reached : TRUE;
  }
}
