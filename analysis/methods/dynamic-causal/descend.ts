/** One stage of Algorithm 1 by Adam (Kingma and Ba, 2015). The paper names no optimiser and no stopping rule. */
import type { Block } from './model.ts';
import type { Objective } from './objective.ts';

export interface Progress {
  mu: number;
  /** Means over a round. */
  score: number;
  cycles: number;
  passes: number;
}

export interface Schedule {
  rate: number;
  /** Passes between two looks at the objective. */
  round: number;
  /** A round that gains less than this share of it halves the rate. */
  tolerance: number;
  mostRounds: number;
}

const [MOMENTUM, MEMORY] = [0.9, 0.99];
const HALVINGS = 4;

function adam(blocks: readonly Block[]): (rate: number) => void {
  const states = blocks.map(({ values }) => [
    new Float64Array(values.length),
    new Float64Array(values.length),
  ]);
  let passes = 0;
  return (rate) => {
    passes++;
    const size = (rate * Math.sqrt(1 - MEMORY ** passes)) / (1 - MOMENTUM ** passes);
    for (const [index, { values, gradient }] of blocks.entries()) {
      const [means, squares] = states[index];
      for (let at = 0; at < values.length; at++) {
        const slope = gradient[at];
        const mean = (means[at] = MOMENTUM * means[at] + (1 - MOMENTUM) * slope);
        const square = (squares[at] = MEMORY * squares[at] + (1 - MEMORY) * slope * slope);
        values[at] -= (size * mean) / (Math.sqrt(square) + 1e-8);
      }
    }
  };
}

/** A round that leaves the objective's domain is undone, and tried again at half the rate. */
export function descend(
  { blocks, evaluate }: Objective,
  mu: number,
  { rate, round, tolerance, mostRounds }: Schedule,
): { trace: Progress[]; converged: boolean } {
  const trace: Progress[] = [];
  let [move, halvings, best] = [adam(blocks), 0, Infinity];
  for (let rounds = 0; rounds < mostRounds && halvings <= HALVINGS; rounds++) {
    const saved = blocks.map(({ values }) => values.slice());
    let [score, cycles] = [0, 0];
    for (let pass = 0; pass <= round && Number.isFinite(score + cycles); pass++) {
      if (pass > 0) move(rate / 2 ** halvings);
      const found = evaluate(mu);
      [score, cycles] = [score + found.score / (round + 1), cycles + found.cycles / (round + 1)];
    }
    const total = score + cycles / mu;
    if (Number.isFinite(total)) {
      trace.push({ mu, score, cycles, passes: round + 1 });
      if (total > best * (1 - tolerance)) halvings++;
      best = Math.min(best, total);
    } else {
      for (const [index, { values }] of blocks.entries()) values.set(saved[index]);
      [move, rate] = [adam(blocks), rate / 2];
    }
  }
  return { trace, converged: halvings > HALVINGS };
}
