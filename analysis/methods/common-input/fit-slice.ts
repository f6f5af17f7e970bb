/** Every fit of one slice, and what the chosen one predicts. */
import { range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import type { Unit } from '../../data/session.ts';
import type { Slice } from '../../data/slice.ts';
import { countsOf, rowsIn } from '../../glm/bins.ts';
import type { Bins } from '../../glm/bins.ts';
import { foldRows } from '../../glm/held-out.ts';
import { binTogether, checkBins, designFor, poseUnits } from '../../glm/pose.ts';
import { swingRows } from '../../glm/swings.ts';
import { keepMostActive } from '../../point-process/joint-units.ts';
import type { Parameters } from './declaration.ts';
import { timeOf } from './dynamics.ts';
import { fitHidden, fitPlain, scoreFold } from './fit.ts';
import type { HiddenFit } from './fit.ts';
import { inflationsInto } from './inflation.ts';
import { HiddenModel } from './model.ts';
import type { Problem } from './model.ts';
import { predictUnit } from './predict.ts';
import type { Fitted, UnitPrediction } from './predict.ts';

export interface FittedSlice extends Fitted {
  slice: Slice;
  units: Unit[];
  bins: Bins;
  /** By their number of hidden inputs, from none. */
  fits: HiddenFit[];
  chosen: HiddenFit;
  used: HiddenFit;
  /** By unit, with hidden inputs and without. */
  predictions: UnitPrediction[];
  plainPredictions: UnitPrediction[];
  /** Likewise, by target and source. */
  inflations: number[][];
  plainInflations: number[][];
  swings: number[];
}

/** Units times bins. Each thread holds about four numbers for each. */
const MOST_CELLS = 15_000_000;
/** What each input must add to the log-likelihood, held out or not. One that is not there can add a few, since its start is chosen on all the data. */
const PRICE = 5;
/** The stretch that rates are kept for, in time constants of the fastest input, and its least length in seconds. */
const [EXCERPT, LEAST_EXCERPT] = [30, 2];

const gainsLittle = (fit: HiddenFit, fewer: HiddenFit, by: 'heldOut' | 'logLikelihood'): boolean =>
  fit[by] - fewer[by] < PRICE * (fit.size - fewer.size);

/** Further inputs that gain too little on all the data can't be chosen. They are the slowest to refit, and are not scored. */
async function crossValidate(
  problem: Problem,
  fits: HiddenFit[],
  folds: Float64Array,
  context: RunContext,
): Promise<HiddenFit[]> {
  if (!folds.includes(1)) return fits;
  const worthy = fits.filter(
    (fit) =>
      fit.size < 2 || !fits.slice(0, fit.size).some((fewer) => gainsLittle(fit, fewer, 'logLikelihood')),
  );
  const chores = worthy.toReversed().flatMap((fit) => Array.from(new Set(folds), (fold) => ({ fit, fold })));
  const scores = await context.map(scoreFold, { problem, folds }, chores);
  return fits.map((fit) => {
    const own = scores.filter((_, place) => chores[place].fit === fit);
    return own.length === 0
      ? { ...fit, skipped: true }
      : {
          ...fit,
          heldOut: sum(own, ({ value }) => value),
          converged: fit.converged && own.every(({ converged }) => converged),
        };
  });
}

export async function fitSlice(
  slices: readonly Slice[],
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
  stage: (label: string, until: number) => void,
): Promise<FittedSlice[]> {
  const { maxLag, history, hidden, passes, refine } = parameters;
  const bin = Number(parameters.bin);
  const active = keepMostActive(slices, slice, parameters.most, ({ name }, reason) =>
    context.exclude(name, slice.group, reason),
  );
  checkBins(slice, bin, MOST_CELLS / active.length);
  const { units, bins } = binTogether({ ...slice, units: active }, bin, Math.max(maxLag, history), context);
  if (units.length === 0) return [];
  if (rowsIn(bins) < 2 * bins.segments.length) {
    for (const { name } of units)
      context.exclude(name, slice.group, 'a window of one bin shows no time course');
    return [];
  }
  const posed = poseUnits(slice, units, bins, parameters);
  const firstTerm = posed.baseline.length;
  const problem: Problem = {
    ...parameters,
    designs: units.map((_, unit) => designFor(posed, unit)),
    counts: units.map((_, unit) => countsOf(bins, unit)),
    firsts: bins.firsts,
    bin,
    shortest: Math.max(parameters.shortest, 2 * bin),
  };
  stage('Fitting plain GLMs', 0.1);
  const plain = await context.map(
    fitPlain,
    problem,
    units.map((_, unit) => ({ unit, others: range(firstTerm, firstTerm + units.length).toSpliced(unit, 1) })),
  );

  stage('Fitting hidden inputs', hidden === null ? 0.6 : 0.9);
  const sizes =
    hidden === null
      ? range(Math.min(parameters.mostHidden, units.length) + 1)
      : [0, Math.min(hidden, units.length)];
  // The longest fit starts first.
  let fits = (await context.map(fitHidden, { problem, plain, passes, refine }, sizes.toReversed())).reverse();
  if (hidden === null) {
    stage('Scoring held-out data', 0.9);
    fits = await crossValidate(problem, fits, foldRows(bins, parameters.folds), context);
  }
  const chosen = fits.reduce((best, fit) =>
    fit.skipped ||
    gainsLittle(fit, best, 'heldOut') ||
    (hidden === null && gainsLittle(fit, best, 'logLikelihood'))
      ? best
      : fit,
  );
  // A model without an input can't tell one from a connection, even if it predicts as well.
  const used = chosen.size > 0 ? chosen : fits[1];

  stage('Predicting each unit', 1);
  const { free } = new HiddenModel(problem, used.size, []).partsOf(used.coefficients);
  const fastest = timeOf(Math.min(...free.subarray(0, used.size)), problem.shortest);
  const excerpt = Math.min(bins.firsts[1], Math.ceil(Math.max(LEAST_EXCERPT, EXCERPT * fastest) / bin));
  const predict = ({ size, coefficients }: HiddenFit): Promise<UnitPrediction[]> =>
    context.map(predictUnit, { problem, size, point: coefficients, firstTerm, excerpt }, range(units.length));
  const swings = swingRows(bins);
  const inflate = (fit: HiddenFit): Promise<number[][]> =>
    context.map(inflationsInto, { problem, size: fit.size, firstTerm, fit, swings }, range(units.length));
  return [
    {
      problem,
      size: used.size,
      point: used.coefficients,
      firstTerm,
      slice,
      units,
      bins,
      fits,
      chosen,
      used,
      predictions: await predict(used),
      plainPredictions: await predict(fits[0]),
      inflations: await inflate(used),
      plainInflations: await inflate(fits[0]),
      swings,
    },
  ];
}
