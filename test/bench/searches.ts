/** What the benchmarks of the searches by conditional independence share. */
import { range, sum } from 'd3-array';
import type { Result } from '../../analysis/contract/analysis.ts';
import { Random } from '../../analysis/numerics/random.ts';
import { delayed, steadyNetwork } from '../validation/scenarios/spike-networks.ts';
import { hasRecordings, recording } from '../recordings.ts';
import type { Case } from './benchmark.ts';

/** Units at 2 to 10 spikes/s, each driven by two others. */
export function sparseNetwork(units: number, seconds: number) {
  const random = new Random(1);
  const couplings = range(units).flatMap((target) =>
    range(2).map(() => delayed((target + 1 + random.integer(units - 1)) % units, target, 0.1)),
  );
  return steadyNetwork(
    range(units).map(() => 2 + 8 * random.uniform()),
    couplings,
    seconds,
    random,
  );
}

const testsMade = ({ tables }: Result) => sum((tables.tests ?? tables.units).tests as Float64Array);

export const PEER_METHOD = `The peer is a plain NumPy version of the inner test, given two other units, made as many times as our search made distinct tests; a sample of 200 is timed. It leaves out the search and the baseline, which our time includes.`;

export function searchCase(analysis: string, kind: string, what: string, simulate: Case['simulate']): Case {
  return {
    what,
    analysis,
    simulate,
    figure: testsMade,
    peer: ({ figure }) => ['independence_tests.py', kind, String(figure)],
  };
}

/** None without the recordings. */
export function recordedCase(analysis: string, what: string, ...parts: string[]): Case[] {
  return hasRecordings ? [{ what, analysis, recording: recording(...parts) }] : [];
}
