import { median, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { warnAll } from '../../contract/warnings.ts';
import { observedSegments, segmentSeconds, spikeCount } from '../../data/slice.ts';
import type { Segment, Slice } from '../../data/slice.ts';
import { byStratum } from '../../data/strata.ts';
import { EDGE_TOLERANCE, binCounts, binOf, secondsOf, timesIn } from '../../data/times.ts';
import { UsageError } from '../../errors.ts';
import { intervalCounts, intervalsIn } from '../../firing/intervals.ts';
import { checkRows } from '../../pairs/edges.ts';
import { allNamed, counted, duration, listed, rounded } from '../../wording.ts';
import { TABLES } from './declaration.ts';
import type { Results, Settings } from './declaration.ts';
import { fanoFactor, regularityOf } from './regularity.ts';

/** With this many spikes a stretch, a Poisson train's mean interval is about a tenth too short. */
const FEWEST_A_STRETCH = 10;
const FEWEST_INTERVALS = 20;
const BINS_A_DECADE = 10;
/** The logarithmic histogram starts at ten to this power, in seconds. */
const FIRST_DECADE = -4;
const USUAL_LOG_BINS = 50;

interface Bin {
  from: number;
  to: number;
  count: number;
}

/** From the first bin that holds an interval to the last. */
function logHistogram(runs: readonly Float64Array[]): Bin[] {
  const counts: number[] = [];
  for (const run of runs) {
    for (const interval of run) {
      const bin = Math.floor(BINS_A_DECADE * (Math.log10(interval + EDGE_TOLERANCE) - FIRST_DECADE));
      if (bin >= 0) counts[bin] = (counts[bin] ?? 0) + 1;
    }
  }
  const edge = (bin: number): number => 10 ** (FIRST_DECADE + bin / BINS_A_DECADE);
  const bins = Array.from(counts, (count = 0, bin) => ({ from: edge(bin), to: edge(bin + 1), count }));
  return bins.slice(bins.findIndex(({ count }) => count > 0));
}

function countsByCondition(
  slice: Slice,
  spikes: Float64Array,
  segments: Segment[],
  width: number,
): number[][] {
  if (!slice.window)
    return [segments.flatMap(({ start, stop }) => [...binCounts(spikes, start, stop, width)])];
  return byStratum(segments).map((trials) =>
    trials.map(({ start, stop }) => timesIn(spikes, start, stop).length),
  );
}

function warnings({ unit, truncated, intervals }: Results['units']): string[] {
  const about = (isMeant: (row: number) => boolean, sentence: (names: string) => string): string[] => {
    const names = [...new Set(unit.filter((_, row) => isMeant(row)).map(String))];
    return names.length > 0 ? [sentence(allNamed('unit', names))] : [];
  };
  return [
    ...about(
      (row) => truncated[row] === true,
      (names) =>
        `There are under ${FEWEST_A_STRETCH} spikes a trial or stretch for ${names}. Long intervals do not fit, so the mean interval is too short and the CV usually too low. CV2 suffers less. Try a longer window.`,
    ),
    ...about(
      (row) => intervals[row] < FEWEST_INTERVALS,
      (names) =>
        `There are under ${FEWEST_INTERVALS} intervals for ${names}, so the measures are rough, or left empty.`,
    ),
  ];
}

function summarise({ unit, cv, cv2, lvr, fano }: Results['units']): string {
  const medians = Object.entries({ CV: cv, CV2: cv2, LvR: lvr, 'Fano factor': fano }).flatMap(
    ([name, values]) => {
      const middle = median(values);
      return middle === undefined ? [] : `${name} ${rounded(middle)}`;
    },
  );
  const measured = new Set(unit.filter((_, row) => cv[row] >= 0)).size;
  if (measured === 0) return 'Too little data: no unit has two intervals within a trial or recorded stretch.';
  return `Over ${counted(measured, 'unit')}, the medians are ${listed(medians)}; steady Poisson firing gives about 1 (more for LvR at high rates), and more regular firing less.`;
}

export async function runIntervals(
  slices: Slice[],
  settings: Settings,
  context: RunContext,
): Promise<{ summary: string; tables: Results }> {
  const { bin, longest, countWindow, refractory } = settings;
  const bins = binOf(longest, bin);
  if (bins < 1)
    throw new UsageError(`A bin of ${duration(bin)} does not fit in ${duration(longest)}.`, 'bin');
  checkRows(
    sum(slices, ({ units }) => units.length) * (bins + USUAL_LOG_BINS),
    'Choose wider bins or fewer units.',
    'bin',
  );
  const [units, histograms] = [new TableBuilder(TABLES.units), new TableBuilder(TABLES.histograms)];
  const edges = Array.from({ length: bins + 1 }, (_, edge) => secondsOf(edge, bin));
  for (const [at, slice] of slices.entries()) {
    const { group } = slice;
    for (const [place, unit] of slice.units.entries()) {
      context.progress((at + place / slice.units.length) / slices.length);
      const segments = observedSegments(slice, [unit]);
      if (segments.length === 0) {
        context.exclude(unit.name, group, 'it was not observed in the selected time');
        continue;
      }
      const runs = intervalsIn(unit.spikes, segments);
      const spikes = spikeCount(unit.spikes, segments);
      const counts = countsByCondition(slice, unit.spikes, segments, countWindow);
      const regularity = regularityOf(runs, refractory);
      units.add({
        unit: unit.name,
        group,
        spikes,
        rate: spikes / segmentSeconds(segments),
        ...regularity,
        fano: fanoFactor(counts),
        windows: sum(counts, ({ length }) => (length > 1 ? length : 0)),
        truncated: regularity.intervals > 0 ? spikes < FEWEST_A_STRETCH * segments.length : null,
      });
      for (const [index, count] of intervalCounts(runs, bin, bins).entries())
        histograms.add({
          unit: unit.name,
          group,
          scale: 'linear',
          from: edges[index],
          to: edges[index + 1],
          count,
        });
      for (const row of logHistogram(runs)) histograms.add({ unit: unit.name, group, scale: 'log', ...row });
    }
  }
  const tables = { units: units.finish(), histograms: histograms.finish() };
  warnAll(context, warnings(tables.units));
  return { summary: summarise(tables.units), tables };
}
