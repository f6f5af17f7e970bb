import { range } from 'd3-array';
import type { Chart, MatrixChart, NetworkChart, PlotChart } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import { unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { conditionSlices, observedSegments } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { focusedSlice, pairTitle, unitPhrase } from '../../pairs/focus.ts';
import { correlogram } from '../../point-process/correlogram.ts';
import { residualCharts } from '../../point-process/residual-charts.ts';
import { probability, rounded } from '../../wording.ts';
import { conditionCharts } from './condition-charts.ts';
import type { JointTables, Parameters } from './declaration.ts';
import { MODEL } from './tabulate.ts';

type Input = ChartInput<Parameters, JointTables>;

const WEIGHT = 'Spikes per source spike';
const SHARING = [
  { value: 'all', label: 'in all conditions', tone: 0 },
  { value: 'some', label: 'in some', tone: 6 },
  { value: 'one', label: 'in this one only', tone: 1 },
];
/** The correlogram reaches this many time constants to each side, in this many bins. */
const REACH = 5;
const BINS = 15;

/** The joint estimate on the map's layout, and as a matrix with each unit's own history on the diagonal. */
function jointCharts({ tables, focus: { group } }: Input, map: NetworkChart, matrix: MatrixChart): Chart[] {
  const places = new Map<string | null, number>(map.nodes.map(({ name }, place) => [name, place]));
  const edges = [tables.edges, tables.history].flatMap((table) =>
    [...table.joint.keys()]
      .filter((row) => table.joint[row] && table.group[row] === group)
      .map((row) => ({
        source: Number(places.get(table.source[row])),
        target: Number(places.get(table.target[row])),
        weight: table.joint[row],
        kind: SHARING.findIndex(({ value }) => value === table.sharing[row]),
        dashed: !table.significant[row],
      })),
  );
  const sharing: NetworkChart = {
    ...map,
    id: 'sharing',
    title: titleIn('Joint estimate', group),
    caption:
      'Arrows excite and bars inhibit. Dashed ones do not pass the tests. Being kept in one condition only is not a test of change.',
    edges,
    remark: 'Dashed: does not pass the tests.',
    kinds: SHARING.map(({ label, tone }) => ({ label, tone })),
  };
  return [
    ...(tables.conditions.group.length > 1 ? [sharing] : []),
    { ...matrix, title: titleIn('Joint estimate, as a matrix', group), edges },
  ];
}

function changesChart({ tables: { changes } }: Input, map: NetworkChart): NetworkChart[] {
  const { source, target, spread } = where(changes, { changed: true });
  const place = (name: string | null): number => map.nodes.findIndex((node) => node.name === name);
  const edges = Array.from(spread, (weight, row) => ({
    source: place(source[row]),
    target: place(target[row]),
    weight,
    kind: 0,
  }));
  const kinds = [{ label: 'differs between conditions', tone: 'ink' as const }];
  return edges.length > 0
    ? [
        {
          ...map,
          id: 'changes',
          scope: 'result',
          title: 'Connections that change',
          weightLabel: 'Largest less smallest weight',
          edges,
          kinds,
        },
      ]
    : [];
}

function weightsChart({ tables }: Input, source: string, target: string): PlotChart {
  const { group, weight, error, joint } = where(tables.edges, { source, target });
  const { q } = where(tables.changes, { source, target });
  const ends = (sign: number): number[] =>
    Array.from(weight, (value, row) => value + 1.96 * sign * error[row]);
  return {
    kind: 'plot',
    id: 'weights',
    scope: 'pair',
    title: `${unitTitle(String(source))} to ${unitPhrase(String(target))}, by condition`,
    caption:
      q.length > 0
        ? `Test of change: ${probability(q[0], 'q')}.`
        : 'It was tested in fewer than two conditions.',
    x: { label: 'Condition', categories: group.map(String) },
    y: { label: WEIGHT },
    layers: [
      { mark: 'rule', tone: 'muted', axis: 'y', at: 0 },
      {
        mark: 'points',
        tone: 'ink',
        label: 'alone, with 95% interval',
        x: range(group.length),
        y: [...weight],
        low: ends(-1),
        high: ends(1),
      },
      {
        mark: 'points',
        tone: 'hawkes',
        label: 'joint',
        x: range(group.length).map((place) => place + 0.12),
        y: [...joint],
      },
    ],
  };
}

/** The kernel rises from the rate that it leaves unexplained at positive lags. */
function kernelChart(
  { tables: { edges }, parameters: { tau } }: Input,
  slice: Slice,
  row: number,
): PlotChart {
  const units = [edges.source[row], edges.target[row]].flatMap((name) =>
    slice.units.filter((unit) => unit.name === name),
  );
  const width = (REACH * tau) / BINS;
  const { counts, exposures } = correlogram(
    units[0].spikes,
    units[1].spikes,
    observedSegments(slice, units),
    width,
    BINS,
  );
  const rates = Array.from(counts, (count, bin) => count / exposures[bin] || 0);
  const weight = edges.weight[row];
  const level = rates.slice(BINS).reduce((sum, rate) => sum + rate) / BINS - weight / (REACH * tau);
  const lags = range(41).map((step) => (REACH * tau * step) / 40);
  const tone = edges.significant[row] ? (weight > 0 ? 'excitation' : 'inhibition') : 'ink';
  const note =
    edges.q[row] >= 0
      ? `${rounded(weight, 2)} per spike, ${probability(edges.q[row], 'q')}`
      : `not tested: ${edges.caution[row]}`;
  return {
    kind: 'plot',
    id: 'pair',
    scope: 'pair',
    title: titleIn(pairTitle(units, 'to'), slice.group),
    x: { label: 'Lag of target after source (ms)', domain: [-1000 * REACH * tau, 1000 * REACH * tau] },
    y: { label: 'Rate of the target (spikes/s)', fromZero: true },
    layers: [
      {
        mark: 'bars',
        tone: 'muted',
        label: 'correlogram',
        edges: range(-BINS, BINS + 1).map((edge) => 1000 * edge * width),
        y: rates,
      },
      {
        mark: 'line',
        tone,
        label: 'fitted kernel',
        note,
        x: lags.map((lag) => 1000 * lag),
        y: lags.map((lag) => Math.max(0, level + (weight / tau) * Math.exp(-lag / tau))),
      },
    ],
  };
}

export function jointHawkesCharts(input: Input): Chart[] {
  const { tables, parameters, focus } = input;
  const slices = parameters.pool ? input.slices : conditionSlices(input.slices);
  const slice = focusedSlice(slices, focus);
  const [map, matrix] = networkCharts(tables.edges, slices[0].units, focus, {
    weightLabel: WEIGHT,
    signs: ['excites', 'inhibits'],
  });
  if (map.nodes.length === 0) return [map];
  const row = focusedEdge(tables.edges, focus);
  const several = tables.conditions.group.length > 1;
  const own = where(tables.units, { unit: focus.unit, group: focus.group });
  const curves = [{ model: MODEL, tone: 'hawkes' as const, label: 'Joint estimate' }];
  return [
    map,
    ...(row >= 0 && several
      ? [weightsChart(input, String(tables.edges.source[row]), String(tables.edges.target[row]))]
      : []),
    ...(row >= 0 ? [kernelChart(input, slice, row)] : []),
    ...changesChart(input, map),
    ...jointCharts(input, map, matrix),
    ...conditionCharts(tables),
    ...residualCharts(tables, focus, {
      curves,
      spikes: own.spikes[0],
      remark: 'One time constant seldom describes a unit’s own history.',
    }).slice(0, 1),
  ];
}
