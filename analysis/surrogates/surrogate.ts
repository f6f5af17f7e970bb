/** Which surrogate suits which data, and the making of one. */
import { pairs } from 'd3-array';
import { observedSegments } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { DataError } from '../errors.ts';
import type { Random } from '../numerics/random.ts';
import { duration } from '../wording.ts';
import { PLACES } from './blocks.ts';
import { holdSignal, randomisePhases, shiftChannels, shuffleChannels } from './signals.ts';
import { jitterSpikes, shiftSpikes, shuffleSpikes } from './spikes.ts';

export const SURROGATES = {
  shuffle: 'Trials shuffled within their condition',
  shift: 'Circular shifts',
  jitter: 'Interval jitter',
  phase: 'Random phases',
};

export type SurrogateKind = keyof typeof SURROGATES;

export interface SurrogatePlan {
  kind: SurrogateKind;
  /** In seconds: the interval of a jitter, or the step of a shift. */
  span: number;
  isSignal: boolean;
  /** Pairs that are known to be coupled, by name. */
  coupled: [string, string][];
}

export function trialsOverlap(slice: Slice): boolean {
  const trials = observedSegments(slice, []).toSorted((a, b) => a.start - b.start);
  return pairs(trials).some(([one, next]) => next.start < one.stop - 1e-9);
}

/** Why its trials can't change places; null if they can. */
export function reasonNotToShuffle(slice: Slice): string | null {
  if (!slice.window) return `${slice.session} has no trials selected`;
  if (trialsOverlap(slice)) return `the trials of ${slice.session} overlap`;
  const trials = observedSegments(slice, []);
  const repeated = [...Map.groupBy(trials, ({ stratum }) => stratum).values()].flatMap((own) =>
    own.length > 1 ? own : [],
  );
  return repeated.length < 0.9 * trials.length
    ? `many trials of ${slice.session} have no other in their condition`
    : null;
}

export function checkSurrogate(
  slices: readonly Slice[],
  { kind, span, isSignal }: Omit<SurrogatePlan, 'coupled'>,
): void {
  const reason = kind === 'shuffle' && slices.map(reasonNotToShuffle).find(Boolean);
  if (reason)
    throw new DataError(`Trials can’t be shuffled: ${reason}. Choose another kind of surrogate.`, 'kind');
  if (kind !== 'shuffle' && isSignal !== (kind === 'phase'))
    throw new DataError(
      `${SURROGATES[kind]} can’t be used on ${isSignal ? 'a signal' : 'spikes'}. Choose another kind of surrogate.`,
      'kind',
    );
  const coarse = kind === 'jitter' && slices.find(({ binWidth = 0 }) => 2 * binWidth > span);
  if (coarse)
    throw new DataError(
      `The jitter must span two or more of the bins that ${coarse.session} holds. Choose a longer one.`,
      'span',
    );
}

export function surrogateOf(
  slice: Slice,
  { kind, span, isSignal, coupled }: SurrogatePlan,
  random: Random,
): Slice {
  const members = isSignal ? (slice.signal?.channels ?? []) : slice.units;
  const places = new Map(members.map(({ name }, place) => [name, place]));
  const partners = members.map((): number[] => []);
  for (const [one, other] of coupled.map((pair) => pair.map((name) => places.get(name))))
    if (one !== undefined && other !== undefined) {
      partners[one].push(other);
      partners[other].push(one);
    }
  if (isSignal && slice.signal) {
    const signal = holdSignal(slice, slice.signal);
    if (kind === 'phase') randomisePhases(slice, signal, random);
    else if (kind === 'shift') shiftChannels(signal, random);
    else shuffleChannels(slice, signal, partners, random);
    return { ...slice, signal };
  }
  if (kind === 'jitter') return jitterSpikes(slice, span, random);
  return kind === 'shuffle'
    ? shuffleSpikes(slice, partners, random)
    : shiftSpikes(slice, partners, span, random);
}

/** Completes "In each surrogate, …". */
export function describeSurrogate(kind: SurrogateKind, span: number): string {
  return {
    shuffle: `each series’ trials changed places within runs of about ${PLACES} of one condition, which keeps its response and its drift`,
    shift: `each unit was shifted round blocks of about ${duration(PLACES * span)} by its own multiple of a tenth of the block, which keeps its bursts and slower drift`,
    jitter: `each spike was moved at random within its fixed interval of ${duration(span)}, which keeps all slower changes of rate`,
    phase: 'each channel’s Fourier phases were drawn afresh, which keeps its spectrum and any mean response',
  }[kind];
}
