/** Results and charts as files. */
import type { Chart } from '../../analysis/charts/chart.ts';
import { cellAt, rowCount } from '../../analysis/contract/table.ts';
import type { Table } from '../../analysis/contract/table.ts';
import { DataError } from '../../analysis/errors.ts';
import { chartCsv, tableCsv } from '../../figures/export/csv.ts';
import { FIGURE_FORMATS, renderFigure } from '../../figures/export/figure.ts';
import type { Printing } from '../../figures/export/figure.ts';
import { toGraphml } from '../../figures/export/graphml.ts';
import { distinctStems } from './file-names.ts';
import { provenanceText, resultJson } from './provenance.ts';
import type { NamedChart, Picks, ResultView } from './view.ts';

export const CHART_FORMATS = [...FIGURE_FORMATS, 'csv'] as const;
export type ChartFormat = (typeof CHART_FORMATS)[number];
export const FORMATS = [...CHART_FORMATS, 'xlsx', 'graphml'] as const;
export type Format = (typeof FORMATS)[number];

function isChartFormat(format: string): format is ChartFormat {
  return CHART_FORMATS.includes(format as ChartFormat);
}

export interface OutputFile {
  name: string;
  content: Buffer;
}

/** More would not fit a journal's page. */
const MOST_PANELS = 6;

/** As CSV, the numbers of the first chart. */
export async function chartContent(
  charts: readonly Chart[],
  format: ChartFormat,
  printing: Printing,
): Promise<Buffer> {
  return format === 'csv'
    ? Buffer.from(chartCsv(charts[0]))
    : renderFigure(charts.slice(0, MOST_PANELS), format, printing);
}

export async function tablesXlsx(tables: Record<string, Table>): Promise<Buffer> {
  const sheets = Object.entries(tables).map(([name, table]) => {
    const columns = Object.values(table);
    return {
      name,
      columns: Object.keys(table),
      rowCount: rowCount(table),
      rowAt: (row: number) => columns.map((column) => cellAt(column, row)),
    };
  });
  return (await import('../../figures/export/xlsx.ts')).toXlsx(sheets);
}

export function networkGraphml(view: ResultView, picks: Picks, description: string): Buffer {
  const { edges } = view.drawn;
  if (!edges) throw new DataError(`${view.analysis.title} gives no network.`, 'format');
  return Buffer.from(toGraphml(edges, view.nodes, view.focus(picks).group, description));
}

export async function* chartFiles(
  charts: Iterable<NamedChart>,
  formats: readonly Format[],
  printing: Printing,
): AsyncGenerator<OutputFile> {
  const stemOf = distinctStems();
  for (const { parts, chart } of charts) {
    const stem = stemOf(parts);
    for (const format of formats.filter(isChartFormat)) {
      yield {
        name: `${stem}.${format === 'csv' ? 'drawn.csv' : format}`,
        content: await chartContent([chart], format, printing),
      };
    }
  }
}

/** The whole result: its JSON, its provenance, its tables, a lettered figure and every chart. */
export async function* resultFiles(
  view: ResultView,
  command: string,
  formats: readonly Format[],
  picks: Picks & Pick<Printing, 'dpi'>,
): AsyncGenerator<OutputFile> {
  const provenance = provenanceText(view.result, command);
  const printing = { description: provenance, dpi: picks.dpi };
  yield { name: 'result.json', content: Buffer.from(`${JSON.stringify(resultJson(view.result))}\n`) };
  yield { name: 'methods.txt', content: Buffer.from(provenance) };
  const panels = view.charts(picks);
  for (const format of formats) {
    if (format === 'csv') {
      for (const [name, table] of Object.entries(view.result.tables))
        yield { name: `${name}.csv`, content: Buffer.from(tableCsv(table)) };
    } else if (format === 'xlsx') {
      yield { name: 'tables.xlsx', content: await tablesXlsx(view.result.tables) };
    } else if (format === 'graphml') {
      const stemOf = distinctStems();
      for (const group of view.result.tables.edges ? view.groups : [])
        yield {
          name: `${stemOf(['network', ...(group === null ? [] : [group])])}.graphml`,
          content: networkGraphml(view, { group }, provenance),
        };
    } else if (panels.length > 0) {
      yield { name: `figure.${format}`, content: await chartContent(panels, format, printing) };
    }
  }
  yield* chartFiles(view.everyChart(picks), formats, printing);
}
