/** From a smoother's own cells to the rows of the table. */
import { tickStep } from 'd3-array';
import { evenEdges } from '../../rates/repeats.ts';
import type { Curve } from './fit.ts';

const USUAL_ROWS = 500;
const MOST_ROWS = 20_000;
const FINEST_STEP = 0.001;

export type Rows = Pick<Curve, 'edges' | 'rate' | 'low' | 'high'>;

/** One step for curves that share a window: round, and fine enough for the sharpest of them. */
export function sharedStep(curves: readonly Curve[], length: number): number {
  const finest = curves.reduce((least, curve) => Math.min(least, curve.finest / 2), Infinity);
  const wanted = Math.min(length / USUAL_ROWS, Math.max(finest, FINEST_STEP, length / MOST_ROWS));
  return tickStep(0, wanted, 1);
}

/** The curve's own cells, with wide ones divided so that it can be drawn. Flat stretches thus take few rows. */
function dividedEdges({ edges }: Curve, widest: number): Float64Array {
  const divided = [0];
  for (let cell = 1; cell < edges.length; cell++) {
    const width = edges[cell] - edges[cell - 1];
    const parts = Math.ceil(width / widest - 1e-9);
    for (let part = 1; part <= parts; part++) divided.push(edges[cell - 1] + (width * part) / parts);
  }
  return Float64Array.from(divided);
}

/** The mean of the curve over each new cell. A smooth curve runs straight from centre to centre of its own. */
function averaged({ edges, shape }: Curve, values: Float64Array, into: Float64Array): Float64Array {
  const centre = (cell: number): number => (edges[cell] + edges[cell + 1]) / 2;
  const means = new Float64Array(into.length - 1);
  // Each half of a cell is one straight piece.
  for (let half = 0, row = 0, from = 0; half < 2 * values.length && row < means.length;) {
    const cell = half >> 1;
    const end = half & 1 ? edges[cell + 1] : centre(cell);
    const other = half & 1 ? cell + 1 : cell - 1;
    const sloped = shape === 'smooth' && other >= 0 && other < values.length;
    const slope = sloped ? (values[other] - values[cell]) / (centre(other) - centre(cell)) : 0;
    const to = Math.min(end, into[row + 1]);
    means[row] +=
      ((values[cell] + slope * ((from + to) / 2 - centre(cell))) * (to - from)) / (into[row + 1] - into[row]);
    if (to === into[row + 1]) row++;
    if (to === end) half++;
    from = to;
  }
  return means;
}

function integral(values: Float64Array, edges: Float64Array): number {
  return values.reduce((sum, value, cell) => sum + value * (edges[cell + 1] - edges[cell]), 0);
}

/** Rows about `step` apart or, without one, as close as each part of the curve needs. A histogram keeps its bins. */
export function rowsOfCurve(curve: Curve, step: number | null, recordedSeconds: number): Rows {
  if (curve.estimator === 'histogram') return curve;
  const length = curve.edges[curve.edges.length - 1];
  const edges =
    step === null
      ? dividedEdges(curve, recordedSeconds / USUAL_ROWS)
      : evenEdges(length, Math.max(1, Math.round(length / step)));
  const [rate, low, high] = [curve.rate, curve.low, curve.high].map((values) =>
    averaged(curve, values, edges),
  );
  const scale = integral(curve.rate, curve.edges) / integral(rate, edges) || 1;
  const scaled = (values: Float64Array): Float64Array => values.map((value) => value * scale);
  return { edges, rate: scaled(rate), low: scaled(low), high: scaled(high) };
}
