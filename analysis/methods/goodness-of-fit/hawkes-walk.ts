/**
 * Follows one unit's Hawkes intensity through time, exactly: it is a step function, and the positive part of a
 * linear predictor outside a dead time. The same walk rescales given spikes or simulates new ones.
 */
import type { Random } from '../../numerics/random.ts';
import type { LaidSegment } from '../../point-process/timeline.ts';
import type { Rescaled } from './rescaled.ts';

/** At each time one column of the design falls by one and another rises. Index `columns` stands for neither. */
export interface Changes {
  times: Float64Array;
  falls: Int32Array;
  rises: Int32Array;
}

export interface HawkesProcess {
  segments: readonly LaidSegment[];
  /** The baseline's columns come first, then the unit's own history, then its inputs. */
  columns: number;
  baselineColumns: number;
  /** What the baseline and the inputs do, which does not depend on this unit's spikes. The last time is infinite. */
  outside: Changes;
  /** The lags at which the bins of the unit's own history end. */
  ownEdges: readonly number[];
  deadTime: number;
}

export interface Walk extends Rescaled {
  /** ∫ x (dN − λ dt) for each column x: b − Ga where the predictor is positive. */
  score: Float64Array;
  /** The spikes, with those that served as history. */
  spikes: Float64Array;
}

interface WalkOptions {
  /** Draws the spikes inside the segments, up to `most` of them. The given spikes must then be history alone. */
  simulate?: { random: Random; most: number };
  /** Sees each stretch in which the predictor is not positive, with the design's row and its one baseline column. */
  onSilence?: (row: Float64Array, baselineColumn: number, seconds: number) => void;
}

/** The next bin edge that each recent spike will reach, soonest last. */
class OwnHistory {
  readonly due: number[] = [Infinity];
  private readonly fired: number[] = [0];
  private readonly bins: number[] = [0];
  private readonly edges: readonly number[];
  last = 0;

  constructor(edges: readonly number[]) {
    this.edges = edges;
  }

  enter(fired: number, bin: number): void {
    if (bin === this.edges.length) return;
    const due = fired + this.edges[bin];
    let place = ++this.last;
    for (; this.due[place - 1] < due; place--) {
      this.due[place] = this.due[place - 1];
      this.fired[place] = this.fired[place - 1];
      this.bins[place] = this.bins[place - 1];
    }
    this.due[place] = due;
    this.fired[place] = fired;
    this.bins[place] = bin;
  }

  /** Moves the soonest spike on, and returns the bin that it leaves. */
  advance(): number {
    const bin = this.bins[this.last];
    this.enter(this.fired[this.last--], bin + 1);
    return bin;
  }
}

/** `coefficients` has one more entry than there are columns, and it is zero. Null if a simulation ran away. */
export function walk(
  process: HawkesProcess,
  coefficients: Float64Array,
  given: Float64Array,
  { simulate, onSilence }: WalkOptions = {},
): Walk | null {
  const { segments, columns, baselineColumns, outside, ownEdges, deadTime } = process;
  const changeTimes = outside.times;
  const row = new Float64Array(columns + 1);
  const score = new Float64Array(columns + 1);
  const bounds = new Float64Array(segments.length + 1);
  const firsts = new Int32Array(segments.length + 1);
  const spikes: number[] = [];
  const times: number[] = [];
  const history = new OwnHistory(ownEdges);
  let nextLevel = simulate ? simulate.random.exponential() : Infinity;
  let predictor = 0;
  let compensator = 0;
  let baselineColumn = 0;
  let aliveFrom = -Infinity;
  let change = 0;
  let nextGiven = 0;

  for (let index = 0; index < segments.length; index++) {
    const { from, to } = segments[index];
    for (let time = from; ;) {
      const ownDue = history.due[history.last];
      const outsideDue = changeTimes[change] < to ? changeTimes[change] : to;
      const due = ownDue < outsideDue ? ownDue : outsideDue;
      const start = time > aliveFrom ? time : aliveFrom;
      let spike = nextGiven < given.length ? given[nextGiven] : Infinity;
      let stop = spike < due ? spike : due;
      let drawn = false;
      if (stop > start && predictor > 0) {
        const reached = compensator + predictor * (stop - start);
        drawn = reached > nextLevel;
        if (drawn) spike = stop = start + (nextLevel - compensator) / predictor;
        compensator = drawn ? nextLevel : reached;
      } else if (stop > start && onSilence) {
        onSilence(row, baselineColumn, stop - start);
      }
      if (stop > time) time = stop;

      let falls = columns;
      let rises = columns;
      if (drawn || spike < due) {
        spikes.push(spike);
        if (spike >= from) times.push(compensator);
        if (!simulate || !drawn) nextGiven++;
        else if (times.length > simulate.most) return null;
        else nextLevel = compensator + simulate.random.exponential();
        aliveFrom = spike + deadTime;
        history.enter(spike, 0);
        if (ownEdges.length > 0) rises = baselineColumns;
      } else if (due === to) {
        break;
      } else if (due === ownDue) {
        falls = baselineColumns + history.advance();
        if (falls + 1 < baselineColumns + ownEdges.length) rises = falls + 1;
      } else {
        falls = outside.falls[change];
        rises = outside.rises[change++];
        if (rises < baselineColumns) baselineColumn = rises;
      }
      // By parts, ∫ x dM is minus the sum of M over the changes of x.
      const martingale = times.length - compensator;
      score[falls] += martingale;
      score[rises] -= martingale;
      row[falls]--;
      row[rises]++;
      predictor += coefficients[rises] - coefficients[falls];
    }
    bounds[index + 1] = compensator;
    firsts[index + 1] = times.length;
  }
  for (let column = 0; column < columns; column++)
    score[column] += row[column] * (times.length - compensator);
  return {
    times: new Float64Array(times),
    bounds,
    firsts,
    score: score.subarray(0, columns),
    spikes: new Float64Array(spikes),
  };
}
