/** The surrogate that a check uses: the analysis's own, unless another is chosen. */
import type { Analysis } from '../contract/analysis.ts';
import type { ParameterSchema, Values } from '../contract/parameters.ts';
import type { Slice } from '../data/slice.ts';
import { checkSurrogate, reasonNotToShuffle, SURROGATES } from '../surrogates/surrogate.ts';
import type { SurrogateKind, SurrogatePlan } from '../surrogates/surrogate.ts';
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

export function nullWarning({ kind }: SurrogatePlan, slices: readonly Slice[]): string | false {
  if (kind === 'shift' && slices.some(({ window }) => window))
    return 'Shifts lose each unit’s response to the stimulus, so edges that come from a shared response will seem real. Shuffled trials keep it, but need trials that repeat and do not overlap.';
  return (
    kind !== 'shuffle' &&
    slices.some(({ window, events = [] }) => !window && events.length > 0) &&
    'No trials are selected, so the surrogates do not keep quick responses to the recording’s events. Align to an event to keep them.'
  );
}
