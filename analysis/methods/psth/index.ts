import type { Chart } from '../../charts/chart.ts';
import { histogramCaption, histogramLayers, populationCharts, RATE_AXIS } from '../../charts/histogram.ts';
import { trialRaster, unitTitle } from '../../charts/raster.ts';
import { defineAnalysis } from '../../contract/analysis.ts';
import type { RunContext } from '../../contract/analysis.ts';
import { RATES } from '../../contract/standard-tables.ts';
import { TableBuilder, where } from '../../contract/table.ts';
import type { TableOf } from '../../contract/table.ts';
import { segmentSeconds } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import { histogramOf, ratesOf, usualBin } from '../../rates/histogram.ts';
import { counted, duration, inGroup, named, rounded } from '../../wording.ts';

const MOST_ROWS = 5e6;

const COLUMNS = {
  ...RATES,
  time: { type: 'number', help: 'Centre of the bin, from the aligning event (s)' },
  count: { type: 'number', help: 'Spikes in the bin, over all trials' },
  trials: { type: 'number', help: 'Trials in which the unit was observed throughout; 1 without trials' },
} as const;

const longestOf = ({ window, segments }: Slice): number =>
  window
    ? window[1] - window[0]
    : segments.reduce((most, { start, stop }) => Math.max(most, stop - start), 0);

function checkBin(slices: readonly Slice[], width: number): void {
  const longest = Math.min(...slices.map(longestOf));
  if (width > longest + 1e-9)
    throw new DataError(
      `A bin of ${duration(width)} does not fit in ${duration(longest)}. Choose a narrower one.`,
      'bin',
    );
  const rows = slices.reduce(
    (sum, slice) =>
      sum + (slice.units.length * (slice.window ? longestOf(slice) : segmentSeconds(slice.segments))) / width,
    0,
  );
  if (rows > MOST_ROWS)
    throw new DataError(
      `That would be ${counted(Math.round(rows), 'bin')} in all. Choose wider bins or fewer units.`,
      'bin',
    );
}

function tabulate(slices: readonly Slice[], width: number, context: RunContext): TableOf<typeof COLUMNS> {
  const table = new TableBuilder(COLUMNS);
  const leftOut = { seconds: 0, spikes: 0 };
  for (const [at, slice] of slices.entries()) {
    const { group } = slice;
    let seconds = 0;
    for (const [place, unit] of slice.units.entries()) {
      const histogram = histogramOf(slice, unit, width);
      const { starts, counts, trials } = histogram;
      context.progress((at + place / slice.units.length) / slices.length);
      if (trials === 0 || starts.length === 0) {
        context.exclude(unit.name, group, 'it was not observed through a whole trial or bin');
        continue;
      }
      const { rate, low, high } = ratesOf(histogram);
      for (const [bin, start] of starts.entries()) {
        const time = Number((start + width / 2).toFixed(9));
        table.add({
          unit: unit.name,
          group,
          estimator: 'histogram',
          time,
          rate: rate[bin],
          low: low[bin],
          high: high[bin],
          count: counts[bin],
          trials,
        });
      }
      seconds = Math.max(seconds, histogram.leftOut.seconds);
      leftOut.spikes += histogram.leftOut.spikes;
    }
    leftOut.seconds += seconds;
  }
  if (leftOut.seconds > 1e-6)
    context.warn(
      `Partial last bins were left out: ${duration(leftOut.seconds)} and ${counted(leftOut.spikes, 'spike')} in all.`,
    );
  return table.finish();
}

function summarise({ unit, group, time, rate }: TableOf<typeof COLUMNS>, width: number): string {
  const top = rate.reduce((best, value, row) => (value > rate[best] ? row : best), 0);
  const units = counted(new Set(unit).size, 'unit');
  if (!(rate[top] > 0)) return `No spike of ${units} falls in these bins.`;
  const whose = inGroup(named('unit', String(unit[top])), group[top]);
  return `Over ${units} in bins of ${duration(width)}, the highest rate is ${rounded(rate[top])} spikes/s: ${whose}, at ${rounded(time[top], 6)} s.`;
}

export const psth = defineAnalysis({
  id: 'psth',
  version: 1,
  title: 'Peri-stimulus time histograms',
  question: 'How does each unit’s firing rate change over time?',
  description: 'Counts spikes in bins around an event and averages over trials, with no smoothing.',
  citation:
    'Gerstein, G. L. and Kiang, N. Y.-S. (1960). An approach to the quantitative analysis of electrophysiological data from single neurons. Biophysical Journal 1, 15–28. ' +
    'Breslow, N. E. and Day, N. E. (1987). Statistical Methods in Cancer Research, volume II. IARC, Lyon.',
  needs: { units: 1, sessions: 'each' },
  parameters: {
    bin: {
      kind: 'duration',
      label: 'Bin width',
      help: 'The width of a bin. Left to the data, a round one that gives about 80.',
      default: null,
      min: 1e-5,
      max: 3600,
      isBin: true,
    },
  },
  tables: { rates: COLUMNS },
  tasks: {},
  cost: ({ slices, units, spikes }) => 2e-4 * slices * units + 2e-8 * spikes,
  settle: (slices, { bin }) => ({ bin: bin ?? Math.min(usualBin(slices), ...slices.map(longestOf)) }),

  async run(slices, { bin }, context) {
    checkBin(slices, Number(bin));
    const rates = tabulate(slices, Number(bin), context);
    return { summary: summarise(rates, Number(bin)), tables: { rates } };
  },

  charts({ tables, parameters, slices, focus }): Chart[] {
    const width = Number(parameters.bin);
    const own = where(tables.rates, { unit: focus.unit });
    const curves = slices.map(({ group }) => {
      const rows = where(own, { group });
      return { ...rows, width, starts: rows.time.map((time) => time - width / 2) };
    });
    const [layers, caption] = [histogramLayers(slices, curves), histogramCaption(slices, width)];
    const raster = trialRaster(slices, focus.unit);
    const shown = slices.filter(
      ({ group, window, units }) => group === focus.group && window && units.length > 1,
    );
    return [
      { ...raster, caption, below: { y: RATE_AXIS, layers } },
      {
        kind: 'plot',
        id: 'psth',
        scope: 'unit',
        title: `${unitTitle(focus.unit)}: firing rate`,
        caption,
        x: raster.x,
        y: RATE_AXIS,
        layers,
      },
      ...(shown.length > 0 ? populationCharts(shown, width, { scale: 'change', order: 'listed' }) : []),
    ];
  },

  methods: ({ bin }) =>
    `Spikes were counted in half-open bins of ${duration(Number(bin))} and averaged over the trials in which the unit was observed throughout (Gerstein and Kiang, 1960). ` +
    'Pointwise 95% bands are Poisson intervals (Breslow and Day, 1987, equation 2.13), widened by the Fano factor across trials where that exceeded 1.',
});
