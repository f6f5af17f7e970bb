/** From the user's choice of sessions, units and trials to the slices that an analysis runs on. */
import { DataError, UsageError } from '../errors.ts';
import { counted, duration, listed } from '../wording.ts';
import { intersectIntervals, mergeIntervals } from './intervals.ts';
import type { Span } from './intervals.ts';
import { conditionLabels, labelOf, levelsOf } from './levels.ts';
import { zeroName } from './session.ts';
import type { Session, TrialTable } from './session.ts';
import type { Signal } from './signal.ts';
import { observedSegments, untimedSegments } from './slice.ts';
import type { Segment, Slice } from './slice.ts';

/** As `Selection.trials`: use the whole recording although it has trials. */
export const NO_TRIALS = 'none';
const MOST_GROUPS = 64;

export interface Selection {
  sessions?: string[];
  units?: string[];
  /** A signal's name. The session's first by default. */
  signal?: string;
  channels?: string[];
  /** A trial table's name, or `NO_TRIALS`. The session's first table by default. */
  trials?: string;
  /** `start`, `stop`, a trial column of times, or an event series. Each trial's own zero by default. */
  align?: string;
  /** Around the aligning event or, without trials, on the session's clock. */
  window?: Span;
  /** A trial column to split by. */
  by?: string;
}

export interface Dataset {
  slices: Slice[];
  /** What the selection left out or assumed. */
  warnings: string[];
}

type Warn = (message: string) => void;

interface Alignment {
  label: string;
  /** NaN where a trial has no such event. */
  zeros: number[];
  table: TrialTable | undefined;
}

export function unknownName(kind: string, name: string, known: string[], option?: string): UsageError {
  const choices = known.length > 0 ? `Choose from ${listed(known, 12)}.` : 'There are none.';
  return new UsageError(`There is no ${kind} named "${name}". ${choices}`, option);
}

function chooseTable(session: Session, name: string | undefined): TrialTable | undefined {
  if (name === undefined) return session.trialTables[0];
  const table = session.trialTables.find((candidate) => candidate.name === name);
  if (table || name === NO_TRIALS) return table;
  const known = session.trialTables.map((candidate) => candidate.name);
  throw unknownName(`trial table in ${session.name}`, name, known, 'trials');
}

export function chooseSignal(session: Session, { signal: name, channels }: Selection): Signal | undefined {
  const { signals = [] } = session;
  const signal = signals.find((candidate) => name === undefined || candidate.name === name);
  if (!signal && name !== undefined) {
    const known = signals.map((candidate) => candidate.name);
    throw unknownName(`signal in ${session.name}`, name, known, 'signal');
  }
  return (
    signal && { ...signal, channels: signal.channels.filter((one) => channels?.includes(one.name) ?? true) }
  );
}

function chooseAlignment(
  session: Session,
  table: TrialTable | undefined,
  name?: string,
): Alignment | undefined {
  if (table && name === undefined) {
    return { label: zeroName(table) ?? 'trial start', zeros: [...table.zeros], table };
  }
  if (name === undefined) return undefined;
  const timeColumns = table?.columns.filter((column) => column.isTime) ?? [];
  const column = timeColumns.find((candidate) => candidate.name === name);
  if (column) {
    return {
      label: name,
      zeros: column.values.map((cell) => (typeof cell === 'number' ? cell : NaN)),
      table,
    };
  }
  if (table && (name === 'start' || name === 'stop')) {
    return { label: `trial ${name}`, zeros: [...(name === 'start' ? table.starts : table.stops)], table };
  }
  const events = session.events.find((series) => series.name === name);
  if (events) return { label: name, zeros: [...events.times], table: undefined };
  const known = [...timeColumns, ...session.events].map((candidate) => candidate.name);
  throw unknownName(`event in ${session.name}`, name, table ? ['start', 'stop', ...known] : known, 'align');
}

/** The least of some extents, passing over aborted trials: those under half the median. */
function sharedExtent(extents: number[]): number {
  const sorted = extents.filter(Number.isFinite).sort((a, b) => a - b);
  const median = sorted[sorted.length >> 1];
  return Number((sorted.find((extent) => extent >= median / 2) ?? median).toFixed(9));
}

/** The widest window that lies inside the trials. */
function defaultWindow(session: Session, { label, zeros, table }: Alignment, warn: Warn): Span {
  if (!table) throw new UsageError(`Give a window around "${label}": these events have no trials.`, 'window');
  const before = sharedExtent(zeros.map((zero, trial) => zero - table.starts[trial]));
  const after = sharedExtent(zeros.map((zero, trial) => table.stops[trial] - zero));
  if (!(before + after > 0)) {
    throw new DataError(
      `The trials of ${session.name} share no time around "${label}". Give a window.`,
      'window',
    );
  }
  const lengths = zeros.map((_, trial) => table.stops[trial] - table.starts[trial]);
  if (lengths.some((length) => Math.abs(length / (before + after) - 1) > 0.05)) {
    warn(
      `Trials differ in extent, so the window is the ${duration(before + after)} that nearly all of them share. ` +
        'Set the window to use another.',
    );
  }
  return [0 - before, after];
}

function splitLabels(session: Session, table: TrialTable | undefined, by: string): string[] {
  const columns = table?.columns.filter((column) => !column.isTime) ?? [];
  const labels = columns.find((column) => column.name === by)?.values.map(labelOf);
  if (!labels) {
    const known = columns.map((column) => column.name);
    throw unknownName(`trial column in ${session.name}`, by, known, 'by');
  }
  const levels = new Set(labels).size;
  if (levels > MOST_GROUPS) {
    throw new UsageError(
      `"${by}" has ${levels} different values; at most ${MOST_GROUPS} groups can be made.`,
      'by',
    );
  }
  return labels;
}

type SliceTiming = Pick<Slice, 'condition' | 'segments' | 'window' | 'strata' | 'alignedTo'>;

function trialTimings(
  session: Session,
  alignment: Alignment,
  selection: Selection,
  warn: Warn,
): SliceTiming[] {
  const { label, zeros, table } = alignment;
  const trials = [...zeros.keys()].filter((trial) => Number.isFinite(zeros[trial]));
  if (trials.length === 0) throw new DataError(`No trial of ${session.name} has a "${label}".`, 'align');
  if (trials.length < zeros.length) {
    warn(`Left out ${counted(zeros.length - trials.length, 'trial')} with no "${label}".`);
  }
  const window = selection.window ?? defaultWindow(session, alignment, warn);
  const ordered = trials.map((trial) => zeros[trial]).sort((a, b) => a - b);
  if (ordered.some((zero, rank) => rank > 0 && zero - ordered[rank - 1] < window[1] - window[0] - 1e-6)) {
    warn(
      'Some trial windows overlap, so their spikes count twice and tests are too confident. Try a shorter window.',
    );
  }
  const conditions = conditionLabels(table);
  const timing = (condition: string | null, rows: number[]): SliceTiming => {
    const labels = rows.map((trial) => conditions?.[trial] ?? '');
    const strata = levelsOf(labels);
    const segments = rows.map((trial, row): Segment => {
      const zero = zeros[trial];
      return {
        start: zero + window[0],
        stop: zero + window[1],
        zero,
        trial,
        stratum: strata.indexOf(labels[row]),
      };
    });
    return { condition, segments, window, strata, alignedTo: label };
  };
  if (selection.by === undefined) return [timing(null, trials)];
  const labels = splitLabels(session, table, selection.by);
  const rowsOf = (level: string): number[] => trials.filter((trial) => labels[trial] === level);
  return levelsOf(trials.map((trial) => labels[trial])).map((level) => timing(level, rowsOf(level)));
}

function wholeTiming(session: Session, { by, window }: Selection): SliceTiming {
  if (by !== undefined) throw new UsageError(`${session.name} has no trials to split by "${by}".`, 'by');
  const time = window ? intersectIntervals(session.observed, mergeIntervals([window])) : session.observed;
  return { condition: null, segments: untimedSegments(time), window: null, strata: [''], alignedTo: null };
}

function sliceSession(session: Session, selection: Selection, several: boolean, warn: Warn): Slice[] {
  const wanted = selection.units && new Set(selection.units);
  const units = session.units.filter((unit) => !wanted || wanted.has(unit.name));
  const alignment = chooseAlignment(session, chooseTable(session, selection.trials), selection.align);
  const timings = alignment
    ? trialTimings(session, alignment, selection, warn)
    : [wholeTiming(session, selection)];
  const { name, observed, clock, sampleRate } = session;
  const signal = chooseSignal(session, selection);
  const slices = timings.map((timing): Slice => {
    const parts = [several ? name : null, timing.condition].filter((part) => part !== null);
    const group = parts.length > 0 ? parts.join(', ') : null;
    return { ...timing, session: name, group, units, ...(signal && { signal }), observed, clock, sampleRate };
  });
  const selected = slices.reduce((sum, slice) => sum + slice.segments.length, 0);
  const seen = slices.reduce((sum, slice) => sum + observedSegments(slice, []).length, 0);
  if (seen === 0) {
    const where = alignment ? 'in every trial' : 'altogether';
    throw new DataError(
      `The window runs outside the recorded time of ${name} ${where}. Choose one inside it.`,
      'window',
    );
  }
  if (seen < selected) {
    warn(
      `Left out ${counted(selected - seen, 'trial')} of ${selected}: the window runs outside the recorded time.`,
    );
  }
  return slices;
}

export function selectData(sessions: readonly Session[], selection: Selection = {}): Dataset {
  const names = sessions.map((session) => session.name);
  const missing = selection.sessions?.find((name) => !names.includes(name));
  if (missing !== undefined) throw unknownName('session', missing, names, 'sessions');
  const chosen = sessions.filter((session) => selection.sessions?.includes(session.name) ?? true);
  if (chosen.length === 0) throw new DataError('There is no recording session to analyse. Import one first.');

  const unitNames = new Set(chosen.flatMap((session) => session.units.map((unit) => unit.name)));
  const absent = selection.units?.find((name) => !unitNames.has(name));
  if (absent !== undefined) throw unknownName('unit', absent, [...unitNames], 'units');
  const channels = chosen.flatMap(
    (session) => chooseSignal(session, { signal: selection.signal })?.channels ?? [],
  );
  const channelNames = new Set(channels.map((channel) => channel.name));
  const unknown = selection.channels?.find((name) => !channelNames.has(name));
  if (unknown !== undefined) throw unknownName('channel', unknown, [...channelNames], 'channels');
  if (selection.window && !(selection.window[1] > selection.window[0])) {
    throw new UsageError('The window must end after it starts.', 'window');
  }

  const warnings: string[] = [];
  const several = chosen.length > 1;
  const slices = chosen.flatMap((session) =>
    sliceSession(session, selection, several, (text) =>
      warnings.push(several ? `${session.name}: ${text}` : text),
    ),
  );
  return { slices, warnings };
}
