import { describe, expect, it } from 'vitest';
import { Random } from '../analysis/numerics/random.ts';
import { simulatedSession } from '../analysis/simulate/recording.ts';
import { countSession } from '../test/planted-counts.ts';
import { signalSession } from '../test/planted-signals.ts';
import { analyse } from './analyse.ts';

const SECONDS = 200;
const random = new Random(1);
const poisson = (rate: number): number[] =>
  Array.from({ length: rate * SECONDS }, () => SECONDS * random.uniform());
const ascending = (times: number[]): number[] => times.filter((time) => time < SECONDS).sort((a, b) => a - b);

describe('a network', () => {
  // The second unit holds a fifth of the first's spikes, and the fourth follows as many of the third's by 3 ms.
  const [first, third] = [poisson(10), poisson(10)];
  const echo = (source: number[], lag: number): number[] => [
    ...poisson(8),
    ...source.slice(0, 2 * SECONDS).map((time) => time + lag),
  ];
  const session = simulatedSession(
    [first, echo(first, 1e-4), third, echo(third, 3e-3)].map(ascending),
    SECONDS,
  );

  it.each(['tiling', 'multi-session-edges'])(
    'by %s first warns of the pair that shares spikes, and not of the synapse',
    async (id) => {
      const { warnings } = await analyse(id, [session], {
        threads: 1,
        parameters: id === 'tiling' ? { dt: 0.01 } : {},
      });
      expect(warnings[0]).toMatch(/^In 1 of the 2 reported pairs.*by chance: u01–u02\. /);
    },
  );

  it('of counts names a unit that is a copy of another', async () => {
    const random = new Random(2);
    const counted = countSession(
      { trials: 100, length: 1, rates: () => [0, 1].map(() => 10 * random.gamma(2)) },
      random,
    );
    counted.units.push({ ...counted.units[0], name: 'copy' });
    const { warnings } = await analyse('poisson-lognormal', [counted], {
      threads: 1,
      parameters: { fit: 'quick' },
    });
    expect(warnings[0]).toMatch(/half a millisecond.*: copy–u0\. /);
  });

  it('does not take counts in one coarse bin for shared spikes', async () => {
    const units = session.units.map((unit) => ({
      ...unit,
      spikes: unit.spikes.map((time) => Math.floor(time * 100) / 100),
    }));
    const { summary, warnings } = await analyse(
      'multi-session-edges',
      [{ ...session, units, binWidth: 0.01 }],
      { threads: 1 },
    );
    expect(summary).toContain('2 of 6 pairs');
    expect(warnings.join()).not.toContain('half a millisecond');
  });

  it('by PCMCI warns of channels that have an average reference', async () => {
    const mix = (values: Float64Array): void => {
      const mean = (values[0] + values[1] + values[2]) / 3;
      for (const channel of [0, 1, 2]) values[channel] -= mean;
    };
    const signals = signalSession({ channels: 4, trials: 10, samples: 100, rate: 100, mix }, new Random(2));
    const { warnings } = await analyse('pcmci', [signals], { threads: 1 });
    expect(warnings.join()).toContain('c0, c1 and c2 are collinear');
  });
});

it('says what to change where every unit is too slow to be fitted', async () => {
  const slow = simulatedSession([poisson(0.5), poisson(0.5)].map(ascending), SECONDS);
  await expect(analyse('spectral-graph', [slow], { threads: 1 })).rejects.toMatchObject({
    option: 'minRate',
    message: expect.stringContaining('below 1 spikes/s are left out: reduce “Lowest rate”'),
  });
});
