/** The columns of one unit's Hawkes model: a baseline, its own history, and the units found to drive it. */
import { median, range } from 'd3-array';
import type { Intervals } from '../../data/intervals.ts';
import { mergeTrains } from '../../data/merge.ts';
import type { Segment } from '../../data/slice.ts';
import { timesIn } from '../../data/times.ts';
import { buildBaseline, driftLayer, responseFeatures, stimulusLayer } from '../../point-process/baseline.ts';
import type { Layer } from '../../point-process/baseline.ts';
import { WIDE_REACH } from '../../point-process/network.ts';
import { fittedSeconds, laySegments, layTrain } from '../../point-process/timeline.ts';
import type { LaidSegment } from '../../point-process/timeline.ts';
import type { Parameters } from './declaration.ts';
import type { Changes, HawkesProcess } from './hawkes-walk.ts';
import { SPIKES_PER_COLUMN, kernelEdges } from './kernel-bins.ts';

/** Where the bins of a unit's own history may end, as shares of its length: 1 ms apart at first, if that is 200 ms. */
const OWN_EDGES = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 70, 100, 150, 200].map(
  (edge) => edge / 200,
);
const MOST_STEPS = 20;
const MOST_BLOCKS = 40;

export interface HawkesData {
  spikes: Float64Array;
  inputs: readonly Float64Array[];
  trials: readonly Segment[];
  pieces: boolean;
  observed: Intervals;
  /** The usual length of a stretch that was observed whole. History may take a fifth of it. */
  stretch: number;
}

/** The shortest interval, which is the likeliest dead time, but never so long that a regular train has no time left. */
function deadTimeOf(train: Float64Array, reach: number): number {
  const gaps = train.subarray(1).map((time, spike) => time - train[spike]);
  return gaps.reduce((least, gap) => Math.min(least, gap), Math.min(reach, (median(gaps) ?? 0) / 2));
}

function baselineLayer({ spikes, pieces }: HawkesData, laid: LaidSegment[], count: number): Layer {
  const between = (most: number, wanted: number): number => Math.max(1, Math.min(most, Math.floor(wanted)));
  if (pieces) return driftLayer(laid, between(MOST_BLOCKS, count / (3 * SPIKES_PER_COLUMN)));
  const trials = laid.map(({ segment }) => segment);
  const strata = [...new Set(trials.map(({ stratum }) => stratum))];
  const shared = strata.length > 1 ? responseFeatures([spikes], trials) : [];
  const features = strata.map((own) =>
    shared.concat(
      responseFeatures(
        [spikes],
        trials.filter(({ stratum }) => stratum === own),
      ),
    ),
  );
  const steps = between(MOST_STEPS, count / (strata.length * SPIKES_PER_COLUMN));
  return stimulusLayer(laid, features, ({ stratum }) => strata.indexOf(stratum), steps);
}

/** Null if no trial is longer than the history that it needs. `train` is the unit's spikes on the process's axis. */
export function describeProcess(
  data: HawkesData,
  { history, maxLag, lagBins }: Pick<Parameters, 'history' | 'maxLag' | 'lagBins'>,
): { process: HawkesProcess; train: Float64Array } | null {
  const ownReach = Math.min(history, data.stretch / 5);
  const inputLags = range(1, lagBins + 1).map((edge) => (maxLag * edge) / lagBins);
  if (data.stretch / 5 > 2 * maxLag) inputLags.push(Math.min(WIDE_REACH * maxLag, data.stretch / 5));
  const reach = Math.max(ownReach, data.inputs.length > 0 ? inputLags[inputLags.length - 1] : 0);
  const segments = laySegments(data.trials, data.observed, reach);
  if (segments.length === 0) return null;
  const train = layTrain(data.spikes, segments, reach);
  const count = segments.reduce((sum, { from, to }) => sum + timesIn(train, from, to).length, 0);
  // Trains hold their history too, so rates are taken over it as well.
  const seconds = fittedSeconds(segments) + segments.length * reach;
  const deadTime = deadTimeOf(train, ownReach);
  const ownEdges = kernelEdges(
    train,
    train,
    seconds,
    OWN_EDGES.map((share) => share * history).filter((edge) => edge <= ownReach * 1.001),
    deadTime,
  );
  const baseline = buildBaseline(segments, [baselineLayer(data, segments, count)]);

  let columns = baseline.columns + ownEdges.length;
  const shifted = data.inputs.flatMap((spikes) => {
    const source = layTrain(spikes, segments, reach);
    const edges = [0, ...kernelEdges(source, train, seconds, inputLags)];
    const first = (columns += edges.length - 1) - (edges.length - 1);
    return edges.map((lag, edge) => ({
      times: source.map((time) => time + lag),
      falls: edge > 0 ? first + edge - 1 : null,
      rises: edge < edges.length - 1 ? first + edge : null,
    }));
  });
  const { times, labels } = mergeTrains([
    ...shifted.map((part) => part.times),
    baseline.starts,
    Float64Array.of(Infinity),
  ]);
  const outside: Changes = {
    times,
    falls: new Int32Array(times.length),
    rises: new Int32Array(times.length),
  };
  for (let change = 0, piece = 0; change < times.length; change++) {
    const part = shifted.at(labels[change]) ?? {
      falls: baseline.pieceColumns[piece - 1],
      rises: baseline.pieceColumns[piece++],
    };
    outside.falls[change] = part.falls ?? columns;
    outside.rises[change] = part.rises ?? columns;
  }
  return {
    process: { segments, columns, baselineColumns: baseline.columns, outside, ownEdges, deadTime },
    train,
  };
}
