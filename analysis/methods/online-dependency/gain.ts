/**
 * A gain that units share from trial to trial links them at every lag. A level fitted to each short trial would remove
 * it, but would also turn what two units share within a bin into a negative link. So an input's gain is taken from the
 * bins of its trial that are far from the row.
 */

/** A row's own bin, its lags and this many more on either side are near. */
const MARGIN = 1;

/** Half of a trial should be far. */
export function hasFarBins(bins: number, lags: number): boolean {
  return bins >= 2 * (lags + 1 + 2 * MARGIN);
}

/** Running totals over the bins, from 0. */
export function cumulate(values: Float64Array, width: number): Float64Array {
  const totals = new Float64Array(values.length + width);
  for (let at = 0; at < values.length; at++) totals[at + width] = totals[at] + values[at];
  return totals;
}

/** Of `cumulate`d values: one series' sum over the bins that are far from the row at `bin`. */
export function farSum(
  totals: Float64Array,
  width: number,
  series: number,
  bin: number,
  lags: number,
): number {
  const bins = totals.length / width - 1;
  const near =
    totals[Math.min(bins, bin + MARGIN + 1) * width + series] -
    totals[Math.max(0, bin - lags - MARGIN) * width + series];
  return totals[bins * width + series] - near;
}

/** Has mean zero whatever the gain. The divisor undoes the dilution of the coefficient by the far bins' Poisson noise. */
export function lessGain(residual: number, level: number, farResidual: number, farLevel: number): number {
  return level + farLevel > 1e-9 ? (residual * farLevel - level * farResidual) / (level + farLevel) : 0;
}
