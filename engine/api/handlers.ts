/** The engine's answer to each call of the window. */
import type { z } from 'zod';
import { READ_OPTION_LIST } from '../../db/import/options.ts';
import { catalogue } from '../catalogue.ts';
import { intervalsIn } from '../interval-files.ts';
import { recommendFor } from '../recommend.ts';
import { recipeDownload, startBatch } from '../workspace/batches.ts';
import { listFolder } from '../workspace/browse.ts';
import { chartSet } from '../workspace/charts.ts';
import {
  chartsDownload,
  figureDownload,
  reportDownload,
  resultDownload,
  unitsDownload,
} from '../workspace/downloads.ts';
import { editSession, trialPage, undoEdit } from '../workspace/edits.ts';
import { addToFigure } from '../workspace/figures.ts';
import { Importer } from '../workspace/importer.ts';
import { reportedEdges } from '../workspace/reviews.ts';
import { planRun, startRun } from '../workspace/runs.ts';
import { tablePage } from '../workspace/table-page.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { methodsParagraph } from '../results/provenance.ts';
import type { CALLS, Launch } from './schemas.ts';
import type { ResultDetails } from './types.ts';

type Handlers = { [Name in keyof typeof CALLS]: (...args: z.infer<(typeof CALLS)[Name]>) => unknown };

/** These never look at the project file, so they are answered even while a job is writing it. */
const AT_ANY_TIME = ['browse', 'cancel', 'discardImport'];

function waitingForWrites<Calls extends Handlers>(workspace: Workspace, calls: Calls): Calls {
  const waiting = Object.entries<(...args: never) => unknown>(calls).map(([name, call]) => [
    name,
    AT_ANY_TIME.includes(name) ? call : (...args: never) => workspace.whenWritten(() => call(...args)),
  ]);
  return Object.fromEntries(waiting);
}

/** @param launch What the first window to connect should open. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the inferred type is the window's API
export function createHandlers(workspace: Workspace, launch: Launch | undefined) {
  const importer = new Importer(workspace);
  const launches = launch && launch.paths.length > 0 ? [launch] : [];
  return waitingForWrites(workspace, {
    hello: () => ({
      analyses: catalogue(),
      readOptions: READ_OPTION_LIST,
      state: workspace.state(),
      jobs: workspace.jobs.states(),
      launch: launches.pop(),
    }),
    browse: (folder) => listFolder(folder),
    open: (request) => importer.open(request),
    earlierAnswers: (paths) => workspace.home.answersFor(paths),
    confirmImport: (id, names) => importer.confirm(id, names),
    discardImport: () => importer.discard(),
    openExample: () => importer.openExample(),
    closeProject: () => workspace.use(undefined),
    saveAs: (path, replace) => workspace.saveAs(path, replace),
    removeSession: (name) => workspace.change((open) => open.removeSession(name)),
    editSession: (name, edit) => editSession(workspace, name, edit),
    undoEdit: (name) => undoEdit(workspace, name),
    trialPage: (name, table, page) => trialPage(workspace.current(), name, table, page),
    plan: (request) => planRun(workspace, request),
    run: (request) => startRun(workspace, request),
    recommend: (goal, selection) =>
      recommendFor(goal, workspace.current().sessions(selection.sessions), selection, workspace.threads),
    cancel: (id) => workspace.jobs.endEarly(id),
    charts: (request) => chartSet(workspace.current(), request),
    describeResult(id): ResultDetails {
      const { view, command } = workspace.current().result(id);
      const scopes = view.charts().map(({ scope }) => scope);
      return {
        groups: view.groups,
        units: view.units,
        scopes,
        methods: methodsParagraph(view.result),
        command,
      };
    },
    tablePage: (id, name, order, page) => tablePage(workspace.current().table(id, name), order, page),
    renameResult: (id, name) => workspace.change(({ project }) => project.renameResult(id, name)),
    deleteResult: (id) => workspace.change(({ project }) => project.deleteResult(id)),
    restoreResult: (id) => workspace.change(({ project }) => project.restoreResult(id)),
    intervalsIn,
    reportedEdges: (id, group) => reportedEdges(workspace.current(), id, group),
    reviewEdge: (id, row, verdict) =>
      workspace.change((open) => {
        open.project.reviewEdge(id, row, verdict);
        open.forgetResult();
      }),
    addToFigure: (figure, request, chart) =>
      workspace.change((open) => addToFigure(open, figure, request, chart)),
    figureChart: (id) => workspace.current().project.figureChart(id),
    saveFigure: (id, figure) => workspace.change(({ project }) => project.saveFigure(id, figure)),
    deleteFigure: (id) => workspace.change(({ project }) => project.deleteFigure(id)),
    exportFigure: (id, format, dpi) => figureDownload(workspace.current(), id, format, dpi),
    exportCharts: (request, chart, format, dpi) =>
      chartsDownload(workspace.current(), request, chart, format, dpi),
    exportUnits: (session, format) => unitsDownload(workspace.current(), session, format),
    exportReport: (selection) => reportDownload(workspace, selection),
    exportSession: (name, format, folder) =>
      workspace.jobs.run('export', `Exporting ${name}`, {
        sessions: workspace.current().sessions([name]),
        format,
        folder,
      }),
    exportResult: (id, file) => resultDownload(workspace, id, file),
    exportRecipe: (parts) => recipeDownload(workspace, parts),
    batch: (request) => startBatch(workspace, request),
  } satisfies Handlers);
}
