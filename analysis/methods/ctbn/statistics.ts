/** One target's dwell times T and switch counts M in each joint state (Bregoli et al., §2.2), with what its baseline predicts. */
import { range } from 'd3-array';
import { tabulator } from '../../independence/contingency.ts';
import { fitFactors } from '../../numerics/factors.ts';
import { blockCount } from '../../switching/axis.ts';
import type { Pieces } from '../../switching/axis.ts';
import type { Overlay, Path } from '../../switching/overlay.ts';
import { designEffect } from '../../switching/ratio.ts';

export interface Trajectories {
  paths: Path[];
  pieces: Pieces;
  joint: Overlay;
  /**
   * For states that are cut from spikes: each variable's level, cut finely. A state hides where in it the level is,
   * and a unit's targets give that away, so without this they would seem to act back on it.
   */
  phases?: Path[];
}

/** A target in one of its states, under one state of some parents. */
export interface Cell {
  /** By the state that it switches to. */
  counts: Float64Array;
  predicted: Float64Array;
  time: number;
}

export interface Statistics {
  levels: number;
  /** The target's state varies fastest, then the first parent's, and so on. */
  cellsOf(parents: readonly number[]): Cell[];
  /** The mean design effect of a source's contrasts in the target's rises, and at least 1. It needs phases. */
  dispersion(source: number): number;
}

const ONE_PHASE: Path = { times: new Float64Array(0), states: new Uint8Array(0), levels: 1 };

/** Visits each span in parts of one phase. `to` is the state that the target switches to at the part's end, or −1. A tied switch sees the others' earlier states. */
function walk(
  { times, states }: Path,
  phases: Path,
  { starts, stops }: Overlay,
  visit: (span: number, from: number, phase: number, length: number, to: number) => void,
): void {
  let [next, turn] = [0, 0];
  for (let span = 0; span < starts.length; span++) {
    while (next < times.length && times[next] <= starts[span]) next++;
    const from = next > 0 ? states[next - 1] : 0;
    for (let time = starts[span]; time < stops[span];) {
      while (turn < phases.times.length && phases.times[turn] <= time) turn++;
      const until = turn < phases.times.length ? Math.min(stops[span], phases.times[turn]) : stops[span];
      const isSwitch = next < times.length && until === times[next] && states[next] !== from;
      visit(span, from, turn > 0 ? phases.states[turn - 1] : 0, until - time, isSwitch ? states[next] : -1);
      time = until;
    }
  }
}

export function gatherStatistics({ paths, pieces, joint, phases }: Trajectories, target: number): Statistics {
  const [path, turns] = [paths[target], phases?.[target] ?? ONE_PHASE];
  const [levels, steps] = [path.levels, turns.levels];
  const size = pieces.starts.length * steps;
  const lengths = range(levels).map(() => new Float64Array(size));
  const switches = range(levels * levels).map(() => new Float64Array(size));
  walk(path, turns, joint, (span, from, phase, length, to) => {
    lengths[from][joint.pieces[span] * steps + phase] += length;
    if (to >= 0) switches[from * levels + to][joint.pieces[span] * steps + phase]++;
  });
  const rates = lengths.flatMap((own, from) => {
    const visited = new Int32Array(size);
    let count = 0;
    for (let at = 0; at < size; at++) if (own[at] > 0) visited[count++] = at;
    const cells = visited.subarray(0, count);
    const layers = [
      ...pieces.layers.map((parts) => cells.map((at) => parts[Math.floor(at / steps)])),
      cells.map((at) => at % steps),
    ];
    const within = (values: Float64Array): Float64Array =>
      new Float64Array(count).map((_, cell) => values[cells[cell]]);
    return switches.slice(from * levels, (from + 1) * levels).map((counts, to) => {
      const fitted = to === from ? [] : fitFactors(layers, within(own), within(counts), 'multiply', 1e-3);
      for (let cell = 0; cell < fitted.length; cell++) counts[cells[cell]] = fitted[cell];
      return counts;
    });
  });

  const width = 2 * levels + 1;
  const measures = new Float64Array(width * joint.caseCount);
  /** By span and destination, for the dispersions. */
  const [predicted, taken] = [
    new Float64Array(phases ? levels * joint.cases.length : 0),
    new Int8Array(joint.cases.length).fill(-1),
  ];
  walk(path, turns, joint, (span, from, phase, length, to) => {
    const at = width * joint.cases[span];
    if (to >= 0) measures[at + (taken[span] = to)]++;
    for (let other = 0; other < levels; other++) {
      const count = length * rates[from * levels + other][joint.pieces[span] * steps + phase];
      measures[at + levels + other] += count;
      if (phases) predicted[span * levels + other] += count;
    }
    measures[at + 2 * levels] += length;
  });

  const blocks = blockCount(pieces);
  const dispersionOf = (source: number): number => {
    const [own, theirs, count] = [joint.states[target], joint.states[source], joint.levels[source]];
    // By kind of switch, the source's state and block: the count, and then the prediction.
    const sums = new Float64Array(levels * levels * count * blocks * 2);
    for (let span = 0; span < taken.length; span++) {
      const at = joint.cases[span];
      const first =
        2 * ((own[at] * levels * count + theirs[at]) * blocks + pieces.blocks[joint.pieces[span]]);
      for (let to = 0; to < levels; to++)
        sums[first + 2 * to * count * blocks + 1] += predicted[span * levels + to];
      if (taken[span] >= 0) sums[first + 2 * taken[span] * count * blocks]++;
    }
    const effects = range(levels * levels)
      .filter((kind) => kind % levels > kind / levels)
      .flatMap((kind) =>
        range(1, count).map((state) => {
          const contrast = new Float64Array(4 * blocks);
          for (let at = 0; at < 2 * count * blocks; at++) {
            const [value, cell] = [sums[2 * kind * count * blocks + at], 4 * ((at >> 1) % blocks) + (at & 1)];
            contrast[cell + 2] += value;
            if (Math.floor(at / (2 * blocks)) === state) contrast[cell] = value;
          }
          return designEffect(contrast);
        }),
      )
      .filter(Number.isFinite);
    return Math.max(1, effects.reduce((sum, effect) => sum + effect, 0) / effects.length || 1);
  };

  const dispersions: number[] = [];
  const tableOf = tabulator({ states: joint.states, levels: joint.levels, measures, width });
  return {
    levels,
    dispersion: (source) => (dispersions[source] ??= dispersionOf(source)),
    cellsOf(parents) {
      const table = tableOf([target, ...parents]);
      return range(0, table.length, width).map((at) => ({
        counts: table.subarray(at, at + levels),
        predicted: table.subarray(at + levels, at + 2 * levels),
        time: table[at + 2 * levels],
      }));
    },
  };
}
