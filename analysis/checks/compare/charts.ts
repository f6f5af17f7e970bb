import { max, range } from 'd3-array';
import type {
  Chart,
  Layer,
  MatrixChart,
  NetworkChart,
  NetworkNode,
  PlotChart,
  StripChart,
} from '../../charts/chart.ts';
import { possibleLayouts } from '../../charts/network.ts';
import { rowsOf, where } from '../../contract/table.ts';
import { groupedByArea } from '../../data/levels.ts';
import type { CompareTables } from './declaration.ts';

/** One set of nodes, and so one layout, for every map. */
type Frame = Pick<NetworkChart, 'nodes' | 'layout' | 'signs' | 'scope'> & {
  placeOf(name: string | null): number;
};

const MOST_FRAMES = 12;

function sideBySide({ networks, reported }: CompareTables, { placeOf, ...frame }: Frame): StripChart {
  return {
    ...frame,
    kind: 'strip',
    id: 'networks',
    title: 'Side by side',
    ...(networks.network.length > MOST_FRAMES && { caption: `The first ${MOST_FRAMES} networks.` }),
    directed: true,
    weightLabel: 'Weight over the network’s largest',
    frames: networks.network.slice(0, MOST_FRAMES).map((network) => {
      const { source, target, weight, directed } = where(reported, { network });
      const most = max(weight, (value) => Math.abs(value)) || 1;
      return {
        label: String(network),
        edges: source.map((name, row) => ({
          source: placeOf(name),
          target: placeOf(target[row]),
          weight: weight[row] / most,
          undirected: !directed[row],
        })),
      };
    }),
  };
}

/** For each kind of coupling, every pair that any network links. */
function consensusMaps({ edges, networks }: CompareTables, { placeOf, ...frame }: Frame): NetworkChart[] {
  return [...Map.groupBy(networks.network, (_, row) => networks.coupling[row])].flatMap(
    ([group, names]): NetworkChart[] => {
      const own = where(edges, { group });
      const rows = [...own.votes.keys()].filter((row) => own.votes[row] > 0);
      const isPair = names.length === 2;
      const kindOf = (row: number): number =>
        isPair
          ? own.votes[row] === 2
            ? 0
            : 1 + Number(own.by[row]?.replaceAll('\\,', ',') !== names[0])
          : own.votes[row] === names.length
            ? 0
            : own.significant[row]
              ? 1
              : 2;
      const labels = isPair ? ['both', ...names.map((name) => `only ${name}`)] : ['all', 'most', 'fewer'];
      const tones = isPair ? (['ink', 1, 4] as const) : (['ink', 4, 'muted'] as const);
      return names.length < 2
        ? []
        : [
            {
              ...frame,
              kind: 'network',
              id: `consensus-${group}`,
              title: `Consensus of ${names.length} ${group} networks`,
              directed: true,
              picked: null,
              weightLabel: 'Share of the networks',
              remark: 'An arrow is positive and a bar negative, where most agree on the direction.',
              kinds: labels.map((label, at) => ({ label, tone: tones[at] })),
              edges: rows.map((row) => ({
                source: placeOf(own.source[row]),
                target: placeOf(own.target[row]),
                weight: own.weight[row],
                undirected: !own.directed[row],
                kind: kindOf(row),
              })),
            },
          ];
    },
  );
}

function agreementMatrix({ networks, agreement }: CompareTables): MatrixChart[] {
  const names = networks.network.map(String);
  const edges = rowsOf(agreement).flatMap(({ network, other, jaccard }) =>
    jaccard === null
      ? []
      : {
          source: names.indexOf(String(network)),
          target: names.indexOf(String(other)),
          weight: Number(jaccard),
        },
  );
  const nodes = names.map((name) => ({ name, area: null, position: null }));
  const labels = {
    nodeLabel: 'Network',
    weightLabel: 'Shared pairs over all linked',
    signs: ['', ''] as [string, string],
  };
  return names.length < 3
    ? []
    : [
        {
          kind: 'matrix',
          id: 'agreement',
          scope: 'result',
          title: 'Agreement',
          nodes,
          edges,
          directed: false,
          picked: null,
          most: 1,
          unsigned: true,
          ...labels,
        },
      ];
}

function structureCharts({ networks, degrees, distances }: CompareTables): PlotChart[] {
  const names = networks.network.map(String);
  const plot = { kind: 'plot', scope: 'result' } as const;
  const curves = (curveOf: (network: string) => { x: number[]; y: number[] }): Layer[] =>
    names.flatMap((network, tone): Layer[] => [
      { mark: 'line', tone, label: network, ...curveOf(network) },
      { mark: 'points', tone, ...curveOf(network) },
    ]);
  const counts = range(1 + Math.max(4, max(degrees.partners) ?? 0));
  const measures = (
    [
      ['all pairs', networks.density],
      ['within areas', networks.within],
      ['between areas', networks.between],
    ] as const
  ).filter(([, values]) => values.some(Number.isFinite));
  const charts: (PlotChart | false)[] = [
    {
      ...plot,
      id: 'degrees',
      title: 'Degree',
      x: { label: 'Partners', domain: [0, counts.length - 1] },
      y: { label: 'Share of units with at least so many', domain: [0, 1] },
      layers: curves((network) => {
        const { partners } = where(degrees, { network });
        return {
          x: counts,
          y: counts.map((count) => partners.filter((own) => own >= count).length / partners.length),
        };
      }),
    },
    {
      ...plot,
      id: 'density',
      title: 'Density',
      x: { label: 'Pairs', categories: measures.map(([label]) => label) },
      y: { label: 'Share linked', fromZero: true },
      layers: names.map((label, tone) => ({
        mark: 'points',
        tone,
        label,
        x: measures.map((_, at) => at + (0.5 * (tone - (names.length - 1) / 2)) / names.length),
        y: measures.map(([, values]) => values[tone]),
      })),
    },
    networks.reciprocity.some(Number.isFinite) && {
      ...plot,
      id: 'reciprocity',
      title: 'Reciprocity',
      x: { label: 'Network', categories: names },
      y: { label: 'Share of edges with their reverse', domain: [0, 1] },
      layers: names.map((_, tone) => ({ mark: 'points', tone, x: [tone], y: [networks.reciprocity[tone]] })),
    },
    new Set(distances.distance).size > 1 && {
      ...plot,
      id: 'distance',
      title: 'Dependence on distance',
      x: { label: 'Distance (µm)', fromZero: true },
      y: { label: 'Share of pairs linked', fromZero: true },
      layers: curves((network) => {
        const own = where(distances, { network });
        return { x: [...own.distance], y: [...own.density] };
      }),
    },
  ];
  return charts.filter((chart) => chart !== false);
}

export function compareCharts(tables: CompareTables, all: readonly NetworkNode[]): Chart[] {
  const known = new Map(all.map((node) => [node.name, node]));
  const tested = new Set(tables.degrees.unit.map(String));
  if (tested.size === 0) return [];
  const names = [...new Set([...[...known.keys()].filter((name) => tested.has(name)), ...tested])];
  const nodes = groupedByArea(
    names.map((name) => ({
      name,
      area: known.get(name)?.area ?? null,
      position: known.get(name)?.position ?? null,
    })),
  );
  const places = new Map<string | null, number>(nodes.map(({ name }, place) => [name, place]));
  const frame: Frame = {
    nodes,
    scope: 'result',
    layout: possibleLayouts(nodes)[0],
    signs: ['positive', 'negative'],
    placeOf: (name) => places.get(name) ?? -1,
  };
  return [
    sideBySide(tables, frame),
    ...consensusMaps(tables, frame),
    ...agreementMatrix(tables),
    ...structureCharts(tables),
  ];
}
