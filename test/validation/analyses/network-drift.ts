/** Every network analysis on units whose rates wander. `npm run validate network-drift:glm,tiling` reruns those rows alone. */
import { range } from 'd3-array';
import { Random } from '../../../analysis/numerics/random.ts';
import { edgeCounts, measureNetworks, sessionCount } from '../scenarios/suite-runs.ts';
import { keepsLevel } from '../scenarios/suite-scoring.ts';
import { wanderingUnits } from '../scenarios/unrelated-units.ts';

const USUAL_RUNS = 40;
/** For those that take over a second a run. */
const FEWER_RUNS: Record<string, number> = {
  'poisson-lognormal': 20,
  'latent-lags': 10,
  ctbn: 10,
  'online-dependency': 10,
  'confounded-graph': 20,
  'proximal-event-graph': 20,
  'dynamic-causal': 10,
  glm: 3,
  'simultaneous-events': 2,
  'binned-hawkes': 2,
  'common-input': 1,
};

export const method = `A second null for every network analysis at its defaults. 12 independent units fire at about 10 spikes/s in 160 trials of 1 s, with eight conditions in a
random order. Each unit's log rate wanders by itself, with an SD of 0.5 and a correlation of 0.95 from one trial to the next. That is too fast for blocks of trials to
take out, and two such walks often look alike. An analysis keeps its rate as in [the suite](#network-suite).`;

export const header = ['Analysis', 'False edges a run', 'Runs with any', 'Keeps 5%'];

export const notes = 'The slow analyses have few runs, which would show only a gross excess.';

export function rows(saved: string[][], only?: string[]): Promise<string[][]> {
  return measureNetworks('network-drift', saved, only, async (analysis) => {
    const counts = await edgeCounts(analysis, range(FEWER_RUNS[analysis.id] ?? USUAL_RUNS), (seed) =>
      range(sessionCount(analysis)).map((day) => ({
        ...wanderingUnits(new Random(seed, day, 1)),
        name: `day ${day + 1}`,
      })),
    );
    const withEdge = counts.filter(Boolean).length;
    return [
      (counts.reduce((total, count) => total + count) / counts.length).toFixed(2),
      `${withEdge} of ${counts.length}`,
      keepsLevel(withEdge, counts.length, 0.05) ? 'yes' : '**no**',
    ];
  });
}
