/** Plants edges of known size in surrogates, to show what an analysis could have seen in these data. */
import { max, range, sum } from 'd3-array';
import { defineAnalysis } from '../contract/analysis.ts';
import type { Analysis } from '../contract/analysis.ts';
import { warnAll } from '../contract/warnings.ts';
import { observedSegments, segmentSeconds } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { inWholeSteps } from '../data/times.ts';
import { DataError, UsageError } from '../errors.ts';
import type { Random } from '../numerics/random.ts';
import { linkKey } from '../pairs/edges.ts';
import { firstPart } from '../surrogates/parts.ts';
import { plantInSignal, plantInSpikes } from '../surrogates/plant.ts';
import type { Planting } from '../surrogates/plant.ts';
import type { HeldSignal } from '../surrogates/signals.ts';
import { describeSurrogate, surrogateOf } from '../surrogates/surrogate.ts';
import type { SurrogateKind, SurrogatePlan } from '../surrogates/surrogate.ts';
import { counted, duration, listed } from '../wording.ts';
import { keysOf, reportedRows, reportedWeights, showsSigns } from './edge-sets.ts';
import type { Edges } from './edge-sets.ts';
import { lagOf, NULL_PARAMETERS, nullWarnings, settleNull, surrogatePlan } from './null.ts';
import { powerCharts, powerTables, summarisePower, TABLES } from './power.ts';
import type { StrengthUnits, Trial } from './power.ts';
import {
  describeSubject,
  finished,
  NEEDS,
  rerunOn,
  resolveSubject,
  runOriginal,
  subjectCost,
  subjectNodes,
  subjectParameters,
} from './subject.ts';
import type { Rerun, Subject } from './subject.ts';

/** One run: its edges, the groups that test each in the data, and how much of the data it takes. */
interface Item extends Planting {
  groups: (string | null)[][];
  share: number;
}

function numbersIn(items: readonly string[], low: number, option: string): number[] {
  const numbers = [...new Set(items.map((item) => Number(item.replace('−', '-'))))];
  if (numbers.length === 0 || !numbers.every((value) => value >= low && value <= 1 && value !== 0))
    throw new UsageError(`Give ${option} from ${low} to 1, other than 0, not "${items.join(',')}".`, option);
  return numbers;
}

/** The nearest lag that the coarsest of the data can hold. One over zero stays so. */
function lagOnGrid(lag: number, slices: readonly Slice[], isSignal: boolean): number {
  const step = max(slices, ({ signal, binWidth }) => (isSignal ? signal && 1 / signal.rate : binWidth));
  return step && lag > 0 ? inWholeSteps(lag, step) : lag;
}

/** Draws pairs that the analysis tested in the data, and that share no series, so that no edge makes another. */
function pairDrawer(
  edges: Edges,
  names: ReadonlySet<string>,
): (count: number, random: Random) => Pick<Item, 'pairs' | 'groups'> {
  const tested = [...edges.source.keys()].filter(
    (row) =>
      !Number.isNaN(edges.score[row]) &&
      names.has(String(edges.source[row])) &&
      names.has(String(edges.target[row])),
  );
  const all = [...Map.groupBy(tested, (row) => linkKey(edges.source[row], edges.target[row])).values()];
  if (all.length === 0)
    throw new DataError(
      'Edges can only be planted between tested units or channels that keep their own names.',
      'analysis',
    );
  return (count, random) => {
    const [used, drawn] = [new Set<string>(), { pairs: [] as Item['pairs'], groups: [] as Item['groups'] }];
    for (const rows of random.shuffle(all)) {
      const pair: [string, string] = [String(edges.source[rows[0]]), String(edges.target[rows[0]])];
      if (drawn.pairs.length === count) break;
      if (pair.some((name) => used.has(name))) continue;
      for (const name of pair) used.add(name);
      drawn.pairs.push(pair);
      drawn.groups.push([...new Set(rows.map((row) => edges.group[row]))]);
    }
    return drawn;
  };
}

/** @param isSigned Whether the analysis gave a negative weight in the data. */
function scoreRun(
  edges: Edges,
  { pairs, groups, strength }: Item,
  isSigned: boolean,
): Pick<Trial, 'pairs' | 'others'> {
  const reported = reportedWeights(edges);
  const planted = new Set(
    pairs.flatMap(([source, target], at) => groups[at].map((group) => linkKey(source, target, group))),
  );
  const sign = isSigned || showsSigns(edges) ? strength : 0;
  const isFound = (key: string): boolean => reported.has(key) && !(Number(reported.get(key)) * sign < 0);
  return {
    pairs: pairs.map(([source, target], at) => ({
      source,
      target,
      found: groups[at].map((group) => isFound(linkKey(source, target, group))),
    })),
    others: reportedRows(edges).filter((row) => !keysOf(edges, row).some((key) => planted.has(key))).length,
  };
}

export function plantedEdges(networks: readonly Analysis[]): Analysis {
  async function onPlanted(
    rerun: Rerun & { plan: SurrogatePlan; isSigned: boolean },
    item: Item,
    random: Random,
  ): Promise<Trial | string> {
    const slices = rerun.slices.map((whole) => {
      const slice = surrogateOf(firstPart(whole, item.share), rerun.plan, random);
      if (!rerun.plan.isSignal) return plantInSpikes(slice, item, random);
      plantInSignal(slice.signal as HeldSignal, item);
      return slice;
    });
    const edges = await rerunOn(networks, rerun, slices, random);
    const seconds = sum(slices, (slice) => segmentSeconds(observedSegments(slice, [])));
    return typeof edges === 'string'
      ? edges
      : { strength: item.strength, share: item.share, seconds, ...scoreRun(edges, item, rerun.isSigned) };
  }
  const settled = (slices: Slice[], subject: Subject): ReturnType<typeof resolveSubject> => {
    const { analysis, parameters } = resolveSubject(networks, subject);
    return { analysis, parameters: analysis.settle?.(slices, parameters) ?? parameters };
  };
  const unitsOf = (slices: Slice[], subject: Subject): StrengthUnits =>
    settled(slices, subject).parameters.source === 'signal'
      ? { positive: 'SDs per SD', negative: 'SDs per SD' }
      : { positive: 'spikes per spike', negative: 'of the target’s spikes' };
  return defineAnalysis({
    id: 'planted-edges',
    version: 1,
    title: 'Planted edges',
    question: 'What could I have seen?',
    description:
      'Plants edges of known strength in surrogates of your data, and shows how many a network analysis finds, with all of the data and with less.',
    citation:
      'Wilson EB (1927). Probable inference, the law of succession, and statistical inference. Journal of the American Statistical Association.',
    needs: NEEDS,
    parameters: {
      ...subjectParameters(networks),
      strengths: {
        kind: 'list',
        label: 'Strengths',
        help: 'Spikes added per source spike or, in a signal, the target’s SDs for one of the source’s. Under zero, the share of the target’s spikes lost around the lag.',
        default: ['0.01', '0.03', '0.1', '0.3'],
        example: '0.05,0.2,-0.5',
      },
      lengths: {
        kind: 'list',
        label: 'Lengths',
        help: 'Shares of the selected trials or time.',
        default: ['0.25', '0.5', '1'],
        example: '0.5,1',
      },
      lag: {
        kind: 'duration',
        label: 'Lag',
        help: 'Of the planted edges. Left to itself it is one that the analysis is made to find.',
        default: null,
        min: 0,
        max: 3600,
      },
      planted: {
        kind: 'integer',
        label: 'Edges a run',
        help: 'With a false discovery rate, more true edges make each easier to find.',
        default: 5,
        min: 1,
        max: 500,
        advanced: true,
      },
      repeats: {
        kind: 'integer',
        label: 'Repeats',
        help: 'Runs for each strength and length, each with other pairs.',
        default: 3,
        min: 1,
        max: 1000,
        advanced: true,
      },
      kind: { ...NULL_PARAMETERS.kind, advanced: true },
      span: NULL_PARAMETERS.span,
    },
    tables: TABLES,
    tasks: { onPlanted },
    settle: (slices, parameters) => settleNull(networks, slices, parameters),
    members: (slice, parameters) => subjectNodes(networks, [slice], parameters),
    cost: (size, parameters) =>
      (1 +
        parameters.repeats *
          numbersIn(parameters.strengths, -1, 'strengths').length *
          sum(numbersIn(parameters.lengths, 0, 'lengths'), Math.sqrt)) *
      subjectCost(networks, size, parameters),
    lighten:
      'Fewer strengths, lengths or repeats would be faster, and cancelling keeps the runs that are done.',
    async run(slices, parameters, context) {
      const [strengths, shares] = [
        numbersIn(parameters.strengths, -1, 'strengths'),
        numbersIn(parameters.lengths, 0, 'lengths').sort((a, b) => b - a),
      ];
      context.stage('Running on the data', 0.04);
      const { analysis, edges, rerun } = await runOriginal(networks, slices, parameters, context);
      const plan = surrogatePlan(parameters, rerun, edges);
      const asked = parameters.lag ?? lagOf(analysis, rerun.parameters);
      const lag = lagOnGrid(asked, slices, plan.isSignal);
      const names = slices.flatMap(({ units, signal }) =>
        (plan.isSignal ? (signal?.channels ?? []) : units).map(({ name }) => name),
      );
      // A node that stands for other units than its namesake would not get what is planted.
      const renamed = new Set(
        analysis
          .match?.(slices, rerun.parameters)
          .members.flatMap(({ name, node }) => (name === node ? [] : [name, node])),
      );
      const draw = pairDrawer(edges, new Set(names.filter((name) => !renamed.has(name))));
      // The same pairs at every strength and length, and whole repeats first, in case of a cancellation.
      const items = range(parameters.repeats).flatMap(() => {
        const drawn = draw(parameters.planted, context.random);
        return shares.flatMap((share) => strengths.map((strength) => ({ ...drawn, share, strength, lag })));
      });
      context.stage('Running with planted edges', 1);
      const trials = finished(
        await context.mapUntilCancelled(onPlanted, { ...rerun, plan, isSigned: showsSigns(edges) }, items),
        context,
      );
      const tables = powerTables(trials, new Set([...edges.source, ...edges.target]));
      warnAll(context, [
        ...nullWarnings(plan, slices),
        parameters.lag !== null &&
          Math.abs(lag - asked) > asked / 10 &&
          `The lag was changed from ${duration(asked)} to ${duration(lag)}, a whole number of the data’s own bins or samples.`,
        tables.power.others.some((count) => count > 1) &&
          'Some runs also report several edges that were not planted, so finding one says less. Check on surrogates.',
      ]);
      const atLag = lag > 0 ? ` at a lag of ${duration(lag)}` : '';
      return { summary: summarisePower(analysis.title, tables, unitsOf(slices, parameters), atLag), tables };
    },
    charts: ({ tables, parameters, slices }) => powerCharts(tables, unitsOf(slices, parameters)),
    methods: (parameters) =>
      `We made surrogates in which ${describeSurrogate(parameters.kind as SurrogateKind, Number(parameters.span))}. Into each we planted up to ${counted(parameters.planted, 'edge')} between random disjoint pairs, ` +
      `of strength ${listed(parameters.strengths, 20)} and ${parameters.lag === null ? 'at a lag that the analysis looks for' : `at a lag of ${duration(parameters.lag)}, or the nearest that the data’s bins or samples allow`}. ` +
      `We reran ${describeSubject(networks, parameters)} on the first ${listed(parameters.lengths, 20)} of the data, ${counted(parameters.repeats, 'time')} each. Power was the share of planted edges that were reported, with Wilson’s interval.`,
  });
}
