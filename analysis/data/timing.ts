/** Which stretches of a session's time are analysed: trials around an event, split by a column, or all of it. */
import { DataError, unknownName, UsageError } from '../errors.ts';
import { counted, duration } from '../wording.ts';
import { holdingInterval, intersectIntervals, mergeIntervals } from './intervals.ts';
import type { Intervals, Span } from './intervals.ts';
import { conditionLabels, labelOf, levelsOf } from './levels.ts';
import { zeroName } from './session.ts';
import type { Session, TrialColumn, TrialTable } from './session.ts';
import { untimedSegments } from './slice.ts';
import type { Segment, Slice } from './slice.ts';
import { columnsAtTimes, trialsWhere } from './trial-columns.ts';

const MOST_GROUPS = 64;

export interface TimingChoice {
  /** Around the aligning event or, without trials, on the session's clock. */
  window?: Span;
  /** A trial column to split by. */
  by?: string;
  /** Conditions that a trial must all meet, such as "side=left". */
  where?: string[];
}

export type Warn = (message: string) => void;

interface Alignment {
  label: string;
  /** NaN where a trial has no such event. */
  zeros: number[];
  /** Undefined where the zeros are events. */
  table: TrialTable | undefined;
  /** By zero. An event has those of the trial that it falls in. */
  columns: TrialColumn[];
}

export function chooseAlignment(
  session: Session,
  table: TrialTable | undefined,
  name?: string,
): Alignment | undefined {
  const columns = table?.columns ?? [];
  if (table && name === undefined) {
    return { label: zeroName(table) ?? 'trial start', zeros: [...table.zeros], table, columns };
  }
  if (name === undefined) return undefined;
  const timeColumns = columns.filter((column) => column.isTime);
  const column = timeColumns.find((candidate) => candidate.name === name);
  if (column) {
    return {
      label: name,
      zeros: column.values.map((cell) => (typeof cell === 'number' ? cell : NaN)),
      table,
      columns,
    };
  }
  if (table && (name === 'start' || name === 'stop')) {
    return {
      label: `trial ${name}`,
      zeros: [...(name === 'start' ? table.starts : table.stops)],
      table,
      columns,
    };
  }
  const events = session.events.find((series) => series.name === name);
  if (events) {
    const zeros = [...events.times];
    return { label: name, zeros, table: undefined, columns: table ? columnsAtTimes(table, zeros) : [] };
  }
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
  const lengths = zeros.flatMap((zero, trial) =>
    Number.isNaN(zero) ? [] : table.stops[trial] - table.starts[trial],
  );
  if (lengths.some((length) => Math.abs(length / (before + after) - 1) > 0.05)) {
    warn(
      `Trials differ in extent, so the window is the ${duration(before + after)} that nearly all of them share. ` +
        'For another window, set its “From” and “To”.',
    );
  }
  return [0 - before, after];
}

function splitLabels(session: Session, all: readonly TrialColumn[], by: string): string[] {
  const columns = all.filter((column) => !column.isTime);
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

type SliceTiming = Pick<Slice, 'condition' | 'segments' | 'window' | 'strata' | 'alignedTo' | 'columns'>;

/** @param chosen Only trials whose whole window lies in this time are kept. */
export function trialTimings(
  session: Session,
  alignment: Alignment,
  selection: TimingChoice,
  chosen: Intervals | null,
  warn: Warn,
): SliceTiming[] {
  const { label, zeros, columns } = alignment;
  const timed = [...zeros.keys()].filter((trial) => Number.isFinite(zeros[trial]));
  if (timed.length === 0) throw new DataError(`No trial of ${session.name} has a "${label}".`, 'align');
  if (timed.length < zeros.length) {
    warn(`Left out ${counted(zeros.length - timed.length, 'trial')} with no "${label}".`);
  }
  const wanted = trialsWhere(session.name, alignment, timed, selection.where);
  const isWanted = new Set(wanted);
  const window =
    selection.window ??
    defaultWindow(
      session,
      { ...alignment, zeros: zeros.map((zero, trial) => (isWanted.has(trial) ? zero : NaN)) },
      warn,
    );
  const trials = wanted.filter(
    (trial) => !chosen || holdingInterval(chosen, zeros[trial] + window[0], zeros[trial] + window[1]) >= 0,
  );
  if (trials.length === 0)
    throw new DataError(
      `No trial of ${session.name} has its whole window inside the chosen intervals. Widen them, or ignore the trials.`,
      'within',
    );
  const ordered = trials.map((trial) => zeros[trial]).sort((a, b) => a - b);
  if (ordered.some((zero, rank) => rank > 0 && zero - ordered[rank - 1] < window[1] - window[0] - 1e-6)) {
    warn(
      'Some trial windows overlap, so their spikes count twice and tests are too confident. Try a shorter window.',
    );
  }
  const conditions = conditionLabels({ columns });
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
    return { condition, segments, window, strata, alignedTo: label, columns };
  };
  if (selection.by === undefined) return [timing(null, trials)];
  const labels = splitLabels(session, columns, selection.by);
  const rowsOf = (level: string): number[] => trials.filter((trial) => labels[trial] === level);
  return levelsOf(trials.map((trial) => labels[trial])).map((level) => timing(level, rowsOf(level)));
}

export function wholeTiming(session: Session, { by, where, window }: TimingChoice): SliceTiming {
  if (where?.length)
    throw new UsageError(`${session.name} has no trials to filter by "${where[0]}".`, 'where');
  if (by !== undefined) throw new UsageError(`${session.name} has no trials to split by "${by}".`, 'by');
  const time = window ? intersectIntervals(session.observed, mergeIntervals([window])) : session.observed;
  return { condition: null, segments: untimedSegments(time), window: null, strata: [''], alignedTo: null };
}
