import { greatest, least, range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { warnAll } from '../../contract/warnings.ts';
import { sharesElectrode } from '../../data/session.ts';
import type { Signal } from '../../data/signal.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import { checkRows, countedInGroups } from '../../pairs/edges.ts';
import { unitPhrase } from '../../pairs/focus.ts';
import { overlapWarnings } from '../../spectral/overlap.ts';
import { planSignal } from '../../spectral/plan.ts';
import { allNamed, counted, duration, percent, rounded } from '../../wording.ts';
import { lockingAt } from './coherence.ts';
import { TABLES } from './declaration.ts';
import type { Results, Settings } from './declaration.ts';
import { gatherPairs } from './gather.ts';
import { nearestChannel } from './pairing.ts';
import type { PairSums } from './sums.ts';

const FEWEST_WINDOWS = 5;
/** With fewer, even perfect locking barely survives the correction for many frequencies. */
const ENOUGH_WINDOWS = 20;
const FEWEST_SPIKES = 10;
/** Each batch reads the signal once. */
const MOST_BATCHES = 8;
const SMALLEST_BATCH = 16;

type Builders = { [Name in keyof typeof TABLES]: TableBuilder<(typeof TABLES)[Name]> };

function reasonToSkip({ windows, spikes, fieldPower }: PairSums, length: number): string | null {
  if (windows < FEWEST_WINDOWS)
    return `fewer than ${FEWEST_WINDOWS} whole windows of ${duration(length)} with the signal`;
  if (spikes < FEWEST_SPIKES) return `fewer than ${FEWEST_SPIKES} spikes in the windows`;
  return fieldPower.some(Boolean) ? null : 'the channel is flat';
}

async function addSlice(
  slice: Slice,
  settings: Settings,
  tables: Builders,
  context: RunContext,
): Promise<void> {
  const { units, group } = slice;
  // `needs.signal` has been checked.
  const signal = slice.signal as Signal;
  const { channels } = signal;
  const plan = planSignal(slice, signal, Number(settings.length), settings.maxFrequency);
  const { frequencies, step } = plan;
  const side = Math.round(Number(settings.maxLag) / step);
  const pairs = units
    .flatMap((unit) =>
      (settings.pairing === 'all' ? range(channels.length) : [nearestChannel(unit, channels)]).map(
        (channel) => ({ unit, channel }),
      ),
    )
    .sort((a, b) => a.channel - b.channel);
  const size = Math.max(SMALLEST_BATCH, Math.ceil(pairs.length / MOST_BATCHES));
  const batches = range(0, pairs.length, size).map((from) =>
    pairs
      .slice(from, from + size)
      .map(({ unit: { spikes, observed }, channel }) => ({ spikes, observed, channel })),
  );
  const outcomes = (
    await context.map(gatherPairs, { plan, side, inTrials: slice.window !== null }, batches)
  ).flat();
  const lags = range(-side, side + 1).map((lag) => Number((lag * step).toFixed(9)));
  const skipped = new Set<string>();
  for (const [index, sums] of outcomes.entries()) {
    const { unit, channel } = pairs[index];
    const whose = { unit: unit.name, channel: channels[channel].name, group };
    const reason = reasonToSkip(sums, plan.samples * step);
    if (reason !== null) {
      const text =
        reason === 'the channel is flat' ? `its pair with ${whose.channel}, which is flat` : reason;
      if (skipped.size < skipped.add(JSON.stringify([unit.name, text])).size)
        context.exclude(unit.name, group, text);
      continue;
    }
    const { spikes, windows, triggers } = sums;
    const rows = frequencies.map((frequency, at) => ({ ...whose, frequency, ...lockingAt(sums, at) }));
    for (const row of rows) tables.coherence.add(row);
    const best = least(rows, (a, b) => a.p - b.p || b.coherence - a.coherence) ?? rows[0];
    tables.pairs.addSome({ ...best, spikes, windows, p: Math.min(1, best.p * rows.length) });
    for (const [at, lag] of triggers > 0 ? lags.entries() : [])
      tables.averages.add({
        unit: unit.name,
        channel: whose.channel,
        group,
        lag,
        mean: sums.triggered[at] / triggers,
        spikes: triggers,
      });
    if (triggers === 0)
      context.warn(
        'Some units have no spike far enough from the ends of a trial for a triggered average. Shorten the longest lag.',
      );
    if (windows < ENOUGH_WINDOWS)
      context.warn(
        `With under ${ENOUGH_WINDOWS} windows, only near-perfect locking can be shown. Try shorter windows.`,
      );
    if (sharesElectrode(unit, channels[channel]))
      context.warn(
        'Some units were compared with their own electrode, where the spikes’ waveforms can pass for locking, above all at high frequencies. Check against another channel.',
      );
  }
}

function summarise(pairs: Results['pairs'], fdr: number): string {
  const reported = [...pairs.q.keys()].filter((row) => pairs.significant[row]);
  const share = `At a false discovery rate of ${percent(fdr)}, spikes are coherent with the field in ${reported.length} of ${countedInGroups(pairs.q.length, 'pair', pairs.group)}`;
  const top = greatest(reported, (row) => pairs.coherence[row] - pairs.bias[row]);
  if (top === undefined) return `${share}.`;
  return `${share}; most of all ${unitPhrase(String(pairs.unit[top]))} with channel ${pairs.channel[top]}, at ${rounded(pairs.frequency[top])} Hz (squared coherence ${rounded(pairs.coherence[top], 2)}).`;
}

export async function runSpikeField(
  slices: Slice[],
  settings: Settings,
  context: RunContext,
): Promise<{ summary: string; tables: Results }> {
  const count = sum(
    slices,
    ({ units, signal }) => units.length * (settings.pairing === 'all' ? Number(signal?.channels.length) : 1),
  );
  const rows = Math.max(settings.maxFrequency * Number(settings.length), 2000 * Number(settings.maxLag));
  checkRows(Math.round(count * rows), 'Choose fewer units or channels, or a shorter lag.');
  const tables = {
    pairs: new TableBuilder(TABLES.pairs),
    coherence: new TableBuilder(TABLES.coherence),
    averages: new TableBuilder(TABLES.averages),
  };
  warnAll(context, overlapWarnings(slices));
  for (const [at, slice] of slices.entries()) {
    context.stage('Reading the signal', (at + 1) / slices.length);
    await addSlice(slice, settings, tables, context);
  }
  const found = tables.pairs.finish();
  if (found.p.length === 0)
    throw new DataError(
      `Too little data: no unit has ${FEWEST_SPIKES} spikes in ${counted(FEWEST_WINDOWS, 'window')} or more of ${duration(Number(settings.length))} with a changing signal.`,
      'length',
    );
  const q = benjaminiHochberg(found.p);
  const pairs = { ...found, q, significant: Array.from(q, (value) => value <= settings.fdr) };
  const evoked = pairs.unit.filter(
    (_, row) =>
      pairs.significant[row] && pairs.shifted[row] > Math.max(pairs.level[row], pairs.coherence[row] / 4),
  );
  if (evoked.length > 0)
    context.warn(
      `The spikes of ${allNamed('unit', [...new Set(evoked.map(String))])} are coherent with the field of the trial before as well (the column "shifted"). Both may simply follow the trials’ events.`,
    );
  return {
    summary: summarise(pairs, settings.fdr),
    tables: { pairs, coherence: tables.coherence.finish(), averages: tables.averages.finish() },
  };
}
