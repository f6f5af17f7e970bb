/** Pointwise 95% bands for a rate, given its smoother. They show noise, and not the bias of smoothing. */
import type { Random } from '../numerics/random.ts';
import { cellsOf } from './repeats.ts';
import type { Repeats } from './repeats.ts';
import { ratesFrom } from './smoother.ts';
import type { Smoother } from './smoother.ts';

/** With 199 draws, the fifth from each end bounds 95%. */
const DRAWS = 199;
const RANK = 5;
/** Resampling fewer trials gives bands that are too narrow, so spikes are then resampled as if Poisson. */
export const FEWEST_TRIALS_FOR_BAND = 10;
/** The largest Poisson mean that gives no spike one time in forty. */
const MEAN_BEHIND_NONE = Math.log(40);

/** Keeps each cell's `RANK` least values, ascending. */
function keepLeast(kept: Float64Array, values: Float64Array, sign: number): void {
  for (let cell = 0; cell < values.length; cell++) {
    const value = sign * values[cell];
    let place = cell * RANK + RANK - 1;
    if (value >= kept[place]) continue;
    for (; place > cell * RANK && kept[place - 1] > value; place--) kept[place] = kept[place - 1];
    kept[place] = value;
  }
}

/** The percentile bootstrap over trials, widened where needed to hold `rates` and to allow for unseen spikes. */
export function bootstrapBand(
  smoother: Smoother,
  { times, labels, trials }: Repeats,
  rates: Float64Array,
  random: Random,
): { low: Float64Array; high: Float64Array } {
  const cells = cellsOf(times, smoother.edges);
  const observed = new Float64Array(rates.length);
  for (const cell of cells) observed[cell]++;
  const [lowest, highest] = [0, 1].map(() => new Float64Array(rates.length * RANK).fill(Infinity));
  const weights = new Float64Array(trials);
  const counts = new Float64Array(rates.length);
  for (let draw = 0; draw < DRAWS; draw++) {
    if (trials < FEWEST_TRIALS_FOR_BAND) {
      for (let cell = 0; cell < counts.length; cell++)
        counts[cell] = observed[cell] && random.poisson(observed[cell]);
    } else {
      weights.fill(0);
      for (let pick = 0; pick < trials; pick++) weights[random.integer(trials)]++;
      for (let cell = 0, spike = 0; cell < counts.length; cell++) {
        let count = 0;
        for (const end = spike + observed[cell]; spike < end; spike++) count += weights[labels[spike]];
        counts[cell] = count;
      }
    }
    const drawn = ratesFrom(smoother, counts, trials);
    keepLeast(lowest, drawn, 1);
    keepLeast(highest, drawn, -1);
  }
  return {
    low: rates.map((rate, cell) => Math.min(rate, lowest[cell * RANK + RANK - 1])),
    high: rates.map((rate, cell) =>
      Math.max(-highest[cell * RANK + RANK - 1], rate + MEAN_BEHIND_NONE / (trials * smoother.reach(cell))),
    ),
  };
}
