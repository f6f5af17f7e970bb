/** A quick test of every pair: its coincidences against those that each unit's own GLM expects, over the whole trial and in parts of it. */
import { range, sum } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { afterSpikes } from '../../glm/basis.ts';
import { countsOf, historyTerm, rowsIn } from '../../glm/bins.ts';
import { factorByTrial, placesOf } from '../../glm/course.ts';
import type { Factored } from '../../glm/course.ts';
import { designOf } from '../../glm/design.ts';
import type { Term } from '../../glm/design.ts';
import { FAMILIES } from '../../glm/family.ts';
import { Glm } from '../../glm/model.ts';
import { stretchOf, swingRows, UNREMARKABLE } from '../../glm/swings.ts';
import { countP } from '../../numerics/count-law.ts';
import { allPairs } from '../../numerics/covariance.ts';
import { addGram, withKernelArrays } from '../../numerics/dense.ts';
import type { Setting } from './layout.ts';
import { overSpans, testInStretches } from './screen-tests.ts';

const PARTS = 8;
const HISTORY_KNOTS = 7;
/** Beyond this many units times bins, only their trial-locked course is kept for every bin. */
const MOST_CELLS = 10_000_000;
const BATCH = 1024;

/** A unit's chance in each bin, and the bins in which it fired. */
interface Alone extends Factored {
  rows: Int32Array;
  /** Spikes that shared a bin with another of their unit. */
  clipped: number;
}

export interface Screened {
  units: [number, number];
  observed: number;
  expected: number;
  /** Whether both units' rates swing for long. */
  swings: boolean;
  inflation: number;
  p: number;
}

export function fitAlone(
  { bins, parameters, terms, block }: Pick<Setting, 'bins' | 'parameters'> & { terms: Term[]; block: number },
  unit: number,
): Alone {
  const recorded = countsOf(bins, unit);
  const counts = recorded.map(Math.sign);
  const design = designOf(counts.length, [
    ...terms,
    historyTerm(bins, unit, afterSpikes(parameters.longest, HISTORY_KNOTS)),
  ]);
  return withKernelArrays((allocate) => {
    const model = new Glm(design, counts, FAMILIES.bernoulli, parameters.ridge, allocate(design.rows));
    const means = model.means(model.fit().coefficients);
    const rows: number[] = [];
    let clipped = 0;
    for (let row = 0; row < means.length; row++) {
      if (counts[row] > 0) rows.push(row);
      clipped += recorded[row] - counts[row];
    }
    return { ...factorByTrial(means, placesOf(bins), block), rows: Int32Array.from(rows), clipped };
  });
}

/** By part, the sums over its bins of the product of two units' chances. */
function expectedByPart(
  alone: readonly Alone[],
  places: Int32Array,
  block: number,
  parts: number,
  partOf: (row: number) => number,
): Float64Array[] {
  const units = alone.length;
  const all = range(parts).map(() => ({
    sums: new Float64Array(units * units),
    batch: new Float64Array(BATCH * units),
    filled: 0,
  }));
  for (let row = 0; row < places.length; row++) {
    const [part, at] = [all[partOf(row)], Math.floor(row / block)];
    for (const { course, gains } of alone) part.batch[part.filled++] = course[places[row]] * gains[at];
    if (part.filled < part.batch.length) continue;
    addGram(part.sums, part.batch, units, 'columns');
    part.filled = 0;
  }
  return all.map(({ sums, batch, filled }) => addGram(sums, batch.subarray(0, filled), units, 'columns'));
}

/** By bin, whether the unit fired, less its chance. */
function residualsOf({ course, gains, rows }: Alone, places: Int32Array, block: number): Float64Array {
  const residuals = new Float64Array(places.length);
  for (let row = 0; row < places.length; row++)
    residuals[row] = -course[places[row]] * gains[Math.floor(row / block)];
  for (const row of rows) residuals[row]++;
  return residuals;
}

/** @param terms Those of the baseline and the stimulus. */
export async function screenPairs(
  { bins, hasTrials, parameters }: Setting,
  terms: Term[],
  context: Pick<RunContext, 'map'>,
  mostCells = MOST_CELLS,
): Promise<{ pairs: Screened[]; spikes: number[]; clipped: number[] }> {
  const units = bins.trains.length;
  const block = Math.ceil((units * rowsIn(bins)) / mostCells);
  const alone = await context.map(fitAlone, { bins, parameters, terms, block }, range(units));
  const [parts, length] = [hasTrials ? PARTS : 1, bins.firsts[1]];
  const partOf = (row: number): number => Math.floor(((row % length) * parts) / length);
  const [places, swings] = [placesOf(bins), swingRows(bins)];
  const expectations = expectedByPart(alone, places, block, parts, partOf);
  const pairs = allPairs(units).map(([a, b]): Screened => {
    const [first, second, counts] = [alone[a].rows, alone[b].rows, new Float64Array(parts)];
    for (let own = 0, other = 0; own < first.length; own++) {
      while (other < second.length && second[other] < first[own]) other++;
      if (other < second.length && second[other] === first[own]) counts[partOf(first[own])]++;
    }
    const means = expectations.map((sums) => sums[a * units + b]);
    const p = overSpans(parts, (from, to) => {
      const mean = sum(means.slice(from, to));
      return mean > 0 ? countP(sum(counts.subarray(from, to)), mean, mean) : 1;
    });
    const stretch = stretchOf(swings, a, b);
    const plain: Screened = {
      units: [a, b],
      observed: sum(counts),
      expected: sum(means),
      swings: stretch > 0,
      inflation: 1,
      p,
    };
    if (stretch === 0 || p > UNREMARKABLE) return plain;
    const residuals = [a, b].map((unit) => residualsOf(alone[unit], places, block));
    const clustered = testInStretches(residuals, means, partOf, stretch);
    return { ...plain, ...clustered, p: Math.max(p, clustered.p) };
  });
  return {
    pairs,
    spikes: alone.map(({ rows }) => rows.length),
    clipped: alone.map(({ clipped }) => clipped),
  };
}
