/** Saved results, or analyses run for the purpose, side by side. */
import { sum } from 'd3-array';
import type { NetworkNode } from '../../charts/chart.ts';
import { defineAnalysis } from '../../contract/analysis.ts';
import type { Analysis, EarlierResult, RunContext } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError, UsageError, UserError } from '../../errors.ts';
import { counted, listed } from '../../wording.ts';
import { edgesOf } from '../edge-sets.ts';
import { NEEDS, passOnCautions, subjectCost } from '../subject.ts';
import { compareCharts } from './charts.ts';
import { TABLES } from './declaration.ts';
import type { CompareTables } from './declaration.ts';
import { graphsOf } from './graphs.ts';
import type { Graph } from './graphs.ts';
import { compareGraphs } from './tabulate.ts';

const membersOf = ({ units, signal }: Slice): NetworkNode[] => [...(signal?.channels ?? []), ...units];

/** One for each name. An area or position that the sessions do not agree on is unknown. */
function nodesOf(slices: readonly Slice[]): NetworkNode[] {
  const all = slices.flatMap((slice) => [
    ...new Map(membersOf(slice).map((node) => [node.name, node])).values(),
  ]);
  const agreed = <Value>(values: Value[]): Value | null =>
    new Set(values.map((value) => JSON.stringify(value))).size === 1 ? values[0] : null;
  return [...Map.groupBy(all, ({ name }) => name)].map(([name, own]) => ({
    name,
    area: agreed(own.map(({ area }) => area)),
    position: agreed(own.map(({ position }) => position)),
  }));
}

/** Those of the session that begins a network's group or ends its result's name, or else all. */
function slicesOf({ name, group }: Graph, slices: readonly Slice[]): readonly Slice[] {
  const own = slices.filter(
    ({ session }) =>
      `${group}, `.startsWith(`${session}, `) || name.replace(` (${group})`, '').endsWith(`, ${session}`),
  );
  return own.length > 0 ? own : slices;
}

/** One that these data do not suit is named, and the others go on. */
async function runEach(
  chosen: readonly Analysis[],
  slices: Slice[],
  context: RunContext,
): Promise<EarlierResult[]> {
  const results: EarlierResult[] = [];
  for (const [at, analysis] of chosen.entries()) {
    context.stage(analysis.title, (at + 1) / chosen.length);
    try {
      const result = await context.run(analysis, slices, {});
      passOnCautions(result, context, `in “${analysis.title}”, `);
      results.push({ name: analysis.id, analysis: analysis.id, edges: result.tables.edges });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      context.warn(`“${analysis.title}” is left out. ${error.message}`);
    }
  }
  return results;
}

/** Saved results of one session all end in its name, which would crowd every chart. */
function withShortNames(results: readonly EarlierResult[]): EarlierResult[] {
  const short = results.map((result) => ({ ...result, name: result.name.replace(/, [^,]*$/, '') }));
  const endings = new Set(results.map(({ name }, at) => name.slice(short[at].name.length)));
  return endings.size === 1 ? short : [...results];
}

function summarise({ edges, networks }: CompareTables): string {
  return [...Map.groupBy(networks.coupling, String)]
    .map(([group, { length }]) => {
      const own = where(edges, { group });
      const count = (test: (votes: number, row: number) => boolean | null): number =>
        own.votes.filter(test).length;
      const linked = counted(
        count((votes) => votes > 0),
        'pair',
      );
      if (length === 1) return `The one ${group} network links ${linked}.`;
      const most = length > 2 ? `${count((_, row) => own.significant[row])} by most, ` : '';
      return `The ${length} ${group} networks link ${linked}: ${count((votes) => votes === length)} by ${length > 2 ? 'all' : 'both'}, ${most}and ${count((votes) => votes === 1)} by one alone.`;
    })
    .join(' ');
}

export function comparison(networks: readonly Analysis[]): Analysis {
  return defineAnalysis({
    id: 'compare',
    version: 1,
    title: 'Comparison',
    question: 'Do methods agree?',
    description:
      'Puts networks side by side on one layout, with their consensus, degrees, reciprocity, and density by area and distance.',
    citation: 'Marbach D, et al. (2012). Wisdom of crowds for robust gene network inference. Nature Methods.',
    needs: NEEDS,
    parameters: {
      results: {
        kind: 'results',
        label: 'Saved results',
        help: 'Of this project, by number. Each group of a result counts as a network, and units are matched by name.',
        default: [],
        example: '1,3,4',
      },
      analyses: {
        kind: 'choices',
        label: 'Or run these',
        help: 'If no saved result is given, these are run at their defaults.',
        options: Object.fromEntries(networks.map(({ id, title }) => [id, title])),
        default: ['synapses', 'hawkes', 'pcmci', 'correlations'],
        advanced: true,
      },
    },
    tables: TABLES,
    tasks: {},
    members: membersOf,
    cost: (size, { results, analyses }) =>
      0.1 +
      (results.length > 0
        ? 0
        : sum(analyses, (analysis) => subjectCost(networks, size, { analysis, settings: [] }))),
    async run(slices, { results: saved, analyses }, context) {
      if (saved.length !== context.earlier.length)
        throw new UsageError('Saved results can only be compared in their project.', 'results');
      const results =
        saved.length > 0
          ? withShortNames(context.earlier)
          : await runEach(
              networks.filter(({ id }) => analyses.includes(id)),
              slices,
              context,
            );
      if (new Set(results.map(({ name }) => name)).size < results.length)
        throw new UsageError('Give each result once, and each a name of its own.', 'results');
      const graphs = results.flatMap(({ name, analysis, edges }) => {
        const coupling = networks.find(({ id }) => id === analysis)?.network?.coupling;
        if (!coupling)
          throw new UsageError(`"${name}" is no network of its own, so it can’t be compared.`, 'results');
        return graphsOf(name, coupling, edgesOf(edges)).filter(({ pairs }) => pairs.size > 0);
      });
      if (graphs.length === 0)
        throw new DataError('None of these has a tested pair, so there is nothing to compare.');
      const tables = compareGraphs(graphs, (graph) => nodesOf(slicesOf(graph, slices)));
      warnAll(context, [
        new Set(graphs.map(({ coupling }) => coupling)).size > 1 &&
          'Lagged, same-time and same-trial networks answer different questions, so each kind has a consensus of its own.',
        new Set(tables.networks.units).size > 1 &&
          'The networks do not all have the same units. Each pair is judged by those that tested it.',
        new Set(slices.map(({ session }) => session)).size > 1 &&
          'Units of different sessions are taken to be the same if their names are.',
      ]);
      return { summary: summarise(tables), tables };
    },
    charts: ({ tables, slices }) => compareCharts(tables, nodesOf(slices)),
    methods: ({ results, analyses }) =>
      `We compared the networks of ${results.length > 0 ? counted(results.length, 'saved result') : `${listed(analyses, 30)}, at their defaults,`} as sets of unordered pairs. ` +
      'Lagged, same-time and same-trial networks were kept apart. A pair was in a consensus if more than half of the networks that tested it, and at least two, reported it.',
  });
}
