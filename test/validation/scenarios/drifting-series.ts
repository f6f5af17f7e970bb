/** The four examples of Chen, Li, Li and Linton (2025, §6), and their scores. */
import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import { mean, range, sum } from 'd3-array';
import { sharedFloat64 } from '../../../analysis/data/times.ts';
import { sortIntoCells } from '../../../analysis/methods/time-varying-var/cells.ts';
import type { Cells } from '../../../analysis/methods/time-varying-var/cells.ts';
import { usualBandwidth } from '../../../analysis/methods/time-varying-var/kernel.ts';
import type { Selection } from '../../../analysis/methods/time-varying-var/select.ts';
import { choleskyInPlace, solveLowerInPlace } from '../../../analysis/numerics/dense.ts';
import { dotAt } from '../../../analysis/numerics/gram.ts';
import type { Random } from '../../../analysis/numerics/random.ts';

type Entry = (row: number, column: number) => number;

export interface Drifting {
  series: number;
  /** By step, then series, with one step before the first row. */
  values: Float64Array;
  errors: Float64Array;
  /** By row. */
  transitions: Float64Array[];
  precisions: Float64Array[];
}

const BURN_IN = 50;
const POINTS = 60;

function modelOf(example: number, rising: boolean[], time: number): [transition: Entry, precision: Entry] {
  const g = normalCdf(5 * (time - 0.5), 0, 1);
  if (example === 1)
    return [
      (i, j) => (i === j ? 0.64 * (rising[i] ? g : 1 - g) : 0),
      (i, j) => (i === j ? 1 : i >> 1 === j >> 1 ? 1.4 * g - 0.7 : 0),
    ];
  if (example === 3)
    return [
      (i, j) => (0.4 - 0.1 * time) ** (Math.abs(i - j) + 1),
      (i, j) => (0.8 - 0.1 * time) ** Math.abs(i - j),
    ];
  // The printed precision is not positive definite. This has one band, as the paper's counts imply, and is.
  return [
    (i, j) => (i === j ? 0.7 * g : j === i + 1 ? 0.7 * (1 - g) : 0),
    (i, j) => (i === j ? 1 : Math.abs(i - j) === 1 ? 0.9 * g - 0.45 : 0),
  ];
}

export function driftingSeries(example: number, series: number, rows: number, random: Random): Drifting {
  const rising = range(series).map(() => random.uniform() < 0.5);
  const [values, errors] = [sharedFloat64((rows + 1) * series), sharedFloat64((rows + 1) * series)];
  const [transitions, precisions]: Float64Array[][] = [[], []];
  const loadings = random.fillNormal(new Float64Array(series));
  let [state, factors]: [Float64Array, number[]] = [new Float64Array(series), [0, 0]];
  for (let step = -BURN_IN; step <= rows; step++) {
    const time = Math.max(0, step) / rows;
    const [transition, precision] = modelOf(example, rising, time).map((entry) =>
      new Float64Array(series * series).map((_, at) => entry(Math.floor(at / series), at % series)),
    );
    const lower = choleskyInPlace(precision.slice(), series);
    const error = solveLowerInPlace(lower, series, random.fillNormal(new Float64Array(series)), true);
    const past = state;
    state = error.map((own, at) => own + dotAt(transition, at * series, past, 0, series));
    factors = [0.6, 0.3].map(
      (memory, at) => memory * factors[at] + Math.sqrt(1 - memory ** 2) * random.normal(),
    );
    if (step < 0) continue;
    const common = (at: number) =>
      loadings[at] * factors[0] +
      (2 * factors[1]) / (1 + Math.exp(-2 * (10 * time - (5 * (at + 1)) / series - 2)));
    values.set(example === 4 ? state.map((own, at) => own + common(at)) : state, step * series);
    errors.set(error, step * series);
    if (step > 0) [transitions[step - 1], precisions[step - 1]] = [transition, precision];
  }
  return { series, values, errors, transitions, precisions };
}

/** One stretch in about as many cells as the analysis uses, with the paper's bandwidth. */
export function cellsOf(values: Float64Array, series: number, lags = 1, points = POINTS) {
  const bins = values.length / series;
  const layout = { stretches: [{ bins, offset: 0 }], binsPerCell: (bins - lags) / points, lags, freedom: 1 };
  const cells = sortIntoCells(sharedFloat64(values), layout);
  return { cells, bandwidth: usualBandwidth(series, bins - lags) * cells.places.length };
}

export function graphScores(isTrue: boolean[], isFound: boolean[]) {
  const count = (truth: boolean, found: boolean) =>
    sum(isTrue, (own, at) => Number(own === truth && isFound[at] === found));
  const [tp, fp, fn, tn] = [count(true, true), count(false, true), count(true, false), count(false, false)];
  const mcc = (tp * tn - fp * fn) / Math.sqrt((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn)) || 0;
  return { fp, fn, f1: (2 * tp) / (2 * tp + fp + fn), mcc };
}

export const everNonzero = (matrices: Float64Array[]) =>
  Array.from(matrices[0], (_, at) => matrices.some((matrix) => matrix[at] !== 0));

/** Eqs. 6.1 and 6.2: the mean Frobenius distance over √d, with each row at its cell's estimate. */
export function meanDistance(truth: Float64Array[], { cellOfBin, series }: Cells, byCell: Float64Array[]) {
  const distances = truth.map((matrix, row) => {
    const own = byCell[cellOfBin[row + 1]];
    return Math.sqrt(matrix.reduce((total, entry, at) => total + (entry - own[at]) ** 2, 0) / series);
  });
  return Number(mean(distances));
}

export function transitionScores(
  truth: Drifting,
  cells: Cells,
  fits: Pick<Selection, 'selected' | 'levels'>[],
) {
  const { series, scales, values, places, cellOfBin, bins } = cells;
  const matrices = places.map(() => new Float64Array(series * series));
  const [misses, shares]: number[][] = [[], []];
  for (const [target, { selected, levels }] of fits.entries()) {
    for (const [place, source] of selected.entries())
      for (const [cell, level] of levels[place].entries())
        matrices[cell][target * series + source] = (level * scales[target]) / scales[source];
    const residuals = Array.from(
      bins,
      (bin) =>
        values[bin * series + target] -
        sum(selected, (source, place) => levels[place][cellOfBin[bin]] * values[(bin - 1) * series + source]),
    );
    shares.push(1 - Number(mean(residuals, (own) => own ** 2)));
    misses.push(
      Number(
        mean(
          residuals,
          (own, row) => (own * scales[target] - truth.errors[(row + 1) * series + target]) ** 2,
        ),
      ),
    );
  }
  return {
    ...graphScores(everNonzero(truth.transitions), everNonzero(matrices)),
    distance: meanDistance(truth.transitions, cells, matrices),
    rmse: Math.sqrt(Number(mean(misses))),
    explained: Number(mean(shares)),
  };
}

/** As along a probe, with nothing that changes: 16 channels that each see several of five oscillating sources, and little noise of their own. */
export function mixedChannels(steps: number, random: Random): Float64Array {
  const values = random.fillNormal(new Float64Array(16 * steps)).map((noise) => 0.1 * noise);
  for (const source of range(5)) {
    for (let step = -BURN_IN, now = 0, before = 0; step < steps; step++) {
      [now, before] = [1.5 * now - (0.6 + 0.03 * source) * before + random.normal(), now];
      for (let channel = 0; step >= 0 && channel < 16; channel++)
        values[16 * step + channel] += now * Math.exp(-(((channel - 4 * source) / 6) ** 2));
    }
  }
  return values;
}
