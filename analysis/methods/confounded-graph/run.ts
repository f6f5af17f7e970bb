import { range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { orderWarning } from '../../data/slice.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { eachGroup, networkWarnings } from '../../independence/report.ts';
import { partialCorrelations } from '../../numerics/covariance.ts';
import { addGram } from '../../numerics/dense.ts';
import { collinearWarning } from '../../selection/cautions.ts';
import { beforeChance, chanceLevels, largestLink } from '../../selection/chance.ts';
import type { Family } from '../../selection/chance.ts';
import { FOLDS, halves, selectedSentence, STOPPED_EARLY } from '../../selection/stability.ts';
import { activeUnits } from '../../series/folds.ts';
import { tooFewSeries } from '../../series/parameters.ts';
import { counted } from '../../wording.ts';
import type { ConfoundedTables, Parameters } from './declaration.ts';
import { fitter, METHODS, refit, scoreHeldOut, walkPath } from './fit.ts';
import { gather } from './local.ts';
import { samplesOf } from './samples.ts';
import { tabulate } from './tabulate.ts';
import type { Fitted } from './tabulate.ts';

function largestByChance(
  surrogate: Slice,
  bound: number,
  parameters: Parameters,
  context: RunContext,
): number {
  const samples = samplesOf(surrogate, parameters, context);
  if (!samples) return 0;
  const { common } = fitter({ ...gather(samples, parameters), parameters }, 'joint')(bound);
  const partials = partialCorrelations(common, samples.series);
  return largestLink(partials, (pair) => !Number.isFinite(partials[pair]));
}

async function fitSlice(
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
  stage: RunContext['stage'],
): Promise<(Fitted & Family) | null> {
  const samples = samplesOf(slice, parameters, context);
  if (!samples) return null;
  const { members, series, values, confounder } = samples;
  warnAll(context, [
    collinearWarning(
      addGram(new Float64Array(series * series), values, series, 'columns'),
      members.map(({ name }) => name),
      confounder.length,
    ),
  ]);
  const problem = { ...gather(samples, parameters), parameters };
  const methods = parameters.compare ? METHODS : METHODS.slice(0, 1);
  stage('Choosing the bound', 0.3);
  const paths = await context.map(walkPath, problem, methods);
  stage('Scoring held-out trials', 0.55);
  const scored = range(parameters.compare ? methods.length : 0).map((place) => ({
    method: methods[place],
    bounds: paths[place].points.map(({ bound }) => bound),
  }));
  const heldOut = await context.map(scoreHeldOut, problem, scored);
  stage('Refitting halves', 1);
  const { bound, starts } = paths[0].best;
  const refits = await context.map(
    refit,
    { ...problem, best: { bound, starts } },
    halves(FOLDS, parameters.resamples, context.random),
  );
  return {
    group: slice.group,
    members,
    problem,
    paths,
    heldOut,
    refits,
    slices: [slice],
    step: samples.length,
    largestIn: async ([surrogate], quiet) => largestByChance(surrogate, bound, parameters, quiet),
  };
}

export async function runConfounded(
  given: Slice[],
  parameters: Parameters,
  outer: RunContext,
): Promise<{ summary: string; tables: ConfoundedTables }> {
  const context = beforeChance(outer, parameters);
  const slices = activeUnits(given, parameters, context.exclude);
  const fitted = await eachGroup(
    slices,
    ({ units }) => units,
    context,
    (slice, stage) => fitSlice(slice, parameters, context, stage),
  );
  const chances = await chanceLevels(fitted, tabulate(fitted, parameters).edges, parameters, outer);
  const tables = tabulate(fitted, parameters, chances);
  const { edges, points } = tables;
  const [fewest, units] = [
    Math.round(Math.min(...points.samples)),
    Math.max(...fitted.map(({ members }) => members.length)),
  ];
  warnAll(context, [
    fitted.some(({ paths }) => !paths[0].best.converged) && STOPPED_EARLY,
    !parameters.confounder && orderWarning(slices),
    fewest < Math.max(100, 2 * units) &&
      `Some estimates rest on ${counted(fewest, 'trial')} for ${units} units, which is few, and hides weak edges. Choose fewer units, more trials or a wider bandwidth.`,
    ...networkWarnings(edges, fitted),
  ]);
  if (fitted.length === 0) return { summary: tooFewSeries(parameters), tables };
  const name = parameters.confounder || 'time in the recording';
  const changing = sum(edges.significant, (isSelected, row) =>
    Number(isSelected && edges.modulation[row] > Math.abs(edges.weight[row]) / 4),
  );
  const effect = edges.bandwidth.every(Number.isNaN)
    ? `Beyond the rates, nothing was found to change with ${name}.`
    : `That is the average network; ${changing} of its edges ${changing === 1 ? 'changes' : 'change'} by over a quarter with ${name}.`;
  return { summary: `${selectedSentence(edges, 'pair')} ${effect}`, tables };
}
