/** What the fit learnt of how links depend on the covariate (Vinci et al., 2018, figures 5 and 6C). */
import type { Axis, Layer, PlotChart } from '../../../charts/chart.ts';
import { titleIn } from '../../../charts/network.ts';
import { rowCount, where } from '../../../contract/table.ts';
import type { Settings } from '../parameters.ts';
import type { Fitted } from './graph.ts';

const COEFFICIENTS = {
  size: {
    title: 'Typical strength',
    label: 'Root mean square partial correlation',
    caption: 'Over all the pairs of a step, linked or not.',
  },
  g: {
    title: 'Shrinkage of links, g',
    label: 'g (1 / spread of partial correlations)',
    caption: 'Higher means weaker links.',
  },
  eta: {
    title: 'Share of pairs linked, η',
    label: 'η',
    caption: 'Few strong links and many weak ones can fit alike, so read this with g.',
  },
  f: {
    title: 'Mean link, f',
    label: 'f (partial correlation)',
    caption: 'Above zero, links tend to be positive.',
  },
};
const GOOD_R_HAT = 1.1;

function stepAxis(steps: Fitted['steps'], { covariate, smooth }: Settings): Axis {
  const names = steps.step.map(String);
  const byDistance = names.some((name) => name.includes('µm'));
  const label =
    covariate === 'tuning' ? 'Tuning similarity' : byDistance ? 'Distance (µm)' : 'Pairs of units';
  return smooth && steps.centre.some(Number.isFinite)
    ? { label }
    : { label, categories: names.map((name) => name.replace(' µm', '')) };
}

function coefficientLayers(
  steps: Fitted['steps'],
  { mean, low, high }: Fitted['priors'],
  axis: Axis,
): Layer[] {
  if (axis.categories)
    return [{ mark: 'points', tone: 0, x: [...mean.keys()], y: [...mean], low: [...low], high: [...high] }];
  const others = [...mean.keys()].filter((step) => Number.isNaN(steps.centre[step]));
  return [
    { mark: 'line', tone: 0, x: [...steps.centre], y: [...mean] },
    ...others.map((step, at): Layer => ({
      mark: 'rule',
      axis: 'y',
      at: mean[step],
      tone: at + 1,
      label: String(steps.step[step]),
    })),
  ];
}

/** Without a prior to show, the share of pairs that are edges in each step. */
export function priorCharts(
  steps: Fitted['steps'],
  priors: Fitted['priors'],
  group: string | null,
  settings: Settings,
): PlotChart[] {
  if (rowCount(steps) < 2) return [];
  const x = stepAxis(steps, settings);
  const common = { kind: 'plot', scope: 'group', x } as const;
  if (rowCount(priors) === 0) {
    const layers = Array.from(steps.edges, (found, step): Layer => ({
      mark: 'bars',
      edges: [step - 0.3, step + 0.3],
      y: [(100 * found) / steps.pairs[step]],
      tone: 0,
    }));
    const y = { label: 'Pairs that are edges (%)', fromZero: true };
    return steps.edges.some((found) => found > 0)
      ? [{ ...common, id: 'steps', title: titleIn('Where the edges are', group), y, layers }]
      : [];
  }
  return Object.entries(COEFFICIENTS).flatMap(([coefficient, { title, label, caption }]) => {
    const rows = where(priors, { coefficient });
    if (rowCount(rows) === 0) return [];
    const intervals = rows.low.some(Number.isFinite) ? ' With 95% posterior intervals.' : '';
    const rough = rows.rHat.some((rHat) => rHat > GOOD_R_HAT)
      ? ' The chains still differ on this, so the intervals are rough.'
      : '';
    return [
      {
        ...common,
        id: `prior-${coefficient}`,
        title: titleIn(title, group),
        caption: caption + intervals + rough,
        y: { label, fromZero: true },
        layers: coefficientLayers(steps, rows, x),
      },
    ];
  });
}
