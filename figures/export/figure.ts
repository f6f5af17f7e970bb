import type { Chart } from '../../analysis/charts/chart.ts';
import { drawPage } from '../page.ts';

export type FigureFormat = 'svg' | 'pdf' | 'png';

/**
 * One chart, or several as lettered panels, at its printed size.
 * @param description How the figure was made; kept in the metadata of SVG and PDF.
 */
export async function renderFigure(
  charts: readonly Chart[],
  format: FigureFormat,
  description = '',
): Promise<Buffer> {
  const scene = drawPage(charts);
  const title = charts.map((chart) => chart.title).join('; ');
  // Loaded on demand: the PDF and PNG libraries would slow the start of every command.
  if (format === 'png') return (await import('./png.ts')).toPng(scene);
  if (format === 'pdf') return (await import('./pdf.ts')).toPdf(scene, title, description);
  return Buffer.from((await import('./svg.ts')).toSvg(scene, title, description));
}
