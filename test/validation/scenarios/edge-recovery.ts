/** How well scores recover a signed graph (Vinci et al., 2018, section 3.5). */

/** The area under the ROC curve, as the chance that an edge outscores a pair that is none. Ties count half. */
export function areaUnderCurve(scores: ArrayLike<number>, truth: ArrayLike<number>): number {
  let [area, absentBelow, edges] = [0, 0, 0];
  const levels = Map.groupBy(Array.from(scores).keys(), (pair) => scores[pair]);
  for (const [, pairs] of [...levels].sort((a, b) => a[0] - b[0])) {
    const absent = pairs.filter((pair) => truth[pair] === 0).length;
    area += (pairs.length - absent) * (absentBelow + absent / 2);
    absentBelow += absent;
    edges += pairs.length - absent;
  }
  return area / (edges * absentBelow);
}

/**
 * The volume under the ROC surface is the chance that a negative edge, an absent pair and a positive edge are put in
 * that order. It is rescaled so that guessing gives ½.
 */
export function rescaledVolume(signedScores: ArrayLike<number>, truth: ArrayLike<number>): number {
  const ofSign = (sign: number) =>
    Array.from(signedScores).filter((_, pair) => Math.sign(truth[pair]) === sign);
  const [negative, absent, positive] = [-1, 0, 1].map(ofSign);
  const share = (scores: number[], test: (score: number) => boolean) =>
    scores.filter(test).length / scores.length;
  const volume = absent.reduce((sum, middle) => {
    const [below, tiedBelow] = [
      share(negative, (score) => score < middle),
      share(negative, (score) => score === middle),
    ];
    const [above, tiedAbove] = [
      share(positive, (score) => score > middle),
      share(positive, (score) => score === middle),
    ];
    return (
      sum +
      (below * above + (tiedBelow * above + below * tiedAbove) / 2 + (tiedBelow * tiedAbove) / 6) /
        absent.length
    );
  }, 0);
  return 0.5 + 0.6 * (volume - 1 / 6);
}
