/** The surrogate that a check uses: the analysis's own, unless another is chosen. */
import { median, sum } from 'd3-array';
import type { Analysis } from '../contract/analysis.ts';
import type { ParameterSchema, Values } from '../contract/parameters.ts';
import { CONDITION_COLUMN } from '../data/session.ts';
import { observedSegments } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { byStratum } from '../data/strata.ts';
import { PLACES } from '../surrogates/blocks.ts';
import { selectedSpans } from '../surrogates/spikes.ts';
import { checkSurrogate, reasonNotToShuffle, SURROGATES } from '../surrogates/surrogate.ts';
import type { SurrogateKind, SurrogatePlan } from '../surrogates/surrogate.ts';
import { duration, listed } from '../wording.ts';
import { reportedRows } from './edge-sets.ts';
import type { Edges } from './edge-sets.ts';
import { resolveSubject } from './subject.ts';
import type { Rerun, Subject } from './subject.ts';

export const NULL_PARAMETERS = {
  kind: {
    kind: 'choice',
    label: 'Surrogate',
    help: 'Left to itself, it is the one that the analysis declares and the data allow.',
    options: { auto: 'The analysis’s own', ...SURROGATES },
    default: 'auto',
  },
  span: {
    kind: 'duration',
    label: 'Jitter or step',
    help: 'The interval of a jitter, or the least shift. A coupling slower than this stays in the surrogates.',
    default: null,
    min: 0.001,
    max: 3600,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type NullSettings = Values<typeof NULL_PARAMETERS>;

/** In seconds. */
const [JITTER, STEP, STEP_FOR_COUNTS] = [0.025, 1, 10];

/** The delay that its lagged edges have, and zero for other edges. */
export const lagOf = ({ network }: Analysis, parameters: Rerun['parameters']): number =>
  network?.lag?.(parameters) || 0;

export function settleNull<Given extends Subject & NullSettings>(
  networks: readonly Analysis[],
  slices: Slice[],
  given: Given,
): Given {
  const { analysis, parameters: own } = resolveSubject(networks, given);
  const parameters = analysis.settle?.(slices, own) ?? own;
  const isSignal = parameters.source === 'signal';
  const usual = (): SurrogateKind => {
    if (!isSignal && analysis.network?.surrogate === 'jitter') return 'jitter';
    return !slices.some(reasonNotToShuffle) ? 'shuffle' : isSignal ? 'phase' : 'shift';
  };
  const kind = given.kind === 'auto' ? usual() : given.kind;
  const step =
    analysis.network?.coupling === 'same-trial'
      ? STEP_FOR_COUNTS
      : Math.max(STEP, 20 * lagOf(analysis, parameters));
  const span = given.span ?? (kind === 'jitter' ? JITTER : kind === 'shift' ? step : null);
  checkSurrogate(slices, { kind, span: Number(span), isSignal });
  return { ...given, kind, span };
}

export function surrogatePlan(
  { kind, span }: NullSettings,
  { parameters }: Rerun,
  edges: Edges,
): SurrogatePlan {
  return {
    kind: kind as SurrogateKind,
    span: Number(span),
    isSignal: parameters.source === 'signal',
    coupled: reportedRows(edges).map((row) => [String(edges.source[row]), String(edges.target[row])]),
  };
}

/** With fewer trials in a block, or a shorter share of the step, much of a coupling stays. */
const [FEWEST_REPEATS, LEAST_OF_STEP] = [5, 0.5];

/** Without conditions, the columns that could be some: those whose few values repeat among the trials. */
function pooledColumns({ columns = [], segments }: Slice): string[] {
  if (columns.some(({ name }) => name === CONDITION_COLUMN)) return [];
  return columns.flatMap(({ name, isTime, values }) => {
    const { size } = new Set(segments.map(({ trial }) => values[Number(trial)]));
    return !isTime && size > 1 && 4 * size <= segments.length ? name : [];
  });
}

/** The trials in the condition of a typical trial. */
function usualRepeats(slices: readonly Slice[]): number {
  const conditions = slices.flatMap((slice) => byStratum(observedSegments(slice, [])));
  return Number(median(conditions.flatMap((own) => own.map(() => own.length))));
}

/** The length of the unbroken stretch that a typical moment lies in. */
function usualStretch(slices: readonly Slice[]): number {
  const lengths = slices.flatMap((slice) => selectedSpans(slice, []).map(([start, stop]) => stop - start));
  let left = sum(lengths) / 2;
  return lengths.sort((a, b) => a - b).find((length) => (left -= length) <= 0) ?? 0;
}

/** Where these surrogates lose more than the coupling, or less. */
export function nullWarnings({ kind, span }: SurrogatePlan, slices: readonly Slice[]): (string | false)[] {
  const [pooled, stretch] = [[...new Set(slices.flatMap(pooledColumns))], usualStretch(slices)];
  return [
    kind === 'shift' &&
      slices.some(({ window }) => window) &&
      'Shifts lose each unit’s response to the stimulus, so edges that come from a shared response will seem real. Shuffled trials keep it, but need trials that repeat and do not overlap.',
    kind === 'shift' &&
      stretch < LEAST_OF_STEP * PLACES * span &&
      `Spikes are shifted within unbroken stretches of about ${duration(stretch)}, so a step is ${duration(stretch / PLACES)} and not ${duration(span)}. A slower coupling, or one between the stretches’ counts, stays in the surrogates.`,
    kind !== 'shuffle' &&
      slices.some(({ window, events = [] }) => !window && events.length > 0) &&
      'No trials are selected, so the surrogates do not keep quick responses to the recording’s events. Align to an event to keep them.',
    (kind === 'shuffle' || kind === 'phase') &&
      pooled.length > 0 &&
      `The trials differ in ${listed(pooled)}, but have no conditions, so the surrogates keep only the response averaged over them. Edges that come from shared tuning will seem real. Give the trials conditions, or split them by a column.`,
    kind === 'shuffle' &&
      usualRepeats(slices) < FEWEST_REPEATS &&
      `Most conditions have fewer than ${FEWEST_REPEATS} trials to shuffle, so the surrogates keep part of each coupling, or mirror it, and true edges may not stand out from them.`,
  ];
}
