/** One analysis, at its defaults, on the simulated suite and on the real controls. */
import { median, range, sum } from 'd3-array';
import type { Analysis } from '../../../analysis/contract/analysis.ts';
import { runAnalysis } from '../../../analysis/contract/run.ts';
import type { Table } from '../../../analysis/contract/table.ts';
import { selectData } from '../../../analysis/data/select.ts';
import type { Session } from '../../../analysis/data/session.ts';
import { DataError, unknownName } from '../../../analysis/errors.ts';
import { ANALYSES } from '../../../analysis/methods/index.ts';
import { unitName } from '../../../analysis/simulate/recording.ts';
import { SUITE_SESSIONS, suiteSession, suiteSynapses } from '../../../analysis/simulate/suite.ts';
import type { SuitePlan } from '../../../analysis/simulate/suite.ts';
import { confusionOf, reportedPairs } from './suite-scoring.ts';
import type { Pair } from './suite-scoring.ts';
import { matthews } from './synapses.ts';
import type { Confusion } from './synapses.ts';

export const sessionCount = ({ id }: Analysis): number => (id === 'multi-session-edges' ? SUITE_SESSIONS : 1);

interface Tally {
  reported: number;
  pairs: number;
}

const simulated = new Map<string, Session>();

function sessionsFor(analysis: Analysis, seed: number, plan: SuitePlan): Session[] {
  return range(sessionCount(analysis)).map((day) => {
    const key = JSON.stringify([seed, day, plan]);
    const session = simulated.get(key) ?? suiteSession(seed, day, plan);
    simulated.set(key, session);
    return session;
  });
}

const isOrdered = ({ network }: Analysis): boolean => network?.coupling === 'lagged';

/**
 * No rows if the analysis refuses the data.
 * @param every One trial in so many is kept.
 */
async function edgesOf(analysis: Analysis, sessions: Session[], seed: number, every = 1): Promise<Table> {
  const { slices, warnings } = selectData(sessions);
  const thinned = slices.map((slice) => ({
    ...slice,
    segments: slice.segments.filter((_, at) => at % every === 0),
  }));
  try {
    return (await runAnalysis(analysis, { slices: thinned, warnings }, { seed })).tables.edges;
  } catch (error) {
    if (error instanceof DataError) return { source: [], target: [] };
    throw error;
  }
}

/** Pooled over the networks. `seconds` is the processor's time for one. */
export async function scoreCoupled(
  analysis: Analysis,
  seeds: number[],
): Promise<{
  matthews: number;
  found: number;
  wrong: number;
  missed: number;
  units: number;
  seconds: number;
}> {
  const runs: (Confusion & { units: number; seconds: number })[] = [];
  for (const seed of seeds) {
    const sessions = sessionsFor(analysis, seed, { coupled: true, sortingErrors: true });
    const before = process.cpuUsage();
    const edges = await edgesOf(analysis, sessions, seed);
    const { user, system } = process.cpuUsage(before);
    const truth = suiteSynapses(seed).map(({ source, target }): Pair => [unitName(source), unitName(target)]);
    runs.push({
      ...confusionOf(edges, truth, isOrdered(analysis)),
      units: new Set([...edges.source, ...edges.target]).size,
      seconds: (user + system) / 1e6,
    });
  }
  const [found, wrong, missed, pairs] = (['found', 'wrong', 'missed', 'pairs'] as const).map((key) =>
    sum(runs, (run) => run[key]),
  );
  return {
    matthews: matthews({ found, wrong, missed, pairs }),
    found,
    wrong,
    missed,
    units: Math.min(...runs.map(({ units }) => units)),
    seconds: Number(median(runs, ({ seconds }) => seconds)),
  };
}

function tally(pairs: { isReported: boolean }[]): Tally {
  return { reported: pairs.filter(({ isReported }) => isReported).length, pairs: pairs.length };
}

/** For each run without synapses. */
export async function falseEdges(
  analysis: Analysis,
  seeds: number[],
  sortingErrors: boolean,
  every = 1,
): Promise<Tally[]> {
  const tallies: Tally[] = [];
  for (const seed of seeds) {
    const sessions = sessionsFor(analysis, seed, { coupled: false, sortingErrors });
    tallies.push(tally(reportedPairs(await edgesOf(analysis, sessions, seed, every), isOrdered(analysis))));
  }
  return tallies;
}

/** Among the pairs whose units are in different wells or animals. */
export async function edgesBetween(analysis: Analysis, session: Session): Promise<Tally> {
  const areas = new Map(session.units.map(({ name, area }) => [name, area]));
  const pairs = reportedPairs(await edgesOf(analysis, [session], 1), isOrdered(analysis));
  return tally(pairs.filter(({ pair: [source, target] }) => areas.get(source) !== areas.get(target)));
}

/** The pairs that are reported in each run. */
export async function edgeCounts(
  analysis: Analysis,
  seeds: number[],
  sessionsOf: (seed: number) => Session[],
): Promise<number[]> {
  const counts: number[] = [];
  for (const seed of seeds)
    counts.push(
      tally(reportedPairs(await edgesOf(analysis, sessionsOf(seed), seed), isOrdered(analysis))).reported,
    );
  return counts;
}

/** A row for each network analysis, which opens with its id. Those that `only` leaves out keep their `saved` rows. */
export async function measureNetworks(
  section: string,
  saved: string[][],
  only: string[] | undefined,
  measure: (analysis: Analysis) => Promise<string[]>,
): Promise<string[][]> {
  const kinds = ['lagged', 'same-time', 'same-trial'];
  const networks = kinds.flatMap((kind) => ANALYSES.filter(({ network }) => network?.coupling === kind));
  const ids = networks.map(({ id }) => id);
  const unknown = only?.find((id) => !ids.includes(id));
  if (unknown !== undefined) throw unknownName('network analysis', unknown, ids);
  const table: string[][] = [];
  for (const analysis of networks) {
    const name = `\`${analysis.id}\``;
    if (only && !only.includes(analysis.id)) table.push(...saved.filter(([own]) => own === name));
    else {
      table.push([name, ...(await measure(analysis))]);
      console.log(`${section}: ${table.at(-1)?.join(' | ')}`);
    }
  }
  return table;
}
