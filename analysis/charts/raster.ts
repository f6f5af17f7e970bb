/** Rasters of one unit by trial, and of all units over a session. */
import { gapsIn, intersectIntervals } from '../data/intervals.ts';
import type { Span } from '../data/intervals.ts';
import { conditionLabels, groupedByArea, levelsOf } from '../data/levels.ts';
import type { Cell, EventSeries, Session, Unit } from '../data/session.ts';
import { observedTime, timeAxisLabel } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { timesIn } from '../data/times.ts';
import { trialCells } from '../data/trial-columns.ts';
import { cellOrder } from '../wording.ts';
import type { RasterChart, Tone } from './chart.ts';
import { rasterSpikes } from './density.ts';
import type { RasterRow } from './density.ts';

const MOST_COLOURS = 8;
const MOST_LANES = 5;
/** Events closer than this share of the time shown are drawn as one. */
const FINEST_EVENTS = 1 / 2000;

export interface TrialOrder {
  /** Narrows the time shown. */
  view?: Span;
  /** A trial column to order each block's rows by. */
  sort?: string;
}

/** The colour of a slice's rows and curves, the same in every chart. */
export function sliceTone(slices: readonly Slice[], slice: Slice): Tone {
  return slices.length > 1 ? slices.indexOf(slice) : 'ink';
}

/** Each row's zero, and its cell in the column that the rows are sorted by. */
function sortedRows(
  { window, segments, columns = [], session }: Slice,
  sort: string | undefined,
): { zero: number; cell: Cell }[] {
  if (!window) return [{ zero: 0, cell: null }];
  const cellOf = sort === undefined ? undefined : trialCells(columns, sort, { session, option: 'sort' });
  const rows = segments.map(({ trial, zero }) => ({ zero, cell: cellOf?.(Number(trial), zero) ?? null }));
  return cellOf ? rows.sort((a, b) => cellOrder(a.cell, b.cell, false)) : rows;
}

/** One row a trial, one block a slice. Without trials, each slice is a single row. */
export function trialRaster(
  slices: readonly Slice[],
  unitName: string,
  { view, sort }: TrialOrder = {},
): RasterChart {
  const extents = slices.map(
    ({ window, segments }): Span => window ?? [segments[0].start, segments[segments.length - 1].stop],
  );
  const domain = view ?? [
    Math.min(...extents.map(([from]) => from)),
    Math.max(...extents.map(([, to]) => to)),
  ];
  const rows: RasterRow[] = [];
  const cells: Cell[] = [];
  const blocks: RasterChart['blocks'] = [];
  const gaps: RasterChart['gaps'] = [];
  for (const slice of slices) {
    const unit = slice.units.find((candidate) => candidate.name === unitName);
    if (!unit) continue;
    const observed = observedTime(slice, [unit]);
    const from = rows.length;
    for (const { zero, cell } of sortedRows(slice, sort)) {
      cells.push(cell);
      for (const [start, stop] of gapsIn(observed, zero + domain[0], zero + domain[1])) {
        gaps.push({ row: rows.length, span: [start - zero, stop - zero] });
      }
      rows.push({ times: timesIn(unit.spikes, zero + domain[0], zero + domain[1]), zero });
    }
    if (slice.group !== null)
      blocks.push({ label: slice.group, from, to: rows.length, tone: sliceTone(slices, slice) });
  }
  const hasTrials = slices[0].window !== null;
  const marked = slices[0].columns?.find(({ name, isTime }) => isTime && name === sort);
  return {
    kind: 'raster',
    id: 'raster',
    scope: 'unit',
    title: hasTrials ? `${unitTitle(unitName)} by trial` : unitTitle(unitName),
    x: { label: timeAxisLabel(slices[0]), domain },
    rowLabel: hasTrials ? (sort === undefined || marked ? 'Trial' : `Trial, by ${sort}`) : '',
    rowCount: rows.length,
    blocks,
    spikes: rasterSpikes(rows, domain),
    gaps,
    ...(marked && { marks: { label: marked.name, times: cells as (number | null)[] } }),
    ...(hasTrials && domain[0] < 0 && domain[1] > 0 ? { zero: 0 } : {}),
  };
}

/** A unit's name as it stands in a title: a bare number would not read as a name. */
export function unitTitle(name: string): string {
  return /^\d+$/.test(name) ? `Unit ${name}` : name;
}

function areaBlocks(units: readonly Unit[]): RasterChart['blocks'] {
  const areas = [...Map.groupBy(units.keys(), (row) => units[row].area)];
  if (areas.length < 2) return [];
  return areas.map(([area, rows]) => ({
    label: area ?? 'no area',
    from: rows[0],
    to: rows[0] + rows.length,
    tone: 'ink',
  }));
}

function eventLanes(events: readonly EventSeries[], domain: Span): RasterChart['events'] {
  return events.slice(0, MOST_LANES).map(({ name, times }) => {
    const shown: number[] = [];
    for (const time of timesIn(times, ...domain))
      if (!(time - shown[shown.length - 1] < FINEST_EVENTS * (domain[1] - domain[0]))) shown.push(time);
    return { label: name, times: shown };
  });
}

/** Every unit over the session or a part of it, ordered by area, under its first trial table and its first few events. */
export function sessionRaster(
  session: Pick<Session, 'name' | 'clock' | 'observed' | 'units' | 'trialTables' | 'events' | 'signals'>,
  view?: Span,
): RasterChart {
  const { observed } = session;
  const domain = view ?? [observed.starts[0], observed.stops[observed.stops.length - 1]];
  const units = groupedByArea(session.units);
  const table = session.trialTables.at(0);
  const conditions = conditionLabels(table);
  const unitGaps = units.flatMap((unit, row) =>
    unit.observed
      ? gapsIn(intersectIntervals(unit.observed, observed), ...domain).map((span) => ({ row, span }))
      : [],
  );
  const levels = levelsOf(conditions ?? []);
  return {
    kind: 'raster',
    id: 'session',
    scope: 'result',
    title: `All units, ${session.name}`,
    x: { label: session.clock === 'trials' ? 'Time, with trials laid side by side (s)' : 'Time (s)', domain },
    rowLabel: 'Unit',
    rowCount: units.length,
    units: units.map((unit) => unit.name),
    ...(session.signals && { stacked: true }),
    events: eventLanes(session.events, domain),
    blocks: areaBlocks(units),
    spikes: rasterSpikes(
      units.map((unit) => ({ times: timesIn(unit.spikes, ...domain), zero: 0 })),
      domain,
    ),
    gaps: [...gapsIn(observed, ...domain).map((span) => ({ row: null, span })), ...unitGaps],
    trials: Array.from(table?.starts ?? [], (start, trial) => ({
      span: [start, table?.stops[trial] ?? start] as Span,
      ...(conditions && levels.length > 1 && levels.length <= MOST_COLOURS
        ? { label: conditions[trial], tone: levels.indexOf(conditions[trial]) }
        : { label: 'trial', tone: 'muted' as const }),
    })).filter(({ span }) => span[1] > domain[0] && span[0] < domain[1]),
  };
}
