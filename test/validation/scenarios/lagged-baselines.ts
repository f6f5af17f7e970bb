/** The methods that Runge et al. (2019) compare PCMCI with, and that it outdoes. Runs are by step, then series. */
import { least, mean, minIndex, range, sum } from 'd3-array';
import { givenAllOthers } from '../../../analysis/independence/partial.ts';
import { addGram } from '../../../analysis/numerics/dense.ts';
import { submatrix } from '../../../analysis/numerics/gram.ts';
import { weightedLasso } from '../../../analysis/numerics/lasso.ts';
import type { Random } from '../../../analysis/numerics/random.ts';
import { studentP } from '../../../analysis/numerics/tails.ts';

export const seriesIn = (run: Float64Array, series: number, at: number) =>
  range(at, run.length, series).map((cell) => run[cell]);

function standard(values: number[]) {
  const centre = Number(mean(values));
  const spread = Math.sqrt(Number(mean(values, (value) => (value - centre) ** 2)));
  return values.map((value) => (value - centre) / spread);
}

const correlation = (a: number[], b: number[]) => {
  const other = standard(b);
  return Number(mean(standard(a), (value, at) => value * other[at]));
};

/** Eq. S6. */
export function prewhitened(run: Float64Array, series: number) {
  const memory = range(series).map((at) =>
    correlation(seriesIn(run, series, at).slice(1), seriesIn(run, series, at).slice(0, -1)),
  );
  return run.slice(series).map((value, cell) => value - memory[cell % series] * run[cell]);
}

const FOLDS = 5;
const PENALTIES = 30;

/** Algorithm S3, for any target: p-values by `lag × series + source`, missing where they are 1. Penalties run over three decades, until the held-out error has long been rising. */
export function adaptiveLasso(run: Float64Array, series: number, lags: number) {
  const [size, steps] = [(lags + 1) * series, run.length / series];
  const columns = range(size).map((variable) => {
    const lag = Math.floor(variable / series);
    return standard(seriesIn(run, series, variable % series).slice(lags - lag, steps - lag));
  });
  const rows = steps - lags;
  const ends = range(FOLDS + 1).map((fold) => rows - (FOLDS - fold) * Math.floor(rows / (FOLDS + 1)));
  const grams = ends.map((end) =>
    addGram(
      new Float64Array(size * size),
      Float64Array.from(columns.flatMap((column) => column.slice(0, end))),
      size,
      'rows',
    ),
  );
  return (target: number) => {
    let active = range(series, size);
    let weights = active.map(() => 1);
    for (let round = 0; round < 5 && active.length > 0; round++) {
      const problems = grams.map((gram) => ({
        gram: submatrix(gram, size, active),
        moments: Float64Array.from(active, (at) => gram[target * size + at]),
      }));
      const starts: (Float64Array | undefined)[] = [];
      const fit = (fold: number, penalty: number) =>
        (starts[fold] = weightedLasso(
          problems[fold].gram,
          problems[fold].moments,
          Float64Array.from(weights, (weight) => weight * penalty * ends[fold]),
          { start: starts[fold], tolerance: 1e-6 },
        ).coefficients);
      const top =
        Math.max(...problems[FOLDS].moments.map((moment, at) => Math.abs(moment) / weights[at])) / rows;
      const penaltyAt = (step: number) => top * 1e-3 ** (step / (PENALTIES - 1));
      const errors: number[] = [];
      while (errors.length < PENALTIES && errors.length - minIndex(errors) < 6) {
        const penalty = penaltyAt(errors.length);
        errors.push(
          sum(range(FOLDS), (fold) => {
            const used = [...fit(fold, penalty).entries()].filter(([, slope]) => slope !== 0);
            return sum(
              range(ends[fold], ends[fold + 1]),
              (row) =>
                (columns[target][row] - sum(used, ([at, slope]) => slope * columns[active[at]][row])) ** 2,
            );
          }),
        );
      }
      const slopes = fit(FOLDS, penaltyAt(minIndex(errors)));
      active = active.filter((_, at) => slopes[at] !== 0);
      weights = [...slopes]
        .filter((slope) => slope !== 0)
        .map((slope) => 1 / (2 * Math.sqrt(Math.abs(slope))));
    }
    const free = rows - active.length;
    const sums = active.length > 0 ? (givenAllOthers(grams[FOLDS], size, active)?.(target) ?? []) : [];
    return new Map(
      sums.map(({ xx, yy, xy }, at) => [
        active[at],
        studentP(xy * Math.sqrt(free / (xx * yy - xy * xy)), free),
      ]),
    );
  };
}

/** Eq. S56: Z, then the X and Y that it drives. */
export function logisticMaps(steps: number, coupling: number, noise: number, random: Random) {
  let state = range(3).map(() => random.uniform());
  const run = range(100 + steps).flatMap(() => {
    const [driver] = state;
    state = state.map(
      (value, at) =>
        (((value * (4 - 4 * value - (at > 0 ? coupling * driver : 0) + noise * random.uniform())) % 1) + 1) %
        1,
    );
    return state;
  });
  return Float64Array.from(run.slice(300));
}

/** Predicts any series from the E + 1 nearest neighbours, among the first `library` points, in this one's delay embedding. */
function simplex(values: number[], dimension: number, library: number) {
  const times = range(dimension - 1, values.length);
  const weighted = times.map((time) => {
    const nearest = times
      .slice(0, library)
      .filter((other) => other !== time)
      .map((other) => ({
        other,
        gap: Math.hypot(...range(dimension).map((back) => values[time - back] - values[other - back])),
      }))
      .sort((a, b) => a.gap - b.gap)
      .slice(0, dimension + 1);
    const weights = nearest.map(({ gap }) => Math.exp(-gap / (nearest[0].gap || 1e-12)));
    return nearest.map(({ other }, at) => ({ other, weight: weights[at] / sum(weights) }));
  });
  return (wanted: number[]) =>
    correlation(
      times.map((time) => wanted[time]),
      weighted.map((own) => sum(own, ({ other, weight }) => weight * wanted[other])),
    );
}

/** Ebisuzaki's surrogates: the same amplitudes, with random phases. */
function phaseShuffler(values: number[], random: Random) {
  const count = values.length;
  const waves = range(count).map((step) => Math.cos((2 * Math.PI * step) / count));
  const amplitudes = range(1, count / 2).map((cycles) =>
    Math.hypot(
      ...[Math.cos, Math.sin].map((wave) =>
        sum(values, (value, time) => value * wave((2 * Math.PI * cycles * time) / count)),
      ),
    ),
  );
  return () => {
    const surrogate = new Array<number>(count).fill(0);
    for (const [at, amplitude] of amplitudes.entries())
      for (let time = 0, phase = random.integer(count); time < count; time++)
        surrogate[time] += amplitude * waves[((at + 1) * time + phase) % count];
    return surrogate;
  };
}

/** §S2.4: the p-value of source → target, from predicting the source by the target's embedding. Without a dimension, the one that forecasts best. */
export function crossMap(
  source: number[],
  target: number[],
  random: Random,
  given?: number,
  surrogates = 500,
) {
  const dimension =
    given ?? least(range(1, 6), (own) => -simplex(target.slice(0, -1), own, Infinity)(target.slice(1))) ?? 2;
  const libraries = range(8).map((step) => Math.round(10 + (step * (source.length - 10)) / 7));
  const skillOf = simplex(target, dimension, Infinity);
  const [skill, draw] = [skillOf(source), phaseShuffler(source, random)];
  const reached = range(surrogates).filter(() => skillOf(draw()) >= skill).length;
  const trend = correlation(
    libraries,
    libraries.map((library) => simplex(target, dimension, library)(source)),
  );
  const rising = studentP(trend * Math.sqrt(6 / (1 - trend * trend)), 6) / 2;
  return Math.max((1 + reached) / (1 + surrogates), trend > 0 ? rising : 1 - rising);
}
