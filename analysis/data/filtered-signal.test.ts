import { expect, it } from 'vitest';
import { designFilter, readFiltered } from './filtered-signal.ts';
import { createChannel } from './signal.ts';
import type { Signal } from './signal.ts';

/** A chirp and a sawtooth, stored halved beside a column that is not selected. */
const signal: Signal = {
  name: 'chirp',
  rate: 1000,
  samples: 2000,
  runs: [{ start: 0, first: 0, count: 2000 }],
  channels: [createChannel('a', 1, { gain: 2 })],
  columns: 2,
  type: 'float64',
  store: {
    kind: 'memory',
    values: new Float64Array(4000).map((_, at) =>
      at % 2 ? (Math.sin((at >> 1) ** 2 / 4000) + (((at >> 1) * 37) % 11) / 11) / 2 : 1e9,
    ),
  },
};

// From SciPy: firwin with 441, 167 and 167 taps, then upfirdn on the signal padded by reflection.
it.each<[number | null, number | null, number, number[]]>([
  [15, 30, 5, [-0.0217920007, -0.009557513, 1.2035678515, -0.0003461359, -0.0394892672]],
  [null, 80, 5, [0.3847400642, 0.4943852358, 1.4475523021, -0.0616757042, 0.3398783444]],
  [40, null, 1, [-0.4324236928, -0.3440016014, 0.2730374575, 0.2716456136, 0.5535980035]],
])('equals SciPy from %s to %s Hz, keeping one sample in %i', (low, high, step, expected) => {
  const filter = designFilter(signal, { low, high: high === 80 ? null : high, rate: 1000 / step });
  const whole = readFiltered(signal, filter, 0, [0, 2000], new Float64Array(2000 / step));
  expect([0, 3, 57, 200, -1].map((at) => whole.at(at))).toEqual(
    expected.map((value) => expect.closeTo(value, 9)),
  );
  const part = readFiltered(signal, filter, 100 * step, [0, 2000], new Float64Array(31));
  expect([...part]).toEqual([...whole.subarray(100, 131)].map((value) => expect.closeTo(value, 12)));
});

it('never reads beyond the usable samples', () => {
  const values = new Float64Array(4000).fill(NaN).fill(1.5, 2 * 900, 2 * 950);
  const output = readFiltered(
    { ...signal, store: { kind: 'memory', values } },
    designFilter(signal, { low: null, high: 30, rate: null }),
    900,
    [900, 950],
    new Float64Array(10),
  );
  expect([...output]).toEqual(Array(10).fill(expect.closeTo(3, 12)));
});
