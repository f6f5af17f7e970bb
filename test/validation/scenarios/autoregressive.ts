/** Series with known lagged links, as recordings and as exact covariances. */
import { range } from 'd3-array';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Result } from '../../../analysis/contract/analysis.ts';
import type { Moments } from '../../../analysis/independence/linear.ts';
import { partialSummer } from '../../../analysis/independence/partial.ts';
import type { IndependenceTest } from '../../../analysis/independence/test.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { signalSession } from '../../planted-signals.ts';

export interface Term {
  source: number;
  target: number;
  lag: number;
  weight: number;
  shape?: (value: number) => number;
}

export interface Process {
  series: number;
  terms: Term[];
}

const BURN_IN = 200;

function companion({ series, terms }: Process, lags = Math.max(...terms.map(({ lag }) => lag))) {
  const matrix = Matrix.zeros(lags * series, lags * series);
  for (const { source, target, lag, weight } of terms)
    matrix.set(target, (lag - 1) * series + source, matrix.get(target, (lag - 1) * series + source) + weight);
  for (let row = series; row < lags * series; row++) matrix.set(row, row - series, 1);
  return matrix;
}

export function spectralRadius(process: Process): number {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(companion(process));
  return Math.max(...realEigenvalues.map((real, at) => Math.hypot(real, imaginaryEigenvalues[at])));
}

/** With unit noise. By step, then series. */
export function simulateProcess({ series, terms }: Process, steps: number, random: Random): Float64Array {
  const values = random.fillNormal(new Float64Array((BURN_IN + steps) * series));
  for (let step = Math.max(...terms.map(({ lag }) => lag)); step < BURN_IN + steps; step++) {
    for (const { source, target, lag, weight, shape } of terms) {
      const past = values[(step - lag) * series + source];
      values[step * series + target] += weight * (shape ? shape(past) : past);
    }
  }
  return values.slice(BURN_IN * series);
}

/** One sample a second, in channels c0, c1 and so on, with one trial for each run. */
export function sessionOfRuns(runs: readonly ArrayLike<number>[], series: number) {
  const all = runs.flatMap((run) => Array.from(run));
  let at = 0;
  const plan = { channels: series, trials: runs.length, samples: runs[0].length / series, rate: 1 };
  return signalSession(
    { ...plan, mix: (values) => values.set(all.slice(at, (at += series))) },
    new Random(1),
  );
}

/** For such a session, as the papers have it. */
export const AS_PUBLISHED = { bin: 1, baseline: 'constant' };

/** The stationary covariances up to `lags`, by doubling the Lyapunov series. */
export function populationMoments(process: Process, lags: number): Moments {
  let step = companion(process, lags + 1);
  let covariance = Matrix.diag(range(step.rows).map((at) => Number(at < process.series)));
  for (let doubling = 0; doubling < 14; doubling++) {
    covariance = Matrix.add(covariance, step.mmul(covariance).mmul(step.transpose()));
    step = step.mmul(step);
  }
  return {
    series: process.series,
    size: step.rows,
    gram: Float64Array.from(covariance.to1DArray()),
    rows: 1e9,
    degrees: 1e9,
  };
}

/** p is 0 or 1, by the true partial correlation. */
export function covarianceOracle({ gram, size }: Moments): IndependenceTest {
  const sumsOf = partialSummer(gram, size);
  return (source, target, given) => {
    const { xx, yy, xy } = sumsOf(source, target, given);
    const value = xy / Math.sqrt(xx * yy);
    return { value, evidence: Math.abs(value) > 1e-9 ? Infinity : 0 };
  };
}

const NONLINEAR = [
  undefined,
  (x: number) => (1 - 4 * Math.exp((-x * x) / 2)) * x,
  undefined,
  (x: number) => (1 - 4 * x ** 3 * Math.exp((-x * x) / 2)) * x,
];

/** Runge et al., eq. S55. Odd `index` gives the more autocorrelated half; nonlinear links take turns across networks. */
export function rungeNetwork(
  series: number,
  coupling: number,
  index: number,
  random: Random,
  isNonlinear = false,
): Process {
  const memories = index % 2 ? [0.6, 0.8, 0.9, 0.95] : [0, 0.2, 0.4, 0.6, 0.8, 0.9];
  const pairs = range(series).flatMap((source) =>
    range(series).flatMap((target) => (source === target ? [] : { source, target })),
  );
  for (;;) {
    const own = range(series).map((at) => ({
      source: at,
      target: at,
      lag: 1,
      weight: memories[random.integer(memories.length)],
    }));
    const links = random
      .shuffle(pairs)
      .slice(0, series === 2 ? 1 : series)
      .map((pair, at) => ({
        ...pair,
        lag: 1 + random.integer(2),
        weight: random.integer(2) ? coupling : -coupling,
        shape: isNonlinear ? NONLINEAR[(at + (index >> 1)) % 4] : undefined,
      }));
    const process = { series, terms: [...own, ...links] };
    if (spectralRadius(process) < 1) return process;
  }
}

/** Guillen Pegueroles et al., §VI: a cycle through all nodes and more edges, scaled to a spectral radius of 0.6, plus 0.3 of the identity. */
export function cycleNetwork(series: number, density: number, random: Random): Process {
  const cycle = range(series).map((source) => ({ source, target: (source + 1) % series }));
  const others = range(series).flatMap((source) =>
    range(2, series).map((ahead) => ({ source, target: (source + ahead) % series })),
  );
  const drawn = [
    ...cycle,
    ...random.shuffle(others).slice(0, Math.max(0, Math.round(density * series * (series - 1)) - series)),
  ].map((pair) => ({
    ...pair,
    lag: 1,
    weight: (random.integer(2) ? 1 : -1) * (0.2 + 0.6 * random.uniform()),
  }));
  const scale = 0.6 / spectralRadius({ series, terms: drawn });
  const own = range(series).map((at) => ({ source: at, target: at, lag: 1, weight: 0.3 }));
  return { series, terms: [...drawn.map((term) => ({ ...term, weight: scale * term.weight })), ...own] };
}

export const channelOf = (name: unknown) => Number(String(name).slice(1));

/** Counts towards true and false positive rates. */
export class Tally {
  found = [0, 0];
  tried = [0, 0];

  add(isTrue: boolean, isFound: boolean) {
    this.tried[Number(isTrue)]++;
    this.found[Number(isTrue)] += Number(isFound);
  }

  /** Lagged links between two series, at 5% with no correction. */
  addLinks({ tables: { links } }: Result, { terms }: Process) {
    const truth = new Set(terms.map(({ source, target, lag }) => `c${source} c${target} ${lag}`));
    for (const [row, lag] of (links.lag as Float64Array).entries()) {
      if (lag > 0 && links.source[row] !== links.target[row])
        this.add(truth.has(`${links.source[row]} ${links.target[row]} ${lag}`), Number(links.p[row]) <= 0.05);
    }
  }

  get power() {
    return this.found[1] / this.tried[1];
  }

  get size() {
    return this.found[0] / this.tried[0];
  }
}

/** Independent channels at 100 Hz: a brief memory, and a random walk of 3 SD in 10 s. */
export function wanderingChannels(channels: number, seconds: number, random: Random) {
  const walks = new Float64Array(channels);
  const mix = (values: Float64Array) =>
    values.forEach((value, at) => (values[at] = value + (walks[at] += 0.095 * random.normal())));
  return {
    ...signalSession(
      { channels, trials: 1, samples: 100 * seconds, rate: 100, memory: () => 0.5, mix },
      random,
    ),
    trialTables: [],
  };
}
