/** Every group through the chosen fit. The Bayesian fits start from the quick one, which is shown meanwhile. */
import type { RunContext, Tables } from '../../contract/analysis.ts';
import type { Slice } from '../../data/slice.ts';
import { UsageError } from '../../errors.ts';
import { baselineEstimate } from './baselines/estimate.ts';
import { bayesEstimate, drawsToReplicate, replicateVariances, usualDelta } from './bayes/estimate.ts';
import type { Sampled } from './bayes/estimate.ts';
import { samplePosterior } from './bayes/sample.ts';
import { latentModel, observedModel } from './bayes/set-up.ts';
import { graphCharts } from './charts/graph.ts';
import { plainlyDetectable, squareRoots } from './counts.ts';
import { groupName } from './group-name.ts';
import { isBayesian, isLatent } from './parameters.ts';
import type { Settings } from './parameters.ts';
import { prepareSlice } from './prepare.ts';
import type { Prepared } from './prepare.ts';
import { fitQuickly, quickEstimate } from './quick/estimate.ts';
import type { GraphFit } from './quick/select-graph.ts';
import { comparisonDoubts, doubtsAbout, finding, summarise } from './report.ts';
import { smoothingKernel } from './steps.ts';
import type { TABLES } from './tables.ts';
import { tabulate } from './tabulate.ts';
import type { Graph } from './tabulate.ts';

/** Of a Bayesian run's time. */
const QUICK_SHARE = 0.04;

/** The context with its stages squeezed into one group's share of the run. */
function shareOf(context: RunContext, groups: readonly Prepared[], index: number): RunContext {
  const { group } = groups[index];
  return {
    ...context,
    stage: (label, until) =>
      context.stage(
        group === null ? label : `${label}: ${group}`,
        QUICK_SHARE + ((1 - QUICK_SHARE) * (index + until)) / groups.length,
      ),
  };
}

async function sample(
  { counts, steps }: Prepared,
  quick: GraphFit | undefined,
  settings: Settings,
  context: RunContext,
): Promise<Sampled> {
  const prior = { slab: settings.slab, free: { location: settings.location, weight: settings.spike } };
  const { model, start } = quick
    ? latentModel(counts, steps.steps, quick, prior)
    : observedModel(squareRoots(counts), steps.steps, prior);
  const kernel = settings.fit === 'empirical-bayes' ? smoothingKernel(steps, settings.smooth) : undefined;
  const posterior = await samplePosterior(model, start, { ...settings, kernel }, context);
  context.stage('Checking the model', 1);
  const replicates = quick
    ? await context.map(
        replicateVariances,
        { units: counts.units, strata: counts.strata },
        drawsToReplicate(posterior),
      )
    : [];
  return { model, posterior, replicates };
}

async function fitModel(groups: Prepared[], settings: Settings, context: RunContext): Promise<Graph[]> {
  context.stage('Making the quick fit', isBayesian(settings) ? QUICK_SHARE : 1);
  const fits = isLatent(settings)
    ? await context.map(
        fitQuickly,
        settings,
        groups.map(({ counts, steps }) => ({ counts, steps })),
      )
    : [];
  const quick = fits.map((fit, at) => ({ prepared: groups[at], estimate: quickEstimate(groups[at], fit) }));
  if (!isBayesian(settings)) return quick;
  if (quick.length > 0) {
    const [{ group, units }] = groups;
    context.preview({
      summary: `A first, quick fit with no error rate: ${finding(quick, { ...settings, fit: 'quick' })}`,
      charts: graphCharts(
        tabulate(quick.slice(0, 1)).edges,
        units,
        { group, unit: units[0].name, pair: null },
        settings,
      ),
    });
  }
  const sampled: Sampled[] = [];
  for (const [at, prepared] of groups.entries())
    sampled.push(await sample(prepared, fits.at(at), settings, shareOf(context, groups, at)));
  // One δ for all groups, so that their graphs can be compared.
  const delta = settings.delta ?? Math.max(...sampled.map(({ posterior }) => usualDelta(posterior)));
  return groups.map((prepared, at) => {
    const estimate = bayesEstimate(prepared, sampled[at], delta, settings);
    const first = quick.at(at)?.estimate;
    const units = estimate.units?.map((cells, unit) => ({ ...first?.units?.[unit], ...cells }));
    return {
      prepared,
      estimate: { ...estimate, units, detectable: first?.detectable ?? plainlyDetectable(prepared.counts) },
    };
  });
}

export async function runPoissonLognormal(
  slices: Slice[],
  settings: Settings,
  context: RunContext,
): Promise<{ summary: string; tables: Tables<typeof TABLES> }> {
  if (
    settings.smooth &&
    (settings.fit !== 'empirical-bayes' || settings.covariate === 'distance-and-tuning')
  ) {
    throw new UsageError('A smooth prior needs the empirical Bayes fit and a single covariate.', 'smooth');
  }
  const warn = (group: string | null, message: string): void =>
    context.warn(group === null ? message : `${groupName(group, 'Group')}: ${message}`);
  const shortfalls: string[] = [];
  const fallShort = (group: string | null, shortfall: string): void => {
    shortfalls.push(shortfall);
    warn(group, `Too little data for a graph: ${shortfall}. More trials or a longer window would help.`);
  };
  const preparations = slices.map((slice) => ({
    group: slice.group,
    ...prepareSlice(slice, slices, settings),
  }));
  const groups = preparations.flatMap(({ outcome }) => (typeof outcome === 'string' ? [] : [outcome]));

  const isBaseline = !isBayesian(settings) && settings.fit !== 'quick';
  const graphs = isBaseline ? [] : await fitModel(groups, settings, context);
  for (const [at, prepared] of isBaseline ? groups.entries() : []) {
    shareOf(context, groups, at).stage('Fitting', 1);
    const estimate = await baselineEstimate(prepared, settings, context.map);
    if (typeof estimate === 'string') fallShort(prepared.group, estimate);
    else graphs.push({ prepared, estimate });
  }

  // A doubt that every group shares is said once.
  const doubts = graphs.map((graph) => doubtsAbout(graph, settings));
  for (const [at, own] of doubts.entries()) {
    for (const doubt of own)
      warn(doubts.every((others) => others.includes(doubt)) ? null : graphs[at].prepared.group, doubt);
  }
  for (const doubt of comparisonDoubts(graphs)) context.warn(doubt);
  for (const { group, excluded, warnings, outcome } of preparations) {
    if (typeof outcome === 'string') fallShort(group, outcome);
    for (const message of warnings) warn(group, message);
    for (const [unit, reason] of excluded) context.exclude(unit, group, reason);
  }
  return { summary: summarise(graphs, shortfalls, settings), tables: tabulate(graphs) };
}
