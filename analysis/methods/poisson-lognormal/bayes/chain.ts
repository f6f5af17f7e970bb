/** One chain: where it starts, and a stretch of its sweeps as a task. */
import { correlationOf, diagonalOf, partialCorrelations } from '../../../numerics/covariance.ts';
import { addGram, withKernelArrays } from '../../../numerics/dense.ts';
import { invertGram } from '../../../numerics/inverse.ts';
import type { Random } from '../../../numerics/random.ts';
import { drawCoefficients, maximiseCoefficients, stepSums, updateMixing } from './coefficient-step.ts';
import type { StepSums } from './coefficient-step.ts';
import { moveJointly } from './joint-move.ts';
import { latentRates, updateLatent } from './latent-step.ts';
import { entryPriors } from './model.ts';
import type { Coefficients, Model, State } from './model.ts';
import { updatePrecision } from './precision-step.ts';

export interface Stretch {
  model: Model;
  /** How many to keep, and the sweeps before each. */
  draws: number;
  thinning: number;
  /** Full Bayes draws the coefficients. Empirical Bayes maximises them under a kernel, and then holds them. */
  coefficients: 'draw' | 'hold' | { kernel: number[][] };
}

export interface Draw {
  /** ρ, in the order of `allPairs`. Single precision halves the largest thing that a run holds. */
  partials: Float32Array;
  coefficients: Coefficients[];
  sums: StepSums[];
  /** The root mean square of ρ in each step. */
  sizes: number[];
  means: Float64Array;
  /** The diagonal of Ω⁻¹. */
  variances: Float64Array;
}

export interface Progress {
  state: State;
  draws: Draw[];
  /** The sum of Ω⁻¹ over those draws. */
  covariance: Float64Array;
}

/** They are cheap beside a sweep, and η needs many. */
const JOINT_MOVES = 3;

/** The quick fit, which all chains start near. */
export type Start = Pick<State, 'gains' | 'means' | 'precision'>;

/** Chains start with different coefficients and variances, so that their agreeing means something. */
export function startChain(model: Model, { gains, means, precision }: Start, random: Random): State {
  const size = model.data.units;
  const stretches = model.scales.map(() => (model.latent ? Math.exp(0.2 * random.normal()) : 1));
  return {
    gains: gains.map((gain, cell) => gain * stretches[cell % size]),
    means: means.slice(),
    precision: precision.map(
      (entry, cell) => entry / stretches[Math.floor(cell / size)] / stretches[cell % size],
    ),
    mixing: new Float64Array(size * size).fill(1),
    coefficients: model.members.map(() => ({
      location: 0,
      rate: 5 * 4 ** random.uniform(),
      weight: model.free.weight ? 0.05 + 0.85 * random.uniform() : 1,
    })),
  };
}

function sweep({ model, coefficients }: Stretch, state: State, rates: Float64Array, random: Random): void {
  const size = model.data.units;
  const priors = entryPriors(model, state);
  updateLatent(model, state, rates, priors, random);
  const scatter = addGram(new Float64Array(size * size), state.gains, size, 'columns');
  updatePrecision(model, state.precision, scatter, priors, random);
  if (coefficients === 'draw') {
    state.coefficients = stepSums(model, state).map((sums, step) =>
      drawCoefficients(model, state.coefficients[step], sums, random),
    );
    for (let move = 0; move < JOINT_MOVES; move++) moveJointly(model, state, scatter, random);
  } else if (coefficients !== 'hold') {
    state.coefficients = maximiseCoefficients(
      model,
      state.coefficients,
      stepSums(model, state),
      coefficients.kernel,
    );
  }
  if (model.slab === 'laplace') updateMixing(model, state, random);
}

/** `before` is left as it was. */
export function advanceChain(stretch: Stretch, before: State, random: Random): Progress {
  const { model } = stretch;
  const size = model.data.units;
  return withKernelArrays((allocate) => {
    const state = { ...structuredClone(before), gains: allocate(before.gains.length) };
    state.gains.set(before.gains);
    const rates = latentRates(model, state);
    const covariance = new Float64Array(size * size);
    const draws = Array.from({ length: stretch.draws }, (): Draw => {
      for (let done = 0; done < stretch.thinning; done++) sweep(stretch, state, rates, random);
      const scaled = correlationOf(state.precision, size);
      const inverse = invertGram(state.precision, size);
      for (let cell = 0; cell < inverse.length; cell++) covariance[cell] += inverse[cell];
      return {
        partials: Float32Array.from(partialCorrelations(state.precision, size)),
        coefficients: [...state.coefficients],
        sums: stepSums(model, state),
        sizes: model.members.map((cells) =>
          Math.sqrt(cells.reduce((sum, cell) => sum + scaled[cell] ** 2, 0) / cells.length),
        ),
        means: state.means.slice(),
        variances: diagonalOf(inverse, size),
      };
    });
    return { state: { ...state, gains: state.gains.slice() }, draws, covariance };
  });
}
