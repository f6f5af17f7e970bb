import { describe, expect, test } from 'vitest';
import { timesIn } from '../data/times.ts';
import { Random } from '../numerics/random.ts';
import { poissonSpikes, simulateNetwork, steadyDrive } from './network.ts';
import type { Coupling } from './network.ts';
import { bumpyDrive } from './response.ts';

const SECONDS = 4000;

function simulate(rates: number[], couplings: Coupling[], refractory = 0) {
  return simulateNetwork(
    { drives: rates.map(steadyDrive), couplings, refractory },
    [0, SECONDS],
    new Random(1),
  );
}

/** The target's rate at these lags after a source spike. */
function rateAfter(source: Float64Array, target: Float64Array, from: number, to: number) {
  const count = source.reduce((sum, time) => sum + timesIn(target, time + from, time + to).length, 0);
  return count / (source.length * (to - from));
}

describe('simulateNetwork', () => {
  test('has the stationary rates (I − W)⁻¹ ν of a linear network', () => {
    const [first, second] = simulate(
      [10, 5],
      [
        { source: 0, target: 0, weight: 0.5, lags: [0, 0.01] },
        { source: 0, target: 1, weight: 0.25, lags: [0.002, 0.004] },
      ],
    );
    expect(first.length / SECONDS / 20).toBeCloseTo(1, 1.5);
    expect(second.length / SECONDS / 10).toBeCloseTo(1, 1.5);
  });

  test('a dead time τ turns a rate r into r / (1 + r τ)', () => {
    const [spikes] = simulate([50], [], 0.01);
    expect(spikes.length / SECONDS / (50 / 1.5)).toBeCloseTo(1, 2);
    expect(spikes.every((time, spike) => spike === 0 || time - spikes[spike - 1] >= 0.01)).toBe(true);
  });

  test('inhibition stops the rate at zero, at its lags alone', () => {
    const [source, target] = simulate([10, 20], [{ source: 0, target: 1, weight: -1, lags: [0.005, 0.015] }]);
    expect(rateAfter(source, target, 0.0051, 0.0149)).toBe(0);
    // The target fires when no source spike lies in a 10 ms window, which has probability exp(−0.1).
    expect(rateAfter(source, target, 0.02, 0.1) / (20 * Math.exp(-0.1))).toBeCloseTo(1, 1.5);
  });
});

test('poissonSpikes gives the integral of a bump narrower than its blocks', () => {
  const drive = bumpyDrive(0, [{ centre: 0.6, width: 0.002, height: 1e6 }]);
  const expected = 1e6 * 0.002 * Math.sqrt(2 * Math.PI);
  const count = poissonSpikes(drive, [0, 1], new Random(1)).length;
  expect(Math.abs(count - expected)).toBeLessThan(4 * Math.sqrt(expected));
});
