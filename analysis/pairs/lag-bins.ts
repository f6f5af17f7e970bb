/** Bins of lag, centred on zero and its multiples of the width. A positive lag means that the target fires later. */
import { gridStep } from '../data/sampling-grid.ts';
import type { Slice } from '../data/slice.ts';
import { EDGE_TOLERANCE, secondsOf } from '../data/times.ts';

/** A lag on an edge lands in the bin further from zero, so swapping two units exactly reverses their counts. */
export interface LagBins {
  width: number;
  /** Bins on each side of the central one. */
  side: number;
  /** The step of the grid that spike times lie on; 0 if there is none. */
  grid: number;
}

/** In Hz. Text files seldom say what their times were sampled at. */
const USUAL_RATES = [10_000, 12_500, 15_000, 20_000, 24_414.0625, 25_000, 30_000, 32_000, 40_000, 50_000];
const GAPS_TRIED = 200;
const FEWEST_GAPS = 20;
/** In samples: allows for times written to the microsecond. */
const SLACK = 0.06;

/** The step of the slice's spike times, however fine; 0 if they show none. */
export function timeStep(slice: Slice): number {
  const coarse = gridStep(slice);
  if (coarse > 0) return coarse;
  const gaps: number[] = [];
  for (const { spikes } of slice.units) {
    for (let spike = 1; spike < spikes.length && gaps.length < GAPS_TRIED; spike++) {
      if (spikes[spike] - spikes[spike - 1] < 0.5) gaps.push(spikes[spike] - spikes[spike - 1]);
    }
  }
  const fits = (rate: number): boolean =>
    gaps.filter((gap) => Math.abs(gap * rate - Math.round(gap * rate)) < SLACK).length >= 0.95 * gaps.length;
  const rate = [slice.sampleRate ?? [], gaps.length < FEWEST_GAPS ? [] : USUAL_RATES].flat().find(fits);
  return rate === undefined ? 0 : 1 / rate;
}

export function binCount({ side }: LagBins): number {
  return 2 * side + 1;
}

/** Added to a lag in widths, this makes the whole part its bin's distance from the centre. */
export function roundingOffset({ width }: LagBins): number {
  return 0.5 + EDGE_TOLERANCE / width;
}

/** No longer lag is counted. */
export function reachOf({ width, side }: LagBins): number {
  return (side + 0.5) * width;
}

export function lagsOf(bins: LagBins): Float64Array {
  return Float64Array.from({ length: binCount(bins) }, (_, bin) => secondsOf(bin - bins.side, bins.width));
}

/** On a grid, each edge is moved to half-way between the steps that it parts, so a bin is as wide as the lags it holds. */
export function edgesOf({ width, side, grid }: LagBins): Float64Array {
  const positive = Array.from({ length: side + 1 }, (_, bin) => {
    const edge = (bin + 0.5) * width;
    return grid > 0 ? (Math.ceil((edge - EDGE_TOLERANCE) / grid) - 0.5) * grid : edge;
  });
  return Float64Array.from([...positive.map((edge) => -edge).reverse(), ...positive]);
}
