/** What an analysis may do with a recording that holds only counts in bins. */
import type { Slice } from '../data/slice.ts';
import { inWholeSteps } from '../data/times.ts';
import { DataError } from '../errors.ts';
import { duration } from '../wording.ts';
import type { Analysis } from './analysis.ts';
import type { ParameterValue } from './parameters.ts';

/** A raster this fine holds a spike a bin at most, and passes for spike times. A corrected clock may stretch it a little. */
const FINE_ENOUGH = 1.01e-3;

const isWhole = (ratio: number): boolean => Math.abs(ratio - Math.round(ratio)) < 1e-6;

export const holdsOnlyCounts = ({ binWidth = 0 }: Pick<Slice, 'binWidth'>): boolean => binWidth > FINE_ENOUGH;

export function checkExactTimes({ title, needs }: Analysis, slices: readonly Slice[]): void {
  const coarse = slices.find(holdsOnlyCounts);
  if (!coarse || needs.exactTimes === undefined) return;
  throw new DataError(
    `${title} needs exact spike times, because ${needs.exactTimes}. ${coarse.session} holds only counts in bins of ` +
      `${duration(Number(coarse.binWidth))}. Choose an analysis of rates or counts.`,
  );
}

/** Bins that held now more and now fewer of the data's own would make all units seem to rise and fall together. */
export function fitToBins(
  { parameters: schema }: Analysis,
  given: Record<string, ParameterValue>,
  slices: readonly Slice[],
  warn: (message: string) => void,
): Record<string, ParameterValue> {
  const widths = slices.flatMap(({ binWidth }) => binWidth ?? []);
  if (widths.length === 0) return given;
  const coarsest = Math.max(...widths);
  for (const { window, binWidth } of slices) {
    if (window && binWidth && !isWhole((window[1] - window[0]) / binWidth))
      warn(
        `The window is not a whole number of the data's bins of ${duration(binWidth)}, so rates may be off by up to one bin's share.`,
      );
  }
  const fitted = Object.entries(given).map(([key, value]) => {
    const parameter = schema[key];
    if (!('isBin' in parameter) || typeof value !== 'number') return [key, value];
    const width = inWholeSteps(value, coarsest);
    if (!widths.every((other) => isWhole(width / other)))
      throw new DataError(
        `${parameter.label} must be a whole number of every session's bins. Choose one that is.`,
        key,
      );
    if (Math.abs(value / width - 1) > 1e-6)
      warn(
        `${parameter.label} was changed from ${duration(value)} to ${duration(width)}, a whole number of the data's own bins.`,
      );
    return [key, width];
  });
  return Object.fromEntries(fitted);
}
