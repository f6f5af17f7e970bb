import type { Chart, Layer, PlotChart } from '../../charts/chart.ts';
import { titleIn } from '../../charts/network.ts';
import { sliceTone, unitTitle } from '../../charts/raster.ts';
import type { ChartInput } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import { unitPoints } from '../../firing/unit-points.ts';
import { duration } from '../../wording.ts';
import type { Results, Settings } from './declaration.ts';

export function intervalCharts({
  tables,
  parameters,
  slices,
  focus,
}: ChartInput<Settings, Results>): Chart[] {
  const own = where(tables.histograms, { unit: focus.unit });
  const histogram = (scale: string, id: string, title: string, caption: string): PlotChart[] => {
    const layers = slices.flatMap((slice): Layer[] => {
      const { from, to, count } = where(own, { group: slice.group, scale });
      if (count.length === 0) return [];
      const edges = [from[0], ...to].map((edge) => Number((1000 * edge).toPrecision(12)));
      const label = slice.group === null ? {} : { label: slice.group };
      return [
        {
          mark: slices.length > 1 ? 'steps' : 'bars',
          tone: sliceTone(slices, slice),
          edges,
          y: [...count],
          ...label,
        },
      ];
    });
    if (layers.length === 0) return [];
    const [x, y] = [
      { label: 'Interval (ms)', log: scale === 'log' },
      { label: 'Count', whole: true, fromZero: true },
    ];
    return [
      { kind: 'plot', id, scope: 'unit', title: `${unitTitle(focus.unit)}: ${title}`, caption, x, y, layers },
    ];
  };
  const units = where(tables.units, { group: focus.group });
  const againstRate = (id: 'cv2' | 'fano', label: string): PlotChart => ({
    kind: 'plot',
    id,
    scope: 'group',
    title: titleIn(`${label} of all units`, focus.group),
    caption: 'One point a unit. The dashed line is steady Poisson firing.',
    x: { label: 'Rate (spikes/s)', fromZero: true },
    y: { label, fromZero: true },
    layers: [{ mark: 'rule', tone: 'muted', axis: 'y', at: 1 }, unitPoints(units.rate, units[id])],
  });
  return [
    ...histogram('log', 'all-intervals', 'all intervals', 'Ten bins to a decade, from 0.1 ms.'),
    ...histogram('linear', 'short-intervals', 'short intervals', `Bins of ${duration(parameters.bin)}.`),
    againstRate('cv2', 'CV2'),
    againstRate('fano', 'Fano factor'),
  ];
}
