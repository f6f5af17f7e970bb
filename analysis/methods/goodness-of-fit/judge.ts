/** Everything that is computed for one unit in one slice. */
import { median } from 'd3-array';
import type { Unit } from '../../data/session.ts';
import { cutIntoPieces, observedSegments, observedTime, spikeCount } from '../../data/slice.ts';
import type { Segment, Slice } from '../../data/slice.ts';
import { inTimeOrder } from '../../data/strata.ts';
import { Random } from '../../numerics/random.ts';
import { FEWEST_SPIKES, TOO_FEW_SPIKES } from '../../point-process/joint-units.ts';
import { adaptiveSmoother } from '../../rates/adaptive.ts';
import { ESTIMATORS, PUBLISHED } from '../../rates/estimators.ts';
import type { Repeats } from '../../rates/repeats.ts';
import { histogram } from '../../rates/smoother.ts';
import type { Smoother } from '../../rates/smoother.ts';
import { MODELS } from './declaration.ts';
import type { Check, Model, Parameters } from './declaration.ts';
import { diagnose } from './diagnosis.ts';
import { fitHawkes } from './hawkes-model.ts';
import { describeProcess } from './hawkes-process.ts';
import type { TestOutcome } from './homogeneous-tests.ts';
import { fitPoisson } from './poisson-model.ts';
import { publishedTests } from './published-tests.ts';
import { countDispersion, residualsOf } from '../../point-process/rescaled.ts';
import type { FittedModel } from './measure.ts';
import { bootstrapVerdict } from './verdict.ts';

/** Without repeats any train is Poisson at some rate, so the rate may then change only over this many spikes. */
const SPIKES_PER_SLOW_CHANGE = 10;

export interface PreparedSlice {
  /** Dithered, if it lay on a grid. */
  slice: Slice;
  /** The length of the pieces that stand in for trials; null with trials. */
  piece: number | null;
  /** The time of the local test, as a share of the trial. */
  at: number;
  /** By unit: the units that drive it, and the step of a grid on which it never ties, or 0. */
  inputs: number[][];
  exclusiveSteps: number[];
}

export interface Shared {
  slices: PreparedSlice[];
  parameters: Parameters;
  replicates: number;
}

/** A row of `verdicts` before its p-value is adjusted, with what the other tables need. */
export interface Judgement {
  unit: string;
  group: string | null;
  model: Model;
  p: number | null;
  failure: string;
  spikes: number | null;
  distance: number | null;
  serial: number | null;
  dispersion: number | null;
  replicates: number | null;
  quantiles: number[];
  correlations: number[];
  tests: Record<string, TestOutcome>;
}

function trialsOf({ slice, piece }: PreparedSlice, units: readonly Unit[]): Segment[] {
  const segments = observedSegments(slice, units);
  return inTimeOrder(piece === null ? segments : cutIntoPieces(segments, piece));
}

export function hasEnoughSpikes(prepared: PreparedSlice, unit: Unit): boolean {
  return spikeCount(unit.spikes, trialsOf(prepared, [unit])) >= FEWEST_SPIKES;
}

/** The fitted model, or why there is none. */
function fitModel(
  model: Model,
  prepared: PreparedSlice,
  place: number,
  parameters: Parameters,
  random: Random,
): FittedModel | string {
  const { slice, piece, inputs, exclusiveSteps } = prepared;
  const { spikes } = slice.units[place];
  const pieces = piece !== null;
  const units = [place, ...(model === 'hawkes' ? inputs[place] : [])].map((index) => slice.units[index]);
  const trials = trialsOf(prepared, units);
  if (model !== 'hawkes') {
    const choose = (repeats: Repeats): Smoother => {
      if (model === 'poisson') return histogram(Float64Array.of(0, repeats.length));
      const slow = repeats.trials === 1 && parameters.estimator === 'adaptive';
      return slow
        ? adaptiveSmoother(repeats, random, SPIKES_PER_SLOW_CHANGE)
        : ESTIMATORS[parameters.estimator](repeats, PUBLISHED, random);
    };
    return fitPoisson({ spikes, trials, pieces, exclusiveStep: exclusiveSteps[place] }, choose);
  }
  const stretch = median(observedSegments(slice, units), ({ start, stop }) => stop - start) ?? 0;
  const data = {
    spikes,
    inputs: units.slice(1).map((unit) => unit.spikes),
    trials,
    pieces,
    observed: observedTime(slice, units),
    stretch,
  };
  const described = describeProcess(data, parameters);
  const fitted = described && fitHawkes(described.process, described.train);
  return fitted && fitted.observed.times.length >= FEWEST_SPIKES
    ? fitted
    : `${TOO_FEW_SPIKES} whose history was observed`;
}

/** A model that fits the rate over the trial, or over the session, can't fail the checks of that. */
function checksOf(model: Model, pieces: boolean, { checks }: Parameters): Check[] {
  const fitted: Check[] = model === 'poisson' && !pieces ? [] : ['timing'];
  if (pieces && model !== 'poisson') fitted.push('drift');
  if (pieces && model === 'inhomogeneous-poisson') fitted.push('counts');
  return checks.filter((check) => !fitted.includes(check));
}

export function judgeUnit(
  { slices, parameters, replicates }: Shared,
  [index, place]: [slice: number, unit: number],
  stream: Random,
): Judgement[] {
  const prepared = slices[index];
  const { slice, piece, at } = prepared;
  // Each model has its own stream, so that leaving one out does not change the others.
  const seed = stream.integer(2 ** 31);
  return MODELS.filter((model) => parameters.models.includes(model)).map((model): Judgement => {
    const random = new Random(seed, MODELS.indexOf(model));
    const unknown = {
      p: null,
      spikes: null,
      distance: null,
      serial: null,
      dispersion: null,
      replicates: null,
    };
    const bare = {
      unit: slice.units[place].name,
      group: slice.group,
      model,
      ...unknown,
      quantiles: [],
      correlations: [],
      tests: {},
    };
    const fitted = fitModel(model, prepared, place, parameters, random);
    if (typeof fitted === 'string') return { ...bare, failure: fitted };
    const { observed } = fitted;
    const tests = publishedTests(model, observed, at, random);
    const checks = checksOf(model, piece !== null, parameters);
    const verdict = checks.length > 0 ? bootstrapVerdict(fitted, checks, replicates, random) : null;
    const noVerdict =
      checks.length > 0
        ? 'the fitted model is unstable, and its rate runs away'
        : 'none of the chosen checks applies';
    const residuals = residualsOf(observed);
    return {
      ...bare,
      p: verdict?.p ?? null,
      replicates: verdict?.replicates ?? null,
      failure: verdict ? diagnose(observed, verdict).join(', ') : noVerdict,
      ...residuals,
      serial: residuals.correlations[0],
      dispersion: countDispersion(observed).ratio,
      tests,
    };
  });
}
