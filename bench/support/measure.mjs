import { cpu, quick } from './options.mjs';

export const elapsed = () => performance.now();

function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Lets the sides take turns, with another one first in each round. Gives each side's samples, without the warm-up. The
 * sides in `seldom` are slow, and take only every third round.
 */
export async function interleave(sides, { rounds, warmUp = 1, seldom = [] }) {
  const names = Object.keys(sides);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  const counted = quick ? Math.min(rounds, Math.max(3, Math.ceil(rounds / 3))) : rounds;
  for (let round = 0; round < warmUp + counted; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      const name = names[(round + turn) % names.length];
      if (seldom.includes(name) && (round - warmUp) % 3 !== 0) continue;
      const sample = await sides[name]();
      if (round >= warmUp) samples[name].push(sample);
    }
  }
  return samples;
}

/**
 * The milliseconds of one call of each side, per round. A sample is `repeat` calls. With `collect` it starts on a
 * collected heap, so that each side pays for its own garbage and for no other's.
 */
export function time(sides, { repeat = 1, collect = false, clock = cpu ? cpuTime : elapsed, ...schedule }) {
  const timed = (work) => async () => {
    if (collect) globalThis.gc();
    const start = clock();
    for (let i = 0; i < repeat; i++) {
      const result = work();
      if (result?.then) await result;
    }
    return (clock() - start) / repeat;
  };
  return interleave(Object.fromEntries(Object.entries(sides).map(([name, work]) => [name, timed(work)])), schedule);
}

/** One line of the table: the medians of two sides' samples. `limit` is the ratio that the target allows. */
export function compare(work, against, ours, theirs, { unit = 'ms', limit, note } = {}) {
  const [a, b] = [median(ours), median(theirs)];
  const ratios = ours.length === theirs.length ? ours.map((sample, i) => sample / theirs[i]).sort((x, y) => x - y) : [];
  const quarter = Math.floor(ratios.length / 4);
  return {
    work,
    against,
    unit,
    ours: a,
    theirs: b,
    spread: ratios.length > 1 ? [ratios[quarter], ratios.at(-1 - quarter)] : undefined,
    target: limit && `≤ ${limit.toFixed(2)}×`,
    holds: limit && a / b <= limit,
    note,
  };
}
