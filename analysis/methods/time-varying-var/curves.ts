/**
 * One target's curves under eq. 3.5, divided by n: the mean over time of the local loss, plus Σ wⱼ rms(θⱼ). So the
 * penalty here is the paper's over √n, on any grid. A term is a predictor's level or its slope (see `designOf`).
 */
import { range } from 'd3-array';
import { dotAt, GramFactor } from '../../numerics/gram.ts';
import { designOf } from './kernel.ts';
import type { LocalMoments } from './kernel.ts';

const MOST_SWEEPS = 600;
const SWEEPS_A_LEAP = 6;
/** A term has no data where its diagonal is under this. */
const EMPTY = 1e-12;

export const rootMeanSquare = (values: Float64Array): number =>
  Math.sqrt(dotAt(values, 0, values, 0, values.length) / values.length);

export class Curves {
  /** By term, then time. */
  readonly values: Float64Array[];
  /** Half the loss's downhill slope, b − Ψθ. During sweeps only the working terms' are current. */
  readonly pulls: Float64Array[];
  private readonly design: ReturnType<typeof designOf>;
  private readonly target: number;
  private readonly steps: Float64Array;
  /** Each term's root mean square. */
  private readonly norms: Float64Array;

  constructor(moments: LocalMoments, target: number) {
    this.design = designOf(moments);
    this.target = target;
    const { predictors, times } = this.design;
    const all = new Float64Array(4 * predictors * times);
    const rows = range(4 * predictors).map((row) => all.subarray(row * times, (row + 1) * times));
    [this.values, this.pulls] = [rows.slice(0, 2 * predictors), rows.slice(2 * predictors)];
    [this.steps, this.norms] = [new Float64Array(times), new Float64Array(2 * predictors)];
    this.refresh(range(2 * predictors));
  }

  /** The terms that are not zero throughout. */
  support(): number[] {
    return range(this.norms.length).filter((term) => this.norms[term] > 0);
  }

  /**
   * Block descent on an active set, from the present curves. Says whether it converged.
   * @param tolerance The gain in the loss under which a sweep is the last.
   */
  solve(weights: Float64Array, tolerance: number): boolean {
    const terms = range(weights.length);
    for (let sweeps = 0, isFirst = true; ; isFirst = false) {
      const entering = terms.filter(
        (term) =>
          this.norms[term] === 0 && 2 * rootMeanSquare(this.pulls[term]) > weights[term] * (1 + 1e-9) + EMPTY,
      );
      if (entering.length === 0 && !isFirst) return true;
      const working = [...this.support(), ...entering];
      const period = Math.max(SWEEPS_A_LEAP, working.length >> 2);
      while (++sweeps < MOST_SWEEPS && this.sweep(working, weights) > tolerance)
        if (sweeps % period === 0) this.leap(working, weights);
      this.refresh(terms);
      if (sweeps >= MOST_SWEEPS) return false;
    }
  }

  /** The least local loss plus Σ ridgeⱼ θⱼ² on these terms alone, by term. With no ridge it is weighted least squares. */
  leastSquares(terms: readonly number[], ridges?: readonly number[]): Float64Array[] {
    const { times, matrixOf, entryAt, targetAt } = this.design;
    const size = terms.length;
    const curves = terms.map(() => new Float64Array(times));
    const [grams, sides] = [new Float64Array(times * size * size), new Float64Array(times * size)];
    for (const [row, term] of terms.entries()) {
      for (let column = 0; column <= row; column++) {
        const [matrix, from] = [matrixOf(term, terms[column]), entryAt(term, terms[column])];
        const ridge = column === row ? (ridges?.[row] ?? 0) : 0;
        for (let time = 0; time < times; time++)
          grams[(time * size + row) * size + column] = matrix[from + time] + ridge;
      }
      const [matrix, from] = [matrixOf(term), targetAt(term, this.target)];
      for (let time = 0; time < times; time++) sides[time * size + row] = matrix[from + time];
    }
    for (let time = 0; time < times && size > 0; time++) {
      const factor = new GramFactor(grams.subarray(time * size * size, (time + 1) * size * size), size);
      const solution = factor.solve(sides.subarray(time * size, (time + 1) * size));
      for (let row = 0; row < size; row++) curves[row][time] = solution[row];
    }
    return curves;
  }

  private subtract(term: number, moved: number, change: Float64Array): void {
    const matrix = this.design.matrixOf(term, moved);
    const from = this.design.entryAt(moved, term);
    const pull = this.pulls[term];
    for (let time = 0; time < pull.length; time++) pull[time] -= matrix[from + time] * change[time];
  }

  private refresh(terms: readonly number[]): void {
    const { times, matrixOf, targetAt } = this.design;
    for (const term of terms) {
      const from = targetAt(term, this.target);
      this.pulls[term].set(matrixOf(term).subarray(from, from + times));
    }
    for (const moved of this.support())
      for (const term of terms) this.subtract(term, moved, this.values[moved]);
  }

  /** Each term in turn goes to its optimum, θ = z / (H + w / 2ρ), whose size ρ is the root of a secular equation. */
  private sweep(working: readonly number[], weights: Float64Array): number {
    const { steps, norms } = this;
    const { times, matrixOf, entryAt } = this.design;
    let largest = 0;
    for (const term of working) {
      const [curve, pull, half] = [this.values[term], this.pulls[term], weights[term] / 2];
      const [matrix, from] = [matrixOf(term, term), entryAt(term, term)];
      for (let time = 0; time < times; time++)
        steps[time] = matrix[from + time] > EMPTY ? pull[time] + matrix[from + time] * curve[time] : 0;
      const isKept = rootMeanSquare(steps) > half;
      if (!isKept && norms[term] === 0) continue;
      let norm = norms[term];
      // Newton's method on 1 / rms(z / (Hρ + w/2)) = 1, which is linear in ρ if H is constant.
      for (let round = 0; isKept && half > 0 && round < 50; round++) {
        let [squares, slope] = [0, 0];
        for (let time = 0; time < times; time++) {
          const inverse = 1 / (matrix[from + time] * norm + half);
          const square = (steps[time] * inverse) ** 2;
          squares += square;
          slope += square * inverse * matrix[from + time];
        }
        const change = (squares * (Math.sqrt(squares / times) - 1)) / slope;
        norm = Math.max(0, norm + change);
        if (Math.abs(change) <= 1e-7 * norm) break;
      }
      const ridge = half > 0 ? half / norm : 0;
      let gain = 0;
      for (let time = 0; time < times; time++) {
        const value = isKept && steps[time] !== 0 ? steps[time] / (matrix[from + time] + ridge) : 0;
        steps[time] = value - curve[time];
        curve[time] = value;
        gain += matrix[from + time] * steps[time] ** 2;
      }
      norms[term] = rootMeanSquare(curve);
      for (const other of working) this.subtract(other, term, steps);
      largest = Math.max(largest, gain / times);
    }
    return largest;
  }

  /** Sweeps crawl among collinear series. A parabola bounds each norm from above, so one ridge fit moves all terms downhill. */
  private leap(working: readonly number[], weights: Float64Array): void {
    const support = this.support();
    const ridges = support.map((term) => weights[term] / (2 * this.norms[term]));
    for (const [place, curve] of this.leastSquares(support, ridges).entries()) {
      this.values[support[place]].set(curve);
      this.norms[support[place]] = rootMeanSquare(curve);
    }
    this.refresh(working);
  }
}
