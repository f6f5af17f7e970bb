/** The screen's tests of one pair, over the parts of the trial. */
import { range, sum } from 'd3-array';
import { inflationOf } from '../../glm/swings.ts';
import { chiSquareTail } from '../../numerics/tails.ts';

/** The least of a test's p-values over the whole trial and over spans of its parts, corrected for their number. */
export function overSpans(parts: number, test: (from: number, to: number) => number): number {
  if (parts === 1) return test(0, 1);
  const spans = [1, 2].flatMap((size) => range(parts - size + 1).map((from) => test(from, from + size)));
  return Math.min(1, 2 * test(0, parts), 2 * spans.length * Math.min(...spans));
}

/**
 * For units whose rates swing: a test of the product of their residuals, over stretches. Unlike the count of coincidences, that product
 * is not biased where a unit's own model misjudges its bursts.
 * @param variances By part, as the models have it.
 */
export function testInStretches(
  [first, second]: Float64Array[],
  variances: readonly number[],
  partOf: (row: number) => number,
  stretch: number,
): { inflation: number; p: number } {
  const sums = variances.map(() => new Float64Array(Math.ceil(first.length / stretch)));
  for (let row = 0; row < first.length; row++)
    sums[partOf(row)][Math.floor(row / stretch)] += first[row] * second[row];
  const measure = (from: number, to: number): { inflation: number; statistic: number } => {
    const scores = sums[0].map((_, at) => sum(sums.slice(from, to), (own) => own[at]));
    const variance = sum(variances.slice(from, to));
    const inflation = inflationOf(scores, variance, 1);
    return { inflation, statistic: sum(scores) ** 2 / (inflation * variance) || 0 };
  };
  return {
    inflation: measure(0, sums.length).inflation,
    p: overSpans(sums.length, (from, to) => chiSquareTail(measure(from, to).statistic, 1)),
  };
}
