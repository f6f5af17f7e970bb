/** One unit's rates in one slice, by each estimator. */
import { mean, variance } from 'd3-array';
import { dither } from '../../data/sampling-grid.ts';
import { observedSegments, spikeCount } from '../../data/slice.ts';
import type { Segment, Slice } from '../../data/slice.ts';
import { Random } from '../../numerics/random.ts';
import { bootstrapBand } from '../../rates/band.ts';
import { ESTIMATORS, bestEstimator } from '../../rates/estimators.ts';
import type { Estimator } from '../../rates/estimators.ts';
import { estimateRates } from '../../rates/smoother.ts';
import type { Smoother } from '../../rates/smoother.ts';
import type { EstimatorChoice, Parameters } from './declaration.ts';
import { inWholeBins, trialStretch, untimedStretches } from './stretches.ts';
import type { Stretch, TimeAxis } from './stretches.ts';

/** A rate and its band on the smoother's own cells. */
export interface Curve extends Pick<Smoother, 'edges' | 'shape' | 'finest' | 'widest'> {
  estimator: Estimator;
  axis: TimeAxis;
  spikes: number;
  rate: Float64Array;
  low: Float64Array;
  high: Float64Array;
}

export interface UnitFit {
  /** 1 without trials. */
  trials: number;
  drifts: boolean;
  /** For each estimator asked for, a curve for each stretch. */
  curves: Curve[][];
}

export interface Shared {
  slices: Slice[];
  /** Each slice's sampling grid. */
  grids: number[];
  parameters: Parameters;
}

const FIXED: Estimator[] = ['kernel', 'sliding-window', 'histogram'];

/** Whether the early and the late trials differ in their counts by a third, and by five standard errors. */
function drifts(spikes: Float64Array, segments: readonly Segment[]): boolean {
  const counts = segments
    .toSorted((a, b) => a.start - b.start)
    .map((segment) => spikeCount(spikes, [segment]));
  if (counts.length < 10) return false;
  const halves = [counts.slice(0, counts.length >> 1), counts.slice(counts.length >> 1)];
  const [early, late] = halves.map((half) => mean(half) ?? 0);
  const noise = halves.reduce((sum, half) => sum + (variance(half) ?? 0) / half.length, 0);
  return Math.abs(early - late) > Math.max(5 * Math.sqrt(noise), (early + late) / 6);
}

function fitCurve(
  { repeats, axis }: Stretch,
  choice: EstimatorChoice,
  parameters: Parameters,
  random: Random,
): Curve {
  const estimator = choice === 'auto' ? bestEstimator(repeats, parameters, random) : choice;
  const smoother = ESTIMATORS[estimator](repeats, parameters, random);
  const { edges, shape, finest, widest } = smoother;
  const rate = estimateRates(smoother, repeats);
  const band = bootstrapBand(smoother, repeats, rate, !FIXED.includes(estimator), random);
  return { estimator, axis, spikes: repeats.times.length, edges, shape, finest, widest, rate, ...band };
}

/** Null if the unit was never observed. */
export function fitUnit(
  { slices, grids, parameters }: Shared,
  item: [slice: number, unit: number],
  random: Random,
): UnitFit | null {
  const slice = slices[item[0]];
  const unit = slice.units[item[1]];
  const segments = observedSegments(slice, [unit]);
  if (segments.length === 0) return null;
  // Each estimator starts the same stream afresh, so asking for another does not change this one.
  const seed = random.integer(2 ** 31);
  const grid = grids[item[0]];
  const spread = grid > 0 ? dither(unit.spikes, grid, segments, random) : unit.spikes;
  const stretchesOf = (spikes: Float64Array, bridge: boolean): Stretch[] =>
    slice.window
      ? [trialStretch(spikes, segments, slice.window)]
      : untimedStretches(spikes, segments, bridge);
  const curves = parameters.estimator.map((choice) => {
    const stretches =
      choice === 'histogram'
        ? stretchesOf(unit.spikes, false).map((stretch) => inWholeBins(stretch, parameters.bin))
        : stretchesOf(spread, true);
    const stream = new Random(seed);
    return stretches
      .filter(({ repeats }) => repeats.length > 0)
      .map((stretch) => fitCurve(stretch, choice, parameters, stream));
  });
  return {
    trials: slice.window ? segments.length : 1,
    drifts: slice.window !== null && drifts(unit.spikes, segments),
    curves,
  };
}
