/** Faults of sorting and of stability, unit by unit. Nothing is changed. */
import { spansOf, totalLength } from '../../../analysis/data/intervals.ts';
import type { Intervals } from '../../../analysis/data/intervals.ts';
import type { Finding, Unit } from '../../../analysis/data/session.ts';
import { doubleCounted } from '../../../analysis/data/shared-spikes.ts';
import { firstFrom } from '../../../analysis/data/times.ts';
import { counted, duration, listed, named, percent, rounded } from '../../../analysis/wording.ts';

const REFRACTORY_PERIOD = 0.0015;
/** A unit is flagged when this share of its intervals, and at least this many, are shorter. */
const MOST_VIOLATING = 0.01;
const FEWEST_VIOLATIONS = 10;
const BLOCKS = 12;
const BLOCKS_AT_AN_END = 4;

/** @param measure What to show beside a unit's name, or null if the unit passes. */
function unitsFinding(
  check: Finding['check'],
  units: readonly Unit[],
  measure: (unit: Unit, index: number) => string | null,
  sentence: (list: string, count: number) => string,
): Finding[] {
  const found = units.flatMap((unit, index) => {
    const shown = measure(unit, index);
    return shown === null ? [] : [{ name: unit.name, shown }];
  });
  if (found.length === 0) return [];
  const list = listed(found.map(({ name, shown }) => `${named('unit', name)} (${shown})`));
  return [{ check, text: sentence(list, found.length), units: found.map(({ name }) => name) }];
}

function shortIntervals(spikes: Float64Array): { repeats: number; violations: number } {
  let [repeats, violations] = [0, 0];
  for (let spike = 1; spike < spikes.length; spike++) {
    const interval = spikes[spike] - spikes[spike - 1];
    if (interval === 0) repeats++;
    else if (interval < REFRACTORY_PERIOD - 1e-9) violations++;
  }
  return { repeats, violations };
}

/** For exact times only. @param pooled All units' spikes, ascending. */
export function sortingFaults(units: readonly Unit[], pooled: Float64Array): Finding[] {
  const short = units.map(({ spikes }) => shortIntervals(spikes));
  const repeated = unitsFinding(
    'duplicates',
    units,
    (_, index) => (short[index].repeats > 0 ? counted(short[index].repeats, 'time') : null),
    (list) => `Some spike times occur more than once in a unit, and were all kept: ${list}.`,
  );
  const violating = unitsFinding(
    'refractory',
    units,
    ({ spikes }, index) => {
      const { violations } = short[index];
      const share = violations / (spikes.length - 1);
      return violations >= FEWEST_VIOLATIONS && share > MOST_VIOLATING ? percent(share) : null;
    },
    (list, count) =>
      `In ${counted(count, 'unit')}, over ${percent(MOST_VIOLATING)} of intervals are under ${duration(REFRACTORY_PERIOD)}: ` +
      `${list}. Such a unit is likely to hold more than one neuron.`,
  );
  const shared = doubleCounted(
    units.map(({ spikes }) => spikes),
    pooled,
  ).map(({ pair, count, complete }) => ({
    names: pair.map((unit) => units[unit].name),
    times: `${counted(count, 'time')}${complete ? '' : ' or more'}`,
  }));
  if (shared.length === 0) return [...repeated, ...violating];
  const pairs = shared.map(
    ({ names, times }) => `${names.map((name) => named('unit', name)).join(' with ')} (${times})`,
  );
  const text = `Some units share spikes to within 0.1 ms: ${listed(pairs, 4)}. These are likely duplicates from sorting, not connections.`;
  return [
    ...repeated,
    { check: 'duplicates', text, units: [...new Set(shared.flatMap(({ names }) => names))] },
    ...violating,
  ];
}

/** The times that cut the observed time into equal shares, with its two ends. */
function blockEdges(observed: Intervals): number[] {
  const length = totalLength(observed) / BLOCKS;
  const edges: number[] = [];
  let before = 0;
  for (const [start, stop] of spansOf(observed)) {
    while (edges.length < BLOCKS && edges.length * length < before + stop - start)
      edges.push(start + edges.length * length - before);
    before += stop - start;
  }
  return [...edges, observed.stops[observed.stops.length - 1]];
}

/**
 * Flags a unit whose rate in the first and last thirds differs twofold, by five standard errors, and in every one of
 * their four blocks. The last condition keeps a few bursts or waves from passing for drift.
 */
export function drift(units: readonly Unit[], observed: Intervals): Finding[] {
  const shared = blockEdges(observed);
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count);
  const change = ({ spikes, observed: own }: Unit): string | null => {
    const time = own ?? observed;
    if (time.starts.length === 0) return null;
    const places = (own ? blockEdges(own) : shared).map((edge) => firstFrom(spikes, edge));
    const counts = places.slice(1).map((place, block) => place - places[block]);
    const [early, late] = [counts.slice(0, BLOCKS_AT_AN_END), counts.slice(-BLOCKS_AT_AN_END)];
    const [low, high] = sum(early) < sum(late) ? [early, late] : [late, early];
    const isClear =
      Math.max(...low) < Math.min(...high) &&
      sum(high) > 2 * sum(low) &&
      sum(high) - sum(low) > 5 * Math.sqrt(sum(high) + sum(low));
    const rate = (blocks: number[]): string =>
      rounded((BLOCKS * sum(blocks)) / blocks.length / totalLength(time), 2);
    return isClear ? `${rate(early)} to ${rate(late)} spikes/s` : null;
  };
  return unitsFinding(
    'drift',
    units,
    change,
    (list, count) =>
      `The rate of ${counted(count, 'unit')} changes more than twofold from the first third of the recording to the ` +
      `last: ${list}. Drift of the electrode, or a change of state or stimulus, can make units look coupled.`,
  );
}
