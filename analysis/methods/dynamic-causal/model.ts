/**
 * The shape of W_t (Yang et al., §4). Its rows are causes, by lag and then source. Its columns are targets and, in the
 * nonlinear forms, each target's hidden units.
 */
export interface Model {
  form: 'linear' | 'nonlinear' | 'ode';
  series: number;
  /** τ */
  lags: number;
  /** m, which is 1 for the linear form. */
  hidden: number;
  sameBin: boolean;
  /** Bins of a trial. */
  bins: number;
  /** K: each W_t is fitted to so many bins. */
  window: number;
  /** S. Infinity gives one W for the whole trial. */
  stride: number;
  interpolate: boolean;
}

/** Numbers that are fitted, with the gradient that is summed for them. */
export interface Block {
  values: Float64Array;
  gradient: Float64Array;
}

export type Allocate = (length: number) => Float64Array;

export function newBlock(length: number, allocate: Allocate, draw?: () => number): Block {
  const values = allocate(length);
  if (draw) for (let at = 0; at < length; at++) values[at] = draw();
  return { values, gradient: allocate(length) };
}

export const causeCount = ({ series, lags }: Model): number => series * (lags + 1);
export const matrixSize = (model: Model): number => causeCount(model) * model.series * model.hidden;

/** Step s is fitted to the K bins from τ + s on, and stands for their middle. */
export const stepCount = ({ bins, lags, window }: Model): number => bins - lags - window + 1;

/** There is a knot at each end, so they lie a little closer than S. */
export function knotCount(model: Model): number {
  return model.stride === Infinity ? 1 : Math.ceil((stepCount(model) - 1) / model.stride) + 1;
}

/** The knot before a step, which need not be whole, and the share of the next (eq. 5). */
export function knotsAt(model: Model, step: number): [before: number, share: number] {
  const [knots, steps] = [knotCount(model), stepCount(model)];
  if (knots === 1) return [0, 0];
  const place = (Math.max(0, Math.min(steps - 1, step)) * (knots - 1)) / (steps - 1);
  const before = Math.floor(place + 1e-9);
  return [before, model.interpolate && before < knots - 1 ? Math.max(0, place - before) : 0];
}

/** Zeroes what is not fitted: a series' own value in the same bin, or all of that bin. */
export function mask({ series, hidden, sameBin }: Model, matrix: Float64Array): void {
  if (!sameBin) matrix.fill(0, 0, series * series * hidden);
  else
    for (let own = 0; own < series; own++)
      for (let unit = 0; unit < hidden; unit++) matrix[own * (series + 1) * hidden + unit] = 0;
}
