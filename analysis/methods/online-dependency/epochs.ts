/**
 * Whether one coefficient is ever other than zero, whether it changes, and when. The paper has no rule for these, and
 * some time's band excludes zero for most pairs. So they are score tests on windows of the whole recording.
 */
import { greatest, range, sum } from 'd3-array';
import { chiSquareEvidence } from '../../numerics/tails.ts';

/**
 * Running totals, from 0, over the cells that have rows. With u the input less what the others explain, and r the
 * target less the others' part, a batch of neighbouring bins has a score s = Σur and an information i = Σu².
 */
export interface Totals {
  score: Float64Array;
  information: Float64Array;
  /** Σu² times the target's rate. */
  scaled: Float64Array;
  /** Of s², si and i² over the batches. */
  scoreSquares: Float64Array;
  products: Float64Array;
  informationSquares: Float64Array;
  /** The variance of the noise. */
  noise: number;
  /** The factor on a variance for what neighbouring batches have in common. */
  persistence: number;
}

/** From one of those cells up to another. */
export type Window = [from: number, to: number];

export interface Epoch {
  window: Window;
  weight: number;
  /** −ln p that the weight is zero here, with no allowance for how the window was chosen. */
  evidence: number;
}

/** Windows are a half, a quarter and an eighth of the time, and overlap by half. */
const PARTS = [2, 4, 8];
/** The share of the error rate that goes to the whole of the time. */
const WHOLE = 0.5;
/** For each split after the first. */
const SPLIT_EVIDENCE = -Math.log(0.005);
const FEWEST_CELLS = 2;

const over = (totals: Float64Array, [from, to]: Window): number => totals[to] - totals[from];

export const wholeOf = ({ score }: Totals): Window => [0, score.length - 1];

/**
 * Of the score, if the coefficient is `weight`. The batches' own spread allows for bursts and uneven noise, but
 * is too small where a rare coincidence happens to be missing; the model's is too small where there is one too many.
 */
function varianceOf(totals: Totals, window: Window, weight: number): number {
  const spread =
    over(totals.scoreSquares, window) -
    weight * (2 * over(totals.products, window) - weight * over(totals.informationSquares, window));
  return Math.max(totals.persistence * spread, totals.noise * over(totals.information, window));
}

export function epochOf(totals: Totals, window: Window): Epoch {
  const score = over(totals.score, window);
  return {
    window,
    weight: score / over(totals.information, window) || 0,
    evidence: chiSquareEvidence(score ** 2 / varianceOf(totals, window, 0) || 0, 1),
  };
}

/** −ln p of the clearest window, by Bonferroni's bound with an equal share for each length. */
function scan([from, to]: Window, evidenceOf: (window: Window) => number): number {
  const lengths = PARTS.filter((parts) => to - from >= FEWEST_CELLS * parts);
  const each = lengths.flatMap((parts) => {
    const edge = (half: number): number => from + Math.round((half * (to - from)) / (2 * parts));
    const count = 2 * parts - 1;
    return range(count).map((at) => evidenceOf([edge(at), edge(at + 2)]) - Math.log(count * lengths.length));
  });
  return Math.max(0, ...each);
}

/** −ln p that the coefficient is always zero. */
export function presenceEvidence(totals: Totals): number {
  const whole = wholeOf(totals);
  return Math.max(
    0,
    epochOf(totals, whole).evidence + Math.log(WHOLE),
    scan(whole, (window) => epochOf(totals, window).evidence) + Math.log(1 - WHOLE),
  );
}

/** z² of a window against the rest of `whole`, if the expected score is in proportion to `exposure` throughout. */
function contrast(totals: Totals, exposure: Float64Array, whole: Window, window: Window): number {
  const share = over(exposure, window) / over(exposure, whole);
  const ratio = over(totals.score, whole) / over(exposure, whole);
  const variance = (part: Window): number =>
    varianceOf(totals, part, (ratio * over(exposure, part)) / over(totals.information, part) || 0);
  const outside = variance([whole[0], window[0]]) + variance([window[1], whole[1]]);
  const excess = over(totals.score, window) - ratio * over(exposure, window);
  // Where a window holds none or all of the exposure, the ratio below is one rounding error over another.
  if (!(share > 1e-9 && share < 1 - 1e-9)) return 0;
  return excess ** 2 / ((1 - share) ** 2 * variance(window) + share ** 2 * outside) || 0;
}

/** −ln p that the coefficient is constant or, given `totals.scaled`, in proportion to the target's rate. */
export function changeEvidence(
  totals: Totals,
  exposure = totals.information,
  whole = wholeOf(totals),
): number {
  return scan(whole, (window) => chiSquareEvidence(contrast(totals, exposure, whole, window), 1));
}

/** Binary segmentation. The first split is made whatever its evidence. */
export function splitEpochs(totals: Totals, whole = wholeOf(totals)): Epoch[] {
  const [from, to] = whole;
  const cut = greatest(range(from + FEWEST_CELLS, to - FEWEST_CELLS + 1), (at) =>
    contrast(totals, totals.information, whole, [from, at]),
  );
  if (cut === undefined) return [epochOf(totals, whole)];
  const sides: Window[] = [
    [from, cut],
    [cut, to],
  ];
  return sides.flatMap((side) =>
    changeEvidence(totals, totals.information, side) > SPLIT_EVIDENCE
      ? splitEpochs(totals, side)
      : epochOf(totals, side),
  );
}

/** The cell at which neighbouring epochs differ most clearly. */
export function clearestChange(totals: Totals, epochs: readonly Epoch[]): number {
  const clearest = greatest(range(1, epochs.length), (at) => {
    const [before, after] = [epochs[at - 1], epochs[at]];
    const variance = sum([before, after], ({ window }) => 1 / over(totals.information, window));
    return (after.weight - before.weight) ** 2 / variance;
  });
  return epochs[clearest ?? 0].window[0];
}
