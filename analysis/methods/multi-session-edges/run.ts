/** One simultaneous test for each condition and stage, then the trend over the stages of each condition. */
import type { NetworkNode } from '../../charts/chart.ts';
import type { RunContext, Tables } from '../../contract/analysis.ts';
import type { Match } from '../../data/matching.ts';
import type { Slice } from '../../data/slice.ts';
import { UsageError } from '../../errors.ts';
import { counted, listed, percent } from '../../wording.ts';
import { runTest } from './algorithm.ts';
import type { Outcome } from './algorithm.ts';
import { edgeSetOf } from './edge-set.ts';
import { matchSessions, usesSignal } from './match.ts';
import type { Settings } from './parameters.ts';
import { prepare } from './prepare.ts';
import type { Part } from './prepare.ts';
import { doubtsAbout, summarise } from './report.ts';
import { middleOf, parseLevels, parseStages } from './stages.ts';
import type { Stage } from './stages.ts';
import type { TABLES } from './tables.ts';
import { tabulate } from './tabulate.ts';
import { TooLittleData } from './too-little-data.ts';
import { meanTrend, strongestTrend } from './trend.ts';
import type { Estimate } from './trend.ts';
import type { Source } from './trials.ts';

export interface GroupTest {
  group: string | null;
  condition: string | null;
  stage: Stage | null;
  nodes: NetworkNode[];
  /** The names of each pair's ends. */
  pairs: [string, string][];
  /** These two are by session. */
  names: string[];
  sources: Source[];
  outcome: Outcome;
}

export interface Trend extends Estimate {
  condition: string | null;
  measure: 'mean' | 'strongest';
  p: number;
}

/** Everything that can be found wrong with the settings before any sample is read. */
export function checkedMatch(slices: readonly Slice[], settings: Settings): Match {
  const { alpha, draws } = settings;
  if (alpha * draws < 5) {
    throw new UsageError(
      `A family-wise error of ${percent(alpha)} needs at least ${counted(Math.ceil(5 / alpha), 'draw')}.`,
      'draws',
    );
  }
  parseStages(settings.stages, slices);
  parseLevels(settings.levels);
  const match = matchSessions(slices, settings);
  if (match.nodes.length > 1)
    edgeSetOf(match.nodes, match.nodes, [...new Set(slices.map(({ session }) => session))], settings);
  return match;
}

async function testPart(part: Part, settings: Settings, context: RunContext): Promise<GroupTest> {
  context.stage(part.onSignal ? 'Reading the signal' : 'Counting spikes', 0.5);
  const prepared = await prepare(part, settings, context);
  const { nodes, names, sources } = prepared;
  const all = [...new Set(part.match.members.map(({ session }) => session))];
  const { cells, signs } = edgeSetOf(part.match.nodes, nodes, all, settings);
  const set = { cells, signs: names.map((name) => signs[all.indexOf(name)]) };
  return {
    group: part.group,
    condition: part.slices[0].condition,
    stage: part.stage,
    nodes,
    pairs: Array.from(cells, (cell) => [
      nodes[Math.floor(cell / nodes.length)].name,
      nodes[cell % nodes.length].name,
    ]),
    names,
    sources,
    outcome: await runTest({ ...prepared, set }, settings, context),
  };
}

function trendsOf(tests: readonly GroupTest[], alpha: number, warn: RunContext['warn']): Trend[] {
  return [...Map.groupBy(tests, (test) => test.condition)].flatMap(([condition, stages]): Trend[] => {
    const times = stages.flatMap(({ stage }) => (stage ? middleOf(stage) : []));
    if (new Set(times).size < 2) return [];
    if (new Set(stages.map(({ nodes }) => JSON.stringify(nodes))).size > 1) {
      warn(
        'No trend was tested, since some channels were left out of only some stages. Leave them out of the match.',
      );
      return [];
    }
    const outcomes = stages.map(({ outcome }) => outcome);
    return [
      {
        condition,
        measure: 'mean',
        ...meanTrend(
          times,
          outcomes.map(({ mean }) => mean),
          alpha,
        ),
      },
      { condition, measure: 'strongest', ...strongestTrend(times, outcomes, alpha) },
    ];
  });
}

export async function runMultiSession(
  slices: Slice[],
  settings: Settings,
  context: RunContext,
): Promise<{ summary: string; tables: Tables<typeof TABLES> }> {
  const match = checkedMatch(slices, settings);
  const onSignal = usesSignal(slices, settings);
  const unmatched = Map.groupBy(match.members, ({ name, reason }) => JSON.stringify([name, reason]));
  for (const [{ name, reason }] of unmatched.values()) if (reason) context.exclude(name, null, reason);
  if (!onSignal && (settings.low ?? settings.high ?? settings.downsample) !== null)
    context.warn(
      'The band and the rate apply to signals. They were not used, since spike counts were analysed.',
    );

  const stages = settings.stages.length > 0 ? parseStages(settings.stages, slices) : [null];
  const parts = [...Map.groupBy(slices, (slice) => slice.condition)].flatMap(([condition, members]) =>
    stages.map((stage): Part => {
      const group = [condition, stage?.name].filter((name) => typeof name === 'string').join(', ') || null;
      return { slices: members, stage, group, match, onSignal };
    }),
  );
  const tests: GroupTest[] = [];
  const shortfalls: string[] = [];
  for (const [index, part] of parts.entries()) {
    const stage = (label: string, until: number): void =>
      context.stage(label, (index + until) / parts.length);
    try {
      if (match.nodes.length < 2) {
        const sessions = listed(part.slices.map(({ session }) => session));
        throw new TooLittleData(
          `fewer than two ${onSignal ? 'channels' : 'units'} are matched by ${settings.match} in ${sessions}`,
        );
      }
      tests.push(await testPart(part, settings, { ...context, stage }));
    } catch (error) {
      if (!(error instanceof TooLittleData)) throw error;
      shortfalls.push(error.message);
      context.warn(
        `Too little data for a test${part.group === null ? '' : ` of ${part.group}`}: ${error.message}.`,
      );
    }
  }
  for (const test of tests) {
    for (const doubt of doubtsAbout(test, settings))
      context.warn(test.group === null ? doubt : `${test.group}: ${doubt}`);
  }
  if (!onSignal && settings.match === 'name' && tests.some(({ names }) => names.length > 1)) {
    context.warn(
      'Units were matched across sessions by name. Sorted units are seldom the same cells on another day: check that these are, or match by electrode.',
    );
  }
  const trends = trendsOf(tests, settings.alpha, context.warn);
  return {
    summary:
      tests.length > 0
        ? summarise(tests, trends, settings)
        : `Too little data to test for coupling: ${shortfalls[0]}.`,
    tables: tabulate(tests, trends, match, settings),
  };
}
