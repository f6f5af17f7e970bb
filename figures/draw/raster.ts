import { scaleLinear } from 'd3-scale';
import type { RasterChart } from '../../analysis/charts/chart.ts';
import { rounded } from '../../analysis/wording.ts';
import { contains } from '../scene.ts';
import type { Box, Scene, Shape } from '../scene.ts';
import { TEXT, toneColour } from '../theme.ts';
import type { Theme } from '../theme.ts';
import { cursorLine, X_AXIS_HEIGHT, xAxis, yAxisWidth } from './axes.ts';
import type { Scale } from './axes.ts';
import { legendEntries, legendRows } from './legend.ts';
import { circle, rectangle, segment } from './paths.ts';
import { layersDomain, plotShapes } from './plot.ts';
import { spikeShapes } from './spikes.ts';
import { label, shortened, textWidth, widest } from './text.ts';
import { traceHeights } from './traces.ts';

const TALLEST_ROW = 34;
const NAME_WIDTH = 90;
const LANE = 11;
const RIBBON_OPACITY = 0.35;
const STACKED_MARGINS = { left: NAME_WIDTH + 20, right: 56 };

/** Unit names where they fit; otherwise some of them, or round trial numbers. */
function rowTicks(
  { units, rowCount, blocks, rowLabel }: RasterChart,
  height: number,
): [row: number, text: string][] {
  if (units) {
    const every = Math.ceil((rowCount * 11) / height);
    return units.flatMap((name, row) =>
      row % every === 0 ? [[row, shortened(name, NAME_WIDTH, TEXT.small)]] : [],
    );
  }
  if (rowLabel === '') return [];
  // Trials are counted within each block.
  return (blocks.length > 0 ? blocks : [{ from: 0, to: rowCount }]).flatMap(({ from, to }) => {
    const room = ((to - from) * height) / rowCount;
    const counts = room < 70 ? [to - from] : scaleLinear([0, to - from], [0, 1]).ticks(room / 45);
    return counts
      .filter((count) => room >= 12 && count >= 1 && Number.isInteger(count))
      .map((count): [number, string] => [from + count - 1, String(count)]);
  });
}

function blockShapes({ blocks }: RasterChart, theme: Theme, box: Box, y: Scale, room: number): Shape[] {
  return blocks.flatMap(({ label: name, from, to, tone }): Shape[] => {
    const fill = toneColour(theme, tone);
    const bar = { left: box.right + 4, right: box.right + 6.5, top: y(from) + 0.75, bottom: y(to) - 0.75 };
    const text = label(theme, shortened(name, room), box.right + 11, (y(from) + y(to)) / 2, { fill });
    return [{ type: 'path', d: rectangle(bar), fill }, ...(y(to) - y(from) >= 9 ? [text] : [])];
  });
}

export function drawRaster(chart: RasterChart, theme: Theme, width: number, height: number): Scene {
  const { below, blocks, rowCount, trials = [], events = [], ribbons = [], marks: marked } = chart;
  const { domain } = chart.x;
  const named = new Set(blocks.map((block) => block.label));
  const entries = legendEntries(theme, below?.layers ?? []).filter(
    (entry) => !named.has(entry.label) || entry.note,
  );
  for (const [label, [{ tone }]] of Map.groupBy(trials, (trial) => trial.label)) {
    entries.push({ label, swatch: 'line', style: { stroke: toneColour(theme, tone) } });
  }
  for (const { label, tone } of ribbons)
    entries.push({
      label,
      swatch: 'area',
      style: { fill: toneColour(theme, tone), opacity: RIBBON_OPACITY },
    });
  if (marked) entries.push({ label: marked.label, swatch: 'dot', style: { fill: theme.named.ink } });
  if (chart.gaps.length > 0)
    entries.push({
      label: 'not recorded',
      swatch: 'area',
      style: { fill: theme.unobserved },
    });
  const legend = legendRows(theme, entries, [48, 0], width - 48);

  const lanesTop = legend.height + 2;
  const top = lanesTop + LANE * events.length + (trials.length > 0 ? 10 : 2);
  const floor = height - X_AXIS_HEIGHT;
  const rasterHeight = Math.min((floor - top) * (below ? 0.56 : 1), rowCount * TALLEST_ROW);
  const belowTop = top + rasterHeight + 14;
  const rates = below && layersDomain(below.y, below.layers, 'y');
  const ticks = rowTicks(chart, rasterHeight);
  const tickWidth = widest(
    [
      ...ticks.map(([, text]) => text),
      ...events.map((lane) => shortened(lane.label, NAME_WIDTH, TEXT.small)),
    ],
    TEXT.small,
  );
  const heights = chart.spikes.as === 'traces' ? traceHeights(chart.spikes) : [];
  const left = chart.stacked
    ? STACKED_MARGINS.left
    : Math.max(tickWidth + 28, below && rates ? yAxisWidth(below.y, rates, floor - belowTop) : 0);
  const blockRoom = chart.stacked
    ? STACKED_MARGINS.right
    : Math.min(width / 4, Math.max(widest([...named]), widest(heights, TEXT.small)));
  const right =
    width - (blocks.length + heights.length > 0 || chart.stacked ? blockRoom + 14 : textWidth('000'));
  const box = { left, top, right, bottom: top + rasterHeight };
  const x = scaleLinear(domain, [left, right]);
  const y = scaleLinear([0, Math.max(1, rowCount)], [top, box.bottom]);

  const cover = (spans: RasterChart['gaps']): string =>
    spans
      .map(({ row, span }) =>
        rectangle({
          left: x(span[0]),
          right: x(span[1]),
          top: y(row ?? 0),
          bottom: y(row === null ? rowCount : row + 1),
        }),
      )
      .join('');
  const strip = [...Map.groupBy(trials, ({ tone }) => tone)].map(([tone, alike]): Shape => {
    const d = alike.map(({ span }) =>
      rectangle({ left: x(span[0]), right: x(span[1]), top: top - 8, bottom: top - 3 }),
    );
    return { type: 'path', d: d.join(''), fill: toneColour(theme, tone) };
  });
  const lanes = events.map(({ times }, lane): Shape => {
    const tops = times.map(() => lanesTop + LANE * lane + 1);
    return {
      type: 'ticks',
      xs: times.map((time) => x(time)),
      tops,
      length: LANE - 4,
      width: 0.8,
      stroke: theme.axis,
    };
  });
  const dots =
    marked?.times.map((time, row) =>
      time === null ? '' : circle([x(time), y(row + 0.5)], Math.max(1.1, Math.min(2.5, (y(1) - y(0)) / 2))),
    ) ?? [];
  const marks: Shape[] = [
    { type: 'path', d: cover(chart.gaps), fill: theme.unobserved },
    ...ribbons.map(({ tone, spans }): Shape => ({
      type: 'path',
      d: cover(spans),
      fill: toneColour(theme, tone),
      opacity: RIBBON_OPACITY,
    })),
    ...strip,
    ...lanes,
    ...spikeShapes(chart, theme, box, x, y),
    { type: 'path', d: dots.join(''), fill: theme.named.ink },
  ];
  const shapes: Shape[] = [
    ...legend.shapes,
    { type: 'group', clip: { ...box, top: lanesTop }, shapes: marks },
    ...events.map((lane, at) =>
      label(theme, shortened(lane.label, left - 8, TEXT.small), left - 6, lanesTop + LANE * at + 4.5, {
        anchor: 'end',
        size: TEXT.small,
      }),
    ),
    ...blockShapes(chart, theme, box, y, blockRoom),
    ...ticks.map(([row, text]) =>
      label(theme, shortened(text, left - 20, TEXT.small), left - 6, y(row + 0.5), {
        anchor: 'end',
        size: TEXT.small,
      }),
    ),
    ...(heights.length > 0 ? ticks : []).map(([row]) =>
      label(theme, heights[row], right + 6, y(row + 0.5), { size: TEXT.small }),
    ),
    label(theme, shortened(chart.rowLabel, Math.max(60, rasterHeight)), 7, top + rasterHeight / 2, {
      anchor: 'middle',
      rotate: -90,
    }),
  ];
  const whole = { ...box, bottom: below ? floor : box.bottom + 3 };
  if (chart.zero !== undefined) {
    const d = segment(x(chart.zero), top, x(chart.zero), whole.bottom);
    shapes.push({ type: 'path', d, stroke: theme.named.muted, dash: [3, 3] });
  }
  if (chart.cursor !== undefined)
    shapes.push(cursorLine(theme, x(chart.cursor), { ...whole, top: lanesTop }));
  if (below && rates) {
    shapes.push(
      ...plotShapes(
        theme,
        { x: chart.x, ...below },
        { box: { ...whole, top: belowTop }, x: domain, y: rates },
      ),
    );
  } else {
    shapes.push(...xAxis(theme, chart.x, domain, whole));
  }
  return {
    width,
    height,
    shapes,
    timeline: { box: { ...whole, top: lanesTop }, domain, label: chart.x.label },
    hitAt(point) {
      const time = x.invert(point[0]);
      if (chart.cursor !== undefined && contains(whole, point))
        return { text: `${rounded(time, 4)} s`, time };
      const unit = contains(box, point) ? chart.units?.[Math.floor(y.invert(point[1]))] : undefined;
      return unit === undefined ? undefined : { text: unit, unit };
    },
  };
}
