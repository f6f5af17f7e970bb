import { range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import { conditionSlices } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import { networkWarnings } from '../../independence/report.ts';
import { checkRows } from '../../pairs/edges.ts';
import { beforeChance, chanceLevels } from '../../selection/chance.ts';
import { halves, selectedSentence, STOPPED_EARLY } from '../../selection/stability.ts';
import { activeUnits, prepareFolds } from '../../series/folds.ts';
import { standardFolds } from '../../series/moments.ts';
import { seriesMembers, tooFewSeries } from '../../series/parameters.ts';
import { percent, warnAbout } from '../../wording.ts';
import { largestByChance } from './chance.ts';
import type { GrangerTables, Parameters } from './declaration.ts';
import { estimate, forecast, refit, wholeEntities } from './estimate.ts';
import { tabulate } from './tabulate.ts';

const MOST_CONDITIONS = 40;

function summarise({ edges, sharing, conditions }: GrangerTables): string {
  const count = conditions.group.length;
  const gain = 1 - sum(conditions.joint) / sum(conditions.ownPast);
  const forecasts = `On held-out data the fit forecasts ${percent(Number(Math.abs(gain).toPrecision(2)))} ${gain < 0 ? 'worse' : 'better'} than each series’ own last bin does${count > 1 ? ', fitted in each condition apart' : ''}.`;
  if (count === 1) return `${selectedSentence(edges, 'possible connection')} ${forecasts}`;
  const [any, pairs] = [sharing.atLeast[0], (edges.source.length / count).toLocaleString('en-US')];
  return any === 0
    ? `None of ${pairs} possible connections is selected in any of ${count} conditions.`
    : `${any} of ${pairs} possible connections ${any > 1 ? 'are' : 'is'} selected in some condition: ${sharing.exactly[count - 1]} in all ${count}, and ${sharing.exactly[0]} in one alone. ${forecasts}`;
}

export async function runJointGranger(
  given: Slice[],
  parameters: Parameters,
  outer: RunContext,
): Promise<{ summary: string; tables: GrangerTables }> {
  const context = beforeChance(outer, parameters);
  const { lags, source, resamples } = parameters;
  const all = parameters.pool ? given : conditionSlices(given);
  if (all.length > MOST_CONDITIONS)
    throw new DataError(
      `${all.length} conditions are too many to fit together. Choose fewer, or pool them.`,
      'pool',
    );
  const slices = source === 'spikes' ? activeUnits(all, parameters, context.exclude) : all;
  checkRows(
    sum(slices, (slice) => seriesMembers(slice, parameters).length ** 2 * lags),
    'Choose fewer series or conditions.',
  );
  context.stage('Summing lagged products', 0.1);
  const groups = await prepareFolds(slices, parameters, { lags, roots: true }, context);
  if (groups.length === 0)
    throw new DataError(
      tooFewSeries(parameters) +
        (slices.length > 1 ? ' They must be usable in every condition, unless you pool them.' : ''),
      'minRate',
    );
  const series = groups[0].members.length;
  const folds = await standardFolds(
    groups.map((group) => group.folds),
    lags,
    context,
  );
  const problem = { ...(await estimate(wholeEntities(folds, series), parameters, context)), folds };
  context.stage('Refitting halves', 0.93);
  const refits = await context.map(refit, problem, halves(folds[0].length, resamples, context.random));
  context.stage('Forecasting', 1);
  const errors = await context.map(forecast, problem, [
    ...Map.groupBy(range(folds[0].length), (fold) => fold >> 1).values(),
  ]);
  const tablesAt = (chance: number): GrangerTables =>
    tabulate(groups, problem, refits, errors, chance, parameters);
  const [chance] = await chanceLevels(
    [
      {
        slices,
        largestIn: (surrogates, quiet) => largestByChance(surrogates, groups[0], problem, parameters, quiet),
      },
    ],
    tablesAt(NaN).edges,
    parameters,
    outer,
  );
  const tables = tablesAt(chance);
  const { conditions } = tables;
  const named = (test: (row: number) => boolean): string[] =>
    conditions.group.flatMap((group, row) => (test(row) ? (group ?? 'the data') : []));
  warnAll(context, [
    ![problem.joint, ...problem.alone.map(({ separate }) => separate)].every(({ converged }) => converged) &&
      STOPPED_EARLY,
    warnAbout(
      named((row) => conditions.samples[row] < 3 * series * lags),
      (list) =>
        `There are under three samples for each coefficient of a target in ${list}, so only strong edges can be found. Choose narrower bins or fewer series.`,
      'condition',
    ),
    warnAbout(
      named((row) => conditions.radius[row] >= 1),
      (list) => `The fit to ${list} is not stable, as drift or a trend makes it. Shorten the drift step.`,
      'condition',
    ),
    warnAbout(
      named(
        (row) =>
          parameters.factorRule === 'mean' &&
          conditions.factors[row] >= Math.min(parameters.mostFactors, series / 3) &&
          series > 5,
      ),
      (list) =>
        `The noise of ${list} is nearly white, so most of its factors are chance. Take the eigenvalues beyond chance, or cap the factors.`,
      'condition',
    ),
    Math.max(...conditions.samples) > 3 * Math.min(...conditions.samples) &&
      'Some conditions have far more samples than others, and dominate the values that are fused.',
    ...networkWarnings(tables.edges, groups),
  ]);
  return { summary: summarise(tables), tables };
}
