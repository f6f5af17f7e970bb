/** Reruns an analysis on data that have lost the coupling that it looks for. */
import { range } from 'd3-array';
import { defineAnalysis } from '../contract/analysis.ts';
import type { Analysis } from '../contract/analysis.ts';
import { warnAll } from '../contract/warnings.ts';
import type { Random } from '../numerics/random.ts';
import { describeSurrogate, surrogateOf } from '../surrogates/surrogate.ts';
import type { SurrogateKind, SurrogatePlan } from '../surrogates/surrogate.ts';
import { counted, percent } from '../wording.ts';
import { reportedRows } from './edge-sets.ts';
import { NULL_PARAMETERS, nullWarnings, settleNull, surrogatePlan } from './null.ts';
import {
  describeSubject,
  finished,
  NEEDS,
  QUESTION,
  rerunOn,
  runOriginal,
  subjectCost,
  subjectNodes,
  subjectParameters,
} from './subject.ts';
import type { Rerun } from './subject.ts';
import { summariseSurvival, survivalCharts, survivalTables, TABLES } from './survival.ts';
import type { Outcome } from './survival.ts';

export function surrogateCheck(networks: readonly Analysis[]): Analysis {
  async function onSurrogate(
    rerun: Rerun & { plan: SurrogatePlan },
    _: number,
    random: Random,
  ): Promise<Outcome | string> {
    const edges = await rerunOn(
      networks,
      rerun,
      rerun.slices.map((slice) => surrogateOf(slice, rerun.plan, random)),
      random,
    );
    return typeof edges === 'string' ? edges : { reported: reportedRows(edges).length, scores: edges.score };
  }
  return defineAnalysis({
    id: 'surrogates',
    version: 1,
    title: 'Check on surrogates',
    question: QUESTION,
    description:
      'Reruns a network analysis on copies of your data that keep each unit’s rate, response and drift but have no coupling, and counts what it still finds.',
    citation:
      'Amarasingham A, Harrison MT, Hatsopoulos NG, Geman S (2012). Conditional modeling and the jitter method of spike resampling. Journal of Neurophysiology.',
    needs: NEEDS,
    parameters: {
      ...subjectParameters(networks),
      ...NULL_PARAMETERS,
      count: {
        kind: 'integer',
        label: 'Surrogates',
        help: 'Each costs one run. A lone edge can reach a rate of one over this number at best.',
        default: 20,
        min: 1,
        max: 10_000,
      },
      fdr: {
        kind: 'fraction',
        label: 'False discovery rate',
        help: 'That an edge must keep to, as the surrogates measure it.',
        default: 0.05,
        min: 0.0001,
        max: 1,
      },
    },
    tables: TABLES,
    tasks: { onSurrogate },
    settle: (slices, parameters) => settleNull(networks, slices, parameters),
    members: (slice, parameters) => subjectNodes(networks, [slice], parameters),
    cost: (size, parameters) => (1 + parameters.count) * subjectCost(networks, size, parameters),
    lighten: 'Fewer surrogates would be faster, and cancelling keeps those that are done.',
    async run(slices, parameters, context) {
      context.stage('Running on the data', 1 / (1 + parameters.count));
      const { analysis, edges, rerun } = await runOriginal(networks, slices, parameters, context);
      const plan = surrogatePlan(parameters, rerun, edges);
      context.stage('Running on surrogates', 1);
      const outcomes = finished(
        await context.mapUntilCancelled(onSurrogate, { ...rerun, plan }, range(parameters.count)),
        context,
      );
      const [count, tables] = [reportedRows(edges).length, survivalTables(edges, outcomes, parameters.fdr)];
      warnAll(context, [
        ...nullWarnings(plan, slices),
        tables.edges.survives.filter(Boolean).length < count &&
          outcomes.length > 0 &&
          outcomes.length * count * parameters.fdr < 1 &&
          `${counted(outcomes.length, 'surrogate is', 'surrogates are')} too few to show a rate of ${percent(parameters.fdr)} for ${counted(count, 'edge')}. Take more.`,
      ]);
      return { summary: summariseSurvival(analysis.title, tables, parameters.fdr), tables };
    },
    charts: ({ tables, parameters, slices, focus }) =>
      survivalCharts(tables, subjectNodes(networks, slices, parameters), focus, parameters.fdr),
    methods: (parameters, { surrogates }) =>
      `We reran ${describeSubject(networks, parameters)} on ${counted(surrogates.surrogate.length, 'surrogate')}. In each, ${describeSurrogate(parameters.kind as SurrogateKind, Number(parameters.span))}. ` +
      'The empirical false discovery rate of a threshold was the mean number of surrogate pairs that reached it, with one added to their total, over the number in the data.',
  });
}
