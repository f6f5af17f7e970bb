import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../test/validation/check.ts';
import { burstingSession } from '../../test/validation/scenarios/bursting.ts';
import { coupledSession } from '../../test/validation/scenarios/coupled-units.ts';
import { stimulatedNetwork } from '../../test/validation/scenarios/networks.ts';
import { selectData } from '../data/select.ts';
import { commonInput } from '../methods/common-input/index.ts';
import { glm } from '../methods/glm/index.ts';
import { simultaneousEvents } from '../methods/simultaneous-events/index.ts';
import { Random } from '../numerics/random.ts';
import { simulatedSession } from '../simulate/recording.ts';
import { binUnits } from './bins.ts';
import { inflationOf, swingRows } from './swings.ts';

function swingsOf(session) {
  const [slice] = selectData([session]).slices;
  return swingRows(binUnits(slice, slice.units, 0.001, 0));
}

it('inflates by the length of a stretch whose scores agree, and never deflates', () => {
  expect(inflationOf(Float64Array.of(1, 1, 1, -1, -1, -1), 6, 3)).toBe(3);
  expect(inflationOf(Float64Array.of(1, -1, 1, -1), 4, 2)).toBe(1);
  expect(inflationOf(new Float64Array(4), 0, 2)).toBe(1);
});

it('finds swings of seconds in bursting units, and none in steady, driven or drifting ones', () => {
  const random = new Random(1);
  for (const rows of swingsOf(burstingSession({ units: 3, seconds: 200 }, random))) {
    expect(rows).toBeGreaterThanOrEqual(1000);
    expect(rows).toBeLessThanOrEqual(4000);
  }
  const drifting = { units: 2, rate: 10, seconds: 300, stimulus: (time) => time / 300 };
  expect([
    ...swingsOf(coupledSession({ units: 2, rate: 20, seconds: 100 }, random)),
    ...swingsOf(stimulatedNetwork({ units: 2, trials: 100, edges: 0 }, random).session),
    ...swingsOf(coupledSession(drifting, random)),
  ]).toEqual([0, 0, 0, 0, 0, 0]);
});

describe.each([
  { analysis: glm, parameters: { heldOut: 0, bin: 0.002 }, delay: 0.004 },
  { analysis: commonInput, parameters: { hidden: 1, bin: 0.002 }, delay: 0.004 },
  { analysis: simultaneousEvents, parameters: { order: 3, bin: 0.002 }, delay: 0 },
])('$analysis.id among bursts', ({ analysis, parameters, delay }) => {
  it('does not take one overlap for a connection', async () => {
    const random = new Random(1);
    const burst = (start) => range(300).map(() => start + 3 * random.uniform());
    const trains = [
      [5, 20, 41],
      [12, 20, 52],
    ].map((starts) => Float64Array.from(starts.flatMap(burst)).sort());
    const { tables } = await analyse(analysis, simulatedSession(trains, 60), parameters);
    expect(tables.edges.significant).not.toContain(true);
  });

  it('still finds a connection that acts in every burst', async () => {
    const session = burstingSession({ units: 2, seconds: 150, echo: { share: 0.2, delay } }, new Random(1));
    const { source, significant } = (await analyse(analysis, session, parameters)).tables.edges;
    expect(significant[source.indexOf('u01')]).toBe(true);
  });
});
