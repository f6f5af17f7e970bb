/** One unit's GLM. */
import { sum } from 'd3-array';
import { dotAt } from '../numerics/gram.ts';
import type { Slope } from '../numerics/quasi-newton.ts';
import { addPredictor, columnsIn, columnsOf, sumColumns, weightedGram } from './design.ts';
import type { Design } from './design.ts';
import type { Family } from './family.ts';
import { fitByNewton, refitHolding, ridgeCovariance, withRidge } from './newton.ts';
import type { Fit, FullFit } from './newton.ts';
import { inflationOf } from './swings.ts';

export class Glm {
  readonly design: Design;
  readonly counts: Float64Array;
  /** The predictor of the unit's mean rate, which coefficients add to. */
  readonly offset: number;
  private readonly family: Family;
  private readonly ridge: number;
  private readonly room: Float64Array;
  private readonly everyRow: Float64Array;

  /**
   * @param ridge The precision of a normal prior on each coefficient.
   * @param room Has a place for each row. An array from `withKernelArrays` saves copying.
   */
  constructor(
    design: Design,
    counts: Float64Array,
    family: Family,
    ridge: number,
    room: Float64Array = new Float64Array(design.rows),
  ) {
    [this.design, this.counts, this.family, this.ridge, this.room] = [design, counts, family, ridge, room];
    this.offset = family.link(sum(counts) / design.rows);
    this.everyRow = new Float64Array(design.rows).fill(1);
  }

  /** The array is written over by the next call of any method. */
  means(coefficients: Float64Array): Float64Array {
    return this.family.means(addPredictor(this.room.fill(this.offset), this.design, coefficients));
  }

  /** The coefficients of a constant rate, the mean over these rows. The first term's basis must sum to one. */
  constantOn(weights: Float64Array): Float64Array {
    const { counts, design, family } = this;
    const mean = dotAt(counts, 0, weights, 0, design.rows) / dotAt(weights, 0, weights, 0, design.rows);
    return new Float64Array(columnsIn(design)).fill(family.link(mean) - this.offset, 0, design.firsts[1]);
  }

  /** Over the rows that `weights` picks. It leaves the means in `room`. */
  logLikelihood(coefficients: Float64Array, weights = this.everyRow): number {
    const { counts, family } = this;
    const predictors = addPredictor(this.room.fill(this.offset), this.design, coefficients);
    let total = 0;
    for (let row = 0; row < counts.length; row++)
      if (counts[row] > 0) total += weights[row] * counts[row] * predictors[row];
    return total - family.cumulant(family.means(predictors), weights);
  }

  private slopeAt(point: Float64Array, weights = this.everyRow, without: readonly number[] = []): Slope {
    const { counts, room } = this;
    const value = this.logLikelihood(point, weights);
    for (let row = 0; row < counts.length; row++) room[row] = weights[row] * (counts[row] - room[row]);
    return withRidge({ point, value, gradient: sumColumns(this.design, room, without) }, this.ridge);
  }

  private covarianceAt(point: Float64Array): Float64Array {
    const { variance } = this.family;
    const weights = this.means(point);
    for (let row = 0; row < weights.length; row++) weights[row] = variance(weights[row]);
    return ridgeCovariance(weightedGram(this.design, weights), this.ridge);
  }

  fit(): FullFit {
    return fitByNewton(
      (point) => this.slopeAt(point),
      (point) => this.covarianceAt(point),
      new Float64Array(columnsIn(this.design)),
    );
  }

  /** The design effect of the likelihood ratio between two fits, over stretches of this many rows. */
  inflation(full: Fit, without: Fit, stretch: number): number {
    const { counts, family } = this;
    const change = full.coefficients.map((value, column) => value - without.coefficients[column]);
    const effects = addPredictor(new Float64Array(counts.length), this.design, change);
    const fitted = this.means(full.coefficients).slice();
    const scores = this.means(without.coefficients);
    let variance = 0;
    for (let row = 0; row < counts.length; row++) {
      // The larger of the two, so that neither an excitation nor an inhibition passes for inflation.
      variance += effects[row] ** 2 * Math.max(family.variance(fitted[row]), family.variance(scores[row]));
      scores[row] = effects[row] * (counts[row] - scores[row]);
    }
    return inflationOf(scores, variance, stretch);
  }

  /** Without some terms, or on some rows. */
  refit(fit: FullFit, without: readonly number[], weights = this.everyRow): Fit {
    return refitHolding(
      (point) => this.slopeAt(point, weights, without),
      fit,
      without.flatMap((term) => columnsOf(this.design, term)),
    );
  }
}
