/** What every search by conditional independence is asked to do on spikes, at its defaults. */
import { mean, range } from 'd3-array';
import type { Analysis, Result } from '../../../analysis/contract/analysis.ts';
import type { Session } from '../../../analysis/data/session.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { poissonSpikes, simulateNetwork, steadyDrive } from '../../../analysis/simulate/network.ts';
import type { Coupling } from '../../../analysis/simulate/network.ts';
import { simulatedSession } from '../../../analysis/simulate/recording.ts';
import { bumpyDrive } from '../../../analysis/simulate/response.ts';
import { simulateTrials } from '../../../analysis/simulate/trials.ts';
import { readRecording } from '../../../db/import/index.ts';
import { hasRecordings, recording } from '../../recordings.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { wanderingChannels } from './autoregressive.ts';
import { scoreEdges, shuffledTrials } from './networks.ts';

const between = (low: number, high: number, random: Random) => low + (high - low) * random.uniform();

export function steadyNetwork(
  rates: number[],
  couplings: Coupling[],
  seconds: number,
  random: Random,
): Session {
  return simulatedSession(
    simulateNetwork({ drives: rates.map(steadyDrive), couplings, refractory: 0.002 }, [0, seconds], random),
    seconds,
  );
}

/** Each source spike adds `weight` spikes 8 to 18 ms later. */
export const delayed = (source: number, target: number, weight = 0.2): Coupling => ({
  source,
  target,
  weight,
  lags: [0.008, 0.018],
});

export const slowUnits = (units: number, seconds: number, random: Random) =>
  steadyNetwork(
    range(units).map(() => between(1, 5, random)),
    [],
    seconds,
    random,
  );

/** A sharp and a slow response in every unit, and a gain that all share, which swings by half over the session and by `jitter` from trial to trial. */
export function drivenUnits(units: number, trials: number, random: Random, jitter = 0): Session {
  const drives = range(units).map(() =>
    bumpyDrive(between(1, 5, random), [
      { centre: 0.3, width: 0.01, height: between(30, 80, random) },
      { centre: 0.9, width: 0.15, height: between(5, 15, random) },
    ]),
  );
  const gains = range(trials).map(
    (trial) =>
      (1 + 0.5 * Math.sin((2 * Math.PI * trial) / trials)) *
      (jitter ? Math.exp(jitter * random.normal()) : 1),
  );
  const gain = (trial: number) => gains[trial];
  return simulateTrials({ drives, couplings: [], refractory: 0.002 }, { trials, length: 2, gain }, random);
}

/** Bursts of three spikes on average, 5 ms apart. */
export function burstingUnits(units: number, seconds: number, random: Random): Session {
  const trains = range(units).map(() =>
    poissonSpikes(steadyDrive(between(0.5, 2, random)), [0, seconds - 1], random)
      .flatMap((onset) =>
        range(1 + random.poisson(2)).map((spike) => onset + 0.005 * spike + 0.001 * random.uniform()),
      )
      .sort((a, b) => a - b),
  );
  return simulatedSession(trains, seconds);
}

/** Each unit moved round the recording by its own offset. */
async function shiftedHippocampus(): Promise<Session> {
  const [session] = await readRecording(recording('mclust-ca1-tmaze'));
  const [start, seconds] = [
    session.observed.starts[0],
    Number(session.observed.stops.at(-1)) - session.observed.starts[0],
  ];
  const step = Math.floor(seconds / session.units.length);
  const units = session.units.map((unit, at) => ({
    ...unit,
    spikes: Float64Array.from(unit.spikes, (time) => start + ((time - start + at * step) % seconds)).sort(),
  }));
  return { ...session, units };
}

export async function shuffledCortex(): Promise<Session> {
  const [session] = await readRecording(recording('steinmetz-sessions', 'Cori_2016-12-17', 'spikes.csv'));
  const trials = { ...session.trialTables[0], columns: [{ name: 'all', isTime: false, values: [] }] };
  return shuffledTrials(
    { ...session, trialTables: [trials], units: session.units.slice(0, 150) },
    new Random(1),
  );
}

export async function repeated(
  analysis: Analysis,
  runs: number,
  sessionOf: (random: Random) => Session,
  parameters = {},
) {
  const results: Result[] = [];
  for (const seed of range(runs))
    results.push(await analyse(analysis, sessionOf(new Random(seed)), parameters, {}, seed));
  return results;
}

/** Of the p-values in a table of each result. */
export function shareUnder(results: Result[], level: number, table = 'edges') {
  const all = results.flatMap(({ tables }) =>
    [...(tables[table].p as Float64Array)].filter(
      (p, row) => p >= 0 && tables[table].source[row] !== tables[table].target[row],
    ),
  );
  return all.filter((p) => p <= level).length / all.length;
}

export const edgeCount = ({ tables }: Result) =>
  (tables.edges.significant as boolean[]).filter(Boolean).length;
export const finePercent = (share: number) => `${(100 * share).toFixed(2)}%`;

/** @param isLagged False for an analysis of counts across trials, to which a shared gain is a link. */
export async function* unlinkedChecks(analysis: Analysis, isLagged = true): AsyncIterable<Check> {
  const runs = 40;
  const scenarios: [what: string, sessionOf: (random: Random) => Session, reason?: string][] = [
    ['12 independent units at 1 to 5 spikes/s for 200 s', (random) => slowUnits(12, 200, random)],
    ['The same with a shared stimulus and drift, 150 trials', (random) => drivenUnits(12, 150, random)],
    ['12 independent bursting units for 300 s', (random) => burstingUnits(12, 300, random)],
  ];
  if (isLagged)
    scenarios.push([
      '12 units with a shared stimulus, whose shared gain also varies by 30% from trial to trial',
      (random) => drivenUnits(12, 150, random, 0.3),
    ]);
  if (analysis.needs.orChannels)
    scenarios.push([
      '10 independent channels that wander, for 200 s',
      (random) => wanderingChannels(10, 200, random),
      'Each is noise on a random walk, whose memory outlasts any few lags, so its residuals stay autocorrelated. Remove slow changes before the import, or take more lags.',
    ]);
  for (const [what, sessionOf, reason] of scenarios) {
    const results = await repeated(analysis, runs, sessionOf);
    yield {
      what: `${what}, ${runs} runs: pairs with p ≤ 0.01`,
      reason,
      ...within(shareUnder(results, 0.01), -Infinity, 0.015, finePercent),
    };
    yield {
      what: 'Runs with any edge',
      reason,
      ...within(
        Number(mean(results, (result) => Number(edgeCount(result) > 0))),
        -Infinity,
        0.125,
        asPercent,
      ),
    };
  }
  const controls: [string, () => Promise<Session>][] = [
    ['mclust-ca1-tmaze with its units shifted apart', shiftedHippocampus],
  ];
  if (!analysis.needs.exactTimes)
    controls.push(['150 units of steinmetz-sessions with their trials shuffled', shuffledCortex]);
  for (const [what, sessionOf] of controls) {
    const edges = hasRecordings ? edgeCount(await analyse(analysis, await sessionOf())) : null;
    yield {
      what: `${what}: edges`,
      ours: String(edges ?? ''),
      accepted: 'none',
      met: edges === null ? null : edges === 0,
      reason: edges === null ? 'It needs the recordings.' : undefined,
    };
  }
}

/** A chain, a fork and a collider, whose indirect pairs must not be reported, and one unit that inhibits. */
export const MOTIFS = [
  delayed(0, 1),
  delayed(1, 2),
  delayed(3, 4),
  delayed(3, 5),
  delayed(6, 8),
  delayed(7, 8),
  { source: 9, target: 10, weight: -0.15, lags: [0.004, 0.024] } as Coupling,
];

export async function* plantedChecks(analysis: Analysis): AsyncIterable<Check> {
  const results = await repeated(analysis, 40, (random) =>
    steadyNetwork(
      range(12).map(() => between(4, 10, random)),
      MOTIFS,
      600,
      random,
    ),
  );
  const scores = results.map((result) => scoreEdges(result, MOTIFS));
  yield {
    what: 'A chain, a fork, a collider and an inhibitor among 12 units for 600 s, 40 runs: links found with their sign',
    ...within(Number(mean(scores, ({ power }) => power)), 0.8, Infinity, asPercent),
  };
  yield {
    what: 'Reported links that are false',
    ...within(Number(mean(scores, ({ falseShare }) => falseShare)), -Infinity, 0.07, asPercent),
  };
}
