/** What is odd about a session's spikes, in sentences. Nothing is changed. */
import { countWithin, intersectIntervals } from '../../../analysis/data/intervals.ts';
import type { Session, Unit } from '../../../analysis/data/session.ts';
import { firstFrom } from '../../../analysis/data/times.ts';
import { counted, duration, listed, rounded } from '../../../analysis/wording.ts';
import { timeOfTrials } from '../tables/trial-table.ts';

/** Two units' spikes this close (s) are one spike counted twice, if far more are than at slightly longer lags. */
const SAME_SPIKE = 1.01e-4;
const NEARBY = 2.01e-3;
const MOST_COMPARED = 1_000_000;
const COARSE_GRID = 0.99e-3;

/** For spikes still in their source's order. A jump back often means two recordings joined without an offset. */
export function disorderNote(trains: readonly { name: string; spikes: Float64Array }[]): string[] {
  const jumps = trains.flatMap(({ name, spikes }) => {
    const at = spikes.findIndex((time, spike) => time < spikes[spike - 1]);
    return at < 0 ? [] : [`${name} (from ${rounded(spikes[at - 1], 9)} s to ${rounded(spikes[at], 9)} s)`];
  });
  if (jumps.length === 0) return [];
  return [
    `Spike times jump backwards in ${listed(jumps, 3)}. They were put in order, which is wrong if the clock was ` +
      'reset: then import the parts separately.',
  ];
}

function unitsNote(units: readonly Unit[], count: (unit: Unit) => number, finding: string): string[] {
  const found = units
    .map((unit) => ({ name: unit.name, count: count(unit) }))
    .filter(({ count }) => count > 0);
  const each = found.map(({ name, count }) => `${name} (${count.toLocaleString('en-US')})`);
  return found.length > 0 ? [`${finding}: ${listed(each)}.`] : [];
}

/** The step of the grid that the times lie on, if it is coarse enough to matter. */
function coarseGrid(pooled: Float64Array): number | null {
  let step = Infinity;
  let ties = 0;
  for (let spike = 1; spike < pooled.length; spike++) {
    const interval = pooled[spike] - pooled[spike - 1];
    if (interval < 1e-9) ties++;
    else step = Math.min(step, interval);
  }
  const onGrid = (time: number, spike: number): boolean => {
    const steps = (time - pooled[Math.max(0, spike - 1)]) / step;
    return steps > 3 || Math.abs(steps - Math.round(steps)) < 0.01;
  };
  return ties >= 20 && step >= COARSE_GRID && step < 1 && pooled.every(onGrid) ? step : null;
}

/** Pairs of units that share many spikes, judged on the start of the recording. */
function doubleCounted(units: readonly Unit[], pooled: Float64Array): string[] {
  const times = pooled.subarray(0, MOST_COMPARED);
  const owners = new Int32Array(times.length).fill(-1);
  const counts = units.map(({ spikes }, unit) => {
    const compared = spikes.subarray(0, firstFrom(spikes, times[times.length - 1]));
    for (const time of compared) {
      let place = firstFrom(times, time);
      while (owners[place] >= 0) place++;
      owners[place] = unit;
    }
    return compared.length;
  });
  const same = new Map<number, number>();
  const forEachPair = (lag: number, visit: (pair: number) => void): void => {
    for (let first = 0; first < times.length; first++) {
      for (let second = first + 1; times[second] - times[first] <= lag; second++) {
        const [a, b] = [owners[first], owners[second]];
        if (a !== b && a >= 0 && b >= 0) visit(Math.min(a, b) * units.length + Math.max(a, b));
      }
    }
  };
  forEachPair(SAME_SPIKE, (pair) => same.set(pair, (same.get(pair) ?? 0) + 1));
  const ends = (pair: number): number[] => [Math.floor(pair / units.length), pair % units.length];
  const share = (pair: number): number =>
    Number(same.get(pair)) / Math.min(...ends(pair).map((unit) => counts[unit]));
  const nearby = new Map(
    [...same].filter(([pair, count]) => count >= 10 && share(pair) >= 0.03).map(([pair]) => [pair, 0]),
  );
  if (nearby.size > 0)
    forEachPair(NEARBY, (pair) => nearby.has(pair) && nearby.set(pair, Number(nearby.get(pair)) + 1));
  const partly = times.length < pooled.length ? ' or more' : '';
  // By chance one in twenty of the nearby spikes would be this close.
  return [...nearby]
    .filter(([pair, count]) => 2 * Number(same.get(pair)) > count)
    .map(
      ([pair]) =>
        `${ends(pair)
          .map((unit) => units[unit].name)
          .join(' with ')} (${counted(Number(same.get(pair)), 'time')}${partly})`,
    );
}

function trialNotes({ trialTables: [table], clock }: Session, pooled: Float64Array): string[] {
  if (!table || clock === 'trials') return [];
  const trials = timeOfTrials(table);
  const end = trials.stops[trials.stops.length - 1];
  const last = pooled[pooled.length - 1];
  const spans = `The trials end at ${rounded(end, 6)} s and the spikes at ${rounded(last, 6)} s`;
  if (last > 100 * Math.abs(end))
    return [`${spans}: the spike times look like samples or milliseconds. Check their unit.`];
  if (end > 100 * Math.abs(last))
    return [`${spans}: the trial times look like samples or milliseconds. Check their unit.`];
  return countWithin(pooled, trials) === 0
    ? [`${spans}, and no spike falls in any trial. Check that they share a clock.`]
    : [];
}

/** @param pooled All units' spikes, ascending. */
export function oddities(session: Session, pooled: Float64Array): string[] {
  const { units, observed } = session;
  const notes = trialNotes(session, pooled);
  const silent = units.filter((unit) => unit.spikes.length === 0).map((unit) => unit.name);
  if (silent.length > 0)
    notes.push(`${counted(silent.length, 'unit has', 'units have')} no spikes: ${listed(silent)}.`);

  const unobserved = (unit: Unit): number =>
    unit.spikes.length -
    countWithin(unit.spikes, unit.observed ? intersectIntervals(unit.observed, observed) : observed);
  notes.push(
    ...unitsNote(
      units,
      unobserved,
      'Some spikes lie outside the recorded time, and analyses will not count them',
    ),
  );

  const grid = coarseGrid(pooled);
  if (grid !== null) {
    notes.push(
      `Spike times lie on a grid of ${duration(grid)}, so intervals, fine timing and models of spike history are unreliable.`,
    );
    return notes;
  }
  const repeats = ({ spikes }: Unit): number =>
    spikes.reduce((sum, time, at) => sum + Number(time === spikes[at - 1]), 0);
  notes.push(
    ...unitsNote(units, repeats, 'Some spike times occur more than once in a unit, and were all kept'),
  );
  const pairs = doubleCounted(units, pooled);
  if (pairs.length > 0) {
    notes.push(
      `Some units share spikes to within 0.1 ms: ${listed(pairs, 4)}. These are likely duplicates from sorting, not connections.`,
    );
  }
  return notes;
}
