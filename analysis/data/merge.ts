/** Several spike trains as one, in order of time. */
export interface MergedTrains {
  times: Float64Array;
  /** The index of the train that each time came from. */
  labels: Int32Array;
}

function mergeRuns(
  from: MergedTrains,
  into: MergedTrains,
  start: number,
  middle: number,
  stop: number,
): void {
  const { times, labels } = from;
  for (let left = start, right = middle, place = start; place < stop; place++) {
    const next = right === stop || (left < middle && times[left] <= times[right]) ? left++ : right++;
    into.times[place] = times[next];
    into.labels[place] = labels[next];
  }
}

/** Each train must be ascending. Equal times keep the order of their trains. */
export function mergeTrains(trains: readonly Float64Array[]): MergedTrains {
  const bounds = [0];
  for (const train of trains) bounds.push(bounds[bounds.length - 1] + train.length);
  const total = bounds[trains.length];
  const allocate = (): MergedTrains => ({ times: new Float64Array(total), labels: new Int32Array(total) });
  let [merged, spare] = [allocate(), allocate()];
  for (const [label, train] of trains.entries()) {
    merged.times.set(train, bounds[label]);
    merged.labels.fill(label, bounds[label], bounds[label + 1]);
  }
  const bound = (train: number): number => bounds[Math.min(train, trains.length)];
  for (let run = 1; run < trains.length; run *= 2) {
    for (let first = 0; first < trains.length; first += 2 * run) {
      mergeRuns(merged, spare, bound(first), bound(first + run), bound(first + 2 * run));
    }
    [merged, spare] = [spare, merged];
  }
  return merged;
}

/** The times alone, from trains in any order. Pieces that do not overlap are joined without sorting their times. */
export function poolTimes(trains: readonly Float64Array[]): Float64Array {
  const pooled = new Float64Array(trains.reduce((sum, train) => sum + train.length, 0));
  let filled = 0;
  for (const train of trains.filter(({ length }) => length > 0).sort((a, b) => a[0] - b[0])) {
    pooled.set(train, filled);
    filled += train.length;
  }
  for (let at = 1; at < pooled.length; at++) if (!(pooled[at] >= pooled[at - 1])) return pooled.sort();
  return pooled;
}
