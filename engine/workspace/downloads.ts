/** Exports for the window, which saves them through the browser's or the shell's own dialog. */
import type { Selection } from '../../analysis/data/select.ts';
import { summariseSession } from '../../analysis/data/summary.ts';
import { unitTable } from '../../analysis/data/unit-table.ts';
import { UsageError } from '../../analysis/errors.ts';
import { toCsv } from '../../figures/export/csv.ts';
import type { FigureFormat } from '../../figures/export/figure.ts';
import type { ChartFormat, ChartRequest, Download } from '../api/types.ts';
import { fileStem } from '../results/file-names.ts';
import { chartContent } from '../results/files.ts';
import type { ResultFile } from '../results/one-file.ts';
import { provenanceText } from '../results/provenance.ts';
import { loadFigure } from '../results/saved-figure.ts';
import { chartSet } from './charts.ts';
import { figureEntry } from './figures.ts';
import type { OpenProject } from './open-project.ts';
import type { Workspace } from './workspace.ts';

export function download(parts: string[], extension: string, content: Uint8Array | string): Download {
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
  format: ChartFormat,
  dpi: number,
): Promise<Download> {
  const charts = chartSet(open, request).charts.filter((chart) => id === null || chart.id === id);
  if (charts.length === 0) throw new UsageError('There is no chart to export.');
  const loaded = request.of === 'result' ? open.result(request.id) : undefined;
  const description = loaded ? provenanceText(loaded.view.result, loaded.command) : '';
  const name = loaded && id === null ? nameOf(open, loaded.entry.id) : charts[0].title;
  return download([name], format, await chartContent(charts, format, { description, dpi }));
}

/** As `txt`, its legend. */
export async function figureDownload(
  open: OpenProject,
  id: number,
  format: FigureFormat | 'txt',
  dpi: number,
): Promise<Download> {
  const entry = figureEntry(open, id);
  const { legend, render } = loadFigure(open.project, entry);
  return download([entry.figure.name], format, format === 'txt' ? legend : await render(format, dpi));
}

export async function unitsDownload(
  open: OpenProject,
  session: string,
  format: 'csv' | 'xlsx',
): Promise<Download> {
  const { columns, rows } = unitTable(summariseSession(open.sessions([session])[0]).units);
  const sheet = { name: 'units', columns, rowCount: rows.length, rowAt: (row: number) => rows[row] };
  const content =
    format === 'csv'
      ? toCsv(columns, rows)
      : await (await import('../../figures/export/xlsx.ts')).toXlsx([sheet]);
  return download([session, 'units'], format, content);
}

export async function reportDownload(
  workspace: Workspace,
  selection: Selection & { sessions: string[] },
): Promise<Download> {
  const sessions = workspace.current().sessions(selection.sessions);
  return download(
    [...selection.sessions, 'units'],
    'pdf',
    await workspace.jobs.run('report', 'Drawing a page for each unit', { sessions, selection }),
  );
}

/** These can be large, so they are made as a job. */
export async function resultDownload(workspace: Workspace, id: number, file: ResultFile): Promise<Download> {
  const open = workspace.current();
  const { entry, view, command } = open.result(id);
  const name = nameOf(open, id);
  const input = {
    result: view.result,
    sessions: open.load(entry.revisions),
    selection: entry.selection,
    command,
    file,
  };
  return download(
    [name, ...(file.table === undefined ? [] : [file.table])],
    file.format,
    await workspace.jobs.run('resultFile', `Exporting ${name}`, input),
  );
}
