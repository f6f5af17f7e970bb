/** Main effects of a few partitions of some cells. */

const MOST_SWEEPS = 200;
const TOLERANCE = 1e-9;

/**
 * Each cell's fitted total per unit of exposure, such that every part of every layer has its observed total.
 * Effects that multiply are the Poisson maximum, by iterative proportional fitting (Deming and Stephan, 1940);
 * those that add are least squares, by backfitting.
 * @param layers For each, the part that each cell belongs to, counted from 0.
 */
export function fitFactors(
  layers: readonly Int32Array[],
  exposures: Float64Array,
  totals: Float64Array,
  effects: 'multiply' | 'add' = 'multiply',
  tolerance = TOLERANCE,
): Float64Array {
  const multiplies = effects === 'multiply';
  const fitted = new Float64Array(exposures.length).fill(multiplies ? 1 : 0);
  const sumBy = (parts: Int32Array, values: Float64Array): Float64Array => {
    let most = 0;
    for (let cell = 0; cell < parts.length; cell++) most = Math.max(most, parts[cell]);
    const sums = new Float64Array(most + 1);
    for (let cell = 0; cell < parts.length; cell++) sums[parts[cell]] += values[cell];
    return sums;
  };
  const [observed, exposed] = [totals, exposures].map((values) =>
    layers.map((parts) => sumBy(parts, values)),
  );
  const scale = totals.reduce((sum, total) => sum + Math.abs(total), 0);
  for (let sweep = 0, gap = Infinity; sweep < MOST_SWEEPS && gap > tolerance * scale; sweep++) {
    gap = 0;
    for (const [layer, parts] of layers.entries()) {
      const steps = new Float64Array(observed[layer].length);
      for (let cell = 0; cell < parts.length; cell++) steps[parts[cell]] += fitted[cell] * exposures[cell];
      for (const [part, wanted] of observed[layer].entries()) {
        gap += Math.abs(wanted - steps[part]);
        const step = multiplies ? wanted / steps[part] : (wanted - steps[part]) / exposed[layer][part];
        steps[part] = Number.isFinite(step) ? step : 0;
      }
      if (multiplies) for (let cell = 0; cell < parts.length; cell++) fitted[cell] *= steps[parts[cell]];
      else for (let cell = 0; cell < parts.length; cell++) fitted[cell] += steps[parts[cell]];
    }
  }
  return fitted;
}
