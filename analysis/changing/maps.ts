/** A time-varying network at single moments. */
import { greatest, max, range } from 'd3-array';
import type { MatrixChart, NetworkChart, StripChart } from '../charts/chart.ts';
import { titleIn } from '../charts/network.ts';
import { linkKey } from '../pairs/edges.ts';
import { timeText } from './view.ts';
import type { View } from './view.ts';

const SNAPSHOTS = 6;

/** A pair with several lags is drawn once, by its strongest. */
function edgesAt(
  { drawn, frames: [{ nodes, directed: isDirected }] }: View,
  at: number,
): NetworkChart['edges'] {
  const places = new Map(nodes.map(({ name }, place) => [name, place]));
  const pairs = Map.groupBy(
    drawn.filter(({ active, weight }) => active[at] && Number.isFinite(weight[at])),
    ({ source, target }) => linkKey(source, target),
  );
  return [...pairs.values()].map((own) => {
    const { source, target, weight, lag, directed } =
      greatest(own, (one) => Math.abs(one.weight[at])) ?? own[0];
    return {
      source: places.get(source) ?? -1,
      target: places.get(target) ?? -1,
      weight: weight[at],
      ...(lag === 0 && isDirected && { dashed: true }),
      ...(!directed && { undirected: true }),
    };
  });
}

function remarkOf({ drawn, frames: [{ directed }] }: View): Pick<NetworkChart, 'remark'> {
  return directed && drawn.some(({ lag }) => lag === 0) ? { remark: 'Dashed: within one bin.' } : {};
}

export function momentMaps(view: View, title: string): [NetworkChart, MatrixChart] {
  const [map, matrix] = view.frames;
  if (view.times.length === 0) return [map, matrix];
  const shared = {
    edges: edgesAt(view, view.at),
    title: titleIn(`${title} at ${timeText(view, view.at)}`, view.input.focus.group),
    most: max(view.drawn, ({ size }) => size),
  };
  return [
    {
      ...map,
      ...shared,
      ...remarkOf(view),
      crowd: view.drawn.length,
      moments: { times: view.times, at: view.at, label: view.x.label },
    },
    { ...matrix, ...shared },
  ];
}

export function snapshots(view: View): StripChart[] {
  const { times, drawn, x, frames } = view;
  if (drawn.length === 0) return [];
  const estimated = range(times.length).filter((at) =>
    drawn.some(({ weight }) => Number.isFinite(weight[at])),
  );
  const places = new Set(
    range(SNAPSHOTS).map((frame) => estimated[Math.floor(((frame + 0.5) * estimated.length) / SNAPSHOTS)]),
  );
  const { nodes, directed, weightLabel, signs, layout } = frames[0];
  return [
    {
      kind: 'strip',
      id: 'snapshots',
      scope: 'group',
      title: titleIn('Snapshots', view.input.focus.group),
      caption: `Evenly spaced, on one scale. Each is headed by its ${x.label.replace(/^T/, 't').replace(' (s)', '')}.`,
      nodes,
      directed,
      weightLabel,
      signs,
      layout,
      ...remarkOf(view),
      frames: [...places].map((at) => ({ label: timeText(view, at), edges: edgesAt(view, at) })),
    },
  ];
}
