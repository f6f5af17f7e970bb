/** `simulate`: a recording with a known truth, as plain tables or as a project. */
import { basename, dirname, join } from 'node:path';
import type { Command } from 'commander';
import { DEFAULT_SEED } from '../../analysis/contract/run.ts';
import { rowsOf } from '../../analysis/contract/table.ts';
import { unknownName } from '../../analysis/errors.ts';
import type { Session } from '../../analysis/data/session.ts';
import { SIMULATIONS } from '../../analysis/simulate/index.ts';
import { Project, PROJECT_EXTENSION } from '../../db/project.ts';
import { toCsv } from '../../figures/export/csv.ts';
import type { OutputFile } from '../results/files.ts';
import { addCommonFlags } from './options.ts';
import type { CommonFlags } from './options.ts';
import { aligned, inform, printJson } from './terminal.ts';
import { makeFolder } from '../write-files.ts';
import { writeFiles } from './write-files.ts';

function sessionFiles({ units, trialTables }: Session): OutputFile[] {
  const tables: Record<string, string> = {
    spikes: toCsv(
      ['unit', 'time'],
      units.flatMap(({ name, spikes }) => Array.from(spikes, (time) => [name, time])),
    ),
    units: toCsv(
      ['unit', 'x', 'y', 'area', 'electrode'],
      units.map(({ name, position, area, electrode }) => [name, position?.x, position?.y, area, electrode]),
    ),
  };
  for (const { starts, stops, columns } of trialTables.slice(0, 1)) {
    const rows = Array.from(starts, (start, trial) => [
      start,
      stops[trial],
      ...columns.map(({ values }) => values[trial]),
    ]);
    tables.trials = toCsv(['start', 'stop', ...columns.map(({ name }) => name)], rows);
  }
  return Object.entries(tables).map(([name, text]) => ({ name: `${name}.csv`, content: Buffer.from(text) }));
}

async function simulate(
  model: string,
  { out, seed = DEFAULT_SEED, json }: CommonFlags & { out: string },
): Promise<void> {
  if (!Object.hasOwn(SIMULATIONS, model)) throw unknownName('model', model, Object.keys(SIMULATIONS));
  const { sessions, truth } = SIMULATIONS[model].simulate(seed);
  const tables = Object.fromEntries(Object.entries(truth).map(([name, table]) => [name, rowsOf(table)]));
  const content = Buffer.from(`${JSON.stringify({ model, seed, tables })}\n`);
  const files: string[] = [];
  if (out.endsWith(PROJECT_EXTENSION)) {
    makeFolder(dirname(out));
    const project = Project.create(out);
    project.addSessions(sessions);
    project.close();
    inform(`Wrote ${out}.`);
    files.push(
      out,
      ...(await writeFiles(dirname(out), [
        { name: `${basename(out, PROJECT_EXTENSION)}.truth.json`, content },
      ])),
    );
  } else {
    for (const session of sessions) {
      files.push(
        ...(await writeFiles(sessions.length > 1 ? join(out, session.name) : out, sessionFiles(session))),
      );
    }
    files.push(...(await writeFiles(out, [{ name: 'truth.json', content }])));
  }
  if (json) printJson({ files });
}

export function addSimulateCommand(program: Command): void {
  const models = Object.entries(SIMULATIONS).map(([id, { description }]) => [`  ${id}`, description]);
  const command = program
    .command('simulate <MODEL>')
    .description('write a simulated recording and its truth')
    .requiredOption('--out <PATH>', `a folder for CSV tables, or a new ${PROJECT_EXTENSION} project`)
    .addHelpText('after', `\n${aligned(['Models:', ''], models)}`)
    .action(simulate);
  addCommonFlags(command);
}
