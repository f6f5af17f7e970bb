/** `edit`: changes to the sessions of a project. */
import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import { splitList } from '../../analysis/contract/parameters.ts';
import type { Span } from '../../analysis/data/intervals.ts';
import type { SessionSummary } from '../../analysis/data/summary.ts';
import { ROWS_HELP, rowsIn } from '../../analysis/data/trial-rows.ts';
import { UsageError } from '../../analysis/errors.ts';
import { counted } from '../../analysis/wording.ts';
import type { Edit } from '../../db/edit/edit.ts';
import { kindOf } from '../../db/import/files.ts';
import type { ReadOptions } from '../../db/import/options.ts';
import type { Project } from '../../db/project.ts';
import { changesFor } from '../edit-sessions.ts';
import { withProject } from '../project-files.ts';
import { addCommonFlags, parseRate, parseSpan, readingOption } from './options.ts';
import type { CommonFlags } from './options.ts';
import { sessionJson } from './session-text.ts';
import { inform, print, printJson, warn } from './terminal.ts';

interface Flags extends CommonFlags, ReadOptions {
  sessions?: string[];
  was?: number;
  keepTrials?: boolean;
  recorded?: Span;
  recordedTrials?: boolean;
  trialsFrom?: string[];
  window?: Span;
  until?: string;
  removeTrials?: string;
  addTrial?: Span;
  dropTrials?: number[];
  conditions?: string[];
  conditionsFrom?: string[];
  units?: string[];
  rows?: number[];
  set?: [column: string, text: string][];
  undo?: boolean;
}

/** Each of these means something only beside one of the others. */
const NEEDS: [keyof Flags, (keyof Flags)[], string][] = [
  ['was', ['sampleRate'], 'the true rate'],
  ['keepTrials', ['sampleRate'], 'the true rate'],
  ['window', ['trialsFrom'], 'the events that start trials'],
  ['until', ['trialsFrom'], 'the events that start trials'],
  ['trialLength', ['trialPeriod', 'trials'], 'the trial period, or a table of starts'],
  ['set', ['units', 'rows'], 'the units or the rows of trials to change'],
  ['units', ['set'], 'what to set'],
  ['rows', ['set'], 'what to set'],
];

function parseRows(text: string): number[] {
  const rows = rowsIn(text);
  if (rows) return rows;
  throw new InvalidArgumentError(ROWS_HELP);
}

function parseSetting(text: string, earlier: [string, string][] = []): [string, string][] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Give a column and its value, such as area=V1.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

/** The clock comes first, and rows are dropped last, so that every number given means what the user saw. */
function editsOf(flags: Flags): Edit[] {
  for (const [key, others, what] of NEEDS) {
    if (flags[key] !== undefined && others.every((other) => flags[other] === undefined))
      throw new UsageError(`Give ${what} too.`, others[0]);
  }
  const {
    sampleRate,
    was,
    keepTrials,
    trials,
    trialPeriod,
    trialLength: length,
    window,
    until,
    units,
    rows,
    set = [],
  } = flags;
  const given = <Value>(value: Value | undefined, edit: (value: Value) => Edit): Edit[] =>
    value === undefined ? [] : [edit(value)];
  if (flags.addTrial && flags.dropTrials)
    throw new UsageError(
      'Adding a trial renumbers the others, so add and drop in separate commands.',
      'addTrial',
    );
  return [
    ...given(sampleRate, (rate) => ({ kind: 'clock', rate, was, keepTrials })),
    ...given(flags.recorded, (span) => ({ kind: 'recorded', span })),
    ...given(flags.removeTrials, (table) => ({ kind: 'removeTable', table })),
    ...given(trialPeriod, (period) => ({ kind: 'periodicTrials', period, length })),
    ...given(flags.trialsFrom, (events) => ({ kind: 'trialsFromEvents', events, window, until })),
    ...given(trials, (name) =>
      kindOf(name) === 'file'
        ? { kind: 'trialsFile', path: name, length }
        : { kind: 'useTable', table: name },
    ),
    ...given(flags.recordedTrials, () => ({ kind: 'recordedTrials' })),
    ...given(flags.conditions, (labels) => ({ kind: 'repeatConditions', labels })),
    ...given(flags.conditionsFrom, (sources) => ({ kind: 'conditionsFrom', sources })),
    ...given(flags.unitTable, (path) => ({ kind: 'unitTable', path })),
    ...set.flatMap(([column, text]) => [
      ...given(units, (names) => ({ kind: 'setUnits', names, column, text })),
      ...given(rows, (rows) => ({ kind: 'setTrials', rows, column, text })),
    ]),
    ...given(flags.array, (array) => ({ kind: 'array', array })),
    ...given(flags.addTrial, (span) => ({ kind: 'addTrial', span })),
    ...given(flags.dropTrials, (rows) => ({ kind: 'dropTrials', rows })),
  ];
}

async function applyEdits(path: string, names: string[], edits: Edit[]): Promise<SessionSummary[]> {
  const changed: Parameters<Project['changeSessions']>[0][number][] = [];
  for (const name of names) {
    const session = withProject(path, true, (project) => project.loadSession(name));
    const notes: string[] = [];
    changed.push({ session, changes: await changesFor(session, edits, notes) });
    warn(notes.map((note) => (names.length > 1 ? `${name}: ${note}` : note)));
  }
  return withProject(path, false, (project) => project.changeSessions(changed));
}

async function edit(path: string, flags: Flags): Promise<void> {
  const edits = editsOf(flags);
  if (flags.undo ? edits.length > 0 : edits.length === 0)
    throw new UsageError(
      flags.undo ? 'Undo a change, or make one, but not both.' : 'Say what to change.',
      'help',
    );
  const names = [
    ...new Set(
      flags.sessions ?? withProject(path, true, (project) => project.sessions().map(({ name }) => name)),
    ),
  ];
  const sessions = flags.undo
    ? withProject(path, false, (project) => project.undoChange(names))
    : await applyEdits(path, names, edits);
  const stale = withProject(path, true, (project) => project.results()).filter(
    ({ changedSince }) => changedSince.length > 0,
  );
  if (stale.length > 0) inform(`${counted(stale.length, 'saved result is', 'saved results are')} stale.`);
  if (flags.json) return printJson({ sessions: sessions.map(sessionJson) });
  for (const { name, edits: made = [] } of sessions)
    print(`${name}: ${flags.undo ? 'undid the last change' : made.slice(-edits.length).join('; ')}`);
}

export function addEditCommand(program: Command): void {
  const command = program
    .command('edit <PROJECT>')
    .description("change sessions' trials, conditions, units or clock; results made before are marked stale")
    .option('--sessions <A,B>', 'only these sessions (default: all)', splitList)
    .option('--undo', 'take back the last change')
    .optionsGroup('Trials:')
    .option(
      '--trials <FILE|TABLE>',
      'add the trials or trial columns of a file, or make a table the usual one',
    )
    .addOption(readingOption('trialPeriod'))
    .addOption(readingOption('trialLength'))
    .option('--trials-from <A,B>', 'a trial at each of these events; several give the conditions', splitList)
    .option('--window <FROM,TO>', 'of those trials, around their events', parseSpan)
    .option('--until <EVENT>', 'each of those trials lasts until this event')
    .option('--add-trial <START,STOP>', 'add one trial', parseSpan)
    .option('--drop-trials <ROWS>', 'drop these trials, such as 3,7-9', parseRows)
    .option('--remove-trials <TABLE>', 'remove a whole table')
    .option('--conditions <A,B>', 'give the trials these conditions in turn', splitList)
    .option(
      '--conditions-from <A,B>',
      'take conditions from a column, or from the events in each trial',
      splitList,
    )
    .optionsGroup('Units and cells:')
    .addOption(readingOption('unitTable'))
    .addOption(readingOption('array'))
    .option('--set <COLUMN=VALUE>', 'such as area=V1, quality=good or x=400; may be repeated', parseSetting)
    .option('--units <A,B>', 'the units or channels to set', splitList)
    .option('--rows <ROWS>', 'the trials to set, such as 1-20', parseRows)
    .optionsGroup('Clock:')
    .option('--sample-rate <HZ>', 'the true rate of the clock', parseRate)
    .option(
      '--was <HZ>',
      'the rate that the times were worked out with (default: as the source says)',
      parseRate,
    )
    .option('--keep-trials', 'trials and events are on another clock, and stay as they are')
    .option('--recorded <FROM,TO>', 'the recording ran through this time without a gap', parseSpan)
    .option('--recorded-trials', 'count all of every trial as recorded')
    .action(edit);
  addCommonFlags(command);
}
