/** Rasters of one unit by trial, and of all units over a session. */
import { gapsIn, intersectIntervals } from '../data/intervals.ts';
import type { Span } from '../data/intervals.ts';
import { conditionLabels, groupedByArea, levelsOf } from '../data/levels.ts';
import type { Session, Unit } from '../data/session.ts';
import { observedTime, timeAxisLabel } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { timesIn } from '../data/times.ts';
import type { RasterChart, RasterSpikes, Tone } from './chart.ts';

const MOST_TICKS = 60_000;
/** Beyond this, a row of ticks is solid ink. */
const MOST_TICKS_A_ROW = 1500;
const MOST_COLOURS = 8;
const DENSITY_COLUMNS = 1200;
const MOST_DENSITY_ROWS = 400;

/** One row's spikes on the session's clock, and the time that the chart calls zero. */
interface RasterRow {
  times: Float64Array;
  zero: number;
}

/** Darkness is the square root of the count, so that sparse units stay visible beside dense ones. */
function density(rows: RasterRow[], [from, to]: Span): RasterSpikes {
  const height = Math.min(rows.length, MOST_DENSITY_ROWS);
  const counts = new Float64Array(height * DENSITY_COLUMNS);
  const merged = new Float64Array(height);
  const perSecond = DENSITY_COLUMNS / (to - from);
  for (const [row, { times, zero }] of rows.entries()) {
    const line = Math.floor((row * height) / rows.length);
    merged[line]++;
    for (let spike = 0; spike < times.length; spike++) {
      const column = Math.min(
        DENSITY_COLUMNS - 1,
        Math.max(0, Math.floor((times[spike] - zero - from) * perSecond)),
      );
      counts[line * DENSITY_COLUMNS + column]++;
    }
  }
  const means = counts.map((count, cell) => count / merged[Math.floor(cell / DENSITY_COLUMNS)]);
  const filled = means.filter((mean) => mean > 0).sort();
  const darkest = filled[Math.floor(filled.length * 0.99)];
  const levels = Array.from(means, (mean) => Math.round(255 * Math.min(1, Math.sqrt(mean / darkest))));
  return { as: 'density', columns: DENSITY_COLUMNS, rows: height, levels };
}

function rasterSpikes(rows: RasterRow[], domain: Span): RasterSpikes {
  const spikes = rows.reduce((sum, row) => sum + row.times.length, 0);
  if (spikes > Math.min(MOST_TICKS, MOST_TICKS_A_ROW * rows.length)) return density(rows, domain);
  return {
    as: 'ticks',
    times: rows.flatMap(({ times, zero }) => Array.from(times, (time) => Number((time - zero).toFixed(6)))),
    rows: rows.flatMap(({ times }, row) => Array.from(times, () => row)),
  };
}

/** The colour of a slice's rows and curves, the same in every chart. */
export function sliceTone(slices: readonly Slice[], slice: Slice): Tone {
  return slices.length > 1 ? slices.indexOf(slice) : 'ink';
}

/** One row a trial, one block a slice. Without trials, each slice is a single row. `view` narrows the time shown. */
export function trialRaster(slices: readonly Slice[], unitName: string, view?: Span): RasterChart {
  const extents = slices.map(
    ({ window, segments }): Span => window ?? [segments[0].start, segments[segments.length - 1].stop],
  );
  const domain = view ?? [
    Math.min(...extents.map(([from]) => from)),
    Math.max(...extents.map(([, to]) => to)),
  ];
  const rows: RasterRow[] = [];
  const blocks: RasterChart['blocks'] = [];
  const gaps: RasterChart['gaps'] = [];
  for (const slice of slices) {
    const unit = slice.units.find((candidate) => candidate.name === unitName);
    if (!unit) continue;
    const observed = observedTime(slice, [unit]);
    const from = rows.length;
    for (const zero of slice.window ? slice.segments.map((segment) => segment.zero) : [0]) {
      for (const [start, stop] of gapsIn(observed, zero + domain[0], zero + domain[1])) {
        gaps.push({ row: rows.length, span: [start - zero, stop - zero] });
      }
      rows.push({ times: timesIn(unit.spikes, zero + domain[0], zero + domain[1]), zero });
    }
    if (slice.group !== null)
      blocks.push({ label: slice.group, from, to: rows.length, tone: sliceTone(slices, slice) });
  }
  const hasTrials = slices[0].window !== null;
  return {
    kind: 'raster',
    id: 'raster',
    scope: 'unit',
    title: hasTrials ? `${unitTitle(unitName)} by trial` : unitTitle(unitName),
    x: { label: timeAxisLabel(slices[0]), domain },
    rowLabel: hasTrials ? 'Trial' : '',
    rowCount: rows.length,
    blocks,
    spikes: rasterSpikes(rows, domain),
    gaps,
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

/** Every unit over the session or a part of it, ordered by area. */
export function sessionRaster(session: Session, view?: Span): RasterChart {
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
