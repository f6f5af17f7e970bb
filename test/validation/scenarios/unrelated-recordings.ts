/** Real units that can't be connected, side by side. Each unit's `area` names its well or animal. */
import { groups, range, sum } from 'd3-array';
import { CONDITION_COLUMN } from '../../../analysis/data/session.ts';
import type { Session, Unit } from '../../../analysis/data/session.ts';
import { timesIn } from '../../../analysis/data/times.ts';
import { simulatedSession, trialsAround } from '../../../analysis/simulate/recording.ts';
import { readRecording } from '../../../db/import/index.ts';
import { expectedOf, recording } from '../../recordings.ts';

const busiest = (units: Unit[], count: number): Unit[] =>
  units.toSorted((a, b) => b.spikes.length - a.spikes.length).slice(0, count);

/** The three busiest electrodes of the six busiest wells. */
export async function separateWells(): Promise<Session> {
  const [plate] = await readRecording(recording('axion-spike-list', expectedOf('axion-spike-list').open));
  const wells = groups(plate.units, ({ area }) => area).map(([, units]) => busiest(units, 3));
  const spikesOf = (units: Unit[]): number => sum(units, ({ spikes }) => spikes.length);
  const units = wells.sort((a, b) => spikesOf(b) - spikesOf(a)).slice(0, 6);
  return { ...plate, units: units.flat() };
}

/** The first ten minutes of the four busiest units of three rodents. */
export async function separateRodents(): Promise<Session> {
  const seconds = 600;
  const trains: { area: string; spikes: Float64Array }[] = [];
  for (const path of [
    ['ca1-linear-track-mat', 'spikes.mat'],
    ['klusters-head-direction'],
    ['mclust-ca1-tmaze'],
  ]) {
    const [{ units, observed }] = await readRecording(recording(...path));
    const start = observed.starts.find((from, at) => observed.stops[at] - from >= seconds) ?? NaN;
    const cut = units.map((unit) => ({
      ...unit,
      spikes: timesIn(unit.spikes, start, start + seconds).map((time) => Math.max(0, time - start)),
    }));
    trains.push(...busiest(cut, 4).map(({ spikes }) => ({ area: path[0], spikes })));
  }
  const spikes = trains.map((train) => train.spikes);
  return simulatedSession(spikes, seconds, { facts: (unit) => ({ area: trains[unit].area }) });
}

/** When the odour valve opened in each animal's first 15 trials, in seconds. */
const VALVES = { e060817: 6.03, e070528: 6.14, CAL1: 4.49 };

/** The 11 units of three cockroaches in 15 trials of 10 s, laid so that all get their odour at 4 s. */
export async function separateCockroaches(): Promise<Session> {
  const [length, before, period] = [10, 4, 11];
  const starts = range(15).map((trial) => trial * period);
  const trains: { area: string; spikes: number[] }[] = [];
  for (const [area, valve] of Object.entries(VALVES)) {
    const [{ units, trialTables }] = await readRecording(recording('cockroach-antennal-lobe', `${area}.csv`));
    for (const unit of units) {
      const spikes = starts.flatMap((start, trial) => {
        const from = trialTables[0].starts[trial] + valve - before;
        return [...timesIn(unit.spikes, from, from + length)].map((time) => start + Math.max(0, time - from));
      });
      trains.push({ area, spikes });
    }
  }
  const condition = { name: CONDITION_COLUMN, isTime: false, values: starts.map(() => 'odour') };
  return simulatedSession(
    trains.map(({ spikes }) => spikes),
    starts.length * period,
    {
      trials: trialsAround(starts, [0, length], [condition]),
      facts: (unit) => ({ area: trains[unit].area }),
    },
  );
}
