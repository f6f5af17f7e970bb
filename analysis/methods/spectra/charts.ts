import { median } from 'd3-array';
import type { Chart, HeatChart, Layer, PlotChart } from '../../charts/chart.ts';
import { titleIn } from '../../charts/network.ts';
import { sliceTone, unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import type { Slice } from '../../data/slice.ts';
import { focusedSlice } from '../../pairs/focus.ts';
import { FREQUENCY_AXIS, frequencySpan } from '../../spectral/plan.ts';
import type { Results, Settings } from './declaration.ts';

type Spectra = Results['spectra'];

/** More curves than these can't be told apart, and more bands than those hide each other. */
const MOST_NAMED = 8;
const MOST_BANDS = 4;
const MOST_DRAWN = 32;

function rowsBy(spectra: Spectra, kind: 'channel' | 'unit'): [string, number[]][] {
  const rows = Map.groupBy(spectra[kind].keys(), (row) => spectra[kind][row]);
  return [...rows].flatMap(([name, own]) => (name === null ? [] : [[name, own] as [string, number[]]]));
}

/** One chart for each unit of measurement, so that no axis mixes two. */
function channelCharts(spectra: Spectra, { signal, group }: Slice): PlotChart[] {
  const measures = new Map(signal?.channels.map(({ name, unit }) => [name, unit]));
  return [...Map.groupBy(rowsBy(spectra, 'channel'), ([name]) => measures.get(name))].map(
    ([measure, all], at) => {
      const every = Math.ceil(all.length / MOST_DRAWN);
      const layers = all
        .filter((_, index) => index % every === 0)
        .flatMap(([name, rows], index): Layer[] => {
          const [x, y, low, high] = [spectra.frequency, spectra.power, spectra.low, spectra.high].map(
            (column) => rows.map((row) => column[row]),
          );
          const tone = all.length === 1 ? 'ink' : all.length > MOST_NAMED ? 'muted' : index;
          const line: Layer = { mark: 'line', tone, x, y, ...(all.length <= MOST_NAMED && { label: name }) };
          return all.length > MOST_BANDS ? [line] : [{ mark: 'band', tone, x, low, high }, line];
        });
      return {
        kind: 'plot',
        id: at === 0 ? 'channels' : `channels-${at + 1}`,
        scope: 'group',
        title: titleIn(`Power of ${signal?.name}`, group),
        caption:
          all.length <= MOST_BANDS
            ? 'With pointwise 95% bands.'
            : `One line ${every > 1 ? `for one channel in ${every}` : 'a channel'}. Select up to ${MOST_BANDS} to see their bands.`,
        x: FREQUENCY_AXIS,
        y: { label: `Power (${measure ? `${measure}²` : 'squared units'}/Hz)`, log: true },
        layers,
      };
    },
  );
}

/** In decibels from a Poisson train for units, and from the median of all channels for those. */
function overview(spectra: Spectra, kind: 'channel' | 'unit', group: string | null): HeatChart[] {
  const series = rowsBy(spectra, kind);
  if (series.length < 2) return [];
  const levels = series.map(([, rows]) =>
    rows.map((row) => 10 * Math.log10(kind === 'unit' ? spectra.relative[row] : spectra.power[row])),
  );
  const reference = levels[0].map((_, at) =>
    kind === 'unit' ? 0 : Number(median(levels, (row) => row[at])),
  );
  return [
    {
      kind: 'heat',
      id: `all-${kind}s`,
      scope: 'group',
      title: titleIn(`All ${kind}s`, group),
      x: {
        label: FREQUENCY_AXIS.label,
        domain: frequencySpan(series[0][1].map((row) => spectra.frequency[row])),
      },
      y: { label: kind === 'unit' ? 'Unit' : 'Channel', units: series.map(([name]) => name) },
      columns: reference.length,
      values: levels.flatMap((row) =>
        row.map((level, at) => (Number.isFinite(level) ? Number((level - reference[at]).toFixed(2)) : null)),
      ),
      valueLabel: kind === 'unit' ? 'Power over Poisson (dB)' : 'Power over the channels’ median (dB)',
      signed: true,
      most: kind === 'unit' ? 6 : 15,
    },
  ];
}

function unitChart(spectra: Spectra, slices: readonly Slice[], unit: string): PlotChart[] {
  const own = where(spectra, { unit });
  if (own.power.length === 0) return [];
  const layers = slices.flatMap((slice): Layer[] => {
    const { frequency, power, relative, ...band } = where(own, { group: slice.group });
    const [low, high] = [band.low, band.high].map((edge) =>
      Array.from(edge, (value, at) => (value * relative[at]) / power[at]),
    );
    const [tone, x] = [sliceTone(slices, slice), [...frequency]];
    const line: Layer = {
      mark: 'line',
      tone,
      x,
      y: [...relative],
      ...(slice.group !== null && { label: slice.group }),
    };
    return slices.length > MOST_BANDS ? [line] : [{ mark: 'band', tone, x, low, high }, line];
  });
  return [
    {
      kind: 'plot',
      id: 'spectrum',
      scope: 'unit',
      title: `${unitTitle(unit)}: spectrum`,
      caption: `The dashed line is a Poisson train of the same rate.${slices.length > MOST_BANDS ? '' : ' Bands are pointwise, at 95%.'}`,
      x: FREQUENCY_AXIS,
      y: { label: 'Power over Poisson', fromZero: true },
      layers: [...layers, { mark: 'rule', tone: 'muted', axis: 'y', at: 1 }],
    },
  ];
}

export function spectrumCharts({ tables, slices, focus }: ChartInput<Settings, Results>): Chart[] {
  const slice = focusedSlice(slices, focus);
  const shown = where(tables.spectra, { group: slice.group });
  return [
    ...channelCharts(shown, slice),
    ...unitChart(tables.spectra, slices, focus.unit),
    ...overview(shown, 'channel', slice.group),
    ...overview(shown, 'unit', slice.group),
  ];
}
