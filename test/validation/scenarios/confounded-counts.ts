/** Precisions that change with a confounder (Geng, Kolar and Koyejo, §6.1), and counts whose network does. */
import { range, sum } from 'd3-array';
import { allPairs } from '../../../analysis/numerics/covariance.ts';
import { choleskyInPlace, solveLowerInPlace } from '../../../analysis/numerics/dense.ts';
import type { Random } from '../../../analysis/numerics/random.ts';
import { summed } from '../../../analysis/selection/stability.ts';
import { simulatedSession, trialsAround } from '../../../analysis/simulate/recording.ts';

const draw = (precision: Float64Array, size: number, random: Random) =>
  solveLowerInPlace(
    choleskyInPlace(precision.slice(), size),
    size,
    random.fillNormal(new Float64Array(size)),
    true,
  );

/** Entries of the anchors are uniform on ±1, and each diagonal is its row's absolute sum plus 0.1. Ω⁰ drops entries under 0.05. */
export function anchoredSamples(series: number, each: number, random: Random) {
  const anchors = range(11).map(() => {
    const anchor = new Float64Array(series * series);
    for (const [a, b] of allPairs(series))
      if (random.uniform() < 0.2) anchor[a * series + b] = anchor[b * series + a] = 2 * random.uniform() - 1;
    for (const at of range(series))
      anchor[at * (series + 1)] = 0.1 + sum(anchor.subarray(at * series, (at + 1) * series), Math.abs);
    return anchor;
  });
  const precisions = range(101).map((at) =>
    anchors[Math.floor(at / 10)].map(
      (entry, cell) => entry + ((at % 10) / 10) * (anchors[Math.ceil(at / 10)][cell] - entry),
    ),
  );
  const confounder = range(101 * each).map((row) => Math.floor(row / each));
  const values = Float64Array.from(confounder.flatMap((at) => [...draw(precisions[at], series, random)]));
  return {
    samples: { series, values, confounder },
    truth: summed(precisions, 1 / 101).map((entry) => (Math.abs(entry) < 0.05 ? 0 : entry)),
  };
}

/**
 * Every unit's rate is U-shaped in the trial's speed. Units 0–1, 2–3 and so on share a gain, and in the last of the
 * `pairs` pairs its sign turns with the speed.
 */
export function speedSession(units: number, pairs: number, trials: number, random: Random) {
  const speeds = range(trials).map(() => random.uniform());
  const trains = range(units).map((): number[] => []);
  for (const [trial, speed] of speeds.entries()) {
    const gains = range(units).map(() => random.normal());
    for (const pair of range(pairs)) {
      const share = pair < pairs - 1 ? 0.7 : 0.9 * Math.tanh(6 * (speed - 0.5));
      gains[2 * pair + 1] = share * gains[2 * pair] + Math.sqrt(1 - share * share) * gains[2 * pair + 1];
    }
    for (const [unit, gain] of gains.entries())
      trains[unit].push(
        ...range(random.poisson(10 * Math.exp(0.5 * gain + 4 * (speed - 0.5) ** 2)))
          .map(() => trial + random.uniform())
          .sort((a, b) => a - b),
      );
  }
  return simulatedSession(trains, trials, {
    trials: trialsAround(range(trials), [0, 1], [{ name: 'speed', isTime: false, values: speeds }]),
  });
}
