import { sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { TableBuilder } from '../../contract/table.ts';
import { driftWarning, repeatConditions } from '../../data/repeats.ts';
import type { Slice } from '../../data/slice.ts';
import { binOf } from '../../data/times.ts';
import { UsageError } from '../../errors.ts';
import { allPairs } from '../../numerics/covariance.ts';
import { checkRows, clearest, controlDiscoveries, countedInGroups } from '../../pairs/edges.ts';
import { hasPair } from '../../pairs/paired-units.ts';
import { partialBinWarning, repeatedTrials, tidyTime } from '../../pairs/repeated-trials.ts';
import type { RepeatedTrials } from '../../pairs/repeated-trials.ts';
import { counted, duration, percent } from '../../wording.ts';
import { TABLES } from './declaration.ts';
import type { JointTables, Parameters } from './declaration.ts';
import { binUnit, jointPsthOf } from './joint.ts';
import { shuffleTests } from './shuffle-test.ts';

const USUAL_BINS = 60;
const MOST_BINS = 300;
/** Of all units' bin-by-bin matrices, which are held at once. */
const MOST_CELLS = 30_000_000;
const FEW_TRIALS = 20;
const ROUND_WIDTHS = [0.001, 0.01, 0.1, 1, 10].flatMap((scale) => [1, 2, 5].map((step) => step * scale));

export function settleBin(slices: Slice[], parameters: Parameters): Parameters {
  if (parameters.bin !== null) return parameters;
  const longest = Math.max(...slices.map((slice) => repeatedTrials(slice, ROUND_WIDTHS[0]).length));
  return { ...parameters, bin: ROUND_WIDTHS.find((width) => binOf(longest, width) <= USUAL_BINS) ?? 100 };
}

function checkSize({ units, length, noun }: RepeatedTrials, width: number): void {
  const bins = binOf(length, width);
  const most = Math.min(MOST_BINS, Math.floor(Math.sqrt(MOST_CELLS / units.length)));
  if (bins >= 1 && bins <= most) return;
  throw new UsageError(
    `A ${noun} of ${duration(length)} holds ${counted(bins, 'bin')} of ${duration(width)}, and must hold from 1 to ${most}. Change the bin width or the window.`,
    'bin',
  );
}

function summarise({ p, weight, significant, group }: JointTables['edges'], fdr: number): string {
  const tested = p.filter((value) => !Number.isNaN(value)).length;
  if (tested === 0) return 'Too little data: a joint PSTH needs two units that fire in repeated trials.';
  const weights = weight.filter((_, row) => significant[row]);
  const more = weights.filter((value) => value > 0).length;
  const start = `${weights.length || 'None'} of ${countedInGroups(tested, 'pair', group)} ${weights.length > 1 ? 'differ' : 'differs'} in coincidences from what the mean responses predict, at a ${percent(fdr)} false discovery rate`;
  return weights.length > 0
    ? `${start}: ${more} with more, ${weights.length - more} with fewer.`
    : `${start}.`;
}

export async function runJointPsth(
  slices: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: JointTables }> {
  const width = Number(parameters.bin);
  const pairCount = ({ units }: Slice): number => (units.length * (units.length - 1)) / 2;
  checkRows(sum(slices, pairCount), 'Select fewer units or groups.');
  const [edges, cells] = [new TableBuilder(TABLES.edges), new TableBuilder(TABLES.cells)];
  let cellRows = 0;
  for (const [index, slice] of slices.entries()) {
    context.stage('Counting coincidences', (index + 1) / slices.length);
    const { group } = slice;
    const repeats = repeatedTrials(slice, width, context.exclude, Number(parameters.driftBlocks));
    const { units, segments, from, noun } = repeats;
    if (!hasPair(slice, units, context)) continue;
    if (segments.length === 0) {
      for (const { name } of units)
        context.exclude(name, group, 'no condition has two trials in one drift block');
      continue;
    }
    checkSize(repeats, width);
    for (const warning of [
      ...repeats.warnings,
      ...partialBinWarning(repeats, width),
      ...driftWarning(units, repeats),
    ])
      context.warn(warning);
    if (segments.length < FEW_TRIALS)
      context.warn(
        `With fewer than ${FEW_TRIALS} ${noun}s, single cells are mostly noise and p-values are rough.`,
      );

    const test = shuffleTests(
      units.map(({ spikes }) => spikes),
      repeats,
      repeatConditions(slice, repeats),
      width,
    );
    const pairs = allPairs(units.length).map(([a, b]) => ({
      a,
      b,
      source: units[a].name,
      target: units[b].name,
      ...test(a, b),
    }));
    for (const pair of pairs) edges.addSome({ ...pair, group, directed: false });
    const detailed = clearest(
      // A pair with no test of its diagonal still has its other cells.
      pairs.map(({ score }) => score || 0),
      parameters.detailed,
    ).map((place) => pairs[place]);
    const bins = binOf(repeats.length, width);
    checkRows(
      (cellRows += detailed.length * bins ** 2),
      'Tabulate fewer pairs in full, or widen the bins.',
      'detailed',
    );
    const centre = (bin: number): number => tidyTime(from + (bin + 0.5) * width);
    for (const { a, b, source, target } of detailed) {
      const { raw, predictor, normalised } = jointPsthOf(
        binUnit(units[a].spikes, repeats, width),
        binUnit(units[b].spikes, repeats, width),
      );
      for (const cell of raw.keys()) {
        const [sourceTime, targetTime] = [centre(cell % bins), centre(Math.floor(cell / bins))];
        cells.add({
          source,
          target,
          group,
          sourceTime,
          targetTime,
          raw: raw[cell],
          predictor: predictor[cell],
          normalised: normalised[cell],
        });
      }
    }
  }
  const tables = { edges: controlDiscoveries(edges.finish(), parameters.fdr), cells: cells.finish() };
  return { summary: summarise(tables.edges, parameters.fdr), tables };
}
