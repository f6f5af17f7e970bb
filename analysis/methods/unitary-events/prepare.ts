/** The trials and bins that all pairs of a slice share. */
import type { RunContext } from '../../contract/analysis.ts';
import type { Slice } from '../../data/slice.ts';
import { binOf } from '../../data/times.ts';
import { neighbourRuns } from '../../pairs/neighbours.ts';
import { repeatedTrials, tidyTime } from '../../pairs/repeated-trials.ts';
import type { RepeatedTrials } from '../../pairs/repeated-trials.ts';
import { reasonNotToShuffle } from '../../surrogates/surrogate.ts';
import type { Parameters } from './declaration.ts';
import type { Layout } from './windows.ts';

export interface Prepared extends RepeatedTrials {
  layout: Layout;
}

/** Every trial has rates of its own, so conditions need not be told apart. */
export function prepare(slice: Slice, { bin, span }: Parameters, exclude?: RunContext['exclude']): Prepared {
  const pooled = { ...slice, segments: slice.segments.map((segment) => ({ ...segment, stratum: 0 })) };
  const spanBins = Math.round(span / bin);
  const repeats = repeatedTrials(pooled, bin * Math.max(1, spanBins), exclude);
  return { ...repeats, layout: { bins: binOf(repeats.length, bin), span: spanBins, width: bin } };
}

/** The rows that may change places: neighbours of one condition. Null without trials that can be shuffled. */
export function runsOf(slice: Slice, { segments }: Prepared): number[][] | null {
  if (reasonNotToShuffle(slice) !== null) return null;
  const conditions = new Map(slice.segments.map(({ trial, stratum }) => [trial, stratum]));
  return neighbourRuns(
    segments.map((segment) => ({ ...segment, stratum: conditions.get(segment.trial) ?? 0 })),
  );
}

export function windowCentre({ from, layout }: Prepared, window: number): number {
  return tidyTime(from + (window + layout.span / 2) * layout.width);
}

/** The row and the time of the centre of a bin that `occupiedBins` has numbered. */
export function placeOf({ from, layout }: Prepared, place: number): { row: number; time: number } {
  return {
    row: Math.floor(place / layout.bins),
    time: tidyTime(from + ((place % layout.bins) + 0.5) * layout.width),
  };
}
