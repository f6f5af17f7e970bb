/** `check`: a check of a saved network, with the result's own data and settings. */
import type { Command } from 'commander';
import { CHECKS, subjectOf } from '../../analysis/checks/from-result.ts';
import type { Analysis } from '../../analysis/contract/analysis.ts';
import { UsageError } from '../../analysis/errors.ts';
import { findAnalysis } from '../../analysis/methods/index.ts';
import { withProject } from '../project-files.ts';
import { findResult } from '../results/saved.ts';
import { addCommonFlags, addParameterFlags } from './options.ts';
import { addOutputFlags, run } from './run.ts';
import type { RunFlags } from './run.ts';
import { warn } from './terminal.ts';

function check(analysis: Analysis, path: string, wanted: string, flags: RunFlags): Promise<void> {
  const entry = withProject(path, true, (project) => findResult(project.results(), wanted));
  if (!findAnalysis(entry.analysis).network)
    throw new UsageError(`"${entry.name}" is no network of its own, so it can’t be checked.`);
  if (entry.changedSince.length > 0)
    warn([`The data have been changed since "${entry.name}", and are checked as they are now.`]);
  return run(
    analysis,
    [path],
    { ...flags, ...subjectOf(entry), seed: flags.seed ?? entry.seed },
    entry.selection,
  );
}

export function addCheckCommand(program: Command): void {
  const parent = program
    .command('check')
    .usage('<CHECK> <PROJECT> <RESULT> [options]')
    .description('check a saved network, with its own data, settings and seed')
    .helpCommand(false);
  for (const analysis of CHECKS.map(findAnalysis)) {
    const own = Object.entries(analysis.parameters).filter(
      ([key]) => key !== 'analysis' && key !== 'settings',
    );
    const command = parent
      .command(`${analysis.id} <PROJECT> <RESULT>`)
      .summary(analysis.question)
      .description(`${analysis.question} ${analysis.description}`)
      .action((path: string, wanted: string, flags: RunFlags) => check(analysis, path, wanted, flags));
    addCommonFlags(addOutputFlags(addParameterFlags(command, Object.fromEntries(own))));
  }
}
