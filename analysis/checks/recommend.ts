/** Which analysis suits a question and the data at hand. Among those that apply, the simulated suite decides. */
import { median, min } from 'd3-array';
import type { Analysis } from '../contract/analysis.ts';
import { resolveParameters } from '../contract/parameters.ts';
import { checkNeeds } from '../contract/run.ts';
import { conditionSlices, observedSegments, segmentSeconds, spikeCount } from '../data/slice.ts';
import type { Slice } from '../data/slice.ts';
import { UserError } from '../errors.ts';
import { counted, duration, listed, percent, roughTime, rounded } from '../wording.ts';
import { GOALS } from './goals.ts';
import type { Goal } from './goals.ts';
import type { SUITE_SCORES } from './suite-scores.ts';

type SuiteScores = typeof SUITE_SCORES;

export interface Advice {
  analysis: string;
  title: string;
  verdict: 'recommended' | 'possible' | 'unsuited' | 'other question';
  reason: string;
  /** Expected run time; null if it can't run. */
  seconds: number | null;
  /** To give it, where its defaults would answer another question. */
  parameters: Record<string, string>;
}

export interface Recommendation {
  question: string;
  /** The data, in a sentence or two. */
  data: string;
  summary: string;
  /** Best first. */
  methods: Advice[];
}

interface Facts {
  slices: Slice[];
  /** Of the first slice's units. */
  rates: number[];
  spikes: number[];
  /** The fewest in any slice; zero without trials. */
  trials: number;
}

const LONG = 600;
/** A pair of such units has a handful of coincidences at any lag. */
const FEW_SPIKES = 300;
const FEW_TRIALS = 30;
const LEVEL = 0.05;

function factsOf(slices: Slice[]): Facts {
  const observed = slices[0].units.map((unit) => observedSegments(slices[0], [unit]));
  const spikes = slices[0].units.map((unit, at) => spikeCount(unit.spikes, observed[at]));
  return {
    slices,
    spikes,
    rates: spikes.map((count, at) => count / segmentSeconds(observed[at]) || 0),
    trials: min(slices, (slice) => (slice.window ? observedSegments(slice, []).length : 0)) ?? 0,
  };
}

function describeData({ slices: [slice], rates, spikes, trials }: Facts): string {
  const parts = [
    rates.length > 0 &&
      `${counted(rates.length, 'unit')} at a median of ${rounded(Number(median(rates)), 2)} spikes/s`,
    slice.binWidth !== undefined && `counts in bins of ${duration(slice.binWidth)}`,
    slice.signal && counted(slice.signal.channels.length, 'channel'),
    slice.window
      ? `${counted(trials, 'trial')} of ${duration(slice.window[1] - slice.window[0])}`
      : `${roughTime(segmentSeconds(slice.segments))} without trials`,
  ].filter((part) => typeof part === 'string');
  const few = Number(median(spikes)) < FEW_SPIKES;
  return `You have ${listed(parts)}.${few ? ` Half of the units have under ${FEW_SPIKES} spikes, so any method will find only strong edges: plant some to see how strong.` : ''}`;
}

/** Why the data can't answer the question by any method. */
function obstacleTo(goal: Goal, { slices, trials }: Facts): string | false {
  if (goal === 'conditions')
    return (
      conditionSlices(slices).length < 2 && 'The data have one condition. Split the trials, or add a session.'
    );
  if (goal === 'sessions')
    return (
      new Set(slices.map(({ session }) => session)).size < 2 && 'One session is selected. Add the others.'
    );
  if (goal === 'session')
    return (
      slices.some(({ clock }) => clock === 'trials') &&
      'The source holds trials alone, and not when they took place.'
    );
  return goal === 'trial' && trials === 0 && 'No trials are selected. Align to an event.';
}

function obstacleFor(analysis: Analysis, { slices, rates }: Facts): string | false {
  try {
    checkNeeds(analysis, slices);
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
  const { minRate = 0 } = resolveParameters(analysis.parameters);
  const isOnSpikes = rates.length > 1 || !analysis.needs.orChannels;
  return (
    isOnSpikes &&
    rates.filter((rate) => rate > 0 && rate >= Number(minRate)).length < 2 &&
    `Fewer than two units fire${minRate ? ` at the ${minRate} spikes/s that it asks for` : ''}.`
  );
}

/** What counts against one that can run. */
function drawbacksOf(analysis: Analysis, goal: Goal, { rates, trials }: Facts, seconds: number): string[] {
  const { most = Infinity, minRate = 0 } = resolveParameters(analysis.parameters);
  const active = rates.filter((rate) => rate >= Number(minRate)).length;
  const taken = Math.min(Number(most), active);
  const usesRepeats = goal === 'trial' || analysis.network?.coupling === 'same-trial';
  return [
    (taken < rates.length / 2 || taken < active) &&
      `By default it takes only ${taken} of the ${rates.length} units.`,
    seconds > LONG && `It would take about ${roughTime(seconds)}.`,
    usesRepeats &&
      trials > 0 &&
      trials < FEW_TRIALS &&
      `It has little to go on in ${counted(trials, 'trial')}.`,
  ].filter((text) => text !== false);
}

function recordOf({ units, matthews, falseEdges, holdsLevel, betweenWells }: SuiteScores[string]): string {
  if (units === 0) return 'It declined the simulated spiking networks, so it has no score.';
  const found = falseEdges > 0 ? `${rounded(falseEdges, 2)} edges a run` : 'no edge';
  const wells =
    betweenWells > LEVEL
      ? ` In bursting cultures it links ${percent(betweenWells)} of pairs that can’t be connected.`
      : '';
  return `On simulated spiking networks it scores ${rounded(matthews, 2)} of 1, and reports ${found} where there are none${holdsLevel ? '' : ', which is beyond its error rate'}.${wells}`;
}

/** @param secondsOf The expected run time of an analysis that can run. */
export function recommend(
  networks: readonly Analysis[],
  scores: SuiteScores,
  goal: Goal,
  slices: Slice[],
  secondsOf: (analysis: Analysis) => number,
): Recommendation {
  const [facts, { question, analyses }] = [factsOf(slices), GOALS[goal]];
  const judged = networks.map((analysis) => {
    const { id, title } = analysis;
    const parameters: Advice['parameters'] =
      goal === 'session' && 'clock' in analysis.parameters ? { clock: 'session' } : {};
    const advice = (verdict: Advice['verdict'], reason: string, seconds: number | null = null): Advice => ({
      analysis: id,
      title,
      verdict,
      reason,
      seconds,
      parameters,
    });
    if (!analyses.includes(id))
      return { rank: 3e3, ...advice('other question', `It asks: ${analysis.question}`) };
    const obstacle = obstacleTo(goal, facts) || obstacleFor(analysis, facts);
    if (obstacle) return { rank: 2e3, ...advice('unsuited', obstacle) };
    const [seconds, own] = [secondsOf(analysis), scores[id]];
    const drawbacks = drawbacksOf(analysis, goal, facts, seconds);
    return {
      rank: 100 * Number(!own.holdsLevel || own.betweenWells > LEVEL) + 10 * drawbacks.length - own.matthews,
      ...advice('possible', [recordOf(own), ...drawbacks].join(' '), seconds),
    };
  });
  const methods = judged
    .sort((a, b) => a.rank - b.rank)
    .map(({ rank, ...advice }, place): Advice =>
      place === 0 && rank < 2e3 ? { ...advice, verdict: 'recommended' } : advice,
    );
  const [best] = methods;
  const rivals = methods.filter(({ verdict }) => verdict === 'possible').length;
  const why =
    rivals === 0
      ? 'It is the only one for this question that these data allow.'
      : `Of the ${rivals + 1} that these data allow, it comes first by error rate, then fit to your data, then score.`;
  return {
    question,
    data: `${describeData(facts)}${facts.rates.length < 2 && rivals > 0 ? ' The scores are from spikes, and say less about a signal.' : ''}`,
    summary:
      best.verdict === 'recommended'
        ? `Use ${best.title}. ${why}`
        : `No analysis can answer this from these data. ${best.reason}`,
    methods,
  };
}
