/** Tests of a partial correlation, which differ in the law that it is referred to. */
import { chiSquareEvidence, fisherEvidence, gammaEvidence, normalEvidence } from '../numerics/tails.ts';
import { partialSummer } from './partial.ts';
import type { PartialSums } from './partial.ts';
import { NO_DEPENDENCE, UNTESTABLE } from './test.ts';
import type { Finding, IndependenceTest } from './test.ts';

/** What the linear tests need of the data. Variable `lag × series + i` is series i, so many bins earlier. */
export interface Moments {
  series: number;
  /** The number of variables. */
  size: number;
  /** Centred sums of products. */
  gram: Float64Array;
  rows: number;
  /** The rows less the means that were fitted. */
  degrees: number;
  /** By target, then variable: how many times more their sum of products varies because their variances change together. */
  spread?: Float64Array;
  /** Present for spike counts. */
  counts?: {
    /** By target, then variable: the coincidences that the two baselines predict. */
    expected: Float64Array;
    /** By series: the sum of the baseline, and the third moment of what is left over its second. */
    totals: Float64Array;
    clumping: Float64Array;
  };
}

export type Law = 'student' | 'fisher' | 'likelihood' | 'counts';

const MOST_CORRELATION = 1 - 1e-15;
/** Beyond this shape a gamma law's cube root is normal (Wilson and Hilferty, 1931). */
const NEARLY_NORMAL = 200;

/** −ln of the chance that a gamma law with mean 0, variance 1 and this shape exceeds z. */
function skewedEvidence(z: number, shape: number): number {
  const x = shape + z * Math.sqrt(shape);
  return shape <= NEARLY_NORMAL
    ? gammaEvidence(x, shape)
    : normalEvidence((Math.cbrt(x / shape) - 1 + 1 / (9 * shape)) * 3 * Math.sqrt(shape));
}

/**
 * For sparse counts, the partial sum of products is the number of coincidences less those that the baselines and the
 * conditions predict. Its variance and third cumulant are that prediction times each unit's own dispersion and
 * clumping, so they follow a shared response or a shared parent, which a t-test's do not. A gamma law with those
 * cumulants gives the upper tail, after half a coincidence is taken off for continuity. The lower tail is the normal
 * one: a gamma law's ends abruptly, and fitted conditions can carry the sum past that end.
 */
function countEvidence(
  moments: Moments,
  source: number,
  target: number,
  sums: PartialSums,
  spread: number,
): number {
  const { series, size, gram, rows, degrees, counts } = moments;
  if (!counts) throw new Error('The test for counts needs the moments of counts.');
  const { expected, totals, clumping } = counts;
  const explained = Math.max(0, gram[source * size + target] - sums.xy);
  const predicted = expected[target * size + source] + explained;
  const dispersion = (sums.xx / totals[source % series]) * (sums.yy / totals[target]);
  const variance =
    Math.max(dispersion * predicted * rows, moments.spread ? spread * sums.xx * sums.yy : 0) /
    (degrees - sums.rank);
  if (!(variance > 0)) return 0;
  const jump = clumping[source % series] * clumping[target];
  const z = (Math.abs(sums.xy) - 0.5) / Math.sqrt(variance);
  if (z <= 0) return 0;
  return Math.max(
    0,
    (sums.xy > 0 ? skewedEvidence(z, (4 * variance) / jump ** 2) : normalEvidence(z)) - Math.LN2,
  );
}

/** The value is the partial correlation. The target must be at lag zero. */
export function judge(
  moments: Moments,
  law: Law,
  source: number,
  target: number,
  sums: PartialSums,
): Finding {
  const free = moments.degrees - 1 - sums.rank;
  if (free < 2) return UNTESTABLE;
  if (sums.xx === 0 || sums.yy === 0) return NO_DEPENDENCE;
  const value = Math.max(
    -MOST_CORRELATION,
    Math.min(MOST_CORRELATION, sums.xy / Math.sqrt(sums.xx * sums.yy)),
  );
  const spread = moments.spread?.[target * moments.size + source] || 1;
  const share = 1 / Math.max(1, spread);
  switch (law) {
    case 'student':
      return {
        value,
        evidence: fisherEvidence((share * free * value * value) / (1 - value * value), 1, free),
      };
    case 'fisher':
      return { value, evidence: chiSquareEvidence(share * (free - 1) * Math.atanh(value) ** 2, 1) };
    case 'likelihood':
      return {
        value,
        evidence: chiSquareEvidence(-share * (moments.degrees + 1) * Math.log1p(-value * value), 1),
      };
    case 'counts':
      return { value, evidence: countEvidence(moments, source, target, sums, spread) };
  }
}

export function linearTest(moments: Moments, law: Law): IndependenceTest {
  const sumsOf = partialSummer(moments.gram, moments.size);
  return (source, target, given) => judge(moments, law, source, target, sumsOf(source, target, given));
}
