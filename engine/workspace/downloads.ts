/** Exports for the window, which saves them through the browser's or the shell's own dialog. */
import { promisify } from 'node:util';
import { zip } from 'fflate';
import { summariseSession } from '../../analysis/data/summary.ts';
import { unitTable } from '../../analysis/data/unit-table.ts';
import { UsageError } from '../../analysis/errors.ts';
import { tableCsv, toCsv } from '../../figures/export/csv.ts';
import type { ChartRequest, Download, Format, Picks } from '../api/types.ts';
import { fileStem } from '../results/file-names.ts';
import { chartContent, resultFiles } from '../results/files.ts';
import { provenanceText } from '../results/provenance.ts';
import { chartSet } from './charts.ts';
import type { OpenProject } from './open-project.ts';

function download(parts: string[], extension: string, content: Uint8Array | string): Download {
  return { name: `${fileStem(parts)}.${extension}`, base64: Buffer.from(content).toString('base64') };
}

function nameOf({ project }: OpenProject, id: number): string {
  return project.results().find((entry) => entry.id === id)?.name ?? 'result';
}

/** One chart by its id or, given null, all of the view's charts as lettered panels. */
export async function chartsDownload(
  open: OpenProject,
  request: ChartRequest,
  id: string | null,
  format: Format,
): Promise<Download> {
  const charts = chartSet(open, request).charts.filter((chart) => id === null || chart.id === id);
  if (charts.length === 0) throw new UsageError('There is no chart to export.');
  const loaded = request.of === 'result' ? open.result(request.id) : undefined;
  const description = loaded ? provenanceText(loaded.view.result, loaded.command) : '';
  const name = loaded && id === null ? nameOf(open, loaded.id) : charts[0].title;
  return download([name], format, await chartContent(charts, format, description));
}

export function tableDownload(open: OpenProject, id: number, name: string): Download {
  return download([nameOf(open, id), name], 'csv', tableCsv(open.table(id, name)));
}

export function unitsDownload(open: OpenProject, session: string): Download {
  const { units } = summariseSession(open.sessions([session])[0]);
  const { columns, rows } = unitTable(units);
  return download([session, 'units'], 'csv', toCsv(columns, rows));
}

/** Tables, provenance and the charts of the picked unit, in every format. */
export async function resultDownload(open: OpenProject, id: number, picks: Picks): Promise<Download> {
  const { view, command } = open.result(id);
  const name = nameOf(open, id);
  const files: Record<string, Uint8Array> = {};
  const shown = { ...picks, ...view.focus(picks), group: undefined };
  for await (const file of resultFiles(view, command, ['svg', 'pdf', 'png', 'csv'], shown))
    files[file.name] = file.content;
  return download([name], 'zip', await promisify(zip)(files));
}
