/** Smoothing by letting spikes diffuse between cells, further where the cells are wider. */
import { LANES } from './smoother.ts';
import type { Smoother } from './smoother.ts';

/** Implicit steps in one diffusion. More come closer to a Gaussian. */
const STEPS = 4;

/** What `diffusion` does to a wave of angular frequency ω on even cells, as a function of ω times the bandwidth. */
export function diffusionGain(scaled: number): number {
  const once = 1 / (1 + (scaled * scaled) / (2 * STEPS));
  let kept = 1;
  for (let step = 0; step < STEPS; step++) kept *= once;
  return kept * (2 - kept);
}

/** One implicit step, with its tridiagonal system factored. */
interface Step {
  widths: Float64Array;
  pivots: Float64Array;
  carried: Float64Array;
}

function factorStep(edges: Float64Array, cellsPerBandwidth: number): Step {
  const cells = edges.length - 1;
  const [widths, pivots, carried] = [0, 1, 2].map(() => new Float64Array(cells));
  for (let cell = 0, before = 0; cell < cells; cell++) {
    widths[cell] = edges[cell + 1] - edges[cell];
    const after =
      cell + 1 < cells ? (cellsPerBandwidth ** 2 * (edges[cell + 2] - edges[cell])) / (4 * STEPS) : 0;
    pivots[cell] = 1 / (widths[cell] + after + (cell && before * (1 - carried[cell - 1])));
    carried[cell] = after * pivots[cell];
    before = after;
  }
  return { widths, pivots, carried };
}

/** The four lanes are written out, so that their running sums stay in registers. */
function takeStep({ widths, pivots, carried }: Step, rates: Float64Array): void {
  for (
    let cell = 0, at = 0, a = 0, b = 0, c = 0, d = 0, share = 0;
    cell < widths.length;
    cell++, at += LANES
  ) {
    const width = widths[cell];
    const pivot = pivots[cell];
    rates[at] = pivot * (a = rates[at] * width + a * share);
    rates[at + 1] = pivot * (b = rates[at + 1] * width + b * share);
    rates[at + 2] = pivot * (c = rates[at + 2] * width + c * share);
    rates[at + 3] = pivot * (d = rates[at + 3] * width + d * share);
    share = carried[cell];
  }
  for (
    let cell = widths.length - 1, at = cell * LANES, a = 0, b = 0, c = 0, d = 0;
    cell >= 0;
    cell--, at -= LANES
  ) {
    const share = carried[cell];
    a = rates[at] += share * a;
    b = rates[at + 1] += share * b;
    c = rates[at + 2] += share * c;
    d = rates[at + 3] += share * d;
  }
}

/**
 * From counts to rates. Nothing flows past the ends, so the total is kept and a flat rate stays flat. What the
 * first diffusion missed is diffused and added back (Tukey's twicing), which stops peaks from being shaved.
 */
export function diffusion(
  edges: Float64Array,
  cellsPerBandwidth: number,
): Required<Pick<Smoother, 'apply' | 'applyToLanes'>> {
  const step = factorStep(edges, cellsPerBandwidth);
  const { widths } = step;
  const once = new Float64Array(widths.length * LANES);
  // With D the diffusion, D y + D (y − D y) = D (2 y − D y).
  const applyToLanes = (values: Float64Array): void => {
    for (let cell = 0, at = 0; cell < widths.length; cell++) {
      for (const end = at + LANES, perSecond = 1 / widths[cell]; at < end; at++)
        once[at] = values[at] *= perSecond;
    }
    for (let taken = 0; taken < STEPS; taken++) takeStep(step, once);
    for (let at = 0; at < once.length; at++) values[at] = 2 * values[at] - once[at];
    for (let taken = 0; taken < STEPS; taken++) takeStep(step, values);
  };
  return {
    applyToLanes,
    apply(counts) {
      const values = new Float64Array(once.length);
      const rates = new Float64Array(counts.length);
      for (let cell = 0; cell < counts.length; cell++) values[cell * LANES] = counts[cell];
      applyToLanes(values);
      for (let cell = 0; cell < counts.length; cell++) rates[cell] = values[cell * LANES];
      return rates;
    },
  };
}
