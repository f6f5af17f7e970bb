/** Whether Markov chains agree, and how many independent draws they are worth (Gelman et al., 2013, section 11.4–5). */

export interface Convergence {
  /** Split R-hat: near 1 when the halves of all chains agree. */
  rHat: number;
  effectiveDraws: number;
}

/** @param draws One chain's draws after another's; each chain has the same even number. */
export function convergenceOf(draws: Float64Array, chains: number): Convergence {
  const halves = 2 * chains;
  const length = draws.length / halves;
  const centred = draws.slice();
  const means = new Float64Array(halves);
  for (let half = 0, at = 0; half < halves; half++, at += length) {
    for (let draw = at; draw < at + length; draw++) means[half] += draws[draw] / length;
    for (let draw = at; draw < at + length; draw++) centred[draw] -= means[half];
  }
  const autocovariance = (lag: number): number => {
    let sum = 0;
    for (let at = 0; at < draws.length; at += length) {
      for (let draw = at + lag; draw < at + length; draw++) sum += centred[draw] * centred[draw - lag];
    }
    return sum / draws.length;
  };
  const grand = means.reduce((sum, mean) => sum + mean) / halves;
  const within = (autocovariance(0) * length) / (length - 1);
  const total = autocovariance(0) + means.reduce((sum, mean) => sum + (mean - grand) ** 2, 0) / (halves - 1);
  if (!(total > 1e-24 * grand ** 2)) return { rHat: 1, effectiveDraws: draws.length };

  // Geyer's (1992) rule: sums of two autocorrelations are added while they are positive, and made to fall.
  let time = -1;
  for (let lag = 0, last = Infinity; lag + 1 < length; lag += 2) {
    last = Math.min(last, 2 - (2 * within - autocovariance(lag) - autocovariance(lag + 1)) / total);
    if (last <= 0) break;
    time += 2 * last;
  }
  return { rHat: Math.sqrt(total / within), effectiveDraws: draws.length / Math.max(1, time) };
}
