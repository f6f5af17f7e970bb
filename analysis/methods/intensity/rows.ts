/** From a smoother's own cells to the rows of the table. */
import { tickStep } from 'd3-array';
import { evenEdges } from '../../rates/repeats.ts';
import type { Curve } from './fit.ts';
import { shownTime } from './stretches.ts';

const USUAL_ROWS = 500;
const MOST_ROWS = 20_000;
const FINEST_STEP = 0.001;

export type Rows = Record<'time' | 'rate' | 'low' | 'high' | 'width', Float64Array>;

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

/**
 * The mean of the curve over each new cell. A smooth curve runs straight from centre to centre of its own cells, so
 * each new cell is a weighted sum of old ones, and the same weights serve the rate and its band.
 */
function averaged(curve: Curve, into: Float64Array): Pick<Rows, 'rate' | 'low' | 'high'> {
  const { edges, shape } = curve;
  const cells = edges.length - 1;
  const [rate, low, high] = [0, 1, 2].map(() => new Float64Array(into.length - 1));
  // Each half of a cell is one straight piece.
  for (let half = 0, row = 0, from = 0; half < 2 * cells && row < rate.length;) {
    const cell = half >> 1;
    const centre = (edges[cell] + edges[cell + 1]) / 2;
    const end = half & 1 ? edges[cell + 1] : centre;
    const other = shape === 'steps' ? cell : half & 1 ? Math.min(cells - 1, cell + 1) : Math.max(0, cell - 1);
    const to = Math.min(end, into[row + 1]);
    const weight = (to - from) / (into[row + 1] - into[row]);
    const far =
      other === cell
        ? 0
        : (weight * (from + to - 2 * centre)) / (edges[other] + edges[other + 1] - 2 * centre);
    rate[row] += (weight - far) * curve.rate[cell] + far * curve.rate[other];
    low[row] += (weight - far) * curve.low[cell] + far * curve.low[other];
    high[row] += (weight - far) * curve.high[cell] + far * curve.high[other];
    if (to === into[row + 1]) row++;
    if (to === end) half++;
    from = to;
  }
  return { rate, low, high };
}

function integral(values: Float64Array, edges: Float64Array): number {
  let total = 0;
  for (let cell = 0; cell < values.length; cell++) total += values[cell] * (edges[cell + 1] - edges[cell]);
  return total;
}

function rowEdges(curve: Curve, step: number | null, recordedSeconds: number): Float64Array {
  const length = curve.edges[curve.edges.length - 1];
  if (curve.estimator === 'histogram') return curve.edges;
  return step === null
    ? dividedEdges(curve, recordedSeconds / USUAL_ROWS)
    : evenEdges(length, Math.max(1, Math.round(length / step)));
}

/** Rows about `step` apart or, without one, as close as each part of the curve needs. A histogram keeps its bins. */
export function rowsOfCurve(curve: Curve, step: number | null, recordedSeconds: number): Rows {
  const edges = rowEdges(curve, step, recordedSeconds);
  const { rate, low, high } = averaged(curve, edges);
  const scale = integral(curve.rate, curve.edges) / integral(rate, edges) || 1;
  const [time, width] = [0, 1].map(() => new Float64Array(rate.length));
  for (let row = 0; row < rate.length; row++) {
    time[row] = Math.round(shownTime(curve.axis, (edges[row] + edges[row + 1]) / 2) * 1e9) / 1e9;
    width[row] = Math.round((edges[row + 1] - edges[row]) * 1e12) / 1e12;
    rate[row] *= scale;
    low[row] *= scale;
    high[row] *= scale;
  }
  return { time, rate, low, high, width };
}
