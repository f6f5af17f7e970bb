/** Figures to rows and back. A panel keeps a copy of its chart, and so outlives its result. The caller holds the transaction. */
import type { Database } from 'better-sqlite3';
import type { Chart } from '../analysis/charts/chart.ts';
import { MOST_FIGURE_PANELS } from '../analysis/charts/figure.ts';
import type { Figure } from '../analysis/charts/figure.ts';
import { UsageError } from '../analysis/errors.ts';
import { differences } from './change-store.ts';
import type { ResultEntry } from './result-entry.ts';
import { insertRow, parseStored } from './rows.ts';

export interface FigureChart {
  chart: Chart;
  /** The result or session that it came from. */
  origin: string;
  /** How it was made. */
  provenance: string;
  revisions: ResultEntry['revisions'];
}

export interface FigureEntry {
  id: number;
  figure: Figure;
  /** The charts whose sessions have been changed since they were copied. */
  stale: number[];
}

const noSuch = (what: string): UsageError => new UsageError(`That ${what} is no longer in the project.`);

export function figureEntries(database: Database): FigureEntry[] {
  const now = new Map(
    database.prepare<[], [string, number]>('SELECT name, revision FROM sessions').raw().all(),
  );
  const isStale = (revisions: string): boolean =>
    parseStored<FigureChart['revisions']>(revisions).some(
      ({ session, revision }) => differences(database, revision, now.get(session) ?? revision).length > 0,
    );
  const charts = database.prepare<[number], { id: number; revisions: string }>(
    'SELECT id, revisions FROM figure_charts WHERE figure_id = ?',
  );
  return database
    .prepare<[], { id: number; layout: string }>('SELECT * FROM figures ORDER BY id')
    .all()
    .map(({ id, layout }) => ({
      id,
      figure: parseStored(layout),
      stale: charts.all(id).flatMap((chart) => (isStale(chart.revisions) ? chart.id : [])),
    }));
}

function readFigure(database: Database, id: number): Figure {
  const layout = database
    .prepare<[number], string>('SELECT layout FROM figures WHERE id = ?')
    .pluck()
    .get(id);
  if (layout === undefined) throw noSuch('figure');
  return parseStored(layout);
}

export function readFigureChart(database: Database, id: number): FigureChart {
  const row = database
    .prepare<[number], Record<keyof FigureChart, string>>('SELECT * FROM figure_charts WHERE id = ?')
    .get(id);
  if (!row) throw noSuch('chart');
  return {
    chart: parseStored(row.chart),
    origin: row.origin,
    provenance: row.provenance,
    revisions: parseStored(row.revisions),
  };
}

export function createFigure(database: Database, figure: Figure): number {
  return insertRow(database, 'figures', { layout: JSON.stringify(figure) });
}

/** A chart that no panel shows any more is kept, so that taking it out can be undone, until the project is next opened. */
export function writeFigure(database: Database, id: number, figure: Figure): void {
  readFigure(database, id);
  if (figure.name.trim() === '') throw new UsageError("A figure's name can't be blank.", 'name');
  if (figure.panels.length > MOST_FIGURE_PANELS)
    throw new UsageError(`A figure holds at most ${MOST_FIGURE_PANELS} panels.`);
  const own = database
    .prepare<[number], number>('SELECT id FROM figure_charts WHERE figure_id = ?')
    .pluck()
    .all(id);
  if (!figure.panels.every(({ chart }) => own.includes(chart))) throw noSuch('chart');
  database.prepare('UPDATE figures SET layout = ? WHERE id = ?').run(JSON.stringify(figure), id);
}

export function addPanel(
  database: Database,
  id: number,
  { chart, origin, provenance, revisions }: FigureChart,
): void {
  const figure = readFigure(database, id);
  const stored = insertRow(database, 'figure_charts', {
    figure_id: id,
    origin,
    provenance,
    revisions: JSON.stringify(revisions),
    chart: JSON.stringify(chart),
  });
  const across = chart.kind === 'raster' && chart.units ? figure.columns : 1;
  writeFigure(database, id, { ...figure, panels: [...figure.panels, { chart: stored, across, down: 1 }] });
}

export const UNUSED_CHARTS = `figure_charts WHERE id NOT IN
  (SELECT panel.value ->> 'chart' FROM figures, json_each(figures.layout, '$.panels') AS panel)`;
