/** What a lab looks at to judge one unit. */
import type { Selection } from '../data/select.ts';
import { NO_TRIALS, selectData } from '../data/select.ts';
import type { Session, Unit } from '../data/session.ts';
import { observedSegments, segmentSeconds, spikeCount } from '../data/slice.ts';
import type { Segment } from '../data/slice.ts';
import { intervalCounts, intervalsIn } from '../firing/intervals.ts';
import { correlogram } from '../point-process/correlogram.ts';
import { usualBin } from '../rates/histogram.ts';
import { counted, rounded } from '../wording.ts';
import type { Chart, PlotChart } from './chart.ts';
import { histogramCaption, RATE_AXIS, unitHistogram } from './histogram.ts';
import { trialRaster, unitTitle } from './raster.ts';
import type { TrialOrder } from './raster.ts';
import type { Slice } from '../data/slice.ts';

const LAG_BINS = 50;
const LAG_WIDTH = 0.001;

/** A raster by trial over its histogram. */
export function responseChart(
  slices: readonly Slice[],
  name: string,
  { bin, ...order }: TrialOrder & { bin?: number },
): Chart {
  const width = bin ?? usualBin(slices);
  return {
    ...trialRaster(slices, name, order),
    caption: histogramCaption(slices, width),
    below: { y: RATE_AXIS, layers: unitHistogram(slices, name, width) },
  };
}

function lagChart(id: string, title: string, label: string, first: number, counts: Float64Array): PlotChart {
  const edges = Array.from({ length: counts.length + 1 }, (_, edge) => first + edge);
  return {
    kind: 'plot',
    id,
    scope: 'unit',
    title,
    x: { label, domain: [first, first + counts.length] },
    y: { label: 'Count', whole: true, fromZero: true },
    layers: [{ mark: 'bars', tone: 'ink', edges, y: [...counts] }],
  };
}

function timingCharts({ spikes }: Unit, segments: readonly Segment[]): PlotChart[] {
  const intervals = intervalCounts(intervalsIn(spikes, segments), LAG_WIDTH, 2 * LAG_BINS);
  return [
    lagChart('intervals', 'Intervals between spikes', 'Interval (ms)', 0, intervals),
    lagChart(
      'autocorrelogram',
      'Autocorrelogram',
      'Lag (ms)',
      -LAG_BINS,
      correlogram(spikes, spikes, segments, LAG_WIDTH, LAG_BINS).counts,
    ),
  ];
}

/** The response uses the selected trials; the other charts use all of the selected time. */
export function* unitPages(
  session: Session,
  selection: Selection,
): Generator<{ heading: string; charts: Chart[] }> {
  const { units, within } = selection;
  const { slices } = selectData([session], { ...selection, sessions: undefined });
  const [whole] = selectData([session], { units, within, trials: NO_TRIALS }).slices;
  const width = usualBin([whole]);
  for (const unit of whole.units) {
    const segments = observedSegments(whole, [unit]);
    const [spikes, seconds] = [spikeCount(unit.spikes, segments), segmentSeconds(segments)];
    const facts = [
      unit.area,
      unit.quality,
      counted(spikes, 'spike'),
      seconds > 0 && `${rounded(spikes / seconds)} spikes/s`,
    ];
    const overSession: PlotChart = {
      kind: 'plot',
      id: 'rate',
      scope: 'unit',
      title: 'Rate over the session',
      x: { label: 'Time (s)' },
      y: RATE_AXIS,
      layers: unitHistogram(
        [whole],
        unit.name,
        Math.min(width, Math.max(...segments.map(({ start, stop }) => stop - start), 1e-3)),
      ),
    };
    yield {
      heading: `${unitTitle(unit.name)}, ${session.name}: ${facts.filter(Boolean).join(', ')}`,
      charts: [
        ...(slices[0].window ? [responseChart(slices, unit.name, {})] : []),
        overSession,
        ...((session.binWidth ?? 0) > LAG_WIDTH ? [] : timingCharts(unit, segments)),
      ],
    };
  }
}
