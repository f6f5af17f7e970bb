/** Results and charts as files. */
import type { Chart } from '../../analysis/charts/chart.ts';
import { chartCsv, tableCsv } from '../../figures/export/csv.ts';
import { renderFigure } from '../../figures/export/figure.ts';
import { distinctStems } from './file-names.ts';
import { provenanceText, resultJson } from './provenance.ts';
import type { NamedChart, Picks, ResultView } from './view.ts';

export const FORMATS = ['svg', 'pdf', 'png', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

export interface OutputFile {
  name: string;
  content: Buffer;
}

/** More would not fit a journal's page. */
export const MOST_PANELS = 6;

/** As CSV, the numbers of the first chart. */
export async function chartContent(
  charts: readonly Chart[],
  format: Format,
  description: string,
): Promise<Buffer> {
  return format === 'csv'
    ? Buffer.from(chartCsv(charts[0]))
    : renderFigure(charts.slice(0, MOST_PANELS), format, description);
}

export async function* chartFiles(
  charts: Iterable<NamedChart>,
  formats: readonly Format[],
  description: string,
): AsyncGenerator<OutputFile> {
  const stemOf = distinctStems();
  for (const { parts, chart } of charts) {
    const stem = stemOf(parts);
    for (const format of formats) {
      yield {
        name: `${stem}.${format === 'csv' ? 'drawn.csv' : format}`,
        content: await chartContent([chart], format, description),
      };
    }
  }
}

/** The whole result: its JSON, its provenance, its tables, a lettered figure and every chart. */
export async function* resultFiles(
  view: ResultView,
  command: string,
  formats: readonly Format[],
  picks: Picks,
): AsyncGenerator<OutputFile> {
  const provenance = provenanceText(view.result, command);
  yield { name: 'result.json', content: Buffer.from(`${JSON.stringify(resultJson(view.result))}\n`) };
  yield { name: 'methods.txt', content: Buffer.from(provenance) };
  const panels = view.charts(picks);
  for (const format of formats) {
    if (format === 'csv') {
      for (const [name, table] of Object.entries(view.result.tables))
        yield { name: `${name}.csv`, content: Buffer.from(tableCsv(table)) };
    } else if (panels.length > 0) {
      yield { name: `figure.${format}`, content: await chartContent(panels, format, provenance) };
    }
  }
  yield* chartFiles(view.everyChart(picks), formats, provenance);
}
