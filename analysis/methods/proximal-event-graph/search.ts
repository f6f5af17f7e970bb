/** One target's windows and parents (Bhattacharjya et al., Algorithms 1 and 2). Labels are the units and then any task events. */
import { maxIndex, range } from 'd3-array';
import { climbParents } from '../../independence/by-score.ts';
import { byEvidence } from '../../independence/links.ts';
import type { Link } from '../../independence/links.ts';
import { maxMinParents } from '../../independence/max-min.ts';
import { pcParents } from '../../independence/pc.ts';
import { cached, evidenceOf } from '../../independence/test.ts';
import type { Finding } from '../../independence/test.ts';
import type { Pieces } from '../../switching/axis.ts';
import { logRateRatio, ratioEvidence } from '../../switching/ratio.ts';
import type { Comparison } from '../../switching/ratio.ts';
import type { Parameters } from './declaration.ts';
import { comparisonsIn, logLikelihood, normalisedInfluence, recentPath, stateTables } from './states.ts';
import { afterOwn, bestWindow, dispersions, ladder, poseTarget, profile } from './windows.ts';

export interface Problem {
  parameters: Parameters;
  /** In seconds. */
  tick: number;
  pieces: Pieces;
  /** Each with the ends of its windows, in ticks. */
  labels: { train: Float64Array; shortest: number; longest: number }[];
}

interface Candidate {
  window: number;
  /** The Bonferroni factor for the windows that it was the best of, on the data that test it. */
  choices: number;
  dispersion: number;
  /** Along the ladder, if it passes by itself. */
  gains?: Float64Array;
}

export interface Parents {
  /** By label. */
  links: Link[];
  candidates: Candidate[];
  tests: number;
  byBic: number[];
  /** The clearest of the kept labels, and their table. */
  tabulated: number[];
  table: Float64Array;
}

const MOST_TABULATED = 6;
/**
 * A strong parent whose window is between two rungs would leave part of its effect to pass for links among its children.
 * So any window may replace the ladder's, if it gains enough to pay this many times the Bonferroni factor for all of them.
 */
const EXACT_PRICE = 100;
/** Blocks go in turns of this many to the choice of windows and to the tests. */
const HELD_OUT_TURN = 5;

/** log L − 2^|U| ln T, forwards and backwards. */
export function parentsByBic(
  labels: readonly number[],
  tableOf: (labels: readonly number[]) => Float64Array,
  duration: number,
): number[] {
  return climbParents(
    labels,
    (parents) => logLikelihood(tableOf(parents)) - 2 ** parents.length * Math.log(duration),
    MOST_TABULATED,
  );
}

export function findParents({ parameters, tick, pieces, labels }: Problem, unit: number): Parents {
  const { windows, tester, robust } = parameters;
  const isHeldOut = (piece: number): boolean => Math.floor(pieces.blocks[piece] / HELD_OUT_TURN) % 2 === 1;
  const target = poseTarget(
    labels[unit].train,
    pieces,
    (piece) => windows !== 'held-out' || isHeldOut(piece),
  );
  const choosing =
    windows === 'held-out' ? poseTarget(labels[unit].train, pieces, (piece) => !isHeldOut(piece)) : target;
  const dispersionOf = dispersions(target);
  const blocks = new Set(pieces.blocks.filter((_, piece) => target.isUsed[piece])).size;
  const threshold = tester === 'ratio' ? evidenceOf(parameters.level) : parameters.influence;

  /** A Bonferroni factor over the ladder keeps the p-value valid, whichever conditions the chosen window is then tested under. */
  const judge = ({ choices, dispersion }: Candidate, comparisons: Comparison[], given: number): Finding => ({
    value: logRateRatio(comparisons),
    evidence:
      tester === 'influence'
        ? normalisedInfluence(comparisons) * (given + 1)
        : Math.max(
            0,
            ratioEvidence(comparisons, robust ? { factor: dispersion, blocks } : undefined) -
              Math.log(choices),
          ),
  });

  const alone: Finding[] = [];
  const candidates = labels.map(({ train, shortest, longest }, label): Candidate => {
    const rungs = ladder(shortest, longest);
    const [tested, chosenOn] = [target, choosing].map((one) => (label === unit ? afterOwn(one) : one));
    const along = profile(train, tested, rungs);
    const rung = windows === 'ladder' ? maxIndex(along.gains) : rungs.length - 1;
    let [window, choices, found, at] = [rungs[rung], windows === 'ladder' ? rungs.length : 1, along, rung];
    const exactChoices = windows === 'ladder' ? EXACT_PRICE * (longest - shortest + 1) : 1;
    const gainToBeat = windows === 'ladder' ? Math.log(exactChoices / choices) : -Infinity;
    if (windows !== 'fixed' && along.gains[rung] > gainToBeat) {
      const best = bestWindow(train, chosenOn, shortest, longest);
      const exact = profile(train, tested, [best]);
      if (exact.gains[0] - along.gains[rung] > gainToBeat)
        [window, choices, found, at] = [best, exactChoices, exact, 0];
    }
    const { counts, exposures } = found;
    const candidate = {
      window,
      choices,
      dispersion: robust && tester === 'ratio' ? dispersionOf(train, window, tested.rates) : 1,
    };
    const total = target.spikes.length;
    alone[label] = judge(
      candidate,
      [{ counts: [total - counts[at], counts[at]], exposures: [total - exposures[at], exposures[at]] }],
      0,
    );
    return { ...candidate, ...(alone[label].evidence > threshold && { gains: along.gains }) };
  });

  // Both searches condition only on labels that have passed by themselves.
  const passing = range(labels.length).filter((label) => candidates[label].gains);
  const tableOf = stateTables(
    target,
    new Map(passing.map((label) => [label, recentPath(labels[label].train, candidates[label].window)])),
    unit,
  );
  const { test, counts } = cached(
    (source, _, given) =>
      given.length === 0
        ? alone[source]
        : judge(candidates[source], comparisonsIn(tableOf([...given, source]), given.length), given.length),
    labels.length,
  );
  const links = (parameters.search === 'pc' ? pcParents : maxMinParents)(unit, range(labels.length), {
    ...parameters,
    test,
    threshold,
  });
  const tabulated = links
    .filter(({ kept }) => kept)
    .sort(byEvidence)
    .slice(0, MOST_TABULATED)
    .map(({ source }) => source);
  return {
    links,
    candidates,
    tests: counts.reduce((sum, count) => sum + count, 0),
    byBic: parentsByBic(passing, tableOf, Math.max(Math.E, tableOf([])[2] * tick)),
    tabulated,
    table: tableOf(tabulated),
  };
}
