/** The command line. Exit 0, 1 for bad data, 2 for bad usage; a user's mistake never shows a stack trace. */
import { Command, CommanderError } from 'commander';
import { toFailure } from '../jobs/failure.ts';
import { shellWord } from '../results/provenance.ts';
import { VERSION } from '../version.ts';
import { addBatchCommands } from './batch.ts';
import { addCheckCommand } from './check.ts';
import { addConvertCommand } from './convert.ts';
import { addEditCommand } from './edit.ts';
import { addExportCommand } from './export.ts';
import { flagOf } from './flags.ts';
import { addDataCommands } from './info.ts';
import { addListCommand } from './list.ts';
import { addOpenCommands } from './open.ts';
import { addRasterCommand } from './raster.ts';
import { addRecommendCommand } from './recommend.ts';
import { addRunCommand } from './run.ts';
import { addSimulateCommand } from './simulate.ts';
import { inform } from './terminal.ts';

const EXIT_CODES = { data: 1, usage: 2, cancelled: 130, fault: 70 };

export function createProgram(): Command {
  const program = new Command('spikeweave')
    .description(
      'Firing and connectivity models for multi-electrode recordings. DATA is a project, or any file or folder that can be imported.',
    )
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text) => inform(text.trim().replace(/^error/, 'Error')) });
  for (const add of [
    addOpenCommands,
    addDataCommands,
    addEditCommand,
    addListCommand,
    addRunCommand,
    addCheckCommand,
    addRecommendCommand,
    addExportCommand,
    addBatchCommands,
    addRasterCommand,
    addConvertCommand,
    addSimulateCommand,
  ])
    add(program);
  return program;
}

export async function main(words: string[]): Promise<number> {
  // A reader such as `head` may stop listening; that is no error.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  try {
    await createProgram().parseAsync(words, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_CODES.usage;
    const { kind, message, option, choices = [], stack } = toFailure(error);
    if (kind === 'fault') inform(`Spikeweave failed through a fault of its own:\n${stack ?? message}`);
    else inform(`Error: ${message}${option ? ` (See ${flagOf(option)}.)` : ''}`);
    for (const { value, label } of choices)
      inform(`  ${flagOf(String(option))} ${shellWord(value)}   ${label}`);
    return EXIT_CODES[kind];
  }
}
