/** An NWB Units table. */
import { mergeIntervals, spansOf, totalLength } from '../../../analysis/data/intervals.ts';
import type { Intervals, Span } from '../../../analysis/data/intervals.ts';
import { createUnit } from '../../../analysis/data/session.ts';
import type { Unit } from '../../../analysis/data/session.ts';
import { counted, listed } from '../../../analysis/wording.ts';
import { uniqueName } from '../../unique-name.ts';
import type { Progress } from '../reader.ts';
import { unitDescriber } from '../tables/unit-table.ts';
import type { DynamicTable } from './dynamic-table.ts';
import { areaOf, withElectrodes } from './electrodes.ts';

const READ_SEPARATELY = ['id', 'spike_times', 'obs_intervals', 'electrodes'];

function namesOf(table: DynamicTable, notes: string[]): string[] {
  const ids = Array.from(table.numbers('id') ?? Array(table.rows).keys(), String);
  const names = new Set<string>();
  for (const id of ids) names.add(uniqueName(id, names));
  if (new Set(ids).size < ids.length)
    notes.push('Some units share an id, so the later ones are numbered "(2)" and so on.');
  return [...names];
}

/** Null for a unit that lists none, which in NWB says nothing rather than "never". */
function observedIntervals(table: DynamicTable): (Intervals | null)[] {
  return (table.lists('obs_intervals') ?? []).map((edges, row) => {
    const spans = Array.from({ length: Math.ceil(edges.length / 2) }, (_, at): Span => [
      edges[2 * at],
      edges[2 * at + 1],
    ]);
    if (!spans.every(([start, stop]) => stop >= start && Number.isFinite(stop - start))) {
      throw table.fault(
        'obs_intervals',
        `row ${row + 1} has an interval that does not run from a start to a later stop`,
      );
    }
    return spans.length > 0 ? mergeIntervals(spans) : null;
  });
}

/** `observed` is the time in which any unit was, or null unless every unit says. */
export function readUnits(
  table: DynamicTable,
  electrodes: DynamicTable | null,
  notes: string[],
  onProgress: Progress,
): { units: Unit[]; observed: Intervals | null } {
  const trains = table.lists('spike_times', onProgress) ?? [];
  const names = namesOf(table, notes);
  const intervals = observedIntervals(table);
  const allSay = intervals.length > 0 && intervals.every((own) => own !== null);
  const observed = allSay ? mergeIntervals(intervals.flatMap(spansOf)) : null;

  const padded: string[] = [];
  const bare = trains.map((times, row) => {
    const spikes = times.every(Number.isFinite) ? times : times.filter(Number.isFinite);
    if (spikes.length < times.length) padded.push(names[row]);
    const own = intervals[row] ?? null;
    const isWhole = own && observed && totalLength(own) === totalLength(observed);
    return createUnit(names[row], spikes, { observed: isWhole ? null : own });
  });
  if (padded.length > 0) {
    notes.push(
      `Spike times that are not numbers were left out of ${counted(padded.length, 'unit')}: ${listed(padded)}.`,
    );
  }
  const describe = unitDescriber(table.plainColumns(READ_SEPARATELY));
  const units = withElectrodes(bare, table, electrodes, notes).map((unit, row) => {
    const described = describe(unit, row);
    return { ...described, area: areaOf(described.area) ?? unit.area };
  });
  return { units, observed };
}
