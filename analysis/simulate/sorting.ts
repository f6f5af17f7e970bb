/** The mistakes of a spike sorter. */
import type { Random } from '../numerics/random.ts';
import { poissonSpikes, steadyDrive } from './network.ts';

export interface SortingErrors {
  /** The share of spikes that are not detected. */
  missed: number;
  /** The share that are given to another unit of the electrode. */
  leaked: number;
  /** In seconds. A spike that follows another on its electrode by less is lost. */
  overlap: number;
  /** False spikes a second in each unit. */
  noise: number;
}

/** The units of one electrode, observed on [0, seconds), as they would be sorted. */
export function missort(
  trains: readonly Float64Array[],
  seconds: number,
  { missed, leaked, overlap, noise }: SortingErrors,
  random: Random,
): Float64Array[] {
  const spikes = trains
    .flatMap((train, unit) => Array.from(train, (time) => ({ time, unit })))
    .sort((a, b) => a.time - b.time);
  const sorted = trains.map((): number[] => [...poissonSpikes(steadyDrive(noise), [0, seconds], random)]);
  for (const [at, { time, unit }] of spikes.entries()) {
    if ((at > 0 && time - spikes[at - 1].time < overlap) || random.uniform() < missed) continue;
    const step = random.uniform() < leaked ? 1 + random.integer(trains.length - 1) : 0;
    sorted[(unit + step) % trains.length].push(time);
  }
  return sorted.map((times) => Float64Array.from(times).sort());
}
