/**
 * Adjusted p-values that control the false discovery rate (Benjamini and Hochberg, 1995).
 * A NaN marks a test that was not made: it stays NaN and does not count.
 */
export function benjaminiHochberg(pValues: ArrayLike<number>): Float64Array {
  const adjusted = Float64Array.from(pValues);
  const order = [...adjusted.keys()].filter((test) => !Number.isNaN(pValues[test]));
  order.sort((a, b) => pValues[a] - pValues[b]);
  let least = 1;
  for (let rank = order.length; rank >= 1; rank--) {
    least = Math.min(least, (pValues[order[rank - 1]] * order.length) / rank);
    adjusted[order[rank - 1]] = least;
  }
  return adjusted;
}

/** 1 + 1/2 + … + 1/count. */
export function harmonicNumber(count: number): number {
  let sum = 0;
  for (let term = count; term >= 1; term--) sum += 1 / term;
  return sum;
}

/** As `benjaminiHochberg`, under any dependence between the tests (Benjamini and Yekutieli, 2001). */
export function benjaminiYekutieli(pValues: ArrayLike<number>): Float64Array {
  const adjusted = benjaminiHochberg(pValues);
  const factor = harmonicNumber(adjusted.filter((value) => !Number.isNaN(value)).length);
  return adjusted.map((value) => Math.min(1, factor * value));
}

/** Adjusted p-values that control the family-wise error rate (Holm, 1979). NaN is treated as above. */
export function holm(pValues: ArrayLike<number>): Float64Array {
  const adjusted = Float64Array.from(pValues);
  const order = [...adjusted.keys()].filter((test) => !Number.isNaN(pValues[test]));
  order.sort((a, b) => pValues[a] - pValues[b]);
  let most = 0;
  for (const [rank, test] of order.entries())
    adjusted[test] = most = Math.max(most, Math.min(1, pValues[test] * (order.length - rank)));
  return adjusted;
}
