import { max } from 'd3-array';
import { intensity } from '../../../analysis/methods/intensity/index.ts';
import { PARAMETERS } from '../../../analysis/methods/intensity/declaration.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { poissonSpikes } from '../../../analysis/simulate/network.ts';
import { simulatedSession } from '../../../analysis/simulate/recording.ts';
import { bumpyDrive } from '../../../analysis/simulate/response.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { RATES, bestFixedError, measureEstimator } from '../scenarios/rates.ts';

const DATA_SETS = 300;

export const method = `Poisson trials of 2 s. The error is the integrated squared error, averaged over ${DATA_SETS} data sets and
divided by the least expected error of any fixed Gaussian bandwidth, computed from the true rate. The transient has a standard
deviation of 8 ms and a height of 100 spikes/s, on 10 spikes/s beside a slow bump; the rates are in \`test/validation/scenarios/rates.ts\`.`;

export async function* checks(): AsyncIterable<Check> {
  for (const [name, drive] of Object.entries(RATES)) {
    for (const trials of [40, 200]) {
      const { error, coverage } = await measureEstimator(drive, trials, DATA_SETS);
      const ratio = error / bestFixedError(drive, trials);
      yield {
        what: `Default’s error, ${name}, ${trials} trials`,
        ...within(ratio, -Infinity, name === 'transient' ? 0.4 : 1.25),
      };
      yield {
        what: `Default’s 95% band holds the true rate, ${name}, ${trials} trials`,
        ...within(coverage, 0.92, 0.98, asPercent),
        reason: 'A smooth estimate is biased beside a jump, by more than the band allows for.',
      };
    }
  }
  const best = bestFixedError(RATES.sinusoid, 40);
  const ratioOf = async (estimator: string, parameters = {}) =>
    (await measureEstimator(RATES.sinusoid, 40, DATA_SETS, estimator, parameters)).error / best;
  yield {
    what: 'Cross-validated kernel’s error, sinusoid, 40 trials',
    ...within(await ratioOf('cross-validation'), -Infinity, 1.25),
  };
  yield {
    what: 'Goldenshluger–Lepski’s error at the published η, the same data',
    paper: 'near the best bandwidth',
    ...within(await ratioOf('goldenshluger-lepski'), -Infinity, 1.25),
    reason: 'The published constant smooths too much, which is why it is not the default.',
  };
  yield {
    what: 'The same with η = −0.6',
    ...within(await ratioOf('goldenshluger-lepski', { eta: -0.6 }), -Infinity, 1.25),
    reason: 'It stays behind cross-validation.',
  };

  const masses = [];
  for (const estimator of Object.keys(PARAMETERS.estimator.options)) {
    masses.push(Math.abs((await measureEstimator(RATES.transient, 40, 5, estimator)).mass - 1));
  }
  yield {
    what: 'Every estimator integrates to the mean count: largest relative error',
    ...within(max(masses) ?? NaN, -Infinity, 1e-8, (value) => value.toExponential(0)),
  };

  const event = { centre: 1234.5, width: 0.02, height: 600 };
  const peaks = [];
  for (let seed = 0; seed < 20; seed++) {
    const spikes = poissonSpikes(bumpyDrive(5, [event]), [0, 3600], new Random(seed));
    const { tables } = await analyse(intensity, simulatedSession([spikes], 3600));
    peaks.push(Number(tables.fits.peak[0]) / (event.height + 5));
  }
  yield {
    what: 'One hour at 5 spikes/s with one event of 30 spikes (SD 20 ms): mean peak over the true peak, 20 data sets',
    ...within(peaks.reduce((total, peak) => total + peak) / peaks.length, 0.75, 1.25),
  };
}
