/**
 * Follows one unit's Hawkes intensity through time, exactly: it is a step function, and the positive part of a
 * linear predictor outside a dead time. The same walk traces given spikes or simulates new ones.
 */
import type { Random } from '../../numerics/random.ts';
import type { LaidSegment } from '../../point-process/timeline.ts';
import type { Trace } from './hawkes-trace.ts';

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

/** Draws the spikes inside the segments, up to `most` of them. */
interface Simulator {
  /** Ends with a zero, for the index that stands for no column. */
  coefficients: Float64Array;
  random: Random;
  most: number;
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

/** Fills `trace`. With a simulator, the given spikes must be history alone. False if the simulation ran away. */
export function walk(
  process: HawkesProcess,
  given: Float64Array,
  trace: Trace,
  simulator?: Simulator,
): boolean {
  const { segments, columns, baselineColumns, outside, ownEdges, deadTime } = process;
  const changeTimes = outside.times;
  const coefficients = simulator?.coefficients ?? new Float64Array(columns + 1);
  const history = new OwnHistory(ownEdges);
  /** How much more the compensator must grow before the next spike is drawn. */
  let remaining = simulator ? simulator.random.exponential() : Infinity;
  let predictor = 0;
  let aliveFrom = -Infinity;
  let change = 0;
  let nextGiven = 0;
  trace.clear();

  for (const { from, to } of segments) {
    for (let time = from; ;) {
      const ownDue = history.due[history.last];
      const outsideDue = changeTimes[change] < to ? changeTimes[change] : to;
      const due = ownDue < outsideDue ? ownDue : outsideDue;
      const start = time > aliveFrom ? time : aliveFrom;
      const nextSpike = nextGiven < given.length ? given[nextGiven] : Infinity;
      let stop = nextSpike < due ? nextSpike : due;
      const growth = stop > start && predictor > 0 ? predictor * (stop - start) : 0;
      const drawn = growth > remaining;
      if (drawn) stop = start + remaining / predictor;
      else remaining -= growth;
      if (stop > time) time = stop;
      const seconds = stop > start ? stop - start : 0;

      if (drawn || nextSpike < due) {
        if (!simulator || !drawn) nextGiven++;
        else if (trace.spikes.length === simulator.most) return false;
        else remaining = simulator.random.exponential();
        aliveFrom = stop + deadTime;
        history.enter(stop, 0);
        const rises = ownEdges.length > 0 ? baselineColumns : columns;
        const changes = trace.add(seconds, columns, rises);
        if (stop >= from) trace.spikes.push(changes);
        predictor += coefficients[rises];
      } else if (due === to) {
        trace.ends.push(trace.add(seconds, columns, columns));
        break;
      } else {
        const own = due === ownDue;
        const falls = own ? baselineColumns + history.advance() : outside.falls[change];
        const rises = !own
          ? outside.rises[change++]
          : falls + 1 < baselineColumns + ownEdges.length
            ? falls + 1
            : columns;
        trace.add(seconds, falls, rises);
        predictor += coefficients[rises] - coefficients[falls];
      }
    }
  }
  return true;
}
