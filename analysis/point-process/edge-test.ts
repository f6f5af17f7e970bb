/**
 * Does a source add anything to a target's intensity, given the baseline, the target's own past and its other inputs?
 * A score test on each run of lag bins, with Poisson tails, as counts can be small.
 */
import gammainc from '@stdlib/math-base-special-gammainc';
import { GramFactor, dotAt, submatrix } from '../numerics/gram.ts';
import type { Design } from './design.ts';

/** What is left of some columns' G and b once others have been regressed out. */
export interface Block {
  columns: number[];
  gram: Float64Array;
  moments: Float64Array;
}

export interface Evidence {
  /** For all the runs together. */
  p: number;
  /** The best run's signed root deviance, about standard normal for a run chosen beforehand. */
  z: number;
  /** That run, as indices into the block's columns. `to` is exclusive. */
  from: number;
  to: number;
}

/** Prepares to regress the `given` columns out of any others, for one target. */
function conditionOn(design: Design, target: number, given: readonly number[]): (columns: number[]) => Block {
  const size = design.units * design.lags.bins;
  const count = given.length;
  const factor = new GramFactor(submatrix(design.gram, size, given), count);
  const fitted = factor.whiten(Float64Array.from(given, (column) => design.moments[target * size + column]));
  const explained = new Float64Array(design.lags.bins * count);
  return (columns) => {
    const gram = submatrix(design.gram, size, columns);
    const moments = new Float64Array(columns.length);
    for (const [row, column] of columns.entries()) {
      for (let other = 0; other < count; other++)
        explained[row * count + other] = design.gram[given[other] * size + column];
      factor.whiten(explained, row * count);
      moments[row] = design.moments[target * size + column] - dotAt(explained, row * count, fitted, 0, count);
      for (let other = 0; other <= row; other++) {
        gram[other * columns.length + row] = gram[row * columns.length + other] -= dotAt(
          explained,
          row * count,
          explained,
          other * count,
          count,
        );
      }
    }
    return { columns, gram, moments };
  };
}

/** A run must keep this share of its information to be told from the other columns. */
const LEAST_SHARE = 0.01;

/** Null if no run of the block can be tested. */
function testBlock(design: Design, target: number, { columns, gram, moments }: Block): Evidence | null {
  const count = columns.length;
  const countsAt = target * design.exposures.length;
  const meanRate = design.spikes[target] / design.seconds;
  let best = { deviance: -1, seen: 0, expected: 0, from: 0, to: 0 };
  let runs = 0;
  for (let from = 0; from < count; from++) {
    let [score, information, observed, exposure] = [0, 0, 0, 0];
    for (let last = from; last < count; last++) {
      score += moments[last];
      observed += design.counts[countsAt + columns[last]];
      exposure += design.exposures[columns[last]];
      for (let other = from; other < last; other++) information += 2 * gram[last * count + other];
      information += gram[last * count + last];
      const length = last - from + 1;
      if (
        (length & (length - 1) && length < count) ||
        !(information > LEAST_SHARE * exposure && exposure > 0)
      )
        continue;
      // The score has variance rate × information, and moves in steps of about `jump`: more than 1 if the source bursts.
      const rate = Math.max(meanRate, (observed - score) / exposure);
      const jump = information / exposure;
      const expected = (rate * exposure) / jump;
      const seen = Math.max(0, expected + score / jump);
      const deviance = 2 * ((seen && seen * Math.log(seen / expected)) - (seen - expected));
      runs++;
      if (deviance > best.deviance) best = { deviance, seen, expected, from, to: last + 1 };
    }
  }
  if (runs === 0) return null;
  const { deviance, seen, expected, from, to } = best;
  const tail = seen > expected ? gammainc(expected, seen) : gammainc(expected, seen + 1, true, true);
  // Šidák's correction, which is on the safe side for overlapping runs.
  const p = -Math.expm1(runs * Math.log1p(-Math.min(1, 2 * tail)));
  return { p, z: Math.sign(seen - expected) * Math.sqrt(Math.max(0, deviance)), from, to };
}

function columnsOf({ lags }: Design, unit: number, firstBin = 0): number[] {
  return Array.from(
    { length: Math.max(0, lags.bins - firstBin) },
    (_, bin) => unit * lags.bins + firstBin + bin,
  );
}

export interface Inputs {
  /** The sources that stand out given the others, strongest first. */
  chosen: number[];
  /** By source, the target itself included. */
  blocks: Block[];
  evidence: (Evidence | null)[];
}

const MOST_ROUNDS = 4;
const MOST_GIVEN_COLUMNS = 300;
/** A target with no input gains one by chance about this often. It costs a little power, and no error. */
const ENTRY_LEVEL = 0.05;

/**
 * Tests every source, adds those that stand out to the model, and tests again until the model settles. An indirect
 * source loses its evidence once the direct one is in. A source's first `blindBins` are fitted but not tested.
 */
export function testInputs(design: Design, target: number, blindBins: readonly number[]): Inputs {
  const most = Math.max(5, Math.floor(MOST_GIVEN_COLUMNS / design.lags.bins));
  const columnsFor = (sources: number[]): number[] => sources.flatMap((source) => columnsOf(design, source));
  let chosen: number[] = [];
  for (let round = 1; ; round++) {
    const model = [target, ...chosen];
    const givenModel = conditionOn(design, target, columnsFor(model));
    const blocks = blindBins.map((blind, source) => {
      const columns = columnsOf(design, source, blind);
      if (blind === 0 && !model.includes(source)) return givenModel(columns);
      const given = [
        ...columnsFor(model.filter((other) => other !== source)),
        ...columnsOf(design, source).slice(0, blind),
      ];
      return conditionOn(design, target, given)(columns);
    });
    const evidence = blocks.map((block) => testBlock(design, target, block));
    const strength = (source: number): number => Math.abs(evidence[source]?.z ?? 0);
    const standsOut = (source: number): boolean => (evidence[source]?.p ?? 1) < ENTRY_LEVEL / design.units;
    // Sources stay once in: two that carry the same signal would otherwise drop out together.
    const entering = [...blocks.keys()]
      .filter((source) => !model.includes(source) && standsOut(source))
      .sort((a, b) => strength(b) - strength(a))
      .slice(0, most - chosen.length);
    if (entering.length === 0 || round === MOST_ROUNDS) {
      return { chosen: chosen.filter(standsOut).sort((a, b) => strength(b) - strength(a)), blocks, evidence };
    }
    chosen = [...chosen, ...entering];
  }
}
