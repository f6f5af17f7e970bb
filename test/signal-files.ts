/** A session of planted signals as flat files: NAME.bin, NAME.json and NAME_trials.csv. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from 'd3-array';
import { readSamples } from '../analysis/data/signal.ts';
import { Random } from '../analysis/numerics/random.ts';
import { couple, signalSession } from './planted-signals.ts';

/**
 * Twelve channels at 500 Hz in 60 trials of 1 s. Neighbours c0–c1 and c6–c7 are coupled throughout, and c2–c9, between
 * the areas, more and more within a trial. The second day calls c11 "spare".
 */
export function writeSignalDays(folder: string): string[] {
  return range(2).map((day) => {
    const mix = (values: Float64Array, time: number) => {
      for (const first of [0, 6]) couple(values, first, first + 1, 0.5);
      couple(values, 2, 9, 0.7 * time);
    };
    const plan = { channels: 12, trials: 60, samples: 500, rate: 500, memory: () => 0.9, mix };
    const [signal] = signalSession(plan, new Random(day)).signals ?? [];
    const stem = join(folder, `day-${day + 1}`);
    const channels = signal.channels.map(({ name, area, position }) => ({
      name: day === 1 && name === 'c11' ? 'spare' : name,
      area,
      ...position,
    }));
    writeFileSync(
      `${stem}.bin`,
      Int16Array.from(readSamples(signal, 0, signal.samples), (value) => 200 * value),
    );
    writeFileSync(
      `${stem}.json`,
      JSON.stringify({ rate: 500, type: 'int16', gain: 0.25, unit: 'µV', channels }),
    );
    writeFileSync(
      `${stem}_trials.csv`,
      ['start,stop', ...range(60).map((trial) => `${trial},${trial + 1}`)].join('\n'),
    );
    return `${stem}.bin`;
  });
}
