import fc from 'fast-check';

const draw = () => fc.noBias(fc.nat(2 ** 30));

/**
 * An arbitrary built from a sequence of dependent choices, as a well-typed body needs: what may come next depends on
 * the locals in scope. fast-check supplies the seeded randomness; reduce.mjs does the shrinking, in batches.
 */
export function arbitrary(build) {
  return fc.gen().map((next) => {
    const below = (limit) => next(draw) % limit;
    return build({
      below,
      chance: (probability) => below(1000) < probability * 1000,
      pick: (items) => items[below(items.length)],
      weighted(items) {
        let rest = (below(1e6) / 1e6) * items.reduce((sum, { weight }) => sum + weight, 0);
        return items.find(({ weight }) => (rest -= weight) < 0) ?? items.at(-1);
      },
    });
  });
}
