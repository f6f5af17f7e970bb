/** From the user's choice of sessions, units and trials to the slices that an analysis runs on. */
import { DataError, unknownName, UsageError } from '../errors.ts';
import { counted } from '../wording.ts';
import { intersectIntervals } from './intervals.ts';
import type { Session, TrialTable } from './session.ts';
import type { Signal } from './signal.ts';
import { observedSegments } from './slice.ts';
import type { Slice } from './slice.ts';
import { chooseAlignment, trialTimings, wholeTiming } from './timing.ts';
import type { TimingChoice, Warn } from './timing.ts';
import { chosenTime } from './within.ts';

/** As `Selection.trials`: use the whole recording although it has trials. */
export const NO_TRIALS = 'none';

export interface Selection extends TimingChoice {
  sessions?: string[];
  units?: string[];
  /** A signal's name. The session's first by default. */
  signal?: string;
  channels?: string[];
  /** A trial table's name, or `NO_TRIALS`. The session's first table by default. */
  trials?: string;
  /** `start`, `stop`, a trial column of times, or an event series. Each trial's own zero by default. */
  align?: string;
  /** Limits everything to these intervals: spans such as "10..90", or the names of trial tables. */
  within?: string[];
}

export interface Dataset {
  slices: Slice[];
  /** What the selection left out or assumed. */
  warnings: string[];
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

function sliceSession(whole: Session, selection: Selection, several: boolean, warn: Warn): Slice[] {
  const chosen = chosenTime(whole, selection.within);
  const session = chosen ? { ...whole, observed: intersectIntervals(whole.observed, chosen) } : whole;
  const wanted = selection.units && new Set(selection.units);
  const units = session.units.filter((unit) => !wanted || wanted.has(unit.name));
  const alignment = chooseAlignment(session, chooseTable(session, selection.trials), selection.align);
  const timings = alignment
    ? trialTimings(session, alignment, selection, chosen, warn)
    : [wholeTiming(session, selection)];
  const { name, events, observed, clock, sampleRate, binWidth } = session;
  const signal = chooseSignal(session, selection);
  const slices = timings.map((timing): Slice => {
    const parts = [several ? name : null, timing.condition].filter((part) => part !== null);
    const group = parts.length > 0 ? parts.join(', ') : null;
    return {
      ...timing,
      session: name,
      group,
      units,
      ...(signal && { signal }),
      events,
      observed,
      clock,
      sampleRate,
      binWidth,
    };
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
