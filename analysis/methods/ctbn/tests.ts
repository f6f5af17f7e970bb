/** Tests of whether a target's switching depends on a source's state (Bregoli et al., §3.2), and the score of a set of parents (§2.2). */
import gammaln from '@stdlib/math-base-special-gammaln';
import { range, sum } from 'd3-array';
import type { Score } from '../../independence/by-score.ts';
import type { IndependenceTest } from '../../independence/test.ts';
import { chiSquareEvidence, fisherEvidence } from '../../numerics/tails.ts';
import { logRateRatio, ratioEvidence } from '../../switching/ratio.ts';
import type { Comparison } from '../../switching/ratio.ts';
import type { Cell, Statistics } from './statistics.ts';

export type Tester = 'ratio' | 'chi-square' | 'kolmogorov';

/** Dispersion only raises a p-value, so it is not measured for one that is over 0.3 already. */
const NO_SIGN = -Math.log(0.3);

/** Eqs. 19 and 20, with the paper's degrees of freedom. */
function destinationChiSquare(part: readonly number[], whole: readonly number[]): number {
  const scale = Math.sqrt(sum(whole) / sum(part));
  const statistic = sum(whole, (count, to) =>
    count > 0 ? (scale * part[to] - count / scale) ** 2 / (part[to] + count) : 0,
  );
  return chiSquareEvidence(statistic, whole.length - 1);
}

/** Eq. 21, against the critical value √(−½ ln(α/2) (r₁ + r₂) / (r₁r₂)). */
function destinationKolmogorov(part: readonly number[], whole: readonly number[]): number {
  const [first, second] = [sum(part), sum(whole)];
  let gap = 0;
  const distance = Math.max(
    ...whole.map((count, to) => Math.abs((gap += part[to] / first - count / second))),
  );
  return (2 * distance ** 2 * first * second) / (first + second) - Math.LN2;
}

/**
 * Eq. 18 and then a test of destinations, in every cell with an exit; the strongest stands. Each compares a part with
 * the whole that holds it, and eq. 18 on half the degrees of freedom, so it is stricter than its level. That is what lets
 * the cells go uncorrected, and why this evidence is no p-value.
 */
function publishedEvidence(groups: readonly Cell[][], tester: Tester): number {
  let most = NaN;
  for (const cells of groups) {
    const whole = range(cells[0].counts.length).map((to) => sum(cells, ({ counts }) => counts[to]));
    const [exits, exposure] = [sum(whole), sum(cells, ({ predicted }) => sum(predicted))];
    for (const { counts, predicted } of cells) {
      const own = sum(counts);
      if (own === 0) continue;
      const ratio = exits / exposure / (own / sum(predicted));
      const waiting =
        Math.max(fisherEvidence(ratio, own, exits), fisherEvidence(1 / ratio, exits, own)) - Math.LN2;
      const destination =
        whole.length < 3
          ? 0
          : (tester === 'kolmogorov' ? destinationKolmogorov : destinationChiSquare)([...counts], whole);
      most = Math.max(most || 0, waiting, destination);
    }
  }
  return most;
}

/**
 * @param blocks How many the dispersions were measured on, where there are phases; else null. Given its phase, a unit's
 * fall is no chance event but the end of a decay, so the likelihood ratio then takes the rises alone.
 */
export function switchingTest(
  { levels, cellsOf, dispersion }: Statistics,
  sourceLevels: readonly number[],
  tester: Tester,
  blocks: number | null,
): IndependenceTest {
  return (source, _, given) => {
    const cells = cellsOf([...given, source]);
    const stride = cells.length / sourceLevels[source];
    const groups = range(stride).map((first) => range(first, cells.length, stride).map((at) => cells[at]));
    const [rises, falls]: Comparison[][] = [[], []];
    for (const [first, group] of groups.entries()) {
      for (const to of range(levels).filter((state) => state !== first % levels))
        (to > first % levels ? rises : falls).push({
          counts: group.map(({ counts }) => counts[to]),
          exposures: group.map(({ predicted }) => predicted[to]),
        });
    }
    const value = logRateRatio(rises) - (blocks === null ? logRateRatio(falls) : 0);
    if (tester !== 'ratio') return { value, evidence: publishedEvidence(groups, tester) };
    if (blocks === null) return { value, evidence: ratioEvidence([...rises, ...falls]) };
    const poisson = ratioEvidence(rises);
    return {
      value,
      evidence: poisson > NO_SIGN ? ratioEvidence(rises, { factor: dispersion(source), blocks }) : poisson,
    };
  };
}

/** The logarithm of one factor of eq. 12. */
export function logWaitingEvidence(exits: number, time: number, alpha: number, tau: number): number {
  return (
    gammaln(alpha + exits + 1) -
    gammaln(alpha + 1) +
    (alpha + 1) * Math.log(tau) -
    (alpha + exits + 1) * Math.log(tau + time)
  );
}

/**
 * Eq. 14 with a uniform prior on graphs. Time is counted in the exits that the baseline predicts, so τ = 1 is one mean
 * stay in any unit of time. α and τ are shared out among the parents' states.
 * @param bySwitch Each kind of switch gets eq. 12 against its own baseline, in place of eq. 13, which knows of none.
 */
export function marginalLikelihood({ levels, cellsOf }: Statistics, bySwitch: boolean): Score {
  return (parents) => {
    const cells = cellsOf(parents);
    const share = levels / cells.length;
    return sum(cells, ({ counts, predicted }) => {
      if (bySwitch) return sum(counts, (count, to) => logWaitingEvidence(count, predicted[to], share, share));
      const [exits, each] = [sum(counts), share / (levels - 1)];
      const destinations =
        gammaln(share) -
        gammaln(share + exits) +
        sum(counts, (count) => (count > 0 ? gammaln(each + count) - gammaln(each) : 0));
      return logWaitingEvidence(exits, sum(predicted), share, share) + destinations;
    });
  };
}
