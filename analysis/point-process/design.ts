/** The least-squares problem of a Hawkes network, with the baseline solved for once on behalf of all targets. */
import { EDGE_TOLERANCE, sharedFloat64 } from '../data/times.ts';
import { addGram } from '../numerics/dense.ts';
import { GramFactor, dotAt } from '../numerics/gram.ts';
import type { Baseline } from './baseline.ts';
import { sweepCrowding } from './crowding.ts';
import type { Crowding } from './crowding.ts';
import { sweepLags } from './lag-sweep.ts';
import type { LagSums, Lags } from './lag-sweep.ts';
import { fittedSeconds } from './timeline.ts';
import type { Timeline } from './timeline.ts';

export interface Sweep {
  timeline: Timeline;
  baseline: Baseline;
  lags: Lags;
}

export interface UnitSums extends LagSums, Crowding {
  /** This unit's K + 1 columns against the baseline's, by column of the unit. */
  againstBaseline: Float64Array;
  /** Its spikes in each of the baseline's columns. */
  baselineCounts: Float64Array;
  spikes: number;
}

function sweepBaseline(
  { timeline, baseline, lags }: Sweep,
  unit: number,
): Omit<UnitSums, keyof LagSums | keyof Crowding> {
  const { columns, layers, starts, stops, pieceColumns } = baseline;
  const { bins, width, wideBins } = lags;
  const reach = wideBins * width;
  const againstBaseline = new Float64Array((bins + 1) * columns);
  const baselineCounts = new Float64Array(columns);
  /** Spikes whose columns all lie within one piece. */
  const inside = new Float64Array(columns);
  let spikes = 0;
  let first = 0;
  for (const place of timeline.places[unit]) {
    const time = timeline.times[place];
    while (first < stops.length - 1 && stops[first] - EDGE_TOLERANCE <= time) first++;
    if (time >= starts[first] - EDGE_TOLERANCE) {
      spikes++;
      for (let layer = 0; layer < layers; layer++) baselineCounts[pieceColumns[first * layers + layer]]++;
    }
    if (time >= starts[first] && time + reach <= stops[first]) {
      for (let layer = 0; layer < layers; layer++) inside[pieceColumns[first * layers + layer]]++;
      continue;
    }
    for (let piece = first; piece < starts.length && starts[piece] < time + reach; piece++) {
      const from = Math.max(0, starts[piece] - time);
      const to = Math.min(reach, stops[piece] - time);
      for (let layer = 0; layer < layers; layer++) {
        const column = pieceColumns[piece * layers + layer];
        againstBaseline[bins * columns + column] += to - from;
        for (let bin = Math.floor(from / width); bin < bins && bin * width < to; bin++) {
          againstBaseline[bin * columns + column] +=
            Math.min(to, (bin + 1) * width) - Math.max(from, bin * width);
        }
      }
    }
  }
  for (let cell = 0; cell < againstBaseline.length; cell++) {
    againstBaseline[cell] += inside[cell % columns] * (cell < bins * columns ? width : reach);
  }
  return { againstBaseline, baselineCounts, spikes };
}

export function sumUnit(sweep: Sweep, unit: number): UnitSums {
  const { timeline, lags } = sweep;
  return {
    ...sweepLags(timeline, unit, lags),
    ...sweepCrowding(timeline, unit, lags),
    ...sweepBaseline(sweep, unit),
  };
}

/** Column `unit · K + bin` throughout. Arrays by target are flat, target after target, in shared memory. */
export interface Design {
  units: number;
  lags: Lags;
  seconds: number;
  spikes: number[];
  mostInBin: number[];
  /** G and b of the narrow columns, after the baseline and the wide columns have been regressed out. */
  gram: Float64Array;
  moments: Float64Array;
  /** b and V as counted. */
  counts: Float64Array;
  squares: Float64Array;
  /** Each column's integral over time. */
  exposures: Float64Array;
}

/** G for a column of one unit and a column of another; index K is the wide one. */
export function gramEntry(
  sums: readonly UnitSums[],
  bins: number,
  unit: number,
  bin: number,
  other: number,
  otherBin: number,
): number {
  const rowLength = sums.length * (bins + 1);
  return (
    sums[unit].later[bin * rowLength + other * (bins + 1) + otherBin] +
    sums[other].later[otherBin * rowLength + unit * (bins + 1) + bin]
  );
}

function baselineGram({ layers, starts, stops, pieceColumns }: Baseline, size: number): Float64Array {
  const gram = new Float64Array(size * size);
  for (let piece = 0; piece < starts.length; piece++) {
    const own = pieceColumns.subarray(piece * layers, (piece + 1) * layers);
    for (const row of own)
      for (const column of own) gram[row * size + column] += stops[piece] - starts[piece];
  }
  return gram;
}

/** The wide columns join the baseline if they reach further than the narrow ones. None of these is penalised. */
export function buildDesign({ timeline, baseline, lags }: Sweep, sums: readonly UnitSums[]): Design {
  const { bins } = lags;
  const { columns } = baseline;
  const units = sums.length;
  const wide = lags.wideBins > bins ? units : 0;
  const free = columns + wide;
  const size = units * bins;
  const againstFree = (unit: number, bin: number, into: Float64Array, at: number): void => {
    into.set(sums[unit].againstBaseline.subarray(bin * columns, (bin + 1) * columns), at);
    for (let other = 0; other < wide; other++)
      into[at + columns + other] = gramEntry(sums, bins, unit, bin, other, bins);
  };
  // The factor reads the lower triangle alone.
  const freeGram = baselineGram(baseline, free);
  for (let unit = 0; unit < wide; unit++) againstFree(unit, bins, freeGram, (columns + unit) * free);
  const factor = new GramFactor(freeGram, free);

  const gram = sharedFloat64(size * size);
  const exposures = new Float64Array(size);
  const explained = new Float64Array(size * free);
  for (let row = 0; row < size; row++) {
    const [unit, bin] = [Math.floor(row / bins), row % bins];
    againstFree(unit, bin, explained, row * free);
    exposures[row] =
      explained.subarray(row * free, row * free + columns).reduce((sum, part) => sum + part) /
      baseline.layers;
    factor.whiten(explained, row * free);
    for (let column = 0; column <= row; column++) {
      gram[row * size + column] = gram[column * size + row] = gramEntry(
        sums,
        bins,
        unit,
        bin,
        Math.floor(column / bins),
        column % bins,
      );
    }
  }
  const norms = exposures.map((_, column) => gram[column * (size + 1)]);
  addGram(gram, explained, size, 'rows', -1);
  for (const [column, norm] of norms.entries()) {
    if (gram[column * (size + 1)] < 1e-9 * norm) gram[column * (size + 1)] = 0;
  }

  const [moments, counts, squares] = [0, 1, 2].map(() => sharedFloat64(units * size));
  for (const [target, own] of sums.entries()) {
    const freeCounts = new Float64Array(free);
    freeCounts.set(own.baselineCounts);
    for (let other = 0; other < wide; other++)
      freeCounts[columns + other] = own.counts[other * (bins + 1) + bins];
    factor.whiten(freeCounts);
    for (let column = 0; column < size; column++) {
      const count = (counts[target * size + column] = own.counts[column + Math.floor(column / bins)]);
      squares[target * size + column] =
        count + 2 * sums[Math.floor(column / bins)].pairsInBin[target * bins + (column % bins)];
      moments[target * size + column] = count - dotAt(explained, column * free, freeCounts, 0, free);
    }
  }
  const [spikes, mostInBin] = [sums.map((own) => own.spikes), sums.map((own) => own.mostInBin)];
  return {
    units,
    lags,
    seconds: fittedSeconds(timeline.segments),
    spikes,
    mostInBin,
    gram,
    moments,
    counts,
    squares,
    exposures,
  };
}
