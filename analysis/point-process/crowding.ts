/** Spikes that lie close together: in one lag bin, for the lasso's weights, or at one instant, as duplicates do. */
import { EDGE_TOLERANCE } from '../data/times.ts';
import type { Lags } from './lag-sweep.ts';
import type { Timeline } from './timeline.ts';

/** Spikes this close are one event seen twice, if there are many of them. */
export const COINCIDENCE = 0.00025;

export interface Crowding {
  /**
   * By target and bin, how often two of this unit's spikes share that bin before a target's spike. The square of a
   * count is the count plus twice its pairs, so V (Reynaud-Bouret et al., 2013, eq 29) is b plus twice this.
   */
  pairsInBin: Float64Array;
  /** B: the most spikes of this unit in any one bin. */
  mostInBin: number;
  /** Each unit's spikes within `COINCIDENCE` before this unit's. */
  coincidences: Float64Array;
}

export function sweepCrowding(
  { times, units, places, segments }: Timeline,
  unit: number,
  { bins, width }: Lags,
): Crowding {
  const pairsInBin = new Float64Array(places.length * bins);
  const coincidences = new Float64Array(places.length);
  const own = places[unit];
  let mostInBin = 0;
  for (let spike = 0, segment = 0, first = 0; spike < own.length; spike++) {
    const place = own[spike];
    const time = times[place];
    while (time >= segments[segment].to) segment++;
    const from = segments[segment].from - EDGE_TOLERANCE;
    for (
      let earlier = place - 1;
      time >= from && earlier >= 0 && time - times[earlier] < COINCIDENCE;
      earlier--
    ) {
      coincidences[units[earlier]]++;
    }
    while (time - times[own[first]] >= width - EDGE_TOLERANCE) first++;
    mostInBin = Math.max(mostInBin, spike - first + 1);
    for (let later = place + 1; first < spike && later < times.length; later++) {
      const bin = Math.floor((times[later] - time - EDGE_TOLERANCE) / width);
      if (bin >= bins) break;
      if (bin < 0 || times[later] < from) continue;
      const binStart = times[later] - EDGE_TOLERANCE - (bin + 1) * width;
      for (let other = spike - 1; other >= first && times[own[other]] > binStart; other--)
        pairsInBin[units[later] * bins + bin]++;
    }
  }
  return { pairsInBin, mostInBin, coincidences };
}
