import { maxIndex, minIndex, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { warnAll } from '../../contract/warnings.ts';
import { gridStep } from '../../data/sampling-grid.ts';
import type { Slice } from '../../data/slice.ts';
import { UsageError } from '../../errors.ts';
import { allPairs } from '../../numerics/covariance.ts';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import { checkRows, clearest, controlDiscoveries, countedInGroups } from '../../pairs/edges.ts';
import { unitPhrase } from '../../pairs/focus.ts';
import { hasPair } from '../../pairs/paired-units.ts';
import { partialBinWarning } from '../../pairs/repeated-trials.ts';
import { counted, duration, percent, rounded } from '../../wording.ts';
import { TABLES } from './declaration.ts';
import type { Parameters, UnitaryTables } from './declaration.ts';
import { placeOf, prepare, runsOf, windowCentre } from './prepare.ts';
import type { Prepared } from './prepare.ts';
import { shuffleTest } from './shuffle-test.ts';
import { occupiedBins, slideWindows, surpriseOf, unitaryEventsOf } from './windows.ts';
import type { Layout } from './windows.ts';

const FEWEST_BINS = 2;
const USUAL_LEVEL = 0.05;

interface Scan {
  /** The most surprising window or, for a pair that passes the shuffles too, the clearest by both tests. */
  best: number;
  excess: number;
  score: number;
  p: number;
  windows: number;
}

interface Scanning {
  trains: Int32Array[];
  layout: Layout;
  alpha: number;
  /** Null if trials can't be shuffled. */
  runs: number[][] | null;
  /** Shuffles only raise a p-value, so one that is already over this needs none. */
  shuffledUnder: number;
}

const simes = (p: Float64Array): number =>
  p.toSorted().reduce((least, value, rank) => Math.min(least, (value * p.length) / (rank + 1)), 1);

/** This unit with each later one. */
export function scanUnit({ trains, layout, alpha, runs, shuffledUnder }: Scanning, unit: number): Scan[] {
  return trains.slice(unit + 1).map((other) => {
    const { observed, expected, p } = slideWindows(trains[unit], other, layout);
    const test = runs && simes(p) <= shuffledUnder && shuffleTest([trains[unit], other], runs, layout);
    const guarded = test
      ? p.map((own, window) => (own <= shuffledUnder ? Math.max(own, test(window)) : own))
      : p;
    const best = minIndex(simes(guarded) <= shuffledUnder ? guarded : p);
    return {
      best,
      excess: observed[best] - expected[best],
      score: p[best] < 1 ? surpriseOf(p[best]) : NaN,
      p: simes(guarded),
      windows: p.filter((value) => value <= alpha).length,
    };
  });
}

function check(slice: Slice, prepared: Prepared, context: RunContext): void {
  const { layout, length, noun, warnings } = prepared;
  if (layout.span < FEWEST_BINS || layout.span > layout.bins) {
    throw new UsageError(
      `The sliding window must hold at least ${FEWEST_BINS} bins, and fit in a ${noun} of ${duration(length)}.`,
      'span',
    );
  }
  const steps = layout.width / gridStep(slice);
  if (Math.abs(steps - Math.round(steps)) > 1e-3)
    context.warn(
      'The bin is not a whole number of the steps that spike times lie on, which adds coincidences. Choose one that is.',
    );
  warnAll(context, [...warnings, ...partialBinWarning(prepared, layout.width)]);
}

function summarise(edges: UnitaryTables['edges'], { fdr, alpha }: Parameters): string {
  if (edges.p.length === 0)
    return 'Too little data: unitary events need two units that fire in repeated trials.';
  const pairs = countedInGroups(edges.p.length, 'pair', edges.group);
  const top = maxIndex(edges.score);
  if (top < 0) return `There is no coincidence in ${pairs}.`;
  const passed = edges.significant.filter(Boolean).length;
  const names = [edges.source[top], edges.target[top]].map((name) => unitPhrase(String(name))).join(' and ');
  const windows = `${counted(edges.windows[top], 'window')} under the uncorrected ${percent(alpha)} level`;
  const when = `${rounded(edges.time[top])} s`;
  if (edges.p.length === 1)
    return `There ${edges.windows[top] === 1 ? 'is' : 'are'} ${windows} for ${names}, with most surprise at ${when}; allowing for all windows, the excess is ${passed ? '' : 'not '}significant at ${percent(fdr)}.`;
  return (
    `${passed || 'None'} of ${pairs} ${passed > 1 ? 'have' : 'has'} excess coincidences at a ${percent(fdr)} false discovery rate, allowing for all windows; ` +
    `${names} are the most surprising, at ${when}, with ${windows}.`
  );
}

export async function runUnitaryEvents(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: UnitaryTables }> {
  const { alpha } = parameters;
  checkRows(
    sum(slices, ({ units }) => (units.length * (units.length - 1)) / 2),
    'Select fewer units or groups.',
  );
  const [edges, windows, events] = [
    new TableBuilder(TABLES.edges),
    new TableBuilder(TABLES.windows),
    new TableBuilder(TABLES.events),
  ];
  let windowRows = 0;
  for (const [index, slice] of slices.entries()) {
    context.stage('Sliding the window', (index + 1) / slices.length);
    const prepared = prepare(slice, parameters, context.exclude);
    const { units, segments, layout } = prepared;
    if (!hasPair(slice, units, context)) continue;
    if (segments.length === 0) {
      for (const { name } of units) context.exclude(name, slice.group, 'fewer than two trials');
      continue;
    }
    check(slice, prepared, context);
    const trains = units.map(({ spikes }) => occupiedBins(spikes, segments, layout));
    const runs = runsOf(slice, prepared);
    if (slice.window && !runs)
      context.warn(
        'The trials overlap or are too few to shuffle, so a response that is sharper than the window passes as synchrony.',
      );
    const shuffledUnder = Math.max(USUAL_LEVEL, parameters.fdr);
    const scans = (
      await context.map(scanUnit, { trains, layout, alpha, runs, shuffledUnder }, [...units.keys()])
    ).flat();
    const pairs = allPairs(units.length);
    const names = pairs.map(([a, b]) => ({
      source: units[a].name,
      target: units[b].name,
      group: slice.group,
    }));
    for (const [pair, scan] of scans.entries()) {
      const weight = scan.excess / (segments.length * layout.span * layout.width);
      const best = Number.isNaN(scan.score) ? {} : { weight, time: windowCentre(prepared, scan.best) };
      edges.addSome({ ...names[pair], ...scan, ...best, directed: false });
    }
    const detailed = clearest(
      scans.map(({ score }) => score),
      parameters.detailed,
    );
    checkRows((windowRows += detailed.length * layout.bins), 'Tabulate fewer pairs in full.', 'detailed');
    for (const pair of detailed) {
      const slid = slideWindows(trains[pairs[pair][0]], trains[pairs[pair][1]], layout);
      const q = benjaminiHochberg(slid.p);
      for (const [window, p] of slid.p.entries()) {
        const [time, observed, expected] = [
          windowCentre(prepared, window),
          slid.observed[window],
          slid.expected[window],
        ];
        windows.add({
          ...names[pair],
          time,
          observed,
          expected,
          p,
          surprise: p < 1 ? surpriseOf(p) : null,
          q: q[window],
        });
      }
      for (const { row, time } of unitaryEventsOf(slid, layout, alpha).map((place) =>
        placeOf(prepared, place),
      ))
        events.add({ ...names[pair], trial: (segments[row].trial ?? row) + 1, time });
    }
  }
  const tables = {
    edges: controlDiscoveries(edges.finish(), parameters.fdr),
    windows: windows.finish(),
    events: events.finish(),
  };
  return { summary: summarise(tables.edges, parameters), tables };
}
