/** Exact simulation of a Hawkes network with excitation, inhibition and refractoriness. */
import type { Span } from '../data/intervals.ts';
import type { Random } from '../numerics/random.ts';

/** A unit's rate in the absence of other spikes, in spikes/s. */
export interface Drive {
  rate(time: number): number;
  /** At least the rate anywhere in [from, to). The tighter it is, the faster the simulation. */
  ceiling(from: number, to: number): number;
}

/** After each source spike the target's rate changes by `weight / (to − from)` at lags in `lags`. */
export interface Coupling {
  source: number;
  target: number;
  /** Spikes added per source spike, negative for inhibition, before the rate is cut off at zero. */
  weight: number;
  lags: Span;
  /** Whether a source spike at this time has the effect. By default all have. */
  isOn?(time: number): boolean;
}

export interface Network {
  drives: Drive[];
  /** A pair may have several, which add. */
  couplings: Coupling[];
  /** Seconds of silence after each of a unit's own spikes. */
  refractory: number;
}

interface Candidate {
  time: number;
  unit: number;
}

/** Seconds over which one ceiling is used. */
const BLOCK = 0.25;

export function steadyDrive(rate: number): Drive {
  return { rate: () => rate, ceiling: () => rate };
}

/** A Poisson process with the drive's rate, by thinning (Lewis and Shedler, 1979). */
export function poissonSpikes(drive: Drive, [from, to]: Span, random: Random): number[] {
  const spikes: number[] = [];
  for (let start = from; start < to; start += BLOCK) {
    const stop = Math.min(to, start + BLOCK);
    const ceiling = drive.ceiling(start, stop);
    for (let time = start; (time += random.exponential() / ceiling) < stop;) {
      if (random.uniform() * ceiling < drive.rate(time)) spikes.push(time);
    }
  }
  return spikes;
}

/** The change in rate that the source's spikes so far make at `time`. */
function inputAt(time: number, { weight, lags, isOn }: Coupling, sourceSpikes: readonly number[]): number {
  let count = 0;
  for (let spike = sourceSpikes.length - 1; spike >= 0 && time - sourceSpikes[spike] < lags[1]; spike--) {
    if (time - sourceSpikes[spike] >= lags[0] && (!isOn || isOn(sourceSpikes[spike]))) count++;
  }
  return (count * weight) / (lags[1] - lags[0]);
}

/** Keeps the queue in descending order of time, so that the next candidate is its last. */
function enqueue(queue: Candidate[], candidate: Candidate): void {
  let place = queue.length;
  for (; place > 0 && queue[place - 1].time < candidate.time; place--) queue[place] = queue[place - 1];
  queue[place] = candidate;
}

/**
 * Each unit's spikes on `span`, with intensity (drive + excitation − inhibition)₊ outside its refractory
 * period. Drive and excitation propose spikes as a branching process; inhibition thins them.
 */
export function simulateNetwork(network: Network, span: Span, random: Random): Float64Array[] {
  const { drives, couplings, refractory } = network;
  const spikes = drives.map((): number[] => []);
  const inputs = drives.map((_, unit) => couplings.filter(({ target }) => target === unit));
  const outputs = drives.map((_, unit) =>
    couplings.filter(({ source, weight }) => source === unit && weight > 0),
  );

  const survives = ({ time, unit }: Candidate): boolean => {
    if (time - (spikes[unit].at(-1) ?? -Infinity) < refractory) return false;
    let excitation = 0;
    let inhibition = 0;
    for (const coupling of inputs[unit]) {
      const input = inputAt(time, coupling, spikes[coupling.source]);
      if (input > 0) excitation += input;
      else inhibition -= input;
    }
    return inhibition === 0 || random.uniform() * (drives[unit].rate(time) + excitation) > inhibition;
  };

  const queue: Candidate[] = [];
  for (let start = span[0]; start < span[1]; start += BLOCK) {
    const stop = Math.min(span[1], start + BLOCK);
    for (const [unit, drive] of drives.entries()) {
      for (const time of poissonSpikes(drive, [start, stop], random)) queue.push({ time, unit });
    }
    queue.sort((a, b) => b.time - a.time);
    for (let next = queue.at(-1); next && next.time < stop; next = queue.at(-1)) {
      queue.pop();
      if (!survives(next)) continue;
      spikes[next.unit].push(next.time);
      for (const { target, weight, lags, isOn } of outputs[next.unit]) {
        if (isOn && !isOn(next.time)) continue;
        for (let children = random.poisson(weight); children > 0; children--) {
          enqueue(queue, {
            time: next.time + lags[0] + random.uniform() * (lags[1] - lags[0]),
            unit: target,
          });
        }
      }
    }
  }
  return spikes.map((times) => Float64Array.from(times));
}
