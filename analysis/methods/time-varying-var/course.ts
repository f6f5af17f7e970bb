/**
 * What one selected coefficient does over time. Each row gives an estimating equation u − θi, which has mean zero at
 * the true θ whatever the noise's variance. The course, its band and its tests all come from their sums by cell.
 */
import { greatest, maxIndex, range, sum } from 'd3-array';
import { dotAt, GramFactor } from '../../numerics/gram.ts';
import { chiSquareEvidence } from '../../numerics/tails.ts';
import { smootherAt } from './kernel.ts';
import type { LocalMoments } from './kernel.ts';

export interface Course {
  /** By cell. NaN where either series is silent. */
  weights: Float64Array;
  errors: Float64Array;
  /** The best constant. */
  mean: number;
  /** −ln p, against being zero throughout and against being constant. */
  presence: number;
  change: number;
  /** The cells on either side of the step that fits best. */
  step: [before: number, after: number];
}

/** The evidence of the better of two tests, whose p-value is doubled. */
const better = (first: number, second: number): number => Math.max(Math.LN2, first, second) - Math.LN2;

function weightedDot(a: Float64Array, b: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at] * weights[at];
  return total;
}

export class Equations {
  /** The variance of each cell's Σ(u − θi), if the noise's variance is steady within it. The caller fills it. */
  readonly steady: Float64Array;
  /** By cell: Σu, Σi, Σu², Σui and Σi². */
  private readonly sums: Float64Array[];
  /** Of u − θi at the local fit: its sum over each run of bins, and its sum of squares. */
  private readonly runs: Float64Array;
  private readonly runBins: number;
  private squares = 0;
  private readonly moments: LocalMoments;
  private readonly curves: number;
  private readonly dependence: number;

  /**
   * @param curves How many were fitted to the same rows.
   * @param dependence See `dependenceOf`.
   */
  constructor(moments: LocalMoments, curves: number, dependence: number) {
    const { places, bins, cellOfBin } = moments.cells;
    this.moments = moments;
    this.curves = curves;
    this.dependence = dependence;
    this.sums = range(5).map(() => new Float64Array(places.length));
    this.steady = new Float64Array(places.length);
    this.runBins = Math.ceil(Math.cbrt(bins.length));
    this.runs = new Float64Array(Math.ceil(cellOfBin.length / this.runBins));
  }

  add(cell: number, bin: number, product: number, information: number, fitted: number): void {
    const { sums } = this;
    sums[0][cell] += product;
    sums[1][cell] += information;
    sums[2][cell] += product * product;
    sums[3][cell] += product * information;
    sums[4][cell] += information * information;
    const left = product - fitted * information;
    this.runs[Math.floor(bin / this.runBins)] += left;
    this.squares += left * left;
  }

  /** −ln p against a constant θ. The slowest wave holds most of a trend or a step, so it is also tried alone. */
  change(): number {
    const [waves, mean] = [this.waves(), this.mean()];
    return better(this.evidence(waves.slice(0, 1), mean), this.evidence(waves, mean));
  }

  course(): Course {
    const { cells, bandwidth } = this.moments;
    const [products, information] = this.sums;
    const smoothers = Array.from(information, (own, cell) =>
      own > 0 ? smootherAt(cells.places, information, bandwidth, cell) : null,
    );
    const weights = Float64Array.from(smoothers, (own) =>
      own ? dotAt(own, 0, products, 0, own.length) : NaN,
    );
    const local = this.variancesAt((cell) => weights[cell] || 0);
    const errors = Float64Array.from(smoothers, (own) =>
      own ? Math.sqrt(Math.max(...local.map((variances) => weightedDot(own, own, variances)))) : NaN,
    );
    const flat = information.map((own) => Number(own > 0));
    const presence = better(this.evidence([flat], 0), this.evidence([flat, ...this.waves()], 0));
    return { weights, errors, mean: this.mean(), presence, change: this.change(), step: this.step() };
  }

  private mean(): number {
    return sum(this.sums[0]) / sum(this.sums[1]);
  }

  private seen(): number[] {
    return range(this.steady.length).filter((cell) => this.sums[1][cell] > 0);
  }

  /** Two accounts of each cell's variance. Sparse counts fool the first by too few coincidences and the second by too many, so the larger is used. */
  private variancesAt(value: (cell: number) => number): Float64Array[] {
    const { cells, perCurve } = this.moments;
    const [, , squares, crossed, informations] = this.sums;
    // Whatever else makes neighbouring rows dependent shows in the sums over runs.
    const dependence = Math.max(
      1,
      this.dependence,
      dotAt(this.runs, 0, this.runs, 0, this.runs.length) / this.squares || 1,
    );
    const inflation =
      dependence / Math.max(0.1, cells.freedom - (this.curves * perCurve) / cells.bins.length);
    const sandwich = squares.map(
      (own, cell) => own - 2 * value(cell) * crossed[cell] + value(cell) ** 2 * informations[cell],
    );
    return [sandwich, this.steady].map((variances) => variances.map((own) => inflation * Math.max(0, own)));
  }

  /** As many cosines as the kernel resolves, each less its mean so that a constant θ leaves it untouched. */
  private waves(): Float64Array[] {
    const [seen, information] = [this.seen(), this.sums[1]];
    const resolved = Math.max(2, Math.round((this.moments.perCurve * seen.length) / information.length));
    return range(1, Math.min(seen.length, resolved)).map((order) => {
      const wave = new Float64Array(information.length);
      for (const [at, cell] of seen.entries())
        wave[cell] = Math.cos((Math.PI * order * (at + 0.5)) / seen.length);
      const centre = dotAt(wave, 0, information, 0, wave.length) / sum(information);
      return wave.map((value) => value - centre);
    });
  }

  /** A score test of θ = `value`, against departures of these shapes. */
  private evidence(shapes: readonly Float64Array[], value: number): number {
    if (shapes.length === 0) return 0;
    const scores = Float64Array.from(shapes, (shape) => dotAt(shape, 0, this.sums[0], 0, shape.length));
    const statistics = this.variancesAt(() => value).map((variances) => {
      const covariance = Float64Array.from(
        shapes.flatMap((a) => shapes.map((b) => weightedDot(a, b, variances))),
      );
      return sum(new GramFactor(covariance, shapes.length).whiten(scores.slice()), (score) => score ** 2);
    });
    return chiSquareEvidence(Math.min(...statistics), shapes.length);
  }

  /** By least squares on the cells' own sums, which the kernel has not smeared. */
  private step(): Course['step'] {
    const [[products, information], seen, mean] = [this.sums, this.seen(), this.mean()];
    const total = sum(information);
    let [excess, before] = [0, 0];
    const gains = seen.slice(0, -1).map((cell) => {
      excess += products[cell] - mean * information[cell];
      before += information[cell];
      return excess ** 2 / (before * (total - before));
    });
    const split = Math.max(0, maxIndex(gains));
    return [seen[split], seen[split + 1]];
  }
}

/** In standard errors. About the two-sided 1% point, since a course has several independent stretches. */
const CLEAR = 2.6;

/** The cell in which a course is largest beyond doubt. */
const clearestCell = ({ weights, errors }: Course): number =>
  greatest(range(weights.length), (cell) => Math.abs(weights[cell]) - CLEAR * errors[cell]) ?? 0;

/** One number for a course. The peak of a constant one would be its weight plus its worst noise. */
export const typicalWeight = (course: Course, changes: boolean): number =>
  changes ? course.weights[clearestCell(course)] : course.mean;

/**
 * When a changing edge is on: wherever it is clear of zero, and onwards from there while it keeps half of its clearest
 * weight. Otherwise the wide band at each end would seem to switch it off.
 */
export function activeCells(course: Course): boolean[] {
  const { weights, errors } = course;
  const clearest = clearestCell(course);
  const active = Array.from(
    weights,
    (weight, cell) => cell === clearest || Math.abs(weight) > CLEAR * errors[cell],
  );
  const spread = (from: number, to: number): void => {
    const holds = weights[to] * Math.sign(weights[from]) >= Math.abs(weights[clearest]) / 2;
    active[to] ||= active[from] && holds;
  };
  for (let cell = 1; cell < active.length; cell++) spread(cell - 1, cell);
  for (let cell = active.length - 1; cell > 0; cell--) spread(cell, cell - 1);
  return active;
}

/** The rescaled mean coefficient of §7.2 over some cells. */
export function rescaledMean(weights: Float64Array, isIn: (cell: number) => boolean): number {
  const own = weights.filter((weight, cell) => isIn(cell) && !Number.isNaN(weight));
  return sum(own) / own.length / weights.reduce((most, weight) => Math.max(most, Math.abs(weight) || 0), 0);
}
