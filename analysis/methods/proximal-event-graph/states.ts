/** A target's spikes and time in each joint state of some parents, and the two testers (Bhattacharjya et al., eqs. 1, 3 and 4). */
import { range } from 'd3-array';
import { logRatio, tabulator } from '../../independence/contingency.ts';
import { overlay } from '../../switching/overlay.ts';
import type { Path } from '../../switching/overlay.ts';
import type { Comparison } from '../../switching/ratio.ts';
import type { Target } from './windows.ts';

/** Each cell of a table holds the spikes, those that the baseline predicts, and the ticks. The first parent is the lowest bit. */
export const MEASURES = 3;

/** In state 1 for a window after each spike. */
export function recentPath(train: Float64Array, window: number): Path {
  const times: number[] = [];
  for (const time of train) {
    if (time <= times[times.length - 1]) times[times.length - 1] = time + window;
    else times.push(time, time + window);
  }
  return {
    times: Float64Array.from(times),
    states: Uint8Array.from(times, (_, at) => 1 - (at % 2)),
    levels: 2,
  };
}

/**
 * Tables for any subset of these labels, from one sweep.
 * @param own The label that is the target itself.
 */
export function stateTables(
  target: Target,
  paths: ReadonlyMap<number, Path>,
  own = -1,
): (labels: readonly number[]) => Float64Array {
  const labels = [...paths].sort(([, a], [, b]) => b.times.length - a.times.length);
  const places = new Map(labels.map(([label], place) => [label, place]));
  const { starts, stops, pieces, cases, caseCount, states, levels } = overlay(
    labels.map(([, path]) => path),
    target.pieces,
  );
  const { spikes, rates, ratesAfterOwn, isUsed } = target;
  const [steps, isAfterOwn] = [
    target.pieces.layers[0],
    states[places.get(own) ?? -1] ?? new Uint8Array(caseCount),
  ];
  // What is taken from a step of drift after its own spikes goes to the rest of that step.
  const [taken, rest] = range(2).map(
    () => new Float64Array(steps.reduce((most, step) => Math.max(most, step), 0) + 1),
  );
  for (let span = 0; span < starts.length; span++) {
    const [piece, length] = [pieces[span], stops[span] - starts[span]];
    if (isAfterOwn[cases[span]]) taken[steps[piece]] += length * (rates[piece] - ratesAfterOwn[piece]);
    else rest[steps[piece]] += length * rates[piece];
  }
  const otherwise = rates.map(
    (rate, piece) => rate * (1 + (taken[steps[piece]] / rest[steps[piece]] || 0)) || 0,
  );
  const measures = new Float64Array(MEASURES * caseCount);
  for (let span = 0, spike = 0; span < starts.length; span++) {
    const [at, length] = [MEASURES * cases[span], stops[span] - starts[span]];
    for (; spike < spikes.length && spikes[spike] <= stops[span]; spike++) measures[at]++;
    measures[at + 1] += length * (isAfterOwn[cases[span]] ? ratesAfterOwn : otherwise)[pieces[span]];
    measures[at + 2] += length * isUsed[pieces[span]];
  }
  const tableOf = tabulator({ states, levels, measures, width: MEASURES });
  return (wanted) => tableOf(wanted.map((label) => Number(places.get(label))));
}

/** For each state of the other parents, the one at this bit off and on. */
export function comparisonsIn(table: Float64Array, bit: number): Comparison[] {
  return range(table.length / MEASURES)
    .filter((state) => !(state & (1 << bit)))
    .map((state) => {
      const [off, on] = [MEASURES * state, MEASURES * (state + (1 << bit))];
      return { counts: [table[off], table[on]], exposures: [table[off + 1], table[on + 1]] };
    });
}

/** Eq. 3 as printed. States in which either side was never visited are passed over. */
export function normalisedInfluence(comparisons: readonly Comparison[]): number {
  let [differences, sums] = [0, 0];
  for (const { counts, exposures } of comparisons) {
    if (!(exposures[0] > 0 && exposures[1] > 0)) continue;
    const [off, on] = [counts[0] / exposures[0], counts[1] / exposures[1]];
    differences += (on - off) ** 2;
    sums += (on + off) ** 2;
  }
  return differences / sums / 2;
}

/** Eq. 1 at its maximum, but for a term that is the same for all parents. */
export function logLikelihood(table: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < table.length; at += MEASURES)
    if (table[at + 1] > 0) sum += logRatio(table[at], table[at + 1]);
  return sum;
}

/** The table of some of its parents, given by their bits. */
export function sumOut(table: Float64Array, bits: readonly number[]): Float64Array {
  const smaller = new Float64Array(MEASURES * 2 ** bits.length);
  for (const [at, value] of table.entries()) {
    const state = bits.reduce(
      (sum, bit, place) => sum + (((Math.floor(at / MEASURES) >> bit) & 1) << place),
      0,
    );
    smaller[MEASURES * state + (at % MEASURES)] += value;
  }
  return smaller;
}

/** Mixed if the parent clearly raises the rate in one state of the others and clearly lowers it in another. */
export function isMixed(comparisons: readonly Comparison[]): boolean {
  const scores = comparisons.map(({ counts: [off, on], exposures }) => {
    const share = exposures[1] / (exposures[0] + exposures[1]);
    return (on - share * (on + off)) / Math.sqrt(1 + (on + off) * share * (1 - share));
  });
  return scores.some((score) => score > 2.5) && scores.some((score) => score < -2.5);
}
