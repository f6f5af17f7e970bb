import { greatest, median, range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { warnAll } from '../../contract/warnings.ts';
import { gridStep } from '../../data/sampling-grid.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import { checkRows } from '../../pairs/edges.ts';
import { disjointSegments, overlapWarnings } from '../../spectral/overlap.ts';
import { frequenciesOf, planSignal } from '../../spectral/plan.ts';
import { FIRST_CYCLE } from '../../spectral/transform.ts';
import { counted, duration, listed, named, rounded } from '../../wording.ts';
import { bandPower, parseBands } from './bands.ts';
import { TABLES } from './declaration.ts';
import type { Results, Settings } from './declaration.ts';
import { channelPower, joinSums, powerAt, spikePower } from './welch.ts';
import type { PowerSums } from './welch.ts';

const SIGNAL_PARTS = 16;
const FEWEST_WINDOWS = 10;

interface Estimate {
  whose: { channel: string | null; unit: string | null; group: string | null };
  frequencies: number[];
  sums: PowerSums;
}

async function channelEstimates(slice: Slice, settings: Settings, context: RunContext): Promise<Estimate[]> {
  const { signal, group } = slice;
  if (!signal || signal.channels.length === 0) return [];
  const plan = planSignal(slice, signal, Number(settings.length), settings.maxFrequency);
  const parts = await context.map(channelPower, { plan, parts: SIGNAL_PARTS }, range(SIGNAL_PARTS));
  const totals = signal.channels.map((_, channel) => parts.map((part) => part[channel]).reduce(joinSums));
  const most = Math.max(...totals.map(({ windows }) => windows));
  return signal.channels.flatMap(({ name }, channel): Estimate[] => {
    const sums = totals[channel];
    if (sums.windows > 0 && sums.windows < most)
      context.warn(
        'Windows with missing values were left out of some channels. The column "windows" says how many remain.',
      );
    if (sums.power.some(Boolean))
      return [{ whose: { channel: name, unit: null, group }, frequencies: plan.frequencies, sums }];
    context.exclude(
      name,
      group,
      sums.windows > 0
        ? 'the channel is flat'
        : 'the channel has no whole window of samples in the selected time',
    );
    return [];
  });
}

async function unitEstimates(slice: Slice, settings: Settings, context: RunContext): Promise<Estimate[]> {
  const { units, group } = slice;
  if (units.length === 0) return [];
  const length = Number(settings.length);
  const frequencies = frequenciesOf(length, settings.maxFrequency, gridStep(slice));
  const trains = units.map((unit) => ({ spikes: unit.spikes, segments: disjointSegments(slice, [unit]) }));
  const totals = await context.map(spikePower, { length, count: frequencies.length }, trains);
  return units.flatMap(({ name }, unit): Estimate[] => {
    if (totals[unit].poisson > 0)
      return [{ whose: { channel: null, unit: name, group }, frequencies, sums: totals[unit] }];
    context.exclude(name, group, 'no spikes in any whole window');
    return [];
  });
}

function summarise(estimates: readonly Estimate[], { spectra, bands }: Results): string {
  const parts = (['channel', 'unit'] as const).flatMap((kind) => {
    const own = estimates.filter(({ whose }) => whose[kind] !== null);
    if (own.length === 0) return [];
    const all = counted(new Set(own.map(({ whose }) => whose[kind])).size, kind);
    if (kind === 'unit') {
      const lower = (row: number): number => (spectra.relative[row] * spectra.low[row]) / spectra.power[row];
      const top = greatest(spectra.power.keys(), (row) => lower(row) || 0) ?? 0;
      return `over ${all}, power stands most clearly above a Poisson train’s in ${named('unit', String(spectra.unit[top]))}, where it is ${rounded(spectra.relative[top])} times as high at ${rounded(spectra.frequency[top])} Hz (not a test)`;
    }
    const rows = [...bands.band.keys()].filter((row) => bands.channel[row] !== null && bands.share[row] >= 0);
    const shares = [...Map.groupBy(rows, (row) => bands.band[row])].map(([band, members]) => ({
      band,
      share: Number(median(members, (row) => bands.share[row])),
    }));
    const top = greatest(shares, ({ share }) => share);
    const { frequencies } = own[0];
    const span = `from ${rounded(frequencies[0])} to ${rounded(frequencies[frequencies.length - 1])} Hz`;
    return top
      ? `over ${all}, the strongest named band is ${top.band}, with a median ${Math.round(100 * top.share)}% of the power ${span}`
      : `over ${all}, power was estimated ${span}`;
  });
  return `${parts.join('; ').replace(/^o/, 'O')}.`;
}

export async function runSpectra(
  slices: Slice[],
  settings: Settings,
  context: RunContext,
): Promise<{ summary: string; tables: Results }> {
  const { source, maxFrequency } = settings;
  const length = Number(settings.length);
  const wanted = parseBands(settings.bands);
  const series = sum(
    slices,
    ({ units, signal }) =>
      (source === 'signal' ? 0 : units.length) + (source === 'spikes' ? 0 : (signal?.channels.length ?? 0)),
  );
  if (series === 0)
    throw new DataError(
      `There is no ${source === 'signal' ? 'continuous signal' : 'spike train'} in the selection.`,
      'source',
    );
  checkRows(
    Math.round(series * maxFrequency * length),
    'Choose shorter windows, a lower frequency, or fewer units.',
    'length',
  );
  const steps = slices.flatMap((slice) => [
    ...(source === 'spikes' ? [] : [{ slice, estimate: channelEstimates }]),
    ...(source === 'signal' ? [] : [{ slice, estimate: unitEstimates }]),
  ]);
  warnAll(context, overlapWarnings(slices));
  const estimates: Estimate[] = [];
  for (const [at, { slice, estimate }] of steps.entries()) {
    context.stage('Estimating spectra', (at + 1) / steps.length);
    estimates.push(...(await estimate(slice, settings, context)));
  }
  if (estimates.length === 0)
    throw new DataError(
      `Too little data: no window of ${duration(length)} holds spikes or a changing signal.`,
      'length',
    );
  const [spectra, bands] = [new TableBuilder(TABLES.spectra), new TableBuilder(TABLES.bands)];
  const uncovered = new Set<string>();
  for (const { whose, frequencies, sums } of estimates) {
    const { windows, poisson } = sums;
    for (const [at, frequency] of frequencies.entries())
      spectra.add({
        ...whose,
        frequency,
        ...powerAt(sums, at),
        relative: poisson > 0 ? sums.power[at] / poisson : null,
        windows,
      });
    const density = Array.from(sums.power, (power) => power / windows);
    for (const band of wanted) {
      const found = bandPower(band, frequencies, density, frequencies[0] / FIRST_CYCLE);
      if (!found) uncovered.add(band.band);
      bands.addSome({ ...whose, ...band, ...found });
    }
    if (windows < FEWEST_WINDOWS)
      context.warn(
        `Some spectra rest on under ${FEWEST_WINDOWS} windows, and are rough. Try shorter windows.`,
      );
  }
  if (uncovered.size > 0)
    context.warn(
      `The frequencies do not cover ${listed([...uncovered])}, whose power is left empty. Longer windows reach lower frequencies.`,
    );
  const tables = { spectra: spectra.finish(), bands: bands.finish() };
  return { summary: summarise(estimates, tables), tables };
}
