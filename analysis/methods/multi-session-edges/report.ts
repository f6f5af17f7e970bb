/** The result in words: its summary, the doubts about it, and the paragraph for a paper. */
import { counted, duration, listed, percent, probability, rounded } from '../../wording.ts';
import type { Settings } from './parameters.ts';
import type { GroupTest, Trend } from './run.ts';

const PAIR_PHRASES = {
  all: 'pairs',
  'between-areas': 'pairs between areas',
  'within-areas': 'pairs within areas',
};
/** The two bootstraps' thresholds differ by less than this factor when time and space factor. */
const DISAGREEMENT = 1.3;
/** A session's estimate this many standard errors from zero has a clear sign. */
const CLEAR_SIGN = 3.5;

function pairPhrase({ pairs, ends, otherEnds, onlyPairs }: Settings): string {
  return `${ends.length + otherEnds.length + onlyPairs.length > 0 ? 'chosen ' : ''}${PAIR_PHRASES[pairs]}`;
}

export function doubtsAbout(
  { pairs, nodes, sources, outcome }: GroupTest,
  { calibration, reverse }: Settings,
): string[] {
  const doubts: string[] = [];
  if (!outcome.converged)
    doubts.push('The regressions did not converge, so the weights are rough. Raise the penalty.');
  const ratio = outcome.multiplierCritical / outcome.separableCritical;
  if (ratio > DISAGREEMENT || ratio < 1 / DISAGREEMENT) {
    const meaning =
      calibration === 'multiplier'
        ? 'The multiplier bootstrap, which was used, does not assume it.'
        : ratio < 1
          ? 'Edges may be missed; try the multiplier bootstrap.'
          : calibration === 'guarded'
            ? 'The guarded standard errors, which were used, allow for this.'
            : 'False edges are too likely: set “Standard errors” to guarded.';
    doubts.push(
      `The published test assumes that all units or channels have the same pattern in time, and these do not: resampling the trials (the multiplier bootstrap) gives ${rounded(ratio, 2)} times its threshold. ${meaning}`,
    );
  }
  const mixed = pairs.filter((_, pair) => {
    const scores = outcome.edges[pair].sessions.map(({ weight, standardError }) => weight / standardError);
    return Math.max(...scores) > CLEAR_SIGN && Math.min(...scores) < -CLEAR_SIGN;
  });
  if (mixed.length > 0 && reverse.length === 0) {
    doubts.push(
      `The sign differs between sessions for ${listed(mixed.map((ends) => ends.join('–')))}, and opposite signs cancel in the test. Look at each session's value.`,
    );
  }
  const negative = outcome.edges.filter(({ significant, weight }) => significant && weight < 0).length;
  if ('signal' in sources[0] && pairs.length >= nodes.length && negative > 0.75 * pairs.length)
    doubts.push(
      'Nearly every pair is negatively coupled, which is the mark of an average reference. Use the original reference.',
    );
  return doubts;
}

export function summarise(tests: readonly GroupTest[], trends: readonly Trend[], settings: Settings): string {
  const counts = tests.map(({ outcome }) => outcome.edges.filter((edge) => edge.significant).length);
  const [{ names, group, outcome, sources }] = tests;
  const pairs = `${pairPhrase(settings)}${'signal' in sources[0] ? ` in ${sources[0].signal.name}` : ''}`;
  const level = `family-wise error ${percent(settings.alpha)}`;
  if (tests.length > 1) {
    const [mean] = trends;
    const course = mean?.p <= settings.alpha ? (mean.value > 0 ? 'rises' : 'falls') : 'shows no trend';
    const trend =
      mean?.condition === null ? `; their mean ${course} over the stages (${probability(mean.p)})` : '';
    return `Directly coupled ${pairs}: ${listed(tests.map((test, at) => `${counts[at]} in ${test.group}`))} (${level} in each)${trend}.`;
  }
  const where = `${names.length > 1 ? `Over ${names.length} sessions` : `In ${names[0]}`}${group === null ? '' : ` (${group})`}`;
  const tested = `${outcome.edges.length.toLocaleString('en-US')} ${outcome.edges.length === 1 ? pairs.replace('pairs', 'pair') : pairs}`;
  return counts[0] === 0
    ? `${where}, no direct coupling was found among ${tested} (${probability(outcome.p)}).`
    : `${where}, ${counts[0].toLocaleString('en-US')} of ${tested} ${counts[0] === 1 ? 'is' : 'are'} directly coupled (${probability(outcome.p)}; ${level}).`;
}

function dataSentence({ source, bin, minRate, low, high, downsample }: Settings): string {
  if (source !== 'signal')
    return `Spikes were counted in bins of ${duration(bin)} and square-rooted, leaving out units below ${minRate} spikes/s in any session.`;
  const band = [low !== null && `above ${low} Hz`, high !== null && `below ${high} Hz`]
    .filter(Boolean)
    .join(' and ');
  const rate =
    downsample === null ? (high === null ? '1 kHz' : `${rounded((20 * high) / 3)} Hz`) : `${downsample} Hz`;
  return (
    `Signals ${band && `were filtered to keep frequencies ${band} (zero-phase, Hamming-windowed sinc), and `}were decimated by the largest ` +
    `whole factor, if any, that kept at least ${rate}${high === null ? ', after an anti-aliasing filter' : ''}.`
  );
}

export function methodsParagraph(settings: Settings): string {
  const { match, rename, driftBlocks, tuning, penalty, calibration, reverse, draws, alpha, stages } =
    settings;
  const sentences = [
    dataSentence(settings),
    `The mean over the trials of the same session and condition was subtracted${Number(driftBlocks) > 1 ? `, within each of ${driftBlocks} consecutive blocks of trials` : ''}.`,
    `Sessions were matched by ${match}${rename.length > 0 ? `, with ${counted(rename.length, 'manual change')}` : ''}.`,
    'Partial correlations were estimated by node-wise group-lasso regression across sessions (penalty ' +
      `${tuning === 'rate' ? `${penalty} times the theoretical rate, scaled by the channels’ unshared variance` : 'by five-fold cross-validation over trials'}) and debiased, ` +
      'and dependence in time was estimated by banded regression (Liu et al., 2024).',
    reverse.length > 0 && `Signs were reversed for ${listed(reverse, 20)}.`,
    calibration === 'guarded' &&
      "A pair's standard error was raised to that implied by its variation across trials, and for spikes by their autocorrelation (Bartlett, 1935), wherever that was larger.",
    `All ${pairPhrase(settings)} were tested at once against ${counted(draws, `${calibration === 'multiplier' ? 'multiplier' : 'Gaussian'} bootstrap draw`)} ` +
      `of the largest statistic, at a family-wise error rate of ${percent(alpha)}.`,
    stages.length > 1 &&
      'Each stage was tested separately. The mean partial correlation, estimated with no penalty, was regressed on the stages’ mid-times, with a standard error from its variation across trials.',
  ];
  return sentences.filter(Boolean).join(' ');
}
