/** From the sessions of one condition and stage to the channels that can be analysed, and their moments. */
import type { NetworkNode } from '../../charts/chart.ts';
import type { RunContext } from '../../contract/analysis.ts';
import type { Match } from '../../data/matching.ts';
import { reasonToLeaveOut } from '../../data/repeats.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import { counted, listed } from '../../wording.ts';
import { measureSession } from './algorithm.ts';
import { degenerateChannels } from './degenerate.ts';
import type { Fault } from './degenerate.ts';
import { matchedSignal, matchedUnits } from './match.ts';
import { keepChannels } from './moments.ts';
import type { Moments } from './moments.ts';
import type { Settings } from './parameters.ts';
import { signalSource, spikeSource } from './sources.ts';
import type { Stage } from './stages.ts';
import { TooLittleData } from './too-little-data.ts';
import { freeTrials, withChannels } from './trials.ts';
import type { Source } from './trials.ts';

const SAMPLES_A_CHANNEL = 5;

export interface Part {
  /** One a session. */
  slices: Slice[];
  stage: Stage | null;
  group: string | null;
  match: Match;
  onSignal: boolean;
}

export interface Prepared {
  nodes: NetworkNode[];
  /** These three are by session. */
  names: string[];
  sources: Source[];
  moments: Moments[];
}

function sourcesOf(
  { slices, stage, group, match, onSignal }: Part,
  settings: Settings,
  context: RunContext,
): Pick<Prepared, 'nodes' | 'sources'> {
  if (onSignal) {
    const sources = slices.flatMap((slice) =>
      slice.signal
        ? signalSource(
            slice,
            matchedSignal(match, slice.session, slice.signal),
            stage,
            settings,
            context.warn,
          )
        : [],
    );
    return { nodes: match.nodes, sources };
  }
  const units = slices.map((slice) => matchedUnits(match, slice));
  const firing = [...match.nodes.keys()].filter((node) =>
    slices.every((slice, at) => {
      const reason = reasonToLeaveOut(slice, units[at][node], settings.minRate);
      if (reason)
        context.exclude(
          match.nodes[node].name,
          group,
          slices.length > 1 ? `${reason} in ${slice.session}` : reason,
        );
      return !reason;
    }),
  );
  if (firing.length < 2)
    throw new TooLittleData(
      `fewer than two units fire enough in ${listed(slices.map((slice) => slice.session))}`,
    );
  return {
    nodes: firing.map((node) => match.nodes[node]),
    sources: slices.map((slice, at) =>
      spikeSource(
        slice,
        firing.map((node) => units[at][node]),
        stage,
        settings,
        context.warn,
      ),
    ),
  };
}

/** Completes "Left out u1: …". Leaving out one part of a sum would link all the others, so a sum stops the analysis. */
function reasonFor(fault: Fault, nodes: readonly NetworkNode[], session: string): string {
  switch (fault.kind) {
    case 'missing':
      return `some samples in ${session} are not numbers`;
    case 'constant':
      return `the same in every trial of ${session}, as a dead channel is`;
    case 'copy':
      return `a copy of ${nodes[fault.of].name} in ${session}, as a bridged channel is`;
  }
  const { name } = nodes[fault.channel];
  const others = listed(
    fault.of.map((other) => nodes[other].name),
    4,
  );
  throw new DataError(
    fault.kind === 'average'
      ? `In ${session}, ${listed([...fault.of.map((other) => nodes[other].name), name])} sum to zero, as after an average reference. That links every pair of them, ` +
          'even with one left out. Import the signal with its original reference, or select other channels.'
      : `In ${session}, ${name} is a weighted sum of ${others} to within 0.1% of its variance. Leave it out if it was ` +
          'derived from them; otherwise use channels further apart, a wider band or more trials.',
  );
}

export async function prepare(part: Part, settings: Settings, context: RunContext): Promise<Prepared> {
  const names = part.slices.map((slice) => slice.session);
  const { nodes, sources } = sourcesOf(part, settings, context);
  for (const [at, source] of sources.entries()) {
    const samples = freeTrials(source) * source.bins;
    if (samples >= SAMPLES_A_CHANNEL * nodes.length) continue;
    const [step, noun, remedy] = part.onSignal
      ? ['sample', 'channel', 'more trials']
      : ['bin', 'unit', 'shorter bins'];
    throw new TooLittleData(
      `${names[at]} has ${counted(samples, step)} to compare, and ${counted(nodes.length, noun)} need ` +
        `${SAMPLES_A_CHANNEL} each (use ${remedy}, a longer window or fewer ${noun}s)`,
    );
  }
  const measured = await context.map(measureSession, null, sources);
  const reasons = new Map(
    measured.flatMap((moments, at) =>
      degenerateChannels(moments).map(
        (fault) => [fault.channel, reasonFor(fault, nodes, names[at])] as const,
      ),
    ),
  );
  for (const [channel, reason] of reasons) context.exclude(nodes[channel].name, part.group, reason);
  const kept = [...nodes.keys()].filter((channel) => !reasons.has(channel));
  if (kept.length < 2)
    throw new TooLittleData(`fewer than two channels vary in their own way in ${listed(names)}`);
  return {
    nodes: kept.map((channel) => nodes[channel]),
    names,
    sources: sources.map((source) => withChannels(source, kept)),
    moments: measured.map((moments) => keepChannels(moments, kept)),
  };
}
