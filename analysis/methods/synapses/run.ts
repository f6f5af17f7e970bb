import { max, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { warnAll } from '../../contract/warnings.ts';
import { spikeCount } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { UsageError } from '../../errors.ts';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import { checkRows, controlDiscoveries } from '../../pairs/edges.ts';
import { timeStep } from '../../pairs/lag-bins.ts';
import { hasPair, pairUnits } from '../../pairs/paired-units.ts';
import type { PairedUnits } from '../../pairs/paired-units.ts';
import { mergeUnits, shareMerged } from './sweep.ts';
import { FEWEST_SPIKES } from '../../point-process/joint-units.ts';
import { duration } from '../../wording.ts';
import { TABLES } from './declaration.ts';
import type { Parameters, SynapseTables } from './declaration.ts';
import { lookAgain } from './explain-away.ts';
import { firingOf } from './firing.ts';
import { judgeUnit } from './pair.ts';
import type { Judged, Network, Verdict } from './pair.ts';
import { edgeWarnings, summarise } from './report.ts';
import { shapesFor } from './shapes.ts';

/** The share of the work that the first look at every pair takes. */
const FIRST_LOOK = 0.9;
/** A coarser grid blurs the shortest latencies into zero lag. */
const FINE_GRID = 0.0006;

export function networkOf(paired: PairedUnits, parameters: Parameters): Network {
  const shapes = shapesFor(parameters, timeStep(paired.slice));
  const firings = paired.units.map(({ spikes }, unit) => firingOf(spikes, paired.segments[unit], shapes));
  return { paired, firings, shapes, parameters };
}

async function firstLook(network: Network, context: RunContext): Promise<Verdict[]> {
  const { units, segments } = network.paired;
  const merged = shareMerged(mergeUnits(units.map(({ spikes }) => spikes)));
  const spikes = units.map((unit, index) => spikeCount(unit.spikes, segments[index]));
  return (
    await context.map(judgeUnit, { ...network, merged, spikes }, [...units.keys()].slice(0, -1))
  ).flat();
}

/** Replaces the verdicts of the pairs that pass. The two directions of a pair are neighbours in `verdicts`. */
async function secondLook(
  network: Network,
  verdicts: Verdict[],
  threshold: number,
  context: RunContext,
): Promise<Judged[]> {
  const passed = verdicts.filter(({ p, duplicates }) => p <= threshold || duplicates > 0);
  const rows = [...verdicts.keys()].filter(
    (row) => row % 2 === 0 && Math.min(verdicts[row].p, verdicts[row + 1].p) <= threshold,
  );
  const ends = rows.map((row): [number, number] => [verdicts[row].source, verdicts[row].target]);
  const judged = await context.map(lookAgain, { ...network, passed, threshold }, ends);
  return judged.flatMap((both, pair) =>
    both.filter(({ verdict }, way) => {
      const hadPassed = verdicts[rows[pair] + way].p <= threshold;
      verdicts[rows[pair] + way] = verdict;
      return hadPassed;
    }),
  );
}

export async function runSynapses(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: SynapseTables }> {
  if (parameters.minLatency >= parameters.maxLatency)
    throw new UsageError('The shortest latency must be under the longest.', 'minLatency');
  const groups = slices
    .map((slice) => pairUnits(slice, FEWEST_SPIKES, context))
    .filter(({ slice, units }) => hasPair(slice, units, context));
  checkRows(
    sum(groups, ({ units }) => units.length * (units.length - 1)),
    'Select fewer units or groups.',
  );
  const networks = groups.map((paired) => networkOf(paired, parameters));
  const verdicts: Verdict[][] = [];
  for (const [index, network] of networks.entries()) {
    const { grid } = network.shapes.bins;
    if (grid > FINE_GRID)
      context.warn(
        `Spike times lie on a grid of ${duration(grid)}, so latencies are rough and the shortest may be missed.`,
      );
    context.stage('Fitting correlograms', (FIRST_LOOK * (index + 1)) / networks.length);
    verdicts.push(await firstLook(network, context));
  }
  const pValues = verdicts.flatMap((own) => own.map(({ p }) => p));
  const adjusted = benjaminiHochberg(pValues);
  const threshold = max(pValues, (p, row) => (adjusted[row] <= parameters.fdr ? p : NaN)) ?? -1;

  const [edges, fits] = [new TableBuilder(TABLES.edges), new TableBuilder(TABLES.fits)];
  for (const [index, network] of networks.entries()) {
    context.stage(
      'Allowing for other connections',
      FIRST_LOOK + ((1 - FIRST_LOOK) * (index + 1)) / networks.length,
    );
    const { units, slice } = network.paired;
    const named = ({
      source,
      target,
    }: Verdict): { source: string; target: string; group: string | null } => ({
      source: units[source].name,
      target: units[target].name,
      group: slice.group,
    });
    for (const { verdict, curves } of await secondLook(network, verdicts[index], threshold, context)) {
      for (const [bin, lag] of network.shapes.lags.entries()) {
        const [count, baseline, fit] = [curves.count[bin], curves.baseline?.[bin], curves.fit?.[bin]];
        fits.addSome({ ...named(verdict), lag, count, baseline, fit });
      }
    }
    for (const verdict of verdicts[index].sort((a, b) => a.source - b.source || a.target - b.target)) {
      const transmission = verdict.weight > 0 ? verdict.weight : null;
      edges.addSome({ ...verdict, ...named(verdict), directed: true, transmission });
    }
  }
  const tables = { edges: controlDiscoveries(edges.finish(), parameters.fdr), fits: fits.finish() };
  warnAll(context, edgeWarnings(tables.edges));
  return { summary: summarise(tables.edges, groups, parameters.fdr), tables };
}
