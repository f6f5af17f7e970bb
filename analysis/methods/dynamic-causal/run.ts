import { maxIndex, minIndex, range } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import { eachGroup, networkWarnings } from '../../independence/report.ts';
import { selectedSentence, STOPPED_EARLY } from '../../selection/stability.ts';
import { activeUnits } from '../../series/folds.ts';
import { seriesMembers } from '../../series/parameters.ts';
import { prepareSeries } from '../../series/prepare.ts';
import type { Prepared } from '../../series/prepare.ts';
import { counted, duration, memberNoun, rounded, warnAbout } from '../../wording.ts';
import { blockNumbers, holdRows } from '../../series/rows.ts';
import type { DynamicTables, Parameters } from './declaration.ts';
import { searchTrials } from './search.ts';
import { tabulate } from './tabulate.ts';
import type { GroupFit } from './tabulate.ts';
import type { Problem } from './tasks.ts';
import { onCommonScale, spreadsOf } from './trials.ts';

const [FEWEST_TRIALS, FEW_TRIALS] = [8, 50];
/** Shuffled within fewer, a series would meet its own trial so often that true edges would raise the threshold. */
const FEWEST_SHUFFLED = 20;
/** In weights or products that one fit holds. */
const MOST_HELD = 20_000_000;
/** Of two series' SDs. Adam moves all weights alike, and at 100 some are too large to reach or too small to resolve. */
const MOST_RATIO = 40;

function pose({ series, members }: Prepared, parameters: Parameters): Problem {
  const { form, lags, interpolate } = parameters;
  const [count, bins] = [series.stretches.length, series.stretches[0].bins];
  const hidden = form === 'linear' ? 1 : parameters.hidden;
  if (
    bins * members.length * Math.max(count, members.length * (lags + 1) * Math.max(lags + 1, hidden)) >
    MOST_HELD
  )
    throw new DataError(
      `${members.length} series over ${counted(bins, 'bin')} a trial are too many to hold. Choose wider bins or fewer series.`,
      'bin',
    );
  const trials = onCommonScale({
    count,
    bins,
    series: members.length,
    values: holdRows(series, lags).values,
  });
  const blocks = blockNumbers(series, FEWEST_SHUFFLED);
  return {
    trials,
    isSpikes: parameters.source === 'spikes',
    blocks: [...Map.groupBy(blocks.keys(), (trial) => blocks[trial]).values()],
    plan: {
      form,
      lags,
      interpolate,
      hidden,
      bins,
      series: members.length,
      sameBin: parameters.sameBin && form !== 'ode',
      encoder: parameters.knots === 'encoder',
      spreads: spreadsOf(trials),
      window: 1,
      stride: 1,
      sparsity: 0,
    },
  };
}

function scaleWarning({ members }: Prepared, { trials }: Problem): string | false {
  const spreads = spreadsOf(trials);
  const [large, small] = [maxIndex(spreads), minIndex(spreads)];
  const ratio = spreads[large] / spreads[small];
  return (
    ratio > MOST_RATIO &&
    `The SD of ${members[large].name} is ${rounded(ratio, 2)} times that of ${members[small].name}. The fit has one scale for all, so it can miss their edges or add false ones. Choose series of like size, or rescale them.`
  );
}

async function fitGroup(
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
  stage: (label: string, until: number) => void,
): Promise<GroupFit | null> {
  const { lags } = parameters;
  stage('Binning', 0.01);
  const prepared = await prepareSeries(
    slice,
    parameters,
    { lags, countLags: null, roots: false, wholeTrials: true },
    context,
  );
  if (!prepared) return null;
  const { group, members, series } = prepared;
  if (series.stretches[0].bins < lags + 2)
    throw new DataError(
      `A trial holds only ${counted(series.stretches[0].bins, 'bin')} of ${duration(series.bin)}, too few for a graph to change. Choose narrower bins or a longer window.`,
      'bin',
    );
  if (series.stretches.length < FEWEST_TRIALS) {
    for (const { name } of members)
      context.exclude(name, group, `fewer than ${FEWEST_TRIALS} trials have every series observed`);
    return null;
  }
  const problem = pose(prepared, parameters);
  const found = await searchTrials(problem, parameters, context, stage);
  const sameBin = found.shown.filter(({ selected, lag }) => selected && lag === 0);
  const bins = range(problem.trials.bins).map((bin) => spreadsOf(problem.trials, bin, bin + 1));
  warnAll(context, [
    problem.trials.count < FEW_TRIALS &&
      `With under ${FEW_TRIALS} trials only strong edges can be found. Pool the conditions, or choose fewer series.`,
    scaleWarning(prepared, problem),
    !found.fit.converged && STOPPED_EARLY,
    sameBin.length > 0 &&
      (parameters.source === 'spikes'
        ? 'Same-bin edges have no arrow: between counts the fit points to whichever unit fires more, and common input gives such edges too. Narrower bins can show a direction.'
        : 'The directions of same-bin edges hold only if all channels have equal noise, and common input gives such edges too.'),
    warnAbout(
      members.filter((_, own) => bins.some((spreads) => spreads[own] < 1e-9)).map(({ name }) => name),
      (list) =>
        `In some bins no trial has a spike or any variation of ${list}, so edges can’t be seen there.`,
      memberNoun(parameters),
    ),
  ]);
  return { ...found, group, members, trials: problem.trials.count, start: Number(slice.window?.[0]) };
}

function summarise({ edges }: DynamicTables, { form }: Parameters): string {
  if (edges.source.length === 0) return 'Too little data: no two series have enough trials together.';
  const selected = selectedSentence(edges, 'possible connection').replace(
    /\.$/,
    ' at some moment of the trial.',
  );
  if (form !== 'linear' || !edges.significant.includes(true)) return selected;
  const changing = edges.changes.filter(Boolean).length;
  return `${selected} Of those, ${changing || 'none'} ${changing > 1 ? 'change' : 'changes'} over the trial beyond chance.`;
}

export async function runDynamicCausal(
  given: Slice[],
  parameters: Parameters,
  context: RunContext,
): Promise<{ summary: string; tables: DynamicTables }> {
  const slices = parameters.source === 'spikes' ? activeUnits(given, parameters, context.exclude) : given;
  const groups = await eachGroup(
    slices,
    (slice) => seriesMembers(slice, parameters),
    context,
    (slice, stage) => fitGroup(slice, parameters, context, stage),
  );
  const tables = tabulate(groups, Number(parameters.bin));
  warnAll(context, networkWarnings(tables.edges, groups));
  return { summary: summarise(tables, parameters), tables };
}
