/** Every rate estimator by name, and the one that chooses among them. */
import { least } from 'd3-array';
import { binOf } from '../data/times.ts';
import type { Random } from '../numerics/random.ts';
import { adaptiveSmoother } from './adaptive.ts';
import { crossValidatedBandwidth, goldenshlugerLepski, ruleOfThumb } from './bandwidth.ts';
import { haarSmoother } from './haar.ts';
import { gaussianSmoother, slidingWindow } from './kernel.ts';
import { cellsOf, evenEdges, splitIntoFolds } from './repeats.ts';
import type { Folds, Repeats } from './repeats.ts';
import { estimateRates, histogram } from './smoother.ts';
import type { Smoother } from './smoother.ts';
import { willettNowakSmoother } from './willett-nowak.ts';

export interface RateSettings {
  bandwidth: number;
  bin: number;
  eta: number;
  gamma: number;
}

/** The constants of Reynaud-Bouret et al. (2013). */
export const PUBLISHED: RateSettings = { bandwidth: 0.05, bin: 0.05, eta: 0.5, gamma: 1 };

type Chooser = (repeats: Repeats, settings: RateSettings, random: Random) => Smoother;

export const ESTIMATORS = {
  adaptive: (repeats, _, random) => adaptiveSmoother(repeats, random),
  'cross-validation': (repeats, _, random) =>
    gaussianSmoother(crossValidatedBandwidth(repeats, random), repeats.length),
  'goldenshluger-lepski': (repeats, { eta }, random) =>
    gaussianSmoother(goldenshlugerLepski(repeats, eta, random), repeats.length),
  'rule-of-thumb': (repeats) => gaussianSmoother(ruleOfThumb(repeats), repeats.length),
  kernel: ({ length }, { bandwidth }) => gaussianSmoother(bandwidth, length),
  'sliding-window': ({ length }, { bandwidth }) => slidingWindow(bandwidth, length),
  /** Covers whole bins alone; the caller leaves out the rest. */
  histogram: ({ length }, { bin }) => histogram(evenEdges(length, binOf(length, bin))),
  haar: (repeats, { gamma }) => haarSmoother(repeats, gamma),
  'willett-nowak': (repeats) => willettNowakSmoother(repeats),
} satisfies Record<string, Chooser>;

export type Estimator = keyof typeof ESTIMATORS;

const CONTENDERS: Estimator[] = ['adaptive', 'cross-validation', 'haar', 'willett-nowak'];
const CONTEST_FOLDS = 5;

/** The squared error on one fold, up to a constant, of the estimator as chosen and fitted on the others. */
function errorOnFold(
  choose: (training: Repeats) => Smoother,
  repeats: Repeats,
  folds: Folds,
  fold: number,
): number {
  const { length, trials, times, labels } = repeats;
  const trains = (_: number, spike: number): boolean => folds.labels[spike] !== fold;
  const remaining = trials - folds.sizes[fold];
  const renumber = (trial: number): number =>
    trial > fold ? trial - Math.ceil((trial - fold) / folds.sizes.length) : trial;
  const training = {
    length,
    trials: Math.ceil(remaining),
    times: times.filter(trains),
    labels: labels.filter(trains).map(renumber),
  };
  const smoother = choose(training);
  const { edges } = smoother;
  const rates = estimateRates(smoother, { ...training, trials: remaining });
  const heldOut = cellsOf(
    times.filter((time, spike) => !trains(time, spike)),
    edges,
  );
  const square = rates.reduce((sum, rate, cell) => sum + rate ** 2 * (edges[cell + 1] - edges[cell]), 0);
  return square * folds.sizes[fold] - 2 * heldOut.reduce((sum, cell) => sum + rates[cell], 0);
}

/** The data-driven estimator that best predicts trials that it has not seen. */
export function bestEstimator(repeats: Repeats, settings: RateSettings, random: Random): Estimator {
  const folds = splitIntoFolds(repeats, CONTEST_FOLDS, random);
  const error = (name: Estimator): number =>
    folds.sizes.reduce(
      (sum, _, fold) =>
        sum + errorOnFold((training) => ESTIMATORS[name](training, settings, random), repeats, folds, fold),
      0,
    );
  return least(CONTENDERS, error) ?? CONTENDERS[0];
}
