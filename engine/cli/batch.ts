/** `recipe` and `batch`: the same analyses and figures for many recordings. */
import { realpathSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { DataError, UsageError } from '../../analysis/errors.ts';
import { counted } from '../../analysis/wording.ts';
import { READ_OPTION_LIST } from '../../db/import/options.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import { PROJECT_EXTENSION } from '../../db/project.ts';
import { newBatch, withFullPaths } from '../batch/folder.ts';
import { recipeFrom } from '../batch/from-project.ts';
import { gather } from '../batch/gather.ts';
import { mergeBatch } from '../batch/merge.ts';
import { readRecipe, recipeText } from '../batch/recipe.ts';
import { tally } from '../batch/report.ts';
import { runBatch } from '../batch/run.ts';
import { claimFiles } from '../batch/shared-files.ts';
import { writeJobArray } from '../batch/slurm.ts';
import { withProject } from '../project-files.ts';
import { shellWord } from '../results/provenance.ts';
import { findResult } from '../results/saved.ts';
import type { OutputFlags } from './export.ts';
import { addCommonFlags, addReadingFlags, DEFAULT_FORMATS, dpiOption, formatOption } from './options.ts';
import { endProgress, inform, print, printJson, showProgress, warn } from './terminal.ts';
import { writeFiles } from './write-files.ts';

type BatchFlags = OutputFlags &
  ReadOptions & { into?: string; slurm?: boolean; run: boolean; gather: boolean };

function givenReading(flags: ReadOptions): ReadOptions {
  return withFullPaths(
    Object.fromEntries(
      READ_OPTION_LIST.flatMap(([key]) => (flags[key] === undefined ? [] : [[key, flags[key]]])),
    ),
  );
}

async function saveRecipe(path: string, names: string[], flags: OutputFlags & ReadOptions): Promise<void> {
  if (!/\.json$/i.test(flags.out)) throw new UsageError("A recipe's name must end in .json.", 'out');
  const { recipe, warnings } = withProject(path, true, (project) => {
    const [results, all] = [project.results(), project.figures()];
    const figures = all.filter(({ figure }) => names.length === 0 || names.includes(figure.name));
    const rest = names.filter((name) => !figures.some(({ figure }) => figure.name === name));
    return recipeFrom(
      project,
      { figures, results: names.length === 0 ? results : rest.map((name) => findResult(results, name)) },
      givenReading(flags),
    );
  });
  warn(warnings);
  const files = await writeFiles(dirname(flags.out), [
    { name: basename(flags.out), content: Buffer.from(recipeText(recipe)) },
  ]);
  if (flags.json) printJson({ files });
}

async function batch(file: string, paths: string[], flags: BatchFlags): Promise<void> {
  const { into, threads, seed } = flags;
  if (into !== undefined && !into.endsWith(PROJECT_EXTENSION))
    throw new UsageError(`A project's name must end in ${PROJECT_EXTENSION}.`, 'into');
  if (into !== undefined && (flags.slurm || !flags.gather))
    throw new UsageError('Results are added to a project when they are gathered, so give this then.', 'into');
  if (into !== undefined && paths.some((path) => resolve(path) === resolve(into)))
    throw new UsageError(`${into} is one of the recordings. Choose another project.`, 'into');
  const saved = readRecipe(file);
  const analyses = saved.analyses.map((step) => (seed === undefined ? step : { ...step, seed }));
  const recipe = { ...saved, analyses, reading: { ...saved.reading, ...givenReading(flags) } };
  const own = newBatch(recipe, paths, flags.out, flags.format ?? DEFAULT_FORMATS, flags.dpi);
  if (flags.slurm) {
    const script = writeJobArray(own, [process.execPath, realpathSync(process.argv[1])], threads);
    if (flags.json) return printJson({ files: [script] });
    return print(
      `Submit it with: sbatch ${shellWord(script)}\nWhen it has ended, give this command again with --no-run in place of --slurm.`,
    );
  }
  if (flags.gather) claimFiles(own);
  let failures = 0;
  if (flags.run)
    await runBatch(own, {
      threads,
      insist: !flags.gather,
      onProgress: showProgress,
      onPart(path, name, { error }) {
        failures += Number(error !== undefined);
        inform(`${basename(path)}, ${name}: ${error ?? 'done.'}`);
      },
    });
  endProgress();
  if (!flags.gather) {
    if (failures > 0) throw new DataError(`${counted(failures, 'part')} failed.`);
    return;
  }
  const lines = gather(own);
  if (into !== undefined) {
    const { added, warnings } = await mergeBatch(own, into);
    warn(warnings);
    inform(`Added ${counted(added, 'result')} to ${into}.`);
  }
  if (flags.json)
    printJson({
      parts: lines.map(({ recording, name, status, edges, summary, warnings, folder }) => ({
        recording,
        name,
        status,
        edges,
        summary,
        warnings,
        folder,
      })),
    });
  else print(`${tally(lines)} See ${resolve(flags.out, 'report.html')}`);
  if (lines.some(({ status }) => status !== 'done'))
    throw new DataError('Not all of the batch is done. The report says why.');
}

export function addBatchCommands(program: Command): void {
  const recipe = program
    .command('recipe <PROJECT> [RESULT...]')
    .description(
      'save results and figures, by number or name, as a recipe for other recordings (default: all)',
    )
    .requiredOption('--out <FILE>', 'a .json file')
    .action(saveRecipe);
  const many = program
    .command('batch <RECIPE> <DATA...>')
    .description('run a recipe on each recording, skipping what is done, and gather tables and a report')
    .requiredOption('--out <DIR>', 'a folder for everything')
    .addOption(formatOption())
    .addOption(dpiOption())
    .option('--into <PROJECT>', 'also add the sessions and results to this project')
    .option('--slurm', 'run nothing, and write a script for a Slurm job array')
    .option('--no-run', 'only gather what is done')
    .option('--no-gather', 'only run, as one of several jobs that share the folder')
    .action(batch);
  for (const command of [recipe, many]) addCommonFlags(addReadingFlags(command));
}
