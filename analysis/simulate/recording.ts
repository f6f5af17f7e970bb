/** Simulated spikes dressed as a recording, with the truth that made them. */
import { TableBuilder } from '../contract/table.ts';
import type { Table } from '../contract/table.ts';
import { mergeIntervals } from '../data/intervals.ts';
import type { Span } from '../data/intervals.ts';
import { createUnit } from '../data/session.ts';
import type { Session, TrialColumn, TrialTable, Unit } from '../data/session.ts';
import { sharedFloat64 } from '../data/times.ts';
import type { Coupling } from './network.ts';

export interface Simulation {
  sessions: Session[];
  truth: Record<string, Table>;
}

/** u01, u02, … */
export function unitName(index: number): string {
  return `u${String(index + 1).padStart(2, '0')}`;
}

/** Trials that cover `window` around each zero. */
export function trialsAround(
  zeros: ArrayLike<number>,
  window: Span,
  columns: TrialColumn[] = [],
): TrialTable {
  return {
    name: 'trials',
    starts: Float64Array.from(zeros, (zero) => zero + window[0]),
    stops: Float64Array.from(zeros, (zero) => zero + window[1]),
    zeros: Float64Array.from(zeros),
    columns,
  };
}

interface RecordingOptions {
  name?: string;
  trials?: TrialTable;
  /** Times are rounded down to its samples. */
  sampleRate?: number;
  facts?: (unit: number) => Partial<Unit>;
}

/** A session observed on [0, seconds), with one unit for each spike train. */
export function simulatedSession(
  trains: readonly ArrayLike<number>[],
  seconds: number,
  { name = 'simulated', trials, sampleRate, facts }: RecordingOptions = {},
): Session {
  const sampled = (time: number): number => (sampleRate ? Math.floor(time * sampleRate) / sampleRate : time);
  return {
    name,
    source: { path: '', format: 'simulated' },
    clock: 'continuous',
    sampleRate: sampleRate ?? null,
    observed: mergeIntervals([[0, seconds]]),
    units: trains.map((train, unit) =>
      createUnit(unitName(unit), sharedFloat64(Float64Array.from(train).map(sampled)), facts?.(unit)),
    ),
    trialTables: trials ? [trials] : [],
    events: [],
    notes: ['Simulated, not recorded.'],
  };
}

export function couplingTable(couplings: readonly Coupling[]): Table {
  const table = new TableBuilder({
    source: { type: 'text', help: 'Unit name' },
    target: { type: 'text', help: 'Unit name' },
    weight: { type: 'number', help: 'Spikes added per source spike, before the rate is cut off at zero' },
    from: { type: 'number', help: 'Shortest lag (s)' },
    to: { type: 'number', help: 'Longest lag (s)' },
  });
  for (const { source, target, weight, lags } of couplings) {
    table.add({ source: unitName(source), target: unitName(target), weight, from: lags[0], to: lags[1] });
  }
  return table.finish();
}
