import { changingCharts, momentCharts } from '../../changing/charts.ts';
import type { ChangingInput } from '../../changing/view.ts';
import type { Chart, HeatChart, MatrixChart, PlotChart } from '../../charts/chart.ts';
import { focusedEdge, networkCharts, titleIn } from '../../charts/network.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { clearest } from '../../pairs/edges.ts';
import { focusedSlice, unitPhrase } from '../../pairs/focus.ts';
import { tuningChart } from '../../selection/charts.ts';
import { seriesMembers } from '../../series/parameters.ts';
import { counted, duration, rounded } from '../../wording.ts';
import type { Parameters, VarTables } from './declaration.ts';

type Input = ChartInput<Parameters, VarTables>;

const MOST_RANKED = 5;

/** The drawn edges whose rescaled means differ most across the split (§7.2). */
function rankChart(
  table: VarTables['partials'],
  { tables, focus }: Input,
  id: string,
  title: string,
): PlotChart[] {
  const own = where(table, { group: focus.group, significant: true });
  const rows = clearest(
    Array.from(own.after, (after, row) => Math.abs(after - own.before[row])),
    MOST_RANKED,
  );
  if (rows.length === 0) return [];
  const split = `${rounded(where(tables.fits, { group: focus.group }).split[0], 4)} s`;
  return [
    {
      kind: 'plot',
      id,
      scope: 'group',
      title: titleIn(title, focus.group),
      caption: 'A star marks an edge that changes by more than chance. The ranking itself is no test.',
      x: {
        label: 'Edge',
        categories: rows.map(
          (row) =>
            `${own.source[row]} ${own.directed[row] ? 'to' : 'and'} ${own.target[row]}${own.changes[row] ? ' *' : ''}`,
        ),
      },
      y: { label: 'Mean over the largest size', domain: [-1, 1] },
      layers: [
        { mark: 'rule', axis: 'y', at: 0, tone: 'muted' },
        ...(['before', 'after'] as const).map((side, tone) => ({
          mark: 'points' as const,
          tone,
          label: `${side} ${split}`,
          x: rows.map((_, at) => at + 0.16 * (tone - 0.5)),
          y: rows.map((row) => own[side][row]),
        })),
      ],
    },
  ];
}

/** The whole time's network beside the static one, and beside that with the factors left in, on one scale. */
function comparisons({ tables, focus }: Input, { members, labels }: ChangingInput): MatrixChart[] {
  const edges = where(tables.edges, { group: focus.group });
  const columns: [id: string, title: string, caption: string, weight: Float64Array][] = [
    [
      'overall',
      'Linked at any time',
      'A constant edge at its mean, and one that changes when it is clearest.',
      edges.weight.map((weight, row) => (edges.significant[row] ? weight : 0)),
    ],
    [
      'static',
      'Static lasso',
      'One constant coefficient a pair, shrunk by its penalty and not tested.',
      edges.static,
    ],
    [
      'unadjusted',
      'With the factors left in',
      'Selected edges, before false discoveries are controlled.',
      edges.unadjusted,
    ],
  ];
  const most = columns.reduce(
    (all, [, , , weight]) => weight.reduce((own, value) => Math.max(own, Math.abs(value) || 0), all),
    0,
  );
  return columns
    .filter(([, , , weight]) => weight.some(Number.isFinite))
    .map(([id, title, caption, weight]) => {
      const significant = Array.from(weight, (value) => Math.abs(value) > 0);
      const { weightLabel, signs } = labels;
      const [, matrix] = networkCharts({ ...edges, weight, significant }, members, focus, {
        weightLabel,
        signs,
      });
      return { ...matrix, id, title: titleIn(title, focus.group), caption, ...(most > 0 && { most }) };
    });
}

function partialCharts(input: Input, lagged: ChangingInput, band: string): Chart[] {
  const { partials, partialCourses } = input.tables;
  const shared: ChangingInput = {
    ...lagged,
    edges: partials,
    courses: partialCourses,
    labels: { weightLabel: 'Partial correlation', signs: ['positive', 'negative'], band },
  };
  if (!partialCourses.group.includes(input.focus.group)) return [];
  const overTime = changingCharts(shared).filter((chart): chart is PlotChart | HeatChart =>
    chart.id.startsWith('course'),
  );
  return [
    ...momentCharts(shared, { id: 'partials', title: 'Partial correlations' }),
    ...overTime.map((chart) => ({
      ...chart,
      id: `partial-${chart.id}`,
      title:
        chart.kind === 'heat'
          ? titleIn('Partial correlations over time', input.focus.group)
          : `${chart.title}, within a bin`,
    })),
    ...rankChart(partials, input, 'partial-changes', 'Largest changes of partial correlation'),
  ];
}

function fitCharts({ tables, parameters, focus }: Input): PlotChart[] {
  const { group } = focus;
  const [fit, scree, orders] = [
    where(tables.fits, { group }),
    where(tables.scree, { group }),
    where(tables.orders, { group }),
  ];
  const target = tables.edges.target[focusedEdge(tables.edges, focus)] ?? focus.unit;
  const name = parameters.source === 'signal' ? `channel ${target}` : unitPhrase(target);
  const stages = [
    {
      id: 'local-penalty',
      scope: 'pair',
      title: `Choice of the local penalty for ${name}`,
      x: 'Penalty λ₁',
      y: 'BIC',
    },
    {
      id: 'curve-penalty',
      scope: 'pair',
      title: `Choice of the curves’ penalty for ${name}`,
      x: 'Penalty λ₂ / √n',
      y: 'Criterion',
    },
    {
      id: 'partial-penalty',
      scope: 'group',
      title: 'Choice of the bound of CLIME',
      x: 'Bound λ₃',
      y: 'Extended BIC',
    },
  ] as const;
  const charts = stages.flatMap((titled, at) => {
    const own = where(tables.tuning, {
      group,
      stage: at + 1,
      target: titled.scope === 'pair' ? target : null,
    });
    const curve = { label: '', x: own.penalty, y: own.criterion };
    return tuningChart([curve], own.penalty[own.chosen.indexOf(true)], {
      ...titled,
      title: titleIn(titled.title, group),
    });
  });
  if (orders.order.length > 0)
    charts.push({
      kind: 'plot',
      id: 'order',
      scope: 'group',
      title: titleIn('Choice of order', group),
      caption: 'The order with the largest ratio was fitted.',
      x: { label: 'Lag (bins)', categories: Array.from(orders.order, String) },
      y: { label: 'Ratio of norms', fromZero: true },
      layers: [{ mark: 'points', tone: 'ink', x: [...orders.order.keys()], y: [...orders.ratio] }],
    });
  if (scree.rank.length > 0)
    charts.push({
      kind: 'plot',
      id: 'scree',
      scope: 'group',
      title: titleIn('Shared factors', group),
      caption: `The criterion counts ${counted(fit.counted[0], 'factor')}. Removed: ${fit.factors[0] || 'none'}.`,
      x: { label: 'Rank', whole: true },
      y: { label: 'Eigenvalue over the mean', fromZero: true },
      layers: [
        { mark: 'points', tone: 'ink', x: [...scree.rank], y: [...scree.eigenvalue] },
        { mark: 'rule', axis: 'y', at: 1, tone: 'muted', label: 'mean' },
      ],
    });
  return charts;
}

export function varCharts(input: Input): Chart[] {
  const { tables, parameters, slices, focus } = input;
  const fit = where(tables.fits, { group: focus.group });
  const band = ([seconds = 0]: Float64Array): string =>
    `The band is 90% at each time, and ignores the selection. A sudden change is smeared over ${duration(Number(seconds.toPrecision(2)))} either way.`;
  const lagged: ChangingInput = {
    edges: tables.edges,
    courses: tables.courses,
    members: seriesMembers(focusedSlice(slices, focus), parameters),
    slices,
    focus,
    clock: parameters.clock === 'session' ? 'session' : 'trial',
    labels: {
      weightLabel:
        parameters.source === 'signal' || parameters.roots ? 'Coefficient' : 'Spikes per source spike',
      signs: ['raises', 'lowers'],
      band: band(fit.bandwidth),
    },
  };
  const shared = changingCharts(lagged);
  // Until a time is picked, the partial correlations follow the moment that the map chose.
  const moments = shared.find((chart) => chart.kind === 'network')?.moments;
  const sameTime = { ...lagged, focus: { ...focus, time: moments?.times[moments.at] } };
  return [
    ...shared,
    ...rankChart(tables.edges, input, 'changes', 'Largest changes'),
    ...comparisons(input, lagged),
    ...partialCharts(
      input,
      sameTime,
      `A change that the two variances explain does not count. ${band(fit.partialBandwidth)}`,
    ),
    ...fitCharts(input),
  ];
}
