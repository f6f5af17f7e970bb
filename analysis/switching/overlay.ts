/** Several variables that switch between states, seen together. */
import { mergeTrains } from '../data/merge.ts';
import { sharedFloat64, sharedInt32 } from '../data/times.ts';
import type { Pieces } from './axis.ts';

/** It is in state 0 at first, and in `states[k]` from just after `times[k]`. */
export interface Path {
  times: Float64Array;
  states: Uint8Array;
  levels: number;
}

/** The spans over which neither a variable nor the piece changes, in order. Spans with the same joint state share a case. */
export interface Overlay {
  starts: Float64Array;
  stops: Float64Array;
  pieces: Int32Array;
  cases: Int32Array;
  caseCount: number;
  /** By variable, then case. */
  states: Uint8Array[];
  levels: number[];
}

export function overlay(paths: readonly Path[], { starts: froms, stops: tos }: Pieces): Overlay {
  const count = paths.length;
  const { times, labels } = mergeTrains(paths.map((path) => path.times));
  const most = times.length + froms.length;
  const [starts, stops, pieces, cases] = [
    sharedFloat64(most),
    sharedFloat64(most),
    sharedInt32(most),
    sharedInt32(most),
  ];
  // The joint state as one number, as far as a number is exact. While a later variable is raised, each span is a new case.
  let product = 1;
  const weights = paths.map(({ levels }) => ((product *= levels) < 2 ** 53 ? product / levels : 0));
  const [now, taken, known] = [new Uint8Array(count), new Int32Array(count), new Map<number, number>()];
  let [code, uncoded, spans, caseCount, next] = [0, 0, 0, 0, 0];
  let seen = new Uint8Array(64 * count);
  const caseNow = (): number => {
    const found = uncoded === 0 ? known.get(code) : undefined;
    if (found !== undefined) return found;
    if (uncoded === 0) known.set(code, caseCount);
    if (seen.length < (caseCount + 1) * count) {
      const held = seen;
      (seen = new Uint8Array(2 * held.length)).set(held);
    }
    seen.set(now, caseCount * count);
    return caseCount++;
  };
  for (let piece = 0; piece < froms.length; piece++) {
    for (let time = froms[piece]; time < tos[piece]; time = stops[spans++]) {
      for (; times[next] <= time; next++) {
        const variable = labels[next];
        const change = paths[variable].states[taken[variable]++] - now[variable];
        now[variable] += change;
        if (weights[variable] > 0) code += change * weights[variable];
        else uncoded += change;
      }
      starts[spans] = time;
      stops[spans] = times[next] < tos[piece] ? times[next] : tos[piece];
      pieces[spans] = piece;
      cases[spans] = caseNow();
    }
  }
  const states = paths.map((_, variable) => {
    const own = new Uint8Array(new SharedArrayBuffer(caseCount));
    for (let at = 0; at < caseCount; at++) own[at] = seen[at * count + variable];
    return own;
  });
  return {
    starts: starts.subarray(0, spans),
    stops: stops.subarray(0, spans),
    pieces: pieces.subarray(0, spans),
    cases: cases.subarray(0, spans),
    caseCount,
    states,
    levels: paths.map(({ levels }) => levels),
  };
}
