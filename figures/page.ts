/** Charts laid out for print: one alone, or several as lettered panels. */
import type { Chart } from '../analysis/charts/chart.ts';
import { WIDTHS } from '../analysis/charts/figure.ts';
import type { FontName } from '../analysis/charts/figure.ts';
import { drawChart } from './draw/chart.ts';
import { gridHeight } from './draw/grid.ts';
import { label, shortened } from './draw/text.ts';
import type { Scene, Shape } from './scene.ts';
import { LIGHT, TEXT } from './theme.ts';

/** A scene that is ready to print. */
export interface Page extends Scene {
  pointsPerPixel: number;
  font: FontName;
}

const MILLIMETRES_PER_POINT = 25.4 / 72;
const USUAL = { pointsPerPixel: 7 / TEXT.label, font: 'inter' } as const;

export function millimetresOf({ pointsPerPixel }: Pick<Page, 'pointsPerPixel'>, pixels: number): number {
  return pixels * pointsPerPixel * MILLIMETRES_PER_POINT;
}

const COLUMN = WIDTHS['One column'] / millimetresOf(USUAL, 1);
const PAGE = WIDTHS['Two columns'] / millimetresOf(USUAL, 1);
const MOST_NODES_IN_A_COLUMN = 40;
const MOST_NODES_IN_A_ROW = 12;
export const MARGIN = 6;
export const TITLE_HEIGHT = 26;

function bodyHeight(chart: Chart): number {
  if (chart.kind === 'grid')
    return Math.min(900, Math.max(gridHeight(chart), 64 + 24 * Math.min(8, chart.units.length)));
  if (chart.kind === 'plot') return 260;
  if (chart.kind === 'raster' && !chart.below)
    return Math.min(400, 70 + 34 * chart.rowCount + 11 * (chart.events?.length ?? 0));
  return 340;
}

/** Other snapshots need two rows to be read. */
function fitsOneRow(chart: Chart): boolean {
  return chart.kind === 'strip' && chart.layout === 'circle' && chart.nodes.length <= MOST_NODES_IN_A_ROW;
}

export function panel(chart: Chart, letter: string | undefined, width: number, height: number): Shape[] {
  const style = { size: TEXT.title, bold: true, fill: LIGHT.named.ink };
  const indent = letter === undefined ? 0 : 18;
  const title = shortened(chart.title, (width - indent) / 1.06, TEXT.title);
  return [
    ...(letter === undefined ? [] : [label(LIGHT, letter, 0, 9, style)]),
    label(LIGHT, title, indent, 9, { ...style, bold: letter === undefined }),
    { type: 'group', offset: [0, TITLE_HEIGHT], shapes: drawChart(chart, LIGHT, width, height).shapes },
  ];
}

export function drawPage(shown: readonly Chart[]): Page {
  // Marking the pair in focus only makes sense beside that pair's own chart.
  const hasPair = shown.some((chart) => chart.scope === 'pair');
  const charts = shown.map((chart) => ('picked' in chart && !hasPair ? { ...chart, picked: null } : chart));
  if (charts.length === 1) {
    const [chart] = charts;
    const crowded = 'edges' in chart && chart.nodes.length > MOST_NODES_IN_A_COLUMN;
    const width =
      crowded || chart.kind === 'strip' || (chart.kind === 'raster' && chart.units) ? PAGE : COLUMN;
    const height = bodyHeight(chart) * (crowded ? 2 : fitsOneRow(chart) ? 0.6 : 1);
    const shapes = panel(chart, undefined, width - 2 * MARGIN, height);
    return {
      ...USUAL,
      width,
      height: height + TITLE_HEIGHT + 2 * MARGIN,
      shapes: [{ type: 'group', offset: [MARGIN, MARGIN], shapes }],
    };
  }
  const shapes: Shape[] = [];
  let top = MARGIN;
  for (let first = 0; first < charts.length; first += 2) {
    const row = charts.slice(first, first + 2);
    const height = Math.max(...row.map(bodyHeight));
    for (const [column, chart] of row.entries()) {
      const letter = String.fromCharCode(97 + first + column);
      shapes.push({
        type: 'group',
        offset: [MARGIN + column * (PAGE - COLUMN), top],
        shapes: panel(chart, letter, COLUMN - 2 * MARGIN, height),
      });
    }
    top += TITLE_HEIGHT + height + 16;
  }
  return { ...USUAL, width: PAGE, height: top - 16 + MARGIN, shapes };
}
