/** Algorithm 1 of Yang et al., up to the pruning. */
import { range } from 'd3-array';
import { withKernelArrays } from '../../numerics/dense.ts';
import type { Random } from '../../numerics/random.ts';
import { normPenalty } from './acyclic.ts';
import type { Acyclicity } from './acyclic.ts';
import { descend } from './descend.ts';
import type { Progress, Schedule } from './descend.ts';
import { encodedKnots, freeKnots } from './knots.ts';
import { linearLoss, networkLoss, newHead } from './losses.ts';
import type { Head } from './losses.ts';
import { causeCount, matrixSize, newBlock, stepCount } from './model.ts';
import type { Allocate, Model } from './model.ts';
import { interpolate, objectiveOf } from './objective.ts';
import type { Parts } from './objective.ts';
import type { Trials } from './trials.ts';

export interface Plan extends Model {
  encoder: boolean;
  /** β */
  sparsity: number;
  /** Each series' SD, to scale β by for each pair, so that it asks the same correlation of all. Without them β is the paper's. */
  spreads?: Float64Array;
}

export interface Options {
  /** Trials to measure the error on. */
  heldOut?: Trials;
  /** In place of h_norm. Null leaves cycles alone, which takes one stage. */
  acyclicity?: ((size: number, allocate: Allocate) => Acyclicity) | null;
  /** Only the first few, where the last traces of cycles do not matter. */
  stages?: number;
}

export interface Fit {
  /** By step, cause, then target. In the nonlinear forms, the norm over hidden units, with the sign of the slope at zero. */
  weights: Float64Array;
  /** Each bin's squared error, on average. */
  heldOut: number;
  trace: Progress[];
  converged: boolean;
}

/** μ, in the paper's four stages. */
const STAGES = [1, 0.1, 0.01, 0.001];
/** Rows of the regression that each pass of a nonlinear form takes, over all steps. */
const BATCH_ROWS = 1000;

export function partsOf(
  plan: Plan,
  trials: Trials,
  allocate: Allocate,
  random: Random,
  options: Options = {},
): Parts {
  const { series, spreads } = plan;
  const head = plan.form === 'linear' ? null : newHead(plan, allocate, random);
  const size = Math.max(4, Math.ceil(BATCH_ROWS / (plan.window * stepCount(plan))));
  const { acyclicity = normPenalty } = options;
  return {
    knots: plan.encoder ? encodedKnots(plan, trials, allocate, random) : freeKnots(plan, allocate, random),
    head,
    loss: head
      ? networkLoss(plan, trials, head, allocate, { size, random })
      : linearLoss(plan, trials, allocate),
    sparsity: Float64Array.from(
      { length: causeCount(plan) * series },
      (_, at) =>
        plan.sparsity * (spreads ? spreads[Math.floor(at / series) % series] * spreads[at % series] : 1),
    ),
    acyclicity: plan.sameBin && acyclicity ? acyclicity(series, allocate) : null,
  };
}

function strengths({ series, hidden }: Model, matrix: Float64Array, head: Head | null): ArrayLike<number> {
  if (!head) return matrix;
  const [bias, output] = head;
  const slopes = output.values.map((weight, unit) => weight / Math.cosh(bias.values[unit] / 2) ** 2);
  return range(matrix.length / hidden).map((edge) => {
    const own = matrix.subarray(edge * hidden, (edge + 1) * hidden);
    const slope = own.reduce(
      (sum, weight, unit) => sum + weight * slopes[(edge % series) * hidden + unit],
      0,
    );
    return Math.hypot(...own) * (slope < 0 ? -1 : 1);
  });
}

/** Each bin is predicted by the W_t that stands for it, so that all windows are judged on the same bins. */
function heldOutError(model: Model, { knots, head }: Parts, trials: Trials, allocate: Allocate): number {
  const single = { ...model, window: 1 };
  const loss = head ? networkLoss(single, trials, head, allocate) : linearLoss(single, trials, allocate);
  const matrix = newBlock(matrixSize(model), allocate);
  let sum = 0;
  for (const row of range(stepCount(single))) {
    interpolate(model, knots.matrices.values, row - (model.window - 1) / 2, matrix.values);
    sum += loss.at(row, matrix);
  }
  return sum / stepCount(single) / model.series;
}

function scheduleOf({ form, encoder }: Plan): Schedule {
  if (form !== 'linear') return { rate: encoder ? 0.01 : 0.04, round: 50, tolerance: 1e-3, mostRounds: 60 };
  return encoder
    ? { rate: 0.005, round: 25, tolerance: 1e-4, mostRounds: 100 }
    : { rate: 0.02, round: 10, tolerance: 3e-4, mostRounds: 100 };
}

export function fitCourse(plan: Plan, trials: Trials, random: Random, options: Options = {}): Fit {
  return withKernelArrays((allocate) => {
    const parts = partsOf(plan, trials, allocate, random, options);
    const objective = objectiveOf(plan, parts, allocate);
    const schedule = scheduleOf(plan);
    const stages = STAGES.slice(0, parts.acyclicity ? options.stages : 1).map((mu, stage) =>
      descend(objective, mu, { ...schedule, rate: schedule.rate / (stage > 0 ? 2 : 1) }),
    );
    parts.knots.forward?.();
    const [matrix, size] = [allocate(matrixSize(plan)), causeCount(plan) * plan.series];
    const weights = new Float64Array(stepCount(plan) * size);
    for (const step of range(stepCount(plan))) {
      interpolate(plan, parts.knots.matrices.values, step, matrix);
      weights.set(strengths(plan, matrix, parts.head), step * size);
    }
    return {
      weights,
      heldOut: options.heldOut ? heldOutError(plan, parts, options.heldOut, allocate) : NaN,
      trace: stages.flatMap(({ trace }) => trace),
      converged: stages.every(({ converged }) => converged),
    };
  });
}
