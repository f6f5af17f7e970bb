/** Charts of a whole set of pairs: its levels, its trend over the stages, and coupling against distance. */
import { mean } from 'd3-array';
import type { GridChart, Layer, PlotChart } from '../../charts/chart.ts';
import { titleIn } from '../../charts/network.ts';
import { where } from '../../contract/table.ts';
import { percent, probability, rounded } from '../../wording.ts';
import type { Input } from './charts.ts';

export function levelChart({ tables: { levels, tests }, parameters }: Input): GridChart[] {
  const sizes = [...new Set(levels.level)];
  if (sizes.length === 0) return [];
  const cells = sizes.map((level) => {
    const { p, rejected } = where(levels, { level });
    return Array.from(p, (value, group) => ({
      text: probability(value),
      state: rejected[group] ? ('pass' as const) : ('fail' as const),
    }));
  });
  return [
    {
      kind: 'grid',
      id: 'levels',
      scope: 'result',
      title: 'How strong is the strongest pair?',
      caption: `Each row tests whether any partial correlation is larger in size than its level, at ${percent(parameters.alpha)}.`,
      rowLabel: 'level',
      units: sizes.map((level) => `Above ${level}`),
      columns: tests.group.map((group) => group ?? 'All trials'),
      cells,
      states: ['Some pair is stronger', 'Not shown to be'],
    },
  ];
}

export function trendCharts({ tables, focus, parameters }: Input): PlotChart[] {
  const [condition] = where(tables.tests, { group: focus.group }).condition;
  const stages = where(tables.tests, { condition });
  const x = [...stages.time];
  return (['mean', 'strongest'] as const).flatMap((measure): PlotChart[] => {
    const { slope, p } = where(tables.trends, { condition, measure });
    if (slope.length === 0) return [];
    const y = [...stages[measure]];
    const margin = (x[x.length - 1] - x[0]) / 10;
    return [
      {
        kind: 'plot',
        id: `trend-${measure}`,
        scope: condition === null ? 'result' : 'group',
        title: titleIn(`${measure === 'mean' ? 'Mean' : 'Strongest'} coupling over the stages`, condition),
        caption: `From left to right: ${stages.stage.join(', ')}.`,
        x: { label: 'Middle of the stage (s)', domain: [x[0] - margin, x[x.length - 1] + margin] },
        y: {
          label: measure === 'mean' ? 'Mean partial correlation' : 'Largest |partial correlation|',
          fromZero: true,
        },
        layers: [
          {
            mark: 'line',
            x,
            y: x.map((time) => Number(mean(y)) + slope[0] * (time - Number(mean(x)))),
            tone: 'muted',
            dashed: true,
            label: `Slope ${rounded(slope[0], 2)} /s`,
            note: probability(p[0]),
          },
          {
            mark: 'points',
            x,
            y,
            low: [...stages[`${measure}Low`]],
            high: [...stages[`${measure}High`]],
            tone: 'ink',
            label: `Stage, ${percent(1 - parameters.alpha)} interval`,
          },
        ],
      },
    ];
  });
}

export function distanceChart({ tables, focus: { group } }: Input): PlotChart[] {
  const rows = where(tables.distances, { group });
  if (new Set(rows.distance).size < 2) return [];
  const layers = [...new Set(rows.area)].flatMap((area, tone): Layer[] => {
    const own = where(rows, { area });
    const curve = { x: [...own.distance], y: [...own.weight], tone };
    return [
      { mark: 'line', ...curve, ...(area !== null && { label: area }) },
      { mark: 'points', ...curve },
    ];
  });
  return [
    {
      kind: 'plot',
      id: 'distance',
      scope: 'group',
      title: titleIn('Coupling against distance', group),
      caption: 'All pairs within an area, whether tested or not.',
      x: { label: 'Distance (µm)', fromZero: true },
      y: { label: 'Mean partial correlation', fromZero: true },
      layers: [{ mark: 'rule', axis: 'y', at: 0, tone: 'muted' }, ...layers],
    },
  ];
}
