import { mean, range } from 'd3-array';
import { expect, it } from 'vitest';
import { edgeCount, repeated } from '../../test/validation/scenarios/spike-networks.ts';
import { wanderingUnits } from '../../test/validation/scenarios/unrelated-units.ts';
import { jointPsth } from '../methods/joint-psth/index.ts';
import { multiSessionEdges } from '../methods/multi-session-edges/index.ts';
import { poissonLognormal } from '../methods/poisson-lognormal/index.ts';
import { tiling } from '../methods/tiling/index.ts';
import { Random } from '../numerics/random.ts';
import { serialInflations } from './serial.ts';

it.each([0, 0.5, 0.8])('gives Bartlett’s (1 + φ²) / (1 − φ²) for autoregressions with φ = %d', (memory) => {
  const [random, units, trials] = [new Random(1), 12, 4000];
  let level = 0;
  const counts = new Float64Array(units * trials).map(() => (level = memory * level + random.normal()));
  const strata = range(trials).fill(0);
  const between = serialInflations(counts, strata, strata).filter((_, cell) => cell % (units + 1) > 0);
  expect((Number(mean(between)) * (1 - memory ** 2)) / (1 + memory ** 2)).toBeCloseTo(1, 1);
});

it.each([
  { analysis: tiling, runs: 30, most: 4, parameters: {} },
  { analysis: multiSessionEdges, runs: 30, most: 4, parameters: {} },
  { analysis: jointPsth, runs: 30, most: 4, parameters: {} },
  { analysis: poissonLognormal, runs: 6, most: 1, parameters: { chains: 2 } },
])(
  'keeps $analysis.id from linking units that each drift their own way',
  async ({ analysis, runs, most, parameters }) => {
    const results = await repeated(analysis, runs, (random) => wanderingUnits(random), parameters);
    expect(results.filter(edgeCount).length).toBeLessThanOrEqual(most);
  },
);
