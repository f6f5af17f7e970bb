/** What all the units of a slice need before they can be judged one by one. */
import type { RunContext } from '../../contract/analysis.ts';
import { ditherSlice, gridStep } from '../../data/sampling-grid.ts';
import { cutIntoPieces, segmentSeconds } from '../../data/slice.ts';
import type { Slice } from '../../data/slice.ts';
import { UsageError } from '../../errors.ts';
import { testInputs } from '../../point-process/edge-test.ts';
import { jointUnits } from '../../point-process/joint-units.ts';
import { blindBins, poseNetwork } from '../../point-process/network.ts';
import type { NetworkProblem } from '../../point-process/network.ts';
import { counted, duration } from '../../wording.ts';
import type { Parameters } from './declaration.ts';
import type { PreparedSlice } from './judge.ts';

const MOST_INPUTS = 8;
const USUAL_PIECES = 100;
const MOST_PIECES = 100_000;

export function findInputs(problem: NetworkProblem, target: number): number[] {
  return testInputs(problem.design, target, blindBins(problem, target)).chosen.slice(0, MOST_INPUTS);
}

async function inputsByUnit(
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
  stage: (share: number) => void,
): Promise<number[][]> {
  const inputs = slice.units.map((): number[] => []);
  // A unit that can't join the network is still judged, on its own history.
  const units = parameters.models.includes('hawkes') ? jointUnits(slice, () => undefined) : [];
  if (units.length < 2) return inputs;
  stage(0.75);
  const problem = await poseNetwork(
    slice,
    units,
    { ...parameters, baseline: ['stimulus', 'drift', 'slow'] },
    0,
    context,
  );
  if (!problem) return inputs;
  stage(1);
  const places = units.map((unit) => slice.units.indexOf(unit));
  for (const [target, sources] of (await context.map(findInputs, problem, [...units.keys()])).entries()) {
    inputs[places[target]] = sources.map((source) => places[source]);
  }
  return inputs;
}

/** A hundredth of the recording, but a second if there are twenty, and short enough for gaps to waste little. */
function pieceLength({ segments }: Slice): number {
  const seconds = segmentSeconds(segments);
  let length = Math.max(seconds / USUAL_PIECES, Math.min(1, seconds / 20));
  while (segmentSeconds(cutIntoPieces(segments, length)) < 0.9 * seconds) length *= 0.9;
  return length;
}

function cutRecording(slice: Slice, { piece }: Parameters, context: RunContext): number {
  const length = piece ?? pieceLength(slice);
  const count =
    segmentSeconds(slice.segments) / length > MOST_PIECES
      ? Infinity
      : cutIntoPieces(slice.segments, length).length;
  if (count < 2 || count === Infinity) {
    throw new UsageError(
      `Pieces of ${duration(length)} cut ${slice.session} into too ${count < 2 ? 'few' : 'many'} to test.`,
      'piece',
    );
  }
  const who = slice.group === null ? 'The recording' : slice.session;
  context.warn(
    `${who} has no trials, so it was cut into ${counted(count, 'piece')} of ${duration(length)}, and the inhomogeneous rate follows only slow changes.`,
  );
  return length;
}

export async function prepareSlice(
  recorded: Slice,
  parameters: Parameters,
  context: RunContext,
  stage: (share: number) => void,
): Promise<PreparedSlice> {
  const piece = recorded.window ? null : cutRecording(recorded, parameters, context);
  const [from, to] = recorded.window ?? [0, piece ?? 0];
  const at = parameters.at === null ? 0.25 : (parameters.at - from) / (to - from);
  if (!(at >= 0 && at < 1)) {
    throw new UsageError(
      `The time of the local test must lie in the window, from ${duration(from)} to ${duration(to)}.`,
      'at',
    );
  }
  const grid = gridStep(recorded);
  if (grid > 0.002) {
    context.warn(
      `Spike times lie on a grid of ${duration(grid)}, so refractoriness and bursts faster than that can't be seen.`,
    );
  }
  const exclusiveSteps = recorded.units.map(({ spikes }) =>
    spikes.some((time, spike) => time - spikes[spike - 1] < grid / 2) ? 0 : grid,
  );
  const slice = ditherSlice(recorded, grid, context.random);
  return { slice, piece, at, exclusiveSteps, inputs: await inputsByUnit(slice, parameters, context, stage) };
}
