import { describe, expect, it } from 'vitest';
import { chartCsv } from '../../figures/export/csv.ts';
import type { Chart } from '../charts/chart.ts';
import { TableBuilder } from '../contract/table.ts';
import { selectData } from '../data/select.ts';
import { simulatedSession, trialsAround } from '../simulate/recording.ts';
import { changingCharts } from './charts.ts';
import { CHANGING_EDGES, COURSES } from './tables.ts';

const TIMES = [0.1, 0.3, 0.5, 0.7];
const cue = { name: 'cue', isTime: true, values: [0.3, 2.4, 4.8] };
const { slices } = selectData([
  simulatedSession([[0.5], [0.6], [0.7]], 6, { trials: trialsAround([0, 2, 4], [0, 1], [cue]) }),
]);

/** One edge throughout, and one that comes on halfway. */
function chartsAt(time: number | undefined, isRejected = false) {
  const [edges, courses] = [new TableBuilder(CHANGING_EDGES), new TableBuilder(COURSES)];
  const links = [
    ['u02', [0.2, 0.2, 0.2, 0.2]],
    ['u03', [0, 0, -0.4, -0.3]],
  ] as const;
  for (const [target, weights] of links) {
    const pair = { source: 'u01', target, directed: true, lag: 0.05 };
    edges.addSome({ ...pair, weight: weights[2], score: 1, significant: !(isRejected && target === 'u03') });
    for (const [at, weight] of weights.entries())
      courses.addSome({ ...pair, time: TIMES[at], weight, active: weight !== 0 });
  }
  const charts = changingCharts({
    edges: edges.finish(),
    courses: courses.finish(),
    members: slices[0].units,
    slices,
    focus: { group: null, unit: 'u01', pair: ['u01', 'u03'], time },
    labels: { weightLabel: 'Weight', signs: ['raises', 'lowers'] },
  });
  return Object.fromEntries(charts.map((chart) => [chart.id, chart])) as Record<string, Chart>;
}

describe('the view of a changing network', () => {
  it('shows the nearest moment in every chart, on the scale of the whole time', () => {
    expect(chartsAt(0.35)).toMatchObject({
      map: {
        title: 'Connections at 0.3 s',
        edges: [{ source: 0, target: 1, weight: 0.2 }],
        most: 0.4,
        moments: { at: 1 },
      },
      raster: {
        title: 'u03 by trial',
        cursor: 0.3,
        events: [{ label: 'cue', times: [expect.closeTo(0.4)] }],
      },
      courses: { cursor: 0.3, values: [0.2, 0.2, 0.2, 0.2, 0, 0, -0.4, -0.3] },
      course: { title: 'u01 to u03' },
    });
  });

  it('starts where there are most edges, and leaves out one that was rejected by eye', () => {
    expect(chartsAt(undefined).map).toMatchObject({ edges: [{ target: 1 }, { target: 2 }] });
    expect(chartsAt(0.5, true).map).toMatchObject({ edges: [{ target: 1 }] });
  });

  it('exports each snapshot’s edges', () => {
    expect(chartCsv(chartsAt(0).snapshots).split('\n').slice(0, 5)).toEqual([
      'frame,source,target,weight',
      '0.1 s,u01,u02,0.2',
      '0.3 s,u01,u02,0.2',
      '0.5 s,u01,u02,0.2',
      '0.5 s,u01,u03,-0.4',
    ]);
  });
});
