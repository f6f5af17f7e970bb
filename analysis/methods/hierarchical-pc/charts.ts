import { mean, quantile, range } from 'd3-array';
import type { Chart, HeatChart, Layer, NetworkChart, PlotChart } from '../../charts/chart.ts';
import { networkCharts, titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { repeatCounts, repeatsOf } from '../../data/repeats.ts';
import type { Slice } from '../../data/slice.ts';
import { verdictOn } from '../../independence/charts.ts';
import { Random } from '../../numerics/random.ts';
import { focusedPair, focusedSlice, pairTitle, unitsNamed } from '../../pairs/focus.ts';
import type { HierarchyTables, Parameters } from './declaration.ts';

interface View extends ChartInput<Parameters, HierarchyTables> {
  slice: Slice;
  /** The focused group's, in the tree's order. */
  units: HierarchyTables['units'];
}

const MOST_COLOURS = 8;

const titled = ({ focus }: View, id: string, title: string): Pick<PlotChart, 'id' | 'title' | 'scope'> => ({
  id,
  scope: 'group',
  title: titleIn(title, focus.group),
});

function pairChart({ tables: { edges }, slice, focus, parameters, units }: View): PlotChart[] {
  const found = focusedPair(edges, slice, focus);
  if (!found) return [];
  const repeats = repeatsOf(
    slice,
    unitsNamed(slice, units.unit),
    { piece: parameters.piece, driftBlocks: 1 },
    slice.binWidth,
  );
  const random = new Random(1);
  const [x, y] = found.pair.map((unit) =>
    Array.from(repeatCounts([unit], repeats), (count) => count + 0.5 * (random.uniform() - 0.5)),
  );
  const [across, up] = found.pair.map(({ name }) => ({
    label: `${unitTitle(name)} (spikes a ${repeats.noun})`,
  }));
  const caption = `${verdictOn(edges, found.row)} Points are spread a little.`;
  const title = titleIn(pairTitle(found.pair), focus.group);
  return [
    {
      kind: 'plot',
      id: 'pair',
      scope: 'pair',
      title,
      caption,
      x: across,
      y: up,
      square: true,
      layers: [{ mark: 'points', tone: 'ink', x, y }],
    },
  ];
}

function orderedMatrix(view: View, valueLabel: string): HeatChart {
  const { edges } = view.tables;
  const names = view.units.unit.map(String);
  const places = new Map<string | null, number>(names.map((name, place) => [name, place]));
  const values = new Array<number | null>(names.length ** 2).fill(0);
  for (let row = 0; row < edges.source.length; row++) {
    if (edges.group[row] !== view.focus.group) continue;
    const [a, b] = [Number(places.get(edges.source[row])), Number(places.get(edges.target[row]))];
    values[a * names.length + b] = values[b * names.length + a] =
      Math.round(1000 * edges.correlation[row]) / 1000;
  }
  return {
    ...titled(view, 'correlations', 'Pairs in the order of the tree'),
    kind: 'heat',
    caption: 'Given no other unit. Clusters are blocks on the diagonal.',
    x: { label: 'Place in the tree', whole: true, domain: [0.5, names.length + 0.5] },
    y: { label: 'Unit', units: names },
    columns: names.length,
    values,
    valueLabel,
    signed: view.parameters.test !== 'levels',
    most: quantile(values, 0.99, (value) => Math.abs(value ?? 0)) || 1,
  };
}

function treeChart(view: View): PlotChart {
  const paths = view.units.cluster.map((path) => String(path).split('.'));
  const deepest = Math.max(...paths.map(({ length }) => length));
  const [x, y]: number[][] = [[], []];
  const line = (...points: number[][]): void => {
    for (const [along, height] of [...points, [1, NaN]]) {
      x.push(along);
      y.push(height);
    }
  };
  const branch = (places: number[], depth: number): number => {
    const parts = [...Map.groupBy(places, (place) => paths[place][depth]).values()];
    const centres = paths[places[0]].length > depth ? parts.map((part) => branch(part, depth + 1)) : [];
    for (const centre of centres) line([centre, depth], [centre, depth + 1]);
    const ends = centres.length > 0 ? centres : places.map((place) => place + 1);
    line([ends[0], depth], [ends[ends.length - 1], depth]);
    return Number(mean([ends[0], ends[ends.length - 1]]));
  };
  branch(range(paths.length), 0);
  return {
    ...titled(view, 'tree', 'The tree of clusters'),
    kind: 'plot',
    caption: 'Each leaf is as wide as its units.',
    x: { label: 'Place in the tree', whole: true, domain: [0.5, paths.length + 0.5] },
    y: { label: 'Splits', categories: range(deepest, -1, -1).map(String) },
    layers: [{ mark: 'line', tone: 'ink', x, y: y.map((depth) => deepest - depth) }],
  };
}

function areaChart(view: View, leaves: string[]): HeatChart[] {
  const members = unitsNamed(view.slice, view.units.unit);
  const areas = [...new Set(members.map(({ area }) => area))];
  if (areas.length < 2 || leaves.length < 2) return [];
  const count = (area: string | null, leaf: string): number =>
    members.filter((unit, row) => unit.area === area && view.units.cluster[row] === leaf).length;
  return [
    {
      ...titled(view, 'areas', 'Clusters against areas'),
      kind: 'heat',
      x: { label: 'Cluster', domain: [-0.5, leaves.length - 0.5], categories: leaves },
      y: { label: 'Area', units: areas.map((area) => area ?? 'no area') },
      columns: leaves.length,
      values: areas.flatMap((area) => leaves.map((leaf) => count(area, leaf))),
      valueLabel: 'Units',
    },
  ];
}

function workCharts(view: View): PlotChart[] {
  const { group } = view.focus;
  const [tests, spectrum] = [where(view.tables.tests, { group }), where(view.tables.spectrum, { group })];
  const counts = [
    { label: 'this search', y: tests.tests },
    { label: 'plain PC', y: tests.pc },
  ].filter(({ y }) => y.some((count) => count > 0));
  const work: PlotChart = {
    ...titled(view, 'tests', 'Tests by the size of their set'),
    kind: 'plot',
    x: { label: 'Units conditioned on', categories: [...tests.given].map(String) },
    y: { label: 'Distinct tests', log: true },
    layers: counts.map(({ label, y }, tone): Layer => ({
      mark: 'points',
      tone,
      label,
      x: [...tests.given].map((size) => size + 0.16 * tone - 0.08),
      y: [...y].map((count) => count || NaN),
    })),
  };
  const eigenvalues: PlotChart = {
    ...titled(view, 'spectrum', 'Eigenvalues of the first split'),
    kind: 'plot',
    caption: 'Each one that stands well below the rest is a distinct group of units.',
    x: { label: 'Rank', whole: true },
    y: { label: 'Eigenvalue', fromZero: true },
    layers: [{ mark: 'points', tone: 'ink', x: [...spectrum.rank], y: [...spectrum.eigenvalue] }],
  };
  return spectrum.rank.length > 0 ? [work, eigenvalues] : [work];
}

function arrowChart(view: View, labels: Pick<NetworkChart, 'weightLabel' | 'signs'>): NetworkChart {
  const { edges } = view.tables;
  const pick = (usual: (string | null)[], other: (string | null)[]): (string | null)[] =>
    usual.map((name, row) => (edges.arrow[row] === 'backward' ? other[row] : name));
  const turned = {
    ...edges,
    source: pick(edges.source, edges.target),
    target: pick(edges.target, edges.source),
  };
  const kindOf = (row: number): number =>
    edges.arrow[row] === 'conflict' ? 2 : Number(edges.arrow[row] === 'none');
  const [map] = networkCharts(turned, view.slice.units, view.focus, labels, (row) => ({
    kind: kindOf(row),
    undirected: kindOf(row) > 0,
    weight: Math.abs(edges.weight[row]),
  }));
  return {
    ...map,
    ...titled(view, 'arrows', 'Directions, if there were no loops or hidden inputs'),
    caption: 'Circuits have both, so these arrows are not synapses.',
    directed: true,
    kinds: [
      { label: 'directed', tone: 'ink' },
      { label: 'either way', tone: 'muted' },
      { label: 'in conflict', tone: 1 },
    ],
  };
}

export function hierarchyCharts(input: ChartInput<Parameters, HierarchyTables>): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const view = {
    ...input,
    slice: focusedSlice(slices, focus),
    units: where(tables.units, { group: focus.group }),
  };
  const isSigned = parameters.test !== 'levels';
  const labels: Pick<NetworkChart, 'weightLabel' | 'signs'> = isSigned
    ? { weightLabel: 'Partial correlation', signs: ['vary together', 'vary oppositely'] }
    : { weightLabel: 'Mutual information (nats)', signs: ['linked, with no sign', 'linked'] };
  const [map] = networkCharts(tables.edges, view.slice.units, focus, labels);
  if (view.units.unit.length === 0) return [map];
  const leaves = [...new Set(view.units.cluster.map(String))];
  const leafOf = (node: number): string =>
    String(view.units.cluster[view.units.unit.indexOf(map.nodes[node].name)]);
  const coloured = leaves.slice(0, MOST_COLOURS);
  const clustered: NetworkChart = {
    ...map,
    ...titled(view, 'clusters', 'Links by cluster'),
    edges: map.edges.map((edge) => ({
      ...edge,
      kind: leafOf(edge.source) === leafOf(edge.target) ? coloured.indexOf(leafOf(edge.source)) + 1 : 0,
    })),
    kinds: [
      { label: leaves.length > MOST_COLOURS ? 'others' : 'between clusters', tone: 'muted' },
      ...coloured.map((leaf, tone) => ({ label: `within ${leaf}`, tone })),
    ],
  };
  return [
    map,
    ...pairChart(view),
    orderedMatrix(view, isSigned ? 'Correlation' : labels.weightLabel),
    ...(leaves.length > 1 ? [treeChart(view), clustered] : []),
    ...areaChart(view, leaves),
    ...workCharts(view),
    arrowChart(view, labels),
  ];
}
