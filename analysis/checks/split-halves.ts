/** Reruns an analysis on two halves of the data that share no trial, to see whether they agree. */
import { range } from 'd3-array';
import { defineAnalysis } from '../contract/analysis.ts';
import type { Analysis } from '../contract/analysis.ts';
import { Random } from '../numerics/random.ts';
import { halvesOf } from '../surrogates/parts.ts';
import { trialsOverlap } from '../surrogates/surrogate.ts';
import { counted } from '../wording.ts';
import { agreementCharts, agreementTables, summariseAgreement, TABLES } from './agreement.ts';
import type { Edges } from './edge-sets.ts';
import {
  describeSubject,
  finished,
  NEEDS,
  rerunOn,
  runOriginal,
  subjectCost,
  subjectNodes,
  subjectParameters,
} from './subject.ts';
import type { Rerun } from './subject.ts';

/** Both halves of a split draw it from the same seed. Null is the split by time. */
interface Item {
  seed: number | null;
  side: number;
}

export function splitHalves(networks: readonly Analysis[]): Analysis {
  function onHalf(rerun: Rerun, { seed, side }: Item, random: Random): Promise<Edges | string> {
    const parting = seed === null ? undefined : new Random(seed);
    return rerunOn(
      networks,
      rerun,
      rerun.slices.map((slice) => halvesOf(slice, parting)[side]),
      random,
    );
  }
  return defineAnalysis({
    id: 'split-halves',
    version: 1,
    title: 'Split halves',
    question: 'Does the network repeat?',
    description:
      'Reruns a network analysis on halves of the trials or of the time, and shows how far opposite halves agree and how often each edge comes back.',
    citation:
      'Meinshausen N, Bühlmann P (2010). Stability selection. Journal of the Royal Statistical Society B.',
    needs: NEEDS,
    parameters: {
      ...subjectParameters(networks),
      splits: {
        kind: 'integer',
        label: 'Random splits',
        help: 'Each costs two runs on half of the data. One more split parts early from late.',
        default: 5,
        min: 1,
        max: 1000,
      },
    },
    tables: TABLES,
    tasks: { onHalf },
    members: (slice, parameters) => subjectNodes(networks, [slice], parameters),
    cost: (size, parameters) => (2.5 + 1.5 * parameters.splits) * subjectCost(networks, size, parameters),
    lighten: 'Fewer splits would be faster, and cancelling keeps those that are done.',
    async run(slices, parameters, context) {
      context.stage('Running on the data', 1 / (2 + parameters.splits));
      const { analysis, edges, rerun } = await runOriginal(networks, slices, parameters, context);
      if (slices.some(trialsOverlap))
        context.warn(
          'The trials overlap, so opposite random halves share data and agree too well. Choose a shorter window.',
        );
      const seeds = [...range(parameters.splits).map(() => context.random.integer(2 ** 31)), null];
      context.stage('Running on halves', 1);
      const outcomes = await context.mapUntilCancelled(
        onHalf,
        rerun,
        seeds.flatMap((seed) => [0, 1].map((side) => ({ seed, side }))),
      );
      const done = new Set<unknown>(finished(outcomes, context));
      const tables = agreementTables(
        edges,
        outcomes.map((half) => (done.has(half) ? (half as Edges) : undefined)),
      );
      return { summary: summariseAgreement(analysis.title, tables), tables };
    },
    charts: ({ tables, parameters, slices, focus }) =>
      agreementCharts(tables, subjectNodes(networks, slices, parameters), focus),
    methods: (parameters, { splits: { split } }) =>
      `We reran ${describeSubject(networks, parameters)} on both halves of ${counted(split.filter((kind) => kind === 'random').length, 'random split')}, in which each two neighbouring trials of a condition (or twentieths of the time) were parted at random${split.includes('early and late') ? ', and on the earlier and the later half' : ''}. ` +
      'An edge’s stability was the share of random halves that reported it, and agreement was Dice’s coefficient between opposite halves.',
  });
}
