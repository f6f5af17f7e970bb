/** The fits of one run, each of which can go to a thread of its own. */
import { max, range } from 'd3-array';
import type { Random } from '../../numerics/random.ts';
import { candidates, courseOf, joinDirections, sizesOf, standardiser } from './evidence.ts';
import type { Sizes } from './evidence.ts';
import { fitCourse } from './fit.ts';
import type { Fit, Plan } from './fit.ts';
import { shuffledTrials, someTrials } from './trials.ts';
import type { Trials } from './trials.ts';

export interface Problem {
  plan: Plan;
  trials: Trials;
  /** Runs of trials that are alike in condition and drift. */
  blocks: number[][];
  isSpikes: boolean;
}

const HELD_OUT = 4;

/** Cycles are forbidden here too: with them, a same-bin pair would predict each other. */
export function tryPlan({ trials, blocks }: Problem, plan: Plan, random: Random): number {
  const [fitted, held] = [false, true].map((isHeld) =>
    someTrials(
      trials,
      blocks.flat().filter((_, rank) => (rank % HELD_OUT === HELD_OUT - 1) === isHeld),
    ),
  );
  return fitCourse(plan, fitted, random, { heldOut: held, stages: 2 }).heldOut;
}

/** The largest edges of shuffled trials. Cycles are left alone, which is quicker, and gives each same-bin pair both chances. */
export function fitShuffled({ plan, trials, blocks }: Problem, _: number, random: Random): Sizes {
  const { weights } = fitCourse(plan, shuffledTrials(trials, blocks, random), random, { acyclicity: null });
  const standardise = standardiser(plan, trials);
  const sizes = candidates(plan).map((edge) => sizesOf(standardise(edge, courseOf(plan, weights, edge))));
  return { peak: max(sizes, ({ peak }) => peak) ?? 0, mean: max(sizes, ({ mean }) => mean) ?? 0 };
}

export function fitAll({ plan, trials, isSpikes }: Problem, _: number, random: Random): Fit {
  const fit = fitCourse(plan, trials, random);
  return { ...fit, weights: joinDirections(plan, trials, fit.weights, isSpikes) };
}

/** From a cold start, so that same-bin directions are found afresh. Gives the courses of `edges` alone. */
export function refit(
  { plan, trials, edges, isSpikes }: Problem & { edges: number[] },
  half: number[],
  random: Random,
): Float64Array[] {
  const { weights } = fitCourse(plan, someTrials(trials, half), random, { stages: 2 });
  const joined = joinDirections(plan, trials, weights, isSpikes);
  return edges.map((edge) => courseOf(plan, joined, edge));
}

/** Knots and penalties to try. The first has one graph for the whole trial, and is there to compare with. */
export function plansToTry(
  plan: Plan,
  count: number,
  given: { stride: number | null; pooled: number | null; sparsity: number | null },
): Plan[] {
  const rows = plan.bins - plan.lags;
  const strides = given.stride
    ? [given.stride]
    : [...new Set([3, 6, 12].map((parts) => Math.ceil(rows / parts)))];
  // Chance gives a knot's gradient an SD of about 2 / √(NS). A sigmoid's slope is a quarter, spread over the hidden units.
  const usual = (stride: number): number => (plan.form === 'linear' ? 2 : 0.5) / Math.sqrt(count * stride);
  const moving = strides.flatMap((stride) =>
    (given.sparsity === null
      ? range(3).map((step) => Number((0.4 * 2 ** step * usual(stride)).toPrecision(2)))
      : [given.sparsity]
    ).map((sparsity) => ({
      ...plan,
      stride,
      sparsity,
      window: Math.min(rows - 1, given.pooled ?? Math.ceil(stride / 2)),
    })),
  );
  return [{ ...plan, stride: Infinity, window: rows, sparsity: given.sparsity ?? usual(rows) }, ...moving];
}
