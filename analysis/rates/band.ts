/** Pointwise 95% bands for a rate, from the noise that its smoother lets through. */
import type { Random } from '../numerics/random.ts';
import { cellCounts } from './repeats.ts';
import type { Repeats } from './repeats.ts';
import { LANES, clipLane, smoothLanes } from './smoother.ts';
import type { Smoother } from './smoother.ts';

/** With 200 draws, the fifth from each end bounds 95%. */
const DRAWS = 200;
const RANK = 5;
/** Resampling fewer trials gives bands that are too narrow, so spikes are then resampled as if Poisson. */
export const FEWEST_TRIALS_FOR_BAND = 10;
/** The largest Poisson mean that gives no spike one time in forty. */
const MEAN_BEHIND_NONE = Math.log(40);

/**
 * Smoothing that is chosen from the data errs by more than its noise: the choice adds about a fifth to the squared
 * error, and the bias that it accepts about an eighth.
 */
const CHOICE_WIDENING = Math.sqrt(1.2 * 1.125);

/** Percentiles of a mean of few trials are too close together (Hesterberg, 2015): by √(n / (n − 1)) times t over z. */
function fewTrialsWidening(trials: number): number {
  if (trials < FEWEST_TRIALS_FOR_BAND) return 1;
  const freedom = trials - 1;
  return Math.sqrt(trials / freedom) * (1 + 1.21 / freedom + 1.44 / freedom ** 2);
}

/** Keeps the `RANK` least values from `at` on, ascending. */
function keepLeast(kept: Float64Array, at: number, value: number): void {
  let place = at + RANK - 1;
  if (value >= kept[place]) return;
  for (; place > at && kept[place - 1] > value; place--) kept[place] = kept[place - 1];
  kept[place] = value;
}

/** Fills each lane with the counts of trials drawn with replacement. */
function resampleTrials(
  counts: Float64Array,
  observed: Float64Array,
  labels: Int32Array,
  weights: Int32Array,
  random: Random,
): void {
  const trials = weights.length / LANES;
  weights.fill(0);
  for (let pick = 0; pick < weights.length; pick++)
    weights[random.integer(trials) * LANES + (pick % LANES)]++;
  for (let cell = 0, spike = 0; cell < observed.length; cell++) {
    let [a, b, c, d] = [0, 0, 0, 0];
    for (const end = spike + (observed[cell] | 0); spike < end; spike++) {
      const at = labels[spike] * LANES;
      a += weights[at];
      b += weights[at + 1];
      c += weights[at + 2];
      d += weights[at + 3];
    }
    counts[cell * LANES] = a;
    counts[cell * LANES + 1] = b;
    counts[cell * LANES + 2] = c;
    counts[cell * LANES + 3] = d;
  }
}

function resampleSpikes(counts: Float64Array, observed: Float64Array, random: Random): void {
  for (let at = 0; at < counts.length; at++) {
    const mean = observed[Math.floor(at / LANES)];
    counts[at] = mean && random.poisson(mean);
  }
}

/** The percentile bootstrap over trials, widened where needed to hold `rates` and to allow for unseen spikes. */
export function bootstrapBand(
  smoother: Smoother,
  { times, labels, trials }: Repeats,
  rates: Float64Array,
  chosenFromData: boolean,
  random: Random,
): { low: Float64Array; high: Float64Array } {
  const observed = cellCounts(times, smoother.edges);
  const [lowest, highest] = [0, 1].map(() => new Float64Array(rates.length * RANK).fill(Infinity));
  const weights = new Int32Array(trials * LANES);
  const drawn = new Float64Array(rates.length * LANES);
  const totals = new Float64Array(LANES);
  for (let draw = 0; draw < DRAWS; draw += LANES) {
    if (trials < FEWEST_TRIALS_FOR_BAND) resampleSpikes(drawn, observed, random);
    else resampleTrials(drawn, observed, labels, weights, random);
    totals.fill(0);
    for (let at = 0; at < drawn.length; at++) totals[at % LANES] += drawn[at];
    smoothLanes(smoother, drawn);
    for (let lane = 0; lane < LANES; lane++) {
      const scale = clipLane(drawn, smoother.edges, totals[lane] / trials, lane, LANES);
      for (let cell = 0; cell < rates.length; cell++) {
        keepLeast(lowest, cell * RANK, scale * drawn[cell * LANES + lane]);
        keepLeast(highest, cell * RANK, -scale * drawn[cell * LANES + lane]);
      }
    }
  }
  const widening = fewTrialsWidening(trials) * (chosenFromData ? CHOICE_WIDENING : 1);
  const below = (rate: number, cell: number): number => Math.max(0, rate - lowest[cell * RANK + RANK - 1]);
  const above = (rate: number, cell: number): number => -highest[cell * RANK + RANK - 1] - rate;
  return {
    low: rates.map((rate, cell) => Math.max(0, rate - widening * below(rate, cell))),
    high: rates.map(
      (rate, cell) =>
        rate + Math.max(widening * above(rate, cell), MEAN_BEHIND_NONE / (trials * smoother.reach(cell))),
    ),
  };
}
