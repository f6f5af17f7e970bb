/** Known rates on [0, 2) s, and the integrated squared error of estimates of them. */
import { least, range, sum } from 'd3-array';
import { rowsOf, where } from '../../../analysis/contract/table.ts';
import { intensity } from '../../../analysis/methods/intensity/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import type { Drive } from '../../../analysis/simulate/network.ts';
import { bumpyDrive } from '../../../analysis/simulate/response.ts';
import { simulateTrials } from '../../../analysis/simulate/trials.ts';
import { analyse } from '../check.ts';

const LENGTH = 2;
const STEP = 0.002;
const TIMES = range(LENGTH / STEP).map((step) => (step + 0.5) * STEP);

const bounded = (ceiling: number, rate: (time: number) => number): Drive => ({
  rate,
  ceiling: () => ceiling,
});
const slowBump = { centre: 1.2, width: 0.2, height: 20 };

export const RATES = {
  sinusoid: bounded(35, (time) => 20 + 15 * Math.sin(2 * Math.PI * time)),
  bump: bumpyDrive(10, [{ centre: 1, width: 0.2, height: 30 }]),
  step: bounded(40, (time) => (time >= 0.7 && time < 1.3 ? 40 : 10)),
  stairs: bounded(25, (time) => (time < 0.45 ? 10 : time < 1.1 ? 25 : time < 1.6 ? 15 : 20)),
  transient: bumpyDrive(10, [{ centre: 0.5, width: 0.008, height: 100 }, slowBump]),
};

/** The expected error of a Gaussian kernel mirrored at the ends, from its exact bias and variance. */
function fixedKernelError(rate: number[], trials: number, bandwidth: number): number {
  const radius = Math.ceil((5 * bandwidth) / STEP);
  const kernel = range(-radius, radius + 1).map((lag) => Math.exp(-0.5 * ((lag * STEP) / bandwidth) ** 2));
  const total = sum(kernel);
  const weights = new Float64Array(rate.length);
  return sum(rate, (truth, at) => {
    weights.fill(0);
    for (let lag = -radius; lag <= radius; lag++) {
      const wrapped = (at + lag + 2 * rate.length) % (2 * rate.length);
      weights[Math.min(wrapped, 2 * rate.length - 1 - wrapped)] += kernel[lag + radius] / total;
    }
    let [mean, variance] = [0, 0];
    for (let other = 0; other < rate.length; other++) {
      mean += weights[other] * rate[other];
      variance += (weights[other] ** 2 * rate[other]) / (trials * STEP);
    }
    return ((mean - truth) ** 2 + variance) * STEP;
  });
}

/** The least expected error of any fixed bandwidth from 2 to 300 ms. */
export function bestFixedError(drive: Drive, trials: number): number {
  const rate = TIMES.map((time) => drive.rate(time));
  return least(range(53).map((step) => fixedKernelError(rate, trials, 0.002 * 1.1 ** step))) ?? NaN;
}

/** The mean error over independent data sets, and how often the band holds the true rate. */
export async function measureEstimator(
  drive: Drive,
  trials: number,
  dataSets: number,
  estimator = 'adaptive',
  parameters = {},
) {
  const drives = range(dataSets).map(() => drive);
  const session = simulateTrials(
    { drives, couplings: [], refractory: 0 },
    { trials, length: LENGTH },
    new Random(trials),
  );
  const { tables } = await analyse(intensity, session, { estimator, step: STEP, ...parameters });
  const rows = rowsOf(where(tables.rates, { estimator })) as Record<
    'time' | 'rate' | 'low' | 'high' | 'width',
    number
  >[];
  return {
    error: sum(rows, ({ time, rate, width }) => (rate - drive.rate(time)) ** 2 * width) / dataSets,
    coverage:
      rows.filter(({ time, low, high }) => low <= drive.rate(time) && drive.rate(time) <= high).length /
      rows.length,
    /** The rates' integral over the mean count. */
    mass: (trials * sum(rows, ({ rate, width }) => rate * width)) / sum(tables.fits.spikes as Float64Array),
  };
}
