/** Some of the selected data: its first part, or one of two halves. */
import { range } from 'd3-array';
import { observedSegments, segmentSeconds } from '../data/slice.ts';
import type { Segment, Slice } from '../data/slice.ts';
import { byStratum, inTimeOrder } from '../data/strata.ts';
import type { Random } from '../numerics/random.ts';
import { onGrid } from './blocks.ts';
import { gridOf } from './spikes.ts';

/** Time without trials is cut into about so many pieces. */
const PIECES = 20;

/** In order of time. */
function piecesOf(slice: Slice): Segment[] {
  const segments = inTimeOrder(observedSegments(slice, []));
  if (slice.window) return segments;
  const length = segmentSeconds(segments) / PIECES;
  return segments.flatMap((segment) => {
    const { start, stop } = segment;
    const count = Math.max(1, Math.round((stop - start) / length));
    const edge = (part: number): number =>
      part === count ? stop : start + onGrid((part * (stop - start)) / count, gridOf(slice));
    return range(count).map((part) => ({ ...segment, start: edge(part), stop: edge(part + 1) }));
  });
}

/** Pieces of time that touch are joined again. */
function within(slice: Slice, pieces: readonly Segment[]): Slice {
  const inOrder = inTimeOrder(pieces);
  return {
    ...slice,
    segments: slice.window ? inOrder : observedSegments({ ...slice, segments: inOrder }, []),
  };
}

/** The first share of each condition's trials, or of the time. */
export function firstPart(slice: Slice, share: number): Slice {
  if (share >= 1) return slice;
  return within(
    slice,
    byStratum(piecesOf(slice)).flatMap((own) => own.slice(0, Math.ceil(share * own.length))),
  );
}

/** With a generator, each two neighbours of one condition are parted at random. Without, it is the earlier and the later half. */
export function halvesOf(slice: Slice, random?: Random): [Slice, Slice] {
  const sides: [Segment[], Segment[]] = [[], []];
  for (const own of byStratum(piecesOf(slice))) {
    let side = 0;
    for (const [rank, piece] of own.entries()) {
      side = !random ? Number(2 * rank >= own.length) : rank % 2 ? 1 - side : random.integer(2);
      sides[side].push(piece);
    }
  }
  return [within(slice, sides[0]), within(slice, sides[1])];
}
