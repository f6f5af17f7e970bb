/** `run`. Each analysis is a subcommand whose flags come from its declaration. */
import type { Command } from 'commander';
import type { NetworkLayout } from '../../analysis/charts/chart.ts';
import type { Analysis, Result } from '../../analysis/contract/analysis.ts';
import { resolveParameters } from '../../analysis/contract/parameters.ts';
import { cellAt, rowCount, where } from '../../analysis/contract/table.ts';
import type { Selection } from '../../analysis/data/select.ts';
import { DataError, UsageError } from '../../analysis/errors.ts';
import { ANALYSES, findAnalysis } from '../../analysis/methods/index.ts';
import { counted } from '../../analysis/wording.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import { analyse } from '../analyse.ts';
import { Cancelled } from '../jobs/failure.ts';
import { looksLikeProject, withProject } from '../project-files.ts';
import { resultFiles } from '../results/files.ts';
import type { Format } from '../results/files.ts';
import { resultName } from '../results/naming.ts';
import { commandFor, resultJson } from '../results/provenance.ts';
import { earlierResults } from '../results/saved.ts';
import { ResultView } from '../results/view.ts';
import { dataWords, readData, selectionFor } from './data.ts';
import { Interruption } from './interruption.ts';
import {
  addCommonFlags,
  addParameterFlags,
  addReadingFlags,
  addSelectingFlags,
  DEFAULT_FORMATS,
  dpiOption,
  formatOption,
  layoutOption,
} from './options.ts';
import type { CommonFlags } from './options.ts';
import { aligned, endProgress, inform, print, printJson, showProgress, warn } from './terminal.ts';
import { makeFolder } from '../write-files.ts';
import { writeFiles } from './write-files.ts';

export interface RunFlags extends CommonFlags, ReadOptions, Selection, Record<string, unknown> {
  out?: string;
  format?: Format[];
  dpi?: number;
  layout?: NetworkLayout;
  name?: string;
  save: boolean;
  allowLong?: boolean;
}

const MOST_ROWS_SHOWN = 40;

/** The summary and, if it is short, the main table: for a network, its reported edges. */
function resultText({ summary, tables }: Result): string {
  const [main] = Object.values(tables);
  const table = 'significant' in main ? where(main, { significant: true }) : main;
  const rows = Array.from({ length: Math.min(rowCount(table), MOST_ROWS_SHOWN + 1) }, (_, row) => row);
  const columns = Object.entries(table).filter(
    ([name, column]) =>
      !['significant', 'directed'].includes(name) && rows.some((row) => cellAt(column, row) !== null),
  );
  const shown = aligned(
    columns.map(([name]) => name),
    rows.map((row) => columns.map(([, column]) => cellAt(column, row))),
  );
  const sizes = Object.entries(tables).map(([name, each]) => `${name} (${counted(rowCount(each), 'row')})`);
  const hint = `Tables, in full with --json or --out: ${sizes.join(', ')}.`;
  return [summary, ...(rows.length > 0 && rows.length <= MOST_ROWS_SHOWN ? [shown] : []), hint].join('\n\n');
}

/** @param saved A result's selection, in place of the flags'. */
export async function run(
  analysis: Analysis,
  paths: string[],
  flags: RunFlags,
  saved?: Selection,
): Promise<void> {
  const { out, seed, threads, layout } = flags;
  if (out === undefined && flags.format)
    throw new UsageError('Give a folder to write these formats to.', 'out');
  const given = Object.fromEntries(Object.keys(analysis.parameters).map((key) => [key, flags[key]]));
  const parameters = resolveParameters(analysis.parameters, given);
  const isProject = paths.length === 1 && looksLikeProject(paths[0]);
  const earlier =
    isProject && 'results' in parameters
      ? withProject(paths[0], true, (project) => earlierResults(project, parameters.results))
      : [];
  const sessions = await readData(paths, flags);
  const selection = saved ?? (await selectionFor(paths, flags));
  if (earlier.length > 0) {
    selection.sessions ??= [...new Set(earlier.flatMap(({ entry }) => entry.selection.sessions ?? []))];
    // A name can pass to another result, and a number never does.
    parameters.results = earlier.map(({ entry }) => String(entry.id));
  }
  if (out !== undefined) makeFolder(out);

  const interruption = new Interruption();
  const result = await analyse(analysis.id, sessions, {
    selection,
    parameters,
    earlier,
    seed,
    threads,
    onEstimate({ notice, isHuge }) {
      if (isHuge && !flags.allowLong)
        throw new DataError(`${notice} Or let it run all the same.`, 'allowLong');
      if (notice) inform(notice);
    },
    onKeepable: (endEarly) => interruption.arm(endEarly),
    onProgress: showProgress,
    onPreview: ({ summary }) => summary && inform(summary),
  }).finally(() => interruption.disarm());
  endProgress();
  warn(result.warnings);
  if (flags.json) printJson(resultJson(result));
  else print(resultText(result));

  if (flags.save && isProject) {
    const named = { ...selection, sessions: selection.sessions ?? sessions.map(({ name }) => name) };
    const name = flags.name ?? resultName(analysis.id, named, parameters);
    const { id } = withProject(paths[0], false, (project) =>
      project.addResult({ name, selection: named, sessions, result }),
    );
    inform(`Saved in ${paths[0]} as result ${id}, "${name}".`);
  }
  if (out !== undefined) {
    const view = new ResultView(result, sessions, selection);
    view.check({ layout });
    const command = commandFor(result, selection, dataWords(paths, flags));
    await writeFiles(
      out,
      resultFiles(view, command, flags.format ?? DEFAULT_FORMATS, { layout, dpi: flags.dpi }),
    );
  }
  if (interruption.happened) throw new Cancelled();
}

export function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--out <DIR>', 'write the figures and tables here')
    .addOption(formatOption())
    .addOption(dpiOption())
    .addOption(layoutOption())
    .option('--name <NAME>', 'of the result saved in a project')
    .option('--allow-long', 'start even if it is expected to take over an hour')
    .option('--no-save', 'leave the project as it is');
}

export function addRunCommand(program: Command): void {
  const parent = program
    .command('run')
    .usage('<ANALYSIS> <DATA...> [options]')
    .description('run an analysis; on a project, the result is saved in it')
    .helpCommand(false)
    .on('command:*', ([id]: string[]) => findAnalysis(id));
  for (const analysis of ANALYSES) {
    const command = parent
      .command(`${analysis.id} <DATA...>`)
      .summary(analysis.question)
      .description(`${analysis.question} ${analysis.description}`)
      .action((paths: string[], flags: RunFlags) => run(analysis, paths, flags));
    addCommonFlags(
      addSelectingFlags(addReadingFlags(addOutputFlags(addParameterFlags(command, analysis.parameters)))),
    );
  }
}
