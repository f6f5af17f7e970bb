/** Putting the window's charts in figures. */
import { newFigure } from '../../analysis/charts/figure.ts';
import { UsageError } from '../../analysis/errors.ts';
import type { FigureChart, FigureEntry } from '../../db/figure-store.ts';
import type { ChartRequest } from '../api/types.ts';
import { originOfResult } from '../results/naming.ts';
import { provenanceText } from '../results/provenance.ts';
import { chartSet } from './charts.ts';
import type { OpenProject } from './open-project.ts';

function originOf(open: OpenProject, request: ChartRequest): Omit<FigureChart, 'chart'> {
  if (request.of === 'result') {
    const { entry, view, command } = open.result(request.id);
    return {
      origin: originOfResult(entry.name),
      provenance: provenanceText(view.result, command),
      revisions: entry.revisions,
    };
  }
  const { sessions, ...selection } = request.selection;
  const settings = Object.entries(selection).filter(([, value]) => String(value ?? '') !== '');
  return {
    origin: `the session ${sessions[0]}`,
    provenance: settings.map(([key, value]) => `${key}: ${value}\n`).join(''),
    revisions: [{ session: sessions[0], revision: open.project.revisionOf(sessions[0]) }],
  };
}

/** To the figure of that id or, given null, to a new one. Returns the figure's id. */
export function addToFigure(
  open: OpenProject,
  figure: number | null,
  request: ChartRequest,
  id: string,
): number {
  const chart = chartSet(open, request).charts.find((candidate) => candidate.id === id);
  if (!chart) throw new UsageError('That chart is no longer shown.');
  const names = new Set(open.project.figures().map((entry) => entry.figure.name));
  let number = names.size + 1;
  while (names.has(`Figure ${number}`)) number++;
  return open.project.addToFigure(figure ?? newFigure(`Figure ${number}`), {
    chart,
    ...originOf(open, request),
  });
}

export function figureEntry({ project }: OpenProject, id: number): FigureEntry {
  const entry = project.figures().find((candidate) => candidate.id === id);
  if (entry) return entry;
  throw new UsageError('That figure is no longer in the project.');
}
