/** `convert`: whole sessions as NWB or CSV. */
import { dirname } from 'node:path';
import { Option } from 'commander';
import type { Command } from 'commander';
import { splitList } from '../../analysis/contract/parameters.ts';
import { unknownName, UsageError } from '../../analysis/errors.ts';
import { exportSession, SESSION_FORMATS } from '../../db/exchange/index.ts';
import type { SessionFormat } from '../../db/exchange/index.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import { importNotes } from '../analyse.ts';
import { exportSessions } from '../export-sessions.ts';
import { readData } from './data.ts';
import { addCommonFlags, addReadingFlags } from './options.ts';
import type { CommonFlags } from './options.ts';
import { endProgress, inform, printJson, showProgress, warn } from './terminal.ts';
import { makeFolder } from '../write-files.ts';

type Flags = CommonFlags & ReadOptions & { out: string; format: SessionFormat; sessions?: string[] };

async function convert(paths: string[], flags: Flags): Promise<void> {
  const { out, format } = flags;
  const all = await readData(paths, flags);
  const names = all.map(({ name }) => name);
  const sessions = (flags.sessions ?? names).map((name) => {
    if (names.includes(name)) return all[names.indexOf(name)];
    throw unknownName('session', name, names, 'sessions');
  });
  const isFile = /\.nwb$/i.test(out);
  if (isFile && (format !== 'nwb' || sessions.length !== 1))
    throw new UsageError(`${out} can hold one session, as NWB. Name a folder, or choose one session.`, 'out');
  warn(importNotes(sessions));
  makeFolder(isFile ? dirname(out) : out);
  const onProgress = (share: number): void => showProgress(share, 'Writing');
  if (isFile) await exportSession(sessions[0], format, out, onProgress);
  const files = isFile ? [out] : await exportSessions(sessions, format, out, onProgress);
  endProgress();
  for (const file of files) inform(`Wrote ${file}.`);
  if (flags.json) printJson({ files });
}

export function addConvertCommand(program: Command): void {
  const command = program
    .command('convert <DATA...>')
    .description('write whole sessions as NWB files, or as folders of CSV tables')
    .requiredOption('--out <PATH>', 'a folder, or one .nwb file')
    .addOption(new Option('--format <FORMAT>', 'of the sessions').choices(SESSION_FORMATS).default('nwb'))
    .option('--sessions <A,B>', 'only these sessions (default: all)', splitList)
    .action(convert);
  addCommonFlags(addReadingFlags(command));
}
