/** Hidden states that are seen through random delays (Hosseini et al., eq. 3 and §VI-A). */
import { range } from 'd3-array';
import type { Covariances } from '../../../analysis/methods/latent-lags/covariances.ts';
import { companionRadius } from '../../../analysis/numerics/companion.ts';
import { addProduct } from '../../../analysis/numerics/dense.ts';
import type { Random } from '../../../analysis/numerics/random.ts';

export interface DelayModel {
  /** A, flat by rows; the diagonal of B; d; and θmax, with a uniform q. */
  coupling: Float64Array;
  feedback: number[];
  carry: number;
  delay: number;
}

/** The mean recursion of eq. 4. */
export function recursionOf({ coupling, feedback, carry, delay }: DelayModel) {
  const [series, width] = [feedback.length, (delay + 1) * feedback.length];
  return new Float64Array(series * width).map((_, cell) => {
    const [row, lag, column] = [Math.floor(cell / width), Math.floor((cell % width) / series), cell % series];
    const own = row === column ? feedback[row] / (delay + 1) + (lag === 0 ? carry : 0) : 0;
    return own + coupling[row * series + column] * (lag === 0 ? 1 : lag === 1 ? -carry : 0);
  });
}

/** A has no diagonal and magnitudes from 0 to 1, and B runs from 0 to 1. Both shrink until A and the recursion have a radius of 0.95 at most. */
export function randomDelayModel(series: number, perRow: number, delay: number, random: Random): DelayModel {
  let coupling = new Float64Array(series * series).map((_, cell) =>
    cell % (series + 1) !== 0 && random.uniform() < perRow / (series - 1) ? 2 * random.uniform() - 1 : 0,
  );
  let feedback = range(series).map(() => random.uniform());
  while (
    Math.max(
      companionRadius(coupling, series),
      companionRadius(recursionOf({ coupling, feedback, carry: 0, delay }), series),
    ) > 0.95
  )
    [coupling, feedback] = [coupling.map((entry) => 0.95 * entry), feedback.map((entry) => 0.95 * entry)];
  return { coupling, feedback, carry: 0, delay };
}

/** With unit noises, by step and then series. */
export function simulateDelays(
  { coupling, feedback, carry, delay }: DelayModel,
  steps: number,
  random: Random,
) {
  const [series, total] = [feedback.length, steps + 200];
  const [hidden, seen] = range(2).map(() => random.fillNormal(new Float64Array(total * series)));
  const cells = range(coupling.length).filter((cell) => coupling[cell] !== 0);
  for (let now = (delay + 1) * series; now < seen.length; now += series) {
    for (const cell of cells)
      hidden[now + Math.floor(cell / series)] += coupling[cell] * hidden[now - series + (cell % series)];
    for (let at = now; at < now + series; at++) {
      hidden[at] += feedback[at - now] * seen[at - series];
      seen[at] += hidden[at - series * random.integer(delay + 1)] + carry * seen[at - series];
    }
  }
  return seen.slice(200 * series);
}

export function sampleCovariances(run: Float64Array, series: number, lags: number): Covariances {
  const rows = run.length / series - lags;
  const from = (lag: number) => run.subarray((lags - lag) * series, (lags - lag + rows) * series);
  const shape = { rows: series, depth: rows, columns: series, transposeA: true };
  return {
    series,
    rows,
    lagged: range(lags + 1).map((lag) =>
      addProduct(new Float64Array(series * series), from(0), from(lag), shape, 1 / rows),
    ),
  };
}
