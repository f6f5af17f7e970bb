/** `export`: a project's results and figures as files. */
import { basename, dirname, extname } from 'node:path';
import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import { parseDuration, splitList } from '../../analysis/contract/parameters.ts';
import { staleWarnings } from '../../analysis/contract/stale.ts';
import { DataError, unknownName, UsageError } from '../../analysis/errors.ts';
import { tableCsv } from '../../figures/export/csv.ts';
import { FIGURE_FORMATS } from '../../figures/export/figure.ts';
import { withProject } from '../project-files.ts';
import { chartContent, FORMATS, networkGraphml, resultFiles, tablesXlsx } from '../results/files.ts';
import type { Format } from '../results/files.ts';
import { provenanceText, resultJson } from '../results/provenance.ts';
import { resultReport } from '../results/reports.ts';
import { loadFigure } from '../results/saved-figure.ts';
import { findResult, loadSaved } from '../results/saved.ts';
import type { Picks, ResultView } from '../results/view.ts';
import { addCommonFlags, DEFAULT_FORMATS, dpiOption, formatOption, layoutOption } from './options.ts';
import type { CommonFlags } from './options.ts';
import { printJson, warn } from './terminal.ts';
import { writeFiles } from './write-files.ts';

export interface OutputFlags extends CommonFlags {
  out: string;
  format?: Format[];
  dpi?: number;
}

type ExportFlags = OutputFlags & Picks & { chart?: string[]; table?: string; perUnit?: boolean };

async function singleFile(
  view: ResultView,
  command: string,
  format: Format | 'json',
  flags: ExportFlags,
): Promise<Buffer> {
  const { tables } = view.result;
  if (format === 'json') return Buffer.from(`${JSON.stringify(resultJson(view.result))}\n`);
  const description = provenanceText(view.result, command);
  const name = flags.table ?? Object.keys(tables)[0];
  if (!Object.hasOwn(tables, name)) throw unknownName('table', name, Object.keys(tables), 'table');
  if (format === 'csv' && !flags.chart) return Buffer.from(tableCsv(tables[name]));
  if (format === 'xlsx') return tablesXlsx(flags.table === undefined ? tables : { [name]: tables[name] });
  if (format === 'graphml') return networkGraphml(view, flags, description);
  if (flags.perUnit) return resultReport(view, description);
  const charts = view.charts(flags);
  if (charts.length === 0) throw new DataError(`This result has nothing to draw. ${view.result.summary}`);
  const chosen = flags.chart?.map((id) => {
    const chart = charts.find((candidate) => candidate.id === id);
    if (!chart)
      throw unknownName(
        'chart',
        id,
        charts.map((candidate) => candidate.id),
        'chart',
      );
    return chart;
  });
  return chartContent(chosen ?? charts, format, { description, dpi: flags.dpi });
}

/** Returns the files, or null if the project has no figure of that name. */
async function exportFigure(path: string, name: string, { out, dpi }: ExportFlags): Promise<string[] | null> {
  const found = withProject(path, true, (project) => {
    const entry = project.figures().find(({ figure }) => figure.name === name);
    if (entry?.figure.panels.some(({ chart }) => entry.stale.includes(chart)))
      warn(['The data of some panels have been changed since they were added.']);
    return entry && loadFigure(project, entry);
  });
  if (!found) return null;
  const format = FIGURE_FORMATS.find((known) => extname(out).toLowerCase() === `.${known}`);
  if (!format && extname(out) !== '.txt')
    throw new UsageError(
      'For a figure, name a file that ends in .svg, .pdf or .png, or .txt for its legend.',
      'out',
    );
  return writeFiles(dirname(out), [
    { name: basename(out), content: format ? await found.render(format, dpi) : Buffer.from(found.legend) },
  ]);
}

async function exportResult(path: string, wanted: string, flags: ExportFlags): Promise<string[]> {
  const { entry, view, command } = withProject(path, true, (project) =>
    loadSaved(project, findResult(project.results(), wanted).id, path, (revisions) =>
      revisions.map(({ session, revision }) => project.loadSession(session, revision)),
    ),
  );
  warn(staleWarnings(entry));
  view.check(flags);
  const { out } = flags;
  const format = [...FORMATS, 'json' as const].find((known) => extname(out).toLowerCase() === `.${known}`);
  if (!format && (flags.chart || flags.table)) {
    throw new UsageError(
      'To export one chart or table, name a file that ends in .svg, .pdf, .png or .csv.',
      'out',
    );
  }
  if (flags.perUnit && format !== 'pdf')
    throw new UsageError('For one page a unit, name a file that ends in .pdf.', 'out');
  return format
    ? await writeFiles(dirname(out), [
        { name: basename(out), content: await singleFile(view, command, format, flags) },
      ])
    : await writeFiles(out, resultFiles(view, command, flags.format ?? DEFAULT_FORMATS, flags));
}

async function exportSaved(path: string, wanted: string, flags: ExportFlags): Promise<void> {
  const files = (await exportFigure(path, wanted, flags)) ?? (await exportResult(path, wanted, flags));
  if (flags.json) printJson({ files });
}

function parsePair(text: string): string[] {
  if (splitList(text).length === 2) return splitList(text);
  throw new InvalidArgumentError('Give two units, such as u1,u2.');
}

function parseMoment(text: string): number {
  if (Number.isFinite(parseDuration(text))) return parseDuration(text);
  throw new InvalidArgumentError('Give a time, such as 30 or -200ms.');
}

export function addExportCommand(program: Command): void {
  const saved = program
    .command('export <PROJECT> <RESULT>')
    .description('write a saved result, given by its number or name, or a saved figure, to files')
    .requiredOption(
      '--out <PATH>',
      'a folder for everything, or one .svg, .pdf, .png, .csv, .xlsx, .graphml or .json file',
    )
    .addOption(formatOption())
    .option('--chart <IDS>', 'for one file: these charts, in this order', splitList)
    .option('--table <NAME>', 'for one .csv file: this table')
    .option('--group <GROUP>', 'the condition or session to show')
    .option('--unit <UNIT>', 'the unit to show')
    .option('--pair <A,B>', 'the pair to show (default: the strongest)', parsePair)
    .option(
      '--time <TIME>',
      'of a network that changes: the moment to show (default: that with most edges)',
      parseMoment,
    )
    .addOption(layoutOption())
    .addOption(dpiOption())
    .option('--per-unit', 'for one .pdf file: a page for each unit')
    .action(exportSaved);
  addCommonFlags(saved);
}
