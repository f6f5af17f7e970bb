/** The generators and scores of Yang et al. (App. B.1). */
import { range, sum } from 'd3-array';
import { dropCycles } from '../../../analysis/methods/dynamic-causal/acyclic.ts';
import type { Plan } from '../../../analysis/methods/dynamic-causal/fit.ts';
import { stepCount } from '../../../analysis/methods/dynamic-causal/model.ts';
import type { Trials } from '../../../analysis/methods/dynamic-causal/trials.ts';
import type { Random } from '../../../analysis/numerics/random.ts';

export interface Link {
  source: number;
  target: number;
  lag: number;
  weight: number;
  /** Of π t / T. */
  course: (angle: number) => number;
}

export interface Graph {
  series: number;
  /** Causes before their same-bin effects. */
  order: number[];
  links: Link[];
}

const signed = (low: number, high: number, random: Random) =>
  (low + (high - low) * random.uniform()) * (random.uniform() < 0.5 ? -1 : 1);

export function randomGraph(series: number, lags: number, changing: boolean, random: Random): Graph {
  const order = random.shuffle(range(series));
  const forward = order.flatMap((source, rank) => order.slice(rank + 1).map((target) => [source, target, 0]));
  const lagged = range(lags * series * series)
    .filter(() => random.uniform() < 2 / series)
    .map((at) => [Math.floor(at / series) % series, at % series, 1 + Math.floor(at / series ** 2)]);
  const links = [...random.shuffle(forward).slice(0, 2 * series), ...lagged].map(([source, target, lag]) => ({
    source,
    target,
    lag,
    weight: signed(0.3, 0.5, random) / 1.5 ** lag,
    course: !changing ? () => 1 : random.uniform() < 0.5 ? Math.cos : Math.sin,
  }));
  return { series, order, links };
}

type Mechanism = (causes: number[], angle: number) => number;

const linearMechanism =
  (links: Link[]): Mechanism =>
  (causes, angle) =>
    sum(links, ({ weight, course }, at) => weight * course(angle) * causes[at]);

/** 100 sigmoid units (eq. A2). */
export function networkMechanism(links: Link[], random: Random): Mechanism {
  const units = range(links.length > 0 ? 100 : 0).map(() => ({
    inputs: links.map(() => signed(0.5, 2, random)),
    output: signed(0.5, 2, random),
  }));
  return (causes) =>
    sum(
      units,
      ({ inputs, output }) => output / (1 + Math.exp(-sum(inputs, (weight, at) => weight * causes[at]))),
    );
}

/** Each trial starts from rest. */
export function simulateGraph(
  { series, order, links }: Graph,
  count: number,
  bins: number,
  random: Random,
  mechanismOf: (links: Link[], random: Random) => Mechanism = linearMechanism,
): Trials {
  const inputs = range(series).map((own) => links.filter(({ target }) => target === own));
  const mechanisms = inputs.map((own) => mechanismOf(own, random));
  const values = new Float64Array(count * bins * series);
  for (let row = 0; row < count * bins; row++)
    for (const target of order) {
      const causes = inputs[target].map(({ source, lag }) =>
        row % bins < lag ? 0 : values[(row - lag) * series + source],
      );
      values[row * series + target] =
        mechanisms[target](causes, (Math.PI * (row % bins)) / (bins - 1)) + random.normal();
    }
  return { count, bins, series, values };
}

/** One long run as trials of 50 bins, each series less its mean. */
export function cutRun({ series, values }: Pick<Trials, 'series' | 'values'>): Trials {
  const rows = values.length / series;
  const means = range(series).map((own) => sum(range(rows), (row) => values[row * series + own]) / rows);
  return {
    count: rows / 50,
    bins: 50,
    series,
    values: values.map((value, at) => value - means[at % series]),
  };
}

/** Eq. A3 by Runge–Kutta, sampled every 0.1 after it has settled, since the paper's unit Euler step diverges. */
export function lorenz(series: number, samples: number, random: Random): { trials: Trials; links: Link[] } {
  const wrap = (at: number) => (at + series) % series;
  const slope = (x: number[]) =>
    x.map((own, at) => x[wrap(at - 1)] * (x[wrap(at + 1)] - x[wrap(at - 2)]) - own + 5);
  const moved = (x: number[], by: number[], step: number) => x.map((own, at) => own + step * by[at]);
  let state = range(series).map(() => 0.1 * random.normal());
  const values: number[] = [];
  for (let sample = -200; sample < samples; sample++) {
    for (let part = 0; part < 10; part++) {
      const first = slope(state);
      const second = slope(moved(state, first, 0.005));
      const third = slope(moved(state, second, 0.005));
      const fourth = slope(moved(state, third, 0.01));
      state = state.map((own, at) => own + (first[at] + 2 * second[at] + 2 * third[at] + fourth[at]) / 600);
    }
    state = state.map((own) => own + 0.05 * random.normal());
    if (sample >= 0) values.push(...state);
  }
  const links = range(series).flatMap((target) =>
    [-2, -1, 0, 1].map((offset) => ({
      source: wrap(target + offset),
      target,
      lag: 1,
      weight: 1,
      course: () => 1,
    })),
  );
  return { trials: cutRun({ series, values: Float64Array.from(values) }), links };
}

/** The paper's settings for changing graphs (App. B.2). */
export function paperPlan({ series, bins }: Trials, changes: Partial<Plan> = {}): Plan {
  const model = {
    form: 'linear',
    lags: 1,
    hidden: 1,
    sameBin: true,
    window: 2,
    stride: 4,
    interpolate: true,
  } as const;
  return { ...model, series, bins, encoder: false, sparsity: 0.05, ...changes };
}

/**
 * The pruned graph at one bin, against the links whose course is there at least half of its height. One that is
 * weaker counts as absent if under a tenth, and is otherwise not scored.
 */
export function scoreGraph(
  plan: Plan,
  weights: Float64Array,
  links: Link[],
  bin: number,
  threshold: number,
  lag?: number,
) {
  const { series, lags, window, bins } = plan;
  const size = series * series * (lags + 1);
  const step = Math.max(0, Math.min(stepCount(plan) - 1, Math.round(bin - lags - (window - 1) / 2)));
  const sizes = weights.slice(step * size, (step + 1) * size).map(Math.abs);
  const pruned = sizes.map((weight) => (weight > threshold ? weight : 0));
  dropCycles(pruned.subarray(0, series * series), series);
  const heights = new Float64Array(size);
  for (const link of links)
    heights[(link.lag * series + link.source) * series + link.target] = Math.abs(
      link.course((Math.PI * bin) / (bins - 1)),
    );
  const scored = range(size).filter(
    (at) =>
      (heights[at] < 0.1 || heights[at] >= 0.5) &&
      (lag === undefined || Math.floor(at / series ** 2) === lag),
  );
  const [present, absent] = [true, false].map((wanted) =>
    scored.filter((at) => heights[at] >= 0.5 === wanted),
  );
  const [right, wrong] = [present, absent].map((own) => own.filter((at) => pruned[at] > 0));
  const reversed = wrong.filter(
    (at) => at < series ** 2 && heights[(at % series) * series + Math.floor(at / series)] >= 0.5,
  );
  return {
    f1: (200 * right.length) / (present.length + right.length + wrong.length),
    recall: (100 * right.length) / present.length,
    distance: present.length - right.length + wrong.length - reversed.length,
    area:
      sum(present, (one) => sum(absent, (other) => Math.sign(sizes[one] - sizes[other]) + 1)) /
      (2 * present.length * absent.length),
  };
}

export const runsOf = ({ count, bins, series, values }: Trials) =>
  range(count).map((trial) => values.subarray(trial * bins * series, (trial + 1) * bins * series));
