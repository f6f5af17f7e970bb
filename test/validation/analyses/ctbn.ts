import { mean, range } from 'd3-array';
import { ctbn } from '../../../analysis/methods/ctbn/index.ts';
import { findParents } from '../../../analysis/methods/ctbn/search.ts';
import type { Problem } from '../../../analysis/methods/ctbn/search.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { scoreParents } from '../scenarios/event-models.ts';
import {
  delayed,
  plantedChecks,
  repeated,
  steadyNetwork,
  unlinkedChecks,
} from '../scenarios/spike-networks.ts';
import { randomSwitching, simulateSwitching } from '../scenarios/switching-models.ts';

export const method = `Connected random graphs with rates uniform from 1 to 5, 300 trajectories of 100 time units, both tests at 10%, hill climbing, and no cap on the conditions. A cell is the mean F1 of 10 graphs at 5 nodes, and of 3 at 10. The paper's rows for 15 and 20 nodes hold millions of switches, and were not run. The exact checks are among the unit tests. The checks on spikes use the defaults.`;

const DENSITIES = [0.1, 0.2, 0.3, 0.4];
/** Tables 4 and 5: states, nodes, then CTSS and CTPC-χ² at each density. */
const PAPER: [number, number, number[], number[]][] = [
  [2, 5, [1, 0.986, 1, 1], [1, 1, 0.992, 1]],
  [2, 10, [1, 1, 1, 1], [1, 1, 0.99, 0.984]],
  [3, 5, [1, 1, 1, 1], [0.94, 0.947, 0.956, 0.94]],
  [3, 10, [1, 0.982, 0.968, 0.948], [0.914, 0.955, 0.989, 0.986]],
  [4, 5, [1, 1, 1, 1], [0.812, 0.816, 0.836, 0.868]],
];

function scoresOf(
  levels: number,
  nodes: number,
  density: number,
  methods: Problem['parameters']['method'][],
) {
  const all = range(nodes > 5 ? 3 : 10).map((seed) => {
    const random = new Random(levels, nodes, 10 * density, seed);
    const model = randomSwitching(nodes, levels, density, random);
    const data = simulateSwitching(model, 300, 100, random);
    const found = methods.map((own) => {
      const parameters = {
        method: own,
        level: null,
        mostGiven: 12,
        mostSets: 1e6,
        scoring: 'climb',
      } as const;
      return range(nodes).map((target) => findParents({ ...data, parameters }, target));
    });
    return [
      found[0].map(({ byScore }) => byScore),
      ...found.map((own) => own.map(({ byTests }) => byTests)),
    ].map((parents) => scoreParents(model.parents, parents));
  });
  return all[0].map((_, at) => ({
    f1: Number(mean(all, (own) => own[at].f1)),
    precision: Number(mean(all, (own) => own[at].precision)),
  }));
}

function row(what: string, ours: number[], paper: number[]): Check {
  const shown = (values: number[]) => values.map((value) => value.toFixed(3)).join(', ');
  const met = ours.every((value, at) => Math.abs(value - paper[at]) <= (paper[at] >= 0.95 ? 0.05 : 0.12));
  return {
    what,
    paper: shown(paper),
    ours: shown(ours),
    accepted: 'within 0.05, or 0.12 under 0.95',
    met,
    reason:
      'Its precision is 1, so it leaves parents out in the denser graphs, as the paper’s does at 15 nodes. A cell has only 3 graphs.',
  };
}

export async function* checks(): AsyncIterable<Check> {
  const precisions = [];
  for (const [levels, nodes, byScore, byTests] of PAPER) {
    const cells = DENSITIES.map((density) => scoresOf(levels, nodes, density, ['chi-square']));
    yield row(
      `${levels} states, ${nodes} nodes, densities 0.1 to 0.4: CTSS`,
      cells.map(([own]) => own.f1),
      byScore,
    );
    yield row(
      'CTPC-χ²',
      cells.map(([, own]) => own.f1),
      byTests,
    );
    precisions.push(...cells.map(([own]) => own.precision));
  }
  yield {
    what: 'The precision of CTSS over all of those',
    paper: 'almost always 1',
    ...within(Number(mean(precisions)), 0.98, Infinity, (value) => value.toFixed(3)),
  };
  const [, kolmogorov, ratio] = scoresOf(3, 10, 0.2, ['kolmogorov', 'ratio']);
  yield {
    what: '3 states, 10 nodes, density 0.2: CTPC-KS',
    paper: '0.780',
    ...within(kolmogorov.f1, 0.78, Infinity),
  };
  yield { what: 'The likelihood ratio at 1%', ...within(ratio.f1, 0.95, Infinity) };
  yield* unlinkedChecks(ctbn);
  yield* plantedChecks(ctbn);
  for (const [rate, states] of [
    [5, 2],
    [30, 2],
    [30, 3],
  ]) {
    const linksBack = async (parameters: object, column = 'significant') => {
      const results = await repeated(
        ctbn,
        40,
        (random) => steadyNetwork([rate, 10], [delayed(0, 1, 0.5)], 600, random),
        { states, ...parameters },
      );
      return Number(mean(results, ({ tables }) => Number(tables.edges[column][0])));
    };
    const others = `by score: ${asPercent(await linksBack({}, 'byScore'))}; by the states alone: ${asPercent(await linksBack({ robust: false }))}`;
    yield {
      what: `A unit at ${rate} spikes/s drives another strongly, ${states} states, 40 runs: a link back is reported (${others})`,
      ...within(await linksBack({}), -Infinity, 0.075, asPercent),
    };
  }
}
