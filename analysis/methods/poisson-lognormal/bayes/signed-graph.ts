/** From draws of the partial correlations to a signed graph (Vinci et al., 2018, sections 3.3 and 3.4). */

/** Of one pair: its posterior mean, and the chances that ρ is above δ and below −δ. */
export interface Belief {
  mean: number;
  positive: number;
  negative: number;
}

export interface GraphRule {
  /** The first three choose p in Definition 3; then come Definition 3 with p given, Definition 2 and Definition 1. */
  rule: 'signed-fdr' | 'fdr' | 'fnr' | 'probability' | 'most-probable' | 'plug-in';
  level: number;
  probability: number;
}

export interface SignedGraph {
  /** 1, −1 or 0 for each pair. */
  signs: number[];
  /** The least FDR* of a (p, δ)-graph that holds each pair. */
  q: Float64Array;
  /** Equations 3.24 to 3.26; NaN where there is no pair to average over. */
  fdr: number;
  fnr: number;
  signedFdr: number;
}

export function beliefsOf(draws: readonly ArrayLike<number>[], delta: number): Belief[] {
  const [sums, above, below] = [0, 1, 2].map(() => new Float64Array(draws[0].length));
  for (const partials of draws) {
    for (let pair = 0; pair < partials.length; pair++) {
      sums[pair] += partials[pair];
      if (partials[pair] > delta) above[pair]++;
      else if (partials[pair] < -delta) below[pair]++;
    }
  }
  return Array.from(sums, (sum, pair) => ({
    mean: sum / draws.length,
    positive: above[pair] / draws.length,
    negative: below[pair] / draws.length,
  }));
}

const absent = ({ positive, negative }: Belief): number => Math.max(0, 1 - positive - negative);
const wrong = ({ positive, negative }: Belief): number => 1 - Math.max(positive, negative);
const likelier = ({ positive, negative }: Belief): number => (positive >= negative ? 1 : -1);

/** The mean of `loss` over the first 1, 2, … of the pairs. */
function runningMeans(beliefs: readonly Belief[], loss: (belief: Belief) => number): number[] {
  let sum = 0;
  return beliefs.map((belief, rank) => (sum += loss(belief)) / (rank + 1));
}

export function signedGraph(
  beliefs: readonly Belief[],
  delta: number,
  { rule, level, probability }: GraphRule,
): SignedGraph {
  // Definition 3 takes pairs in order of their chance of being absent.
  const order = [...beliefs.keys()].sort(
    (a, b) =>
      absent(beliefs[a]) - absent(beliefs[b]) ||
      wrong(beliefs[a]) - wrong(beliefs[b]) ||
      Math.abs(beliefs[b].mean) - Math.abs(beliefs[a].mean),
  );
  const ranked = order.map((pair) => beliefs[pair]);
  const signedRates = runningMeans(ranked, wrong);
  const q = new Float64Array(beliefs.length);
  for (let rank = order.length - 1, least = 1; rank >= 0; rank--)
    q[order[rank]] = least = Math.min(least, signedRates[rank]);

  // Many certain edges leave room under the level for a few hopeless ones, so none is taken that is likelier absent.
  const within = (rates: number[]): number =>
    rates.findLastIndex((rate, rank) => rate <= level && absent(ranked[rank]) < 0.5) + 1;
  const taken = {
    'signed-fdr': () => within(signedRates),
    fdr: () => within(runningMeans(ranked, absent)),
    fnr: () =>
      order.length -
      1 -
      runningMeans(ranked.toReversed(), (belief) => 1 - absent(belief)).findLastIndex(
        (rate) => rate <= level,
      ),
    probability: () => ranked.filter((belief) => absent(belief) < 1 - probability).length,
  };
  let signs: number[];
  if (rule === 'plug-in') signs = beliefs.map(({ mean }) => (Math.abs(mean) > delta ? Math.sign(mean) : 0));
  else if (rule === 'most-probable')
    signs = beliefs.map((belief) => (1 - wrong(belief) > absent(belief) ? likelier(belief) : 0));
  else {
    const chosen = new Set(order.slice(0, taken[rule]()));
    signs = beliefs.map((belief, pair) => (chosen.has(pair) ? likelier(belief) : 0));
  }

  const meanOver = (edges: boolean, loss: (belief: Belief, sign: number) => number): number => {
    const pairs = [...signs.keys()].filter((pair) => (signs[pair] !== 0) === edges);
    return pairs.reduce((sum, pair) => sum + loss(beliefs[pair], signs[pair]), 0) / pairs.length;
  };
  return {
    signs,
    q,
    fdr: meanOver(true, absent),
    fnr: meanOver(false, (belief) => 1 - absent(belief)),
    signedFdr: meanOver(true, ({ positive, negative }, sign) => 1 - (sign > 0 ? positive : negative)),
  };
}
