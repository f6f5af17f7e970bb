/** Tables, and the numbers behind charts, as CSV that spreadsheets open safely. */
import Papa from 'papaparse';
import type { Chart, Layer } from '../../analysis/charts/chart.ts';
import { cellAt, rowCount } from '../../analysis/contract/table.ts';
import type { Table } from '../../analysis/contract/table.ts';
import type { Span } from '../../analysis/data/intervals.ts';
import type { Cell } from '../../analysis/data/session.ts';

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. A plain signed number is left alone. */
const FORMULA = /^(?![+-]\d+(\.\d+)?$)[=+\-@\t\r]/;

export function toCsv(fields: string[], data: (Cell | undefined)[][]): string {
  const finite = data.map((row) =>
    row.map((cell) => (typeof cell === 'number' && !Number.isFinite(cell) ? null : cell)),
  );
  const text = `${Papa.unparse([fields, ...finite], { escapeFormulae: FORMULA, newline: '\n' })}\n`;
  // Excel reads UTF-8 only after a byte-order mark, which trips some scripts; so it is added only where needed.
  return /[^\0-~]/.test(text) ? `\ufeff${text}` : text;
}

export function tableCsv(table: Table): string {
  const columns = Object.values(table);
  const rows = Array.from({ length: rowCount(table) }, (_, row) =>
    columns.map((column) => cellAt(column, row)),
  );
  return toCsv(Object.keys(table), rows);
}

const LAYER_FIELDS = ['series', 'mark', 'x', 'x_end', 'y', 'low', 'high'];

function layerRows(layer: Layer, index: number): (Cell | undefined)[][] {
  const series = [layer.label ?? `layer ${index + 1}`, layer.mark];
  if (layer.mark === 'rule')
    return [
      [...series, ...(layer.axis === 'x' ? [layer.at, null, null] : [null, null, layer.at]), null, null],
    ];
  if ('edges' in layer)
    return layer.y.map((y, bin) => [...series, layer.edges[bin], layer.edges[bin + 1], y, null, null]);
  const { y, low, high }: { x: number[]; y?: number[]; low?: number[]; high?: number[] } = layer;
  return layer.x.map((x, point) => [...series, x, null, y?.[point], low?.[point], high?.[point]]);
}

/** Exactly what is drawn. A raster too dense for single spikes gives only the plot under it. */
export function chartCsv(chart: Chart): string {
  switch (chart.kind) {
    case 'plot':
      return toCsv(LAYER_FIELDS, chart.layers.flatMap(layerRows));
    case 'raster': {
      const { spikes, units, blocks } = chart;
      if (spikes.as === 'traces') {
        const rows = spikes.traces.flatMap(({ times, values }, row) =>
          times.flatMap((time, at) =>
            Number.isFinite(values[at]) ? [[units?.[row], time, values[at], spikes.units[row]]] : [],
          ),
        );
        return toCsv(['channel', 'time', 'value', 'unit'], rows);
      }
      const rowName = (row: number): string =>
        units?.[row] ?? blocks.find(({ to }) => row < to)?.label ?? 'spikes';
      const ticks =
        spikes.as === 'ticks'
          ? spikes.times.map((time, spike) => [
              rowName(spikes.rows[spike]),
              'spike',
              time,
              null,
              spikes.rows[spike] + 1,
              null,
              null,
            ])
          : [];
      return toCsv(LAYER_FIELDS, [...ticks, ...(chart.below?.layers ?? []).flatMap(layerRows)]);
    }
    case 'heat': {
      const { x, y, columns, values } = chart;
      const centre = ([from, to]: Span, at: number, count: number): number =>
        Number((from + ((at + 0.5) * (to - from)) / count).toPrecision(12));
      const rows = values.map((value, cell) => {
        const row = Math.floor(cell / columns);
        return [
          centre(x.domain, cell % columns, columns),
          'units' in y ? y.units[row] : centre(y.domain, row, values.length / columns),
          value,
        ];
      });
      return toCsv(['x', 'y', 'value'], rows);
    }
    case 'strip':
      return toCsv(
        ['frame', 'source', 'target', 'weight'],
        chart.frames.flatMap(({ label, edges }) =>
          edges.map(({ source, target, weight }) => [
            label,
            chart.nodes[source].name,
            chart.nodes[target].name,
            weight,
          ]),
        ),
      );
    case 'grid':
      return toCsv(
        [chart.rowLabel ?? 'unit', ...chart.columns],
        chart.units.map((unit, row) => [unit, ...chart.cells[row].map((cell) => cell.text)]),
      );
    default:
      if (chart.kind === 'network' && chart.shading) {
        const { label, values } = chart.shading;
        return toCsv(
          ['name', 'area', label],
          chart.nodes.map(({ name, area }, node) => [name, area, values[node]]),
        );
      }
      return toCsv(
        ['source', 'target', 'weight'],
        chart.edges.map(({ source, target, weight }) => [
          chart.nodes[source].name,
          chart.nodes[target].name,
          weight,
        ]),
      );
  }
}
