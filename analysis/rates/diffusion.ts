/** Smoothing by letting spikes diffuse between cells, further where the cells are wider. */

/** Implicit steps in one diffusion. More come closer to a Gaussian. */
const STEPS = 4;

/** What `diffusion` does to a wave of angular frequency ω on even cells, as a function of ω times the bandwidth. */
export function diffusionGain(scaled: number): number {
  return 1 - (1 - (1 + scaled ** 2 / (2 * STEPS)) ** -STEPS) ** 2;
}

/**
 * From counts to rates. Nothing flows past the ends, so the total is kept and a flat rate stays flat. What the
 * first diffusion missed is diffused and added back (Tukey's twicing), which stops peaks from being shaved.
 */
export function diffusion(
  edges: Float64Array,
  cellsPerBandwidth: number,
): (counts: Float64Array) => Float64Array {
  const cells = edges.length - 1;
  const widths = new Float64Array(cells);
  for (let cell = 0; cell < cells; cell++) widths[cell] = edges[cell + 1] - edges[cell];
  // The tridiagonal system of one step, factored once.
  const carried = new Float64Array(cells);
  const pivots = new Float64Array(cells);
  for (let cell = 0, before = 0; cell < cells; cell++) {
    const after =
      cell + 1 < cells ? (cellsPerBandwidth ** 2 * (widths[cell] + widths[cell + 1])) / (4 * STEPS) : 0;
    pivots[cell] = 1 / (widths[cell] + after + (cell && before * (1 - carried[cell - 1])));
    carried[cell] = after * pivots[cell];
    before = after;
  }
  const diffuse = (rates: Float64Array): void => {
    for (let step = 0; step < STEPS; step++) {
      for (let cell = 0, flow = 0; cell < cells; cell++) {
        const mass = rates[cell] * widths[cell] + flow;
        rates[cell] = mass * pivots[cell];
        flow = mass * carried[cell];
      }
      for (let cell = cells - 1, next = 0; cell >= 0; cell--) next = rates[cell] += carried[cell] * next;
    }
  };
  const missed = new Float64Array(cells);
  return (counts) => {
    const rates = new Float64Array(cells);
    for (let cell = 0; cell < cells; cell++) rates[cell] = counts[cell] / widths[cell];
    diffuse(rates);
    for (let cell = 0; cell < cells; cell++) missed[cell] = counts[cell] / widths[cell] - rates[cell];
    diffuse(missed);
    for (let cell = 0; cell < cells; cell++) rates[cell] += missed[cell];
    return rates;
  };
}
