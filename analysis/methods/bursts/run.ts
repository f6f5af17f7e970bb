import { mean, median, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { observedSegments, segmentSeconds, spikeCount } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { UsageError } from '../../errors.ts';
import { checkRows } from '../../pairs/edges.ts';
import { allNamed, counted, percent } from '../../wording.ts';
import { TABLES } from './declaration.ts';
import type { Results, Settings } from './declaration.ts';
import { unitBursts } from './unit-bursts.ts';

/** Above this share of a Poisson train's spikes in bursts, the limits do not suit the unit's rate. */
const MOST_BY_CHANCE = 0.25;
const MOST_AT_EDGES = 0.2;

function summarise({ units, bursts }: Results): string {
  const all = counted(new Set(units.unit).size, 'unit');
  if (bursts.unit.length === 0) return `No burst was found in ${all}.`;
  const [share, chance] = [units.inBursts, units.byChance].map((shares) => percent(median(shares) ?? 0));
  return `Found ${counted(bursts.unit.length, 'burst')} in ${new Set(bursts.unit).size} of ${all}; the median unit has ${share} of its spikes in bursts, against ${chance} for steady Poisson firing.`;
}

function warn({ units, bursts }: Results, context: RunContext): void {
  const fast = new Set(units.unit.filter((_, row) => units.byChance[row] > MOST_BY_CHANCE).map(String));
  if (fast.size > 0)
    context.warn(
      `At the rates of ${allNamed('unit', [...fast])}, these limits put over ${percent(MOST_BY_CHANCE)} of even a Poisson train’s spikes in bursts. Make them stricter.`,
    );
  const cut = bursts.atEdge.filter(Boolean).length / bursts.atEdge.length;
  if (cut > MOST_AT_EDGES)
    context.warn(
      `${percent(cut)} of the bursts touch an end of their trial or stretch, so durations and sizes may be too small. Try a longer window.`,
    );
}

export async function runBursts(
  slices: Slice[],
  settings: Settings,
  context: RunContext,
): Promise<{ summary: string; tables: Results }> {
  if (settings.detector === 'max-interval' && settings.endInterval < settings.startInterval)
    throw new UsageError(
      'The interval to end a burst must be at least the interval to start one.',
      'endInterval',
    );
  const trains = slices.flatMap((slice) =>
    slice.units.flatMap((unit) => {
      const segments = observedSegments(slice, [unit]);
      if (segments.length > 0) return { unit: unit.name, group: slice.group, spikes: unit.spikes, segments };
      context.exclude(unit.name, slice.group, 'it was not observed in the selected time');
      return [];
    }),
  );
  const outcomes = await context.map(unitBursts, settings, trains);
  checkRows(
    sum(outcomes, ({ bursts }) => bursts.length),
    'Choose stricter limits or fewer units.',
  );
  const [units, table] = [new TableBuilder(TABLES.units), new TableBuilder(TABLES.bursts)];
  for (const [at, { bursts, byChance }] of outcomes.entries()) {
    const { unit, group, segments } = trains[at];
    const [spikes, seconds] = [spikeCount(trains[at].spikes, segments), segmentSeconds(segments)];
    for (const { segment, start, stop, ...rest } of bursts) {
      const { trial, zero } = segments[segment];
      table.add({
        unit,
        group,
        trial: trial === null ? null : trial + 1,
        start: start - zero,
        stop: stop - zero,
        duration: stop - start,
        ...rest,
      });
    }
    units.add({
      unit,
      group,
      spikes,
      rate: spikes / seconds,
      bursts: bursts.length,
      burstRate: (60 * bursts.length) / seconds,
      inBursts: sum(bursts, (burst) => burst.spikes) / spikes,
      byChance,
      meanSpikes: mean(bursts, (burst) => burst.spikes) ?? null,
      meanDuration: mean(bursts, ({ start, stop }) => stop - start) ?? null,
      meanGap:
        mean(bursts, ({ segment, start }, index) =>
          bursts[index - 1]?.segment === segment ? start - bursts[index - 1].stop : NaN,
        ) ?? null,
    });
  }
  const tables = { units: units.finish(), bursts: table.finish() };
  warn(tables, context);
  return { summary: summarise(tables), tables };
}
