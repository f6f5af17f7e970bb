/**
 * An error rate for methods that select edges and have no p-values. The fit is repeated, at the penalties that were tuned,
 * on surrogates of the user's own data, and an edge must be larger than any of theirs. If the series are independent, the
 * data's largest edge is the largest of all about once in one more than the number of surrogates.
 */
import { max, range } from 'd3-array';
import type { RunContext } from '../contract/analysis.ts';
import type { ParameterSchema } from '../contract/parameters.ts';
import type { EDGES } from '../contract/standard-tables.ts';
import type { TableOf, TableSpec } from '../contract/table.ts';
import type { Slice } from '../data/slice.ts';
import { canHold } from '../surrogates/signals.ts';
import { reasonNotToShuffle, surrogateOf } from '../surrogates/surrogate.ts';
import type { SurrogateKind } from '../surrogates/surrogate.ts';
import { counted } from '../wording.ts';

const USUAL_SURROGATES = 19;
/** In seconds: a tenth of the blocks that units are shifted round, where there are no trials to shuffle. */
const USUAL_STEP = 1;
/** The share of a run that comes before the surrogates. */
const FITTING = 0.5;

export const CHANCE_PARAMETERS = {
  surrogates: {
    kind: 'integer',
    label: 'Surrogates',
    help: `An edge must be larger than any in this many fits to shuffled or shifted data. With ${USUAL_SURROGATES}, independent series get an edge in about one run of ${USUAL_SURROGATES + 1}. Left to itself it is ${USUAL_SURROGATES}, or none for a signal that is too large to hold in memory.`,
    default: null,
    min: 0,
    max: 999,
  },
} as const satisfies ParameterSchema;

export const CHANCE_COLUMNS = {
  chance: {
    type: 'number',
    help: 'The largest weight in any surrogate, which a selected edge exceeds. Surrogates stop once no edge is left',
  },
} as const satisfies TableSpec;

interface Settings {
  surrogates: number | null;
  source?: string;
}

/** Groups that were fitted as one, and share a level. */
export interface Family {
  slices: readonly Slice[];
  /** The step of a shift in seconds, if it must be longer than usual. */
  step?: number;
  /** Fits surrogates of `slices`, and gives the size of the largest edge. */
  largestIn(surrogates: Slice[], context: RunContext): Promise<number>;
}

const isTooLarge = (slices: readonly Slice[], { source }: Settings): boolean =>
  source === 'signal' && slices.some((slice) => slice.signal && !canHold(slice, slice.signal));

/** After `source` is settled. */
export function settleSurrogates<Own extends Settings>(slices: readonly Slice[], settings: Own): Own {
  return {
    ...settings,
    surrogates: settings.surrogates ?? (isTooLarge(slices, settings) ? 0 : USUAL_SURROGATES),
  };
}

export const surrogateCount = ({ surrogates }: Settings): number => surrogates ?? USUAL_SURROGATES;

/** For the fit itself: its stages leave room for those of `chanceLevels`. */
export function beforeChance(context: RunContext, settings: Settings): RunContext {
  const share = surrogateCount(settings) > 0 ? FITTING : 1;
  return { ...context, stage: (label, until) => context.stage(label, share * until) };
}

/**
 * Shuffles leave some trials of some pairs together, and channels are so strongly correlated that those would set the level. Without
 * repeated trials there is no mean response to keep, and a shift is far quicker than random phases.
 */
function kindFor(slice: Slice, isSignal: boolean): SurrogateKind {
  if (isSignal) return slice.window && slice.segments.length > 1 ? 'phase' : 'shift';
  return reasonNotToShuffle(slice) === null ? 'shuffle' : 'shift';
}

/**
 * By family; NaN where no surrogate was fitted.
 * @param edges As selected without a level.
 */
export async function chanceLevels(
  families: readonly Family[],
  edges: TableOf<typeof EDGES>,
  settings: Settings,
  context: RunContext,
): Promise<number[]> {
  const [count, isSignal] = [surrogateCount(settings), settings.source === 'signal'];
  const quiet: RunContext = { ...context, warn() {}, exclude() {}, stage() {} };
  const levels: number[] = [];
  for (const [place, { slices, step = USUAL_STEP, largestIn }] of families.entries()) {
    if (count === 0 && isTooLarge(slices, settings))
      context.warn(
        'The signal is too large for surrogates, so the selected edges have no error rate. Choose fewer channels or a shorter stretch.',
      );
    const rows = range(edges.source.length).filter(
      (row) => edges.significant[row] && slices.some(({ group }) => group === edges.group[row]),
    );
    const coupled = rows.map((row): [string, string] => [`${edges.source[row]}`, `${edges.target[row]}`]);
    const strongest = max(rows, (row) => Math.abs(edges.weight[row])) ?? 0;
    const largest: number[] = [];
    while (largest.length < count && Math.max(0, ...largest) < strongest) {
      const done = (place + (largest.length + 1) / count) / families.length;
      context.stage('Fitting surrogates', FITTING + (1 - FITTING) * done);
      const surrogates = slices.map((slice) =>
        surrogateOf(slice, { kind: kindFor(slice, isSignal), span: step, isSignal, coupled }, context.random),
      );
      largest.push(await largestIn(surrogates, quiet));
    }
    levels.push(max(largest) ?? NaN);
  }
  return levels;
}

/** What is left of a selection at a level from `chanceLevels`. */
export function beyondChance<Selection extends { weight: number; significant: boolean }>(
  selection: Selection,
  chance: number,
): Selection & { chance: number } {
  return {
    ...selection,
    chance,
    significant: selection.significant && !(Math.abs(selection.weight) <= chance),
  };
}

/** The size of the largest entry, without those that are no edge. */
export function largestLink(values: ArrayLike<number>, isLeftOut: (cell: number) => boolean): number {
  let largest = 0;
  for (let cell = 0; cell < values.length; cell++)
    if (!isLeftOut(cell) && Math.abs(values[cell]) > largest) largest = Math.abs(values[cell]);
  return largest;
}

export function describeChance(settings: Settings): string {
  const count = surrogateCount(settings);
  const made =
    settings.source === 'signal'
      ? 'each channel kept its mean response and was given random phases in each trial or, without repeated trials, was shifted in time'
      : 'each unit’s trials were shuffled among neighbours of the same condition or, without trials, each unit was shifted in time';
  return count === 0
    ? 'The selection has no error rate.'
    : `A selected edge had to be larger than any edge in fits, at the same penalties, to ${counted(count, 'surrogate')} in which ${made}.`;
}
