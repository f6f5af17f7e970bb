/** What the window may ask. Every call's arguments are checked against these before they reach the workspace. */
import { z } from 'zod';
import { FIGURE_RANGES, FONTS } from '../../analysis/charts/figure.ts';
import type { FontName } from '../../analysis/charts/figure.ts';
import { GOALS } from '../../analysis/checks/goals.ts';
import type { Goal } from '../../analysis/checks/goals.ts';
import { VERDICTS_BY_EYE } from '../../analysis/contract/review.ts';
import { EDIT } from '../../db/edit/edit.ts';
import { SESSION_FORMATS } from '../../db/exchange/index.ts';
import { READ_OPTION_LIST } from '../../db/import/options.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import { DPI, FIGURE_FORMATS } from '../../figures/export/figure.ts';
import { CHART_FORMATS } from '../results/files.ts';

export const LARGEST_SEED = 2 ** 31 - 1;
export const LAYOUTS = ['positions', 'areas', 'circle'] as const;

const id = z.int().nonnegative();
const path = z.string().min(1);
const span = z.tuple([z.number(), z.number()]);
const view = span.refine(([from, to]) => to > from).optional();
const bin = z.number().positive().optional();
const dpi = z.int().min(DPI.least).max(DPI.most);
const frequency = z.number().min(0.1).nullable();

const READ_VALUES = {
  file: z.string(),
  text: z.string(),
  choice: z.string(),
  list: z.array(z.string()),
  rate: z.number(),
  time: z.number(),
  flag: z.boolean(),
};

/** The reader checks the values themselves, as it does for the command line. */
export const readOptions = z.strictObject(
  Object.fromEntries(READ_OPTION_LIST.map(([key, { kind }]) => [key, READ_VALUES[kind].optional()])),
) as z.ZodType<ReadOptions>;

export const selection = z.strictObject({
  sessions: z.array(z.string()),
  units: z.array(z.string()).optional(),
  signal: z.string().optional(),
  channels: z.array(z.string()).optional(),
  trials: z.string().optional(),
  align: z.string().optional(),
  window: span.optional(),
  by: z.string().optional(),
  where: z.array(z.string()).optional(),
  within: z.array(z.string()).optional(),
});

export const runRequest = z.strictObject({
  analysis: z.string(),
  selection,
  parameters: z.record(
    z.string(),
    z.union([z.number(), z.string(), z.boolean(), z.null(), z.array(z.string())]),
  ),
  seed: z.int().min(0).max(LARGEST_SEED),
});

const picks = z.strictObject({
  group: z.string().nullable().optional(),
  unit: z.string().optional(),
  pair: z.tuple([z.string(), z.string()]).nullable().optional(),
  time: z.number().optional(),
  layout: z.enum(LAYOUTS).optional(),
});

const chartRequest = z.discriminatedUnion('of', [
  z.strictObject({ of: z.literal('session'), selection, view }),
  z.strictObject({
    of: z.literal('signal'),
    selection,
    band: z.strictObject({ low: frequency, high: frequency }),
    view,
  }),
  z.strictObject({
    of: z.literal('unit'),
    selection,
    unit: z.string(),
    view,
    bin,
    sort: z.string().optional(),
  }),
  z.strictObject({
    of: z.literal('population'),
    selection,
    bin,
    scale: z.enum(['change', 'rate']),
    order: z.enum(['listed', 'peak']),
  }),
  z.strictObject({ of: z.literal('result'), id, picks }),
]);

const ranged = (key: keyof typeof FIGURE_RANGES): z.ZodNumber =>
  z.number().min(FIGURE_RANGES[key][0]).max(FIGURE_RANGES[key][1]);
const limits = z.tuple([z.number().nullable(), z.number().nullable()]).optional();
const wording = z.string().optional();

export const figure = z.strictObject({
  name: z.string(),
  width: ranged('width'),
  rowHeight: ranged('rowHeight'),
  columns: ranged('cells').int(),
  font: z.enum(Object.keys(FONTS) as FontName[]),
  fontSize: ranged('fontSize'),
  letters: z.enum(['lower', 'upper', 'none']),
  panels: z.array(
    z.strictObject({
      chart: id,
      across: ranged('cells').int(),
      down: ranged('cells').int(),
      title: wording,
      xLabel: wording,
      yLabel: wording,
      xLimits: limits,
      yLimits: limits,
    }),
  ),
});

const resultFile = z.strictObject({
  format: z.enum(['csv', 'xlsx', 'graphml', 'pdf', 'zip']),
  table: z.string().optional(),
  picks,
  dpi: dpi.optional(),
});

const tableOrder = z.strictObject({ column: z.string(), descending: z.boolean() }).nullable();
const launch = z.strictObject({ paths: z.array(path), options: readOptions });

const recipeParts = z.strictObject({ results: z.array(id), figures: z.array(id) });

export const CALLS = {
  hello: z.tuple([]),
  browse: z.tuple([path.nullable()]),
  open: z.tuple([launch]),
  earlierAnswers: z.tuple([z.array(path)]),
  confirmImport: z.tuple([id, z.array(z.string())]),
  discardImport: z.tuple([]),
  openExample: z.tuple([]),
  closeProject: z.tuple([]),
  saveAs: z.tuple([path, z.boolean()]),
  removeSession: z.tuple([z.string()]),
  editSession: z.tuple([z.string(), EDIT]),
  undoEdit: z.tuple([z.string()]),
  trialPage: z.tuple([z.string(), z.string(), id]),
  plan: z.tuple([runRequest]),
  run: z.tuple([runRequest]),
  recommend: z.tuple([z.enum(Object.keys(GOALS) as [Goal]), selection]),
  cancel: z.tuple([id]),
  charts: z.tuple([chartRequest]),
  describeResult: z.tuple([id]),
  tablePage: z.tuple([id, z.string(), tableOrder, id]),
  renameResult: z.tuple([id, z.string()]),
  deleteResult: z.tuple([id]),
  restoreResult: z.tuple([id]),
  intervalsIn: z.tuple([path]),
  reportedEdges: z.tuple([id, z.string().nullable()]),
  reviewEdge: z.tuple([id, id, z.enum(VERDICTS_BY_EYE).nullable()]),
  addToFigure: z.tuple([id.nullable(), chartRequest, z.string()]),
  figureChart: z.tuple([id]),
  saveFigure: z.tuple([id, figure]),
  deleteFigure: z.tuple([id]),
  exportFigure: z.tuple([id, z.enum([...FIGURE_FORMATS, 'txt']), dpi]),
  exportCharts: z.tuple([chartRequest, z.string().nullable(), z.enum(CHART_FORMATS), dpi]),
  exportUnits: z.tuple([z.string(), z.enum(['csv', 'xlsx'])]),
  exportReport: z.tuple([selection]),
  exportSession: z.tuple([z.string(), z.enum(SESSION_FORMATS), path]),
  exportResult: z.tuple([id, resultFile]),
  exportRecipe: z.tuple([recipeParts]),
  batch: z.tuple([
    z.strictObject({
      recipe: z.union([path, recipeParts]),
      paths: z.array(path),
      out: path,
      merge: z.boolean(),
    }),
  ]),
};

export type BatchRequest = z.infer<typeof CALLS.batch>[0];
export type Launch = z.infer<typeof launch>;
export type RunRequest = z.infer<typeof runRequest>;
export type ChartRequest = z.infer<typeof chartRequest>;
export type TableOrder = z.infer<typeof tableOrder>;
