/** The parts of a fit that run on threads. */
import { boxOf, poissonPoint, searchMaximum } from '../../exponential/fit.ts';
import type { Limits } from '../../exponential/fit.ts';
import { logLikelihood, pointOf } from '../../exponential/likelihood.ts';
import { fittedCount, totalSeconds } from '../../exponential/windows.ts';
import type { Windows } from '../../exponential/windows.ts';
import { maximise, sumOf } from '../../numerics/bounded-newton.ts';
import type { Box, Maximum } from '../../numerics/bounded-newton.ts';
import type { Random } from '../../numerics/random.ts';
import { windowsOf } from './counts.ts';
import type { Counts, Sample } from './counts.ts';
import { propose } from './importance.ts';
import type { Proposal } from './importance.ts';
import { moveSpikes } from './metropolis.ts';
import type { Model } from './model.ts';

export interface State {
  counts: Counts;
  model: Model;
}

/** An M-step need be no more exact than the samples are. */
const M_TOLERANCE = 1e-4;

function boxFor({ trains, lengths }: Windows, target: number, limits: Limits): Box {
  return boxOf(fittedCount(trains[target]) / totalSeconds(lengths), trains.length, limits);
}

/** @param shared With a `bin`, the times are the starts of bins and the likelihood is the binned one. */
export function fitTimes(
  shared: { windows: Windows; limits: Limits; bin?: number },
  target: number,
): Maximum {
  const { trains, lengths } = shared.windows;
  const box = boxFor(shared.windows, target, shared.limits);
  const start = poissonPoint(fittedCount(trains[target]) / totalSeconds(lengths), box);
  return searchMaximum(logLikelihood(trains[target], trains, lengths, shared.bin), start, box);
}

export function advanceChain(
  { counts, model, sweeps }: State & { sweeps: number },
  chain: Sample,
  random: Random,
): Sample {
  return moveSpikes(
    counts,
    { times: chain.times.slice(), labels: chain.labels.slice() },
    model,
    sweeps,
    random,
  );
}

export function drawProposal({ counts, model }: State, splits: number, random: Random): Proposal {
  return propose(counts, model, splits, random);
}

/** The M-step of eq 4, which splits by target. */
export function maximiseTarget(
  {
    counts,
    model,
    limits,
    samples,
    weights,
  }: State & { limits: Limits; samples: Sample[]; weights: number[] },
  target: number,
): Maximum {
  const records = samples.map((sample) => windowsOf(counts, sample));
  const objectives = records.map(({ trains, lengths }) => logLikelihood(trains[target], trains, lengths));
  return maximise(
    sumOf(objectives, weights),
    pointOf(model[target]),
    boxFor(records[0], target, limits),
    M_TOLERANCE,
  );
}
