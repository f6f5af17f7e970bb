/** How large an edge's course is beside chance. An edge is a place in W: by lag, source, then target. */
import { range, sum } from 'd3-array';
import { causeCount, knotCount, knotsAt, stepCount } from './model.ts';
import type { Model } from './model.ts';
import { spreadsOf } from './trials.ts';
import type { Trials } from './trials.ts';

export interface Ends {
  lag: number;
  source: number;
  target: number;
}

export interface Sizes {
  peak: number;
  mean: number;
}

export const edgeCount = (model: Model): number => causeCount(model) * model.series;

export function endsOf({ series }: Model, edge: number): Ends {
  return {
    lag: Math.floor(edge / series ** 2),
    source: Math.floor(edge / series) % series,
    target: edge % series,
  };
}

export const edgeOf = ({ series }: Model, { lag, source, target }: Ends): number =>
  (lag * series + source) * series + target;

/** A series' own past is fitted, but is no edge. */
export function candidates(model: Model): number[] {
  return range(model.sameBin ? 0 : model.series ** 2, edgeCount(model)).filter((edge) => {
    const { source, target } = endsOf(model, edge);
    return source !== target;
  });
}

export function courseOf(model: Model, weights: Float64Array, edge: number): Float64Array {
  const [course, size] = [new Float64Array(stepCount(model)), edgeCount(model)];
  for (let step = 0; step < course.length; step++) course[step] = weights[step * size + edge];
  return course;
}

/**
 * Gives an edge's weights in its target's SDs for one of its source's, over the bins that its knots draw on, so that
 * chance is about as large for every pair and time. It is zero where either is silent.
 */
export function standardiser(
  model: Model,
  trials: Trials,
): (edge: number, course: Float64Array) => Float64Array {
  const { lags, window, stride, bins } = model;
  const reach = Math.floor(Math.min(stride, bins) / 2);
  const spreads = range(stepCount(model)).map((step) =>
    range(lags + 1).map((lag) =>
      spreadsOf(
        trials,
        Math.max(lags, lags + step - reach) - lag,
        Math.min(bins, lags + step + window + reach) - lag,
      ),
    ),
  );
  // An end knot has half of the data.
  const last = knotCount(model) - 1;
  const noise = spreads.map((_, step) => {
    const [before, share] = knotsAt(model, step);
    const place = before + share;
    return last > 0 ? Math.sqrt(1 + Math.max(0, 1 - Math.min(place, last - place))) : 1;
  });
  return (edge, course) => {
    const { lag, source, target } = endsOf(model, edge);
    return course.map((weight, step) => {
      const [from, to] = [spreads[step][lag][source], spreads[step][0][target]];
      return to > 1e-9 ? (weight * from) / to / noise[step] : 0;
    });
  };
}

/** The peak finds a brief edge, and the mean a weak but lasting one. */
export function sizesOf(course: Float64Array): Sizes {
  let [peak, sum] = [0, 0];
  for (const value of course) [peak, sum] = [Math.max(peak, Math.abs(value)), sum + value];
  return { peak, mean: Math.abs(sum) / course.length };
}

/** Two directions of a pair whose products add up to this share of their squares are on at the same time. */
const OVERLAP = 0.05;

/**
 * Algorithm 1 leaves a weak same-bin edge split between its two directions, each too small to count. This gives the whole
 * to the larger. A pair that turns round cleanly is left as it is, unless `always` is set.
 */
export function joinDirections(
  model: Model,
  trials: Trials,
  weights: Float64Array,
  always: boolean,
): Float64Array {
  const [joined, spreads, size] = [weights.slice(), spreadsOf(trials), edgeCount(model)];
  for (let first = 0; first < model.series; first++)
    for (let second = 0; second < first; second++) {
      const [larger, smaller] = [
        [first, second],
        [second, first],
      ]
        .map(([source, target]) => {
          const [edge, scale] = [
            edgeOf(model, { lag: 0, source, target }),
            spreads[source] / spreads[target],
          ];
          const course = courseOf(model, weights, edge).map((weight) => weight * scale);
          return { edge, scale, course, squares: sum(course, (value) => value ** 2) };
        })
        .sort((a, b) => b.squares - a.squares);
      const overlap = sum(larger.course, (value, step) => Math.abs(value * smaller.course[step]));
      if (!always && overlap < OVERLAP * (larger.squares + smaller.squares)) continue;
      for (const [step, value] of smaller.course.entries()) {
        joined[step * size + larger.edge] += value / larger.scale || 0;
        joined[step * size + smaller.edge] = 0;
      }
    }
  return joined;
}
