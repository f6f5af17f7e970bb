import { greatest, mean, range } from 'd3-array';
import { pOf } from '../../../analysis/independence/test.ts';
import { proximalEventGraph } from '../../../analysis/methods/proximal-event-graph/index.ts';
import { findParents, parentsByBic } from '../../../analysis/methods/proximal-event-graph/search.ts';
import { recentPath, stateTables } from '../../../analysis/methods/proximal-event-graph/states.ts';
import { bestWindow, poseTarget } from '../../../analysis/methods/proximal-event-graph/windows.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { asPercent, rejectionRate, within } from '../check.ts';
import type { Check } from '../check.ts';
import {
  EVENT_MODELS,
  publishedProblem,
  randomEventModel,
  scoreParents,
  simulateEvents,
} from '../scenarios/event-models.ts';
import type { EventModel } from '../scenarios/event-models.ts';
import {
  burstingUnits,
  plantedChecks,
  repeated,
  shareUnder,
  slowUnits,
  unlinkedChecks,
} from '../scenarios/spike-networks.ts';

export const method = `The paper's models, with its window search over any length and no allowance for bursts. Thresholds are tuned over its grids on 20 streams, and F1, self-loops included, is the mean over 50 others. Table 2 does not give its number of labels; here it has 6, and 20 models with 3 streams for tuning and 3 for scoring. CPCIM belongs to another paper and was not run. The exact checks are among the unit tests. The checks on spikes use the defaults.`;

const GRIDS = {
  ratio: [0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5].map((level) => ({ level })),
  influence: [0.3, 0.25, 0.2, 0.15, 0.1, 0.05, 0.03].map((influence) => ({ influence })),
};
const LEARNERS = ['BIC', 'PC-LR', 'PC-NI', 'MMP-LR', 'MMP-NI'];
const TABLE_1 = [
  [0.38, 0.3, 0.29, 0.49, 0.29],
  [0.16, 0.31, 0.4, 0.36, 0.3],
  [0.29, 0.37, 0.39, 0.39, 0.39],
  [0.23, 0.3, 0.41, 0.39, 0.41],
  [0.15, 0.41, 0.5, 0.49, 0.5],
];

const HIGHER =
  'Ours is the higher. The paper’s figures rest on 10 streams, and our PC tries small sets first for all candidates, which makes it nearly the max-min search.';

function learn(trains: number[][], duration: number, parameters: object | null) {
  const problem = publishedProblem(trains, duration, parameters ?? {});
  return problem.labels.map(({ train }, unit) => {
    if (parameters)
      return findParents(problem, unit).links.flatMap(({ kept, source }) => (kept ? source : []));
    const target = poseTarget(train, problem.pieces);
    const paths = problem.labels.map((label) =>
      recentPath(label.train, bestWindow(label.train, target, label.shortest, label.longest)),
    );
    return parentsByBic(range(trains.length), stateTables(target, new Map(paths.entries())), duration);
  });
}

/** Each learner's F1, at the threshold that is best on other streams (§4.1). */
function scoresOf(model: EventModel, duration: number, counts: number[], random: Random) {
  const [tuning, scoring] = counts.map((count) =>
    range(count).map(() => simulateEvents(model, duration, random)),
  );
  const truth = model.map(({ parents }) => parents);
  const f1 = (streams: number[][][], parameters: object | null) =>
    Number(mean(streams, (trains) => scoreParents(truth, learn(trains, duration, parameters)).f1));
  return LEARNERS.map((name) => {
    if (name === 'BIC') return f1(scoring, null);
    const [search, tester] = [
      name.startsWith('PC') ? 'pc' : 'max-min',
      name.endsWith('LR') ? 'ratio' : 'influence',
    ] as const;
    const settings = GRIDS[tester].map((threshold) => ({ search, tester, ...threshold }));
    return f1(scoring, greatest(settings, (own) => f1(tuning, own)) ?? {});
  });
}

function row(what: string, ours: number[], paper: number[], tolerance: number, reason?: string): Check {
  const shown = (values: number[]) => values.map((value) => value.toFixed(2)).join(', ');
  return {
    what,
    paper: shown(paper),
    ours: shown(ours),
    accepted: `each within ${tolerance}`,
    reason,
    met: ours.every((value, at) => Math.abs(value - paper[at]) <= tolerance),
  };
}

export async function* checks(): AsyncIterable<Check> {
  const table = EVENT_MODELS.map((model, at) => scoresOf(model, 1000, [20, 50], new Random(at)));
  for (const [at, ours] of table.entries())
    yield row(`Model ${at + 1}: F1 of ${LEARNERS.join(', ')}`, ours, TABLE_1[at], 0.15, HIGHER);
  const columnMeans = (rows: number[][]) => LEARNERS.map((_, at) => Number(mean(rows, (own) => own[at])));
  yield row('Their means', columnMeans(table), columnMeans(TABLE_1), 0.07, HIGHER);
  const complete = EVENT_MODELS.map(
    (model) =>
      scoreParents(
        model.map(({ parents }) => parents),
        model.map(() => range(5)),
      ).f1,
  );
  yield row(
    'The complete graph on the five models, beside the paper’s CAUSE',
    complete,
    [0.27, 0.33, 0.39, 0.44, 0.48],
    0.01,
  );
  for (const [duration, paper] of [
    [500, [0.28, 0.31, 0.33, 0.33, 0.33]],
    [1000, [0.3, 0.39, 0.37, 0.37, 0.37]],
  ] as [number, number[]][]) {
    const all = range(20).map((seed) =>
      scoresOf(randomEventModel(6, new Random(seed)), duration, [3, 3], new Random(duration, seed)),
    );
    yield row(
      `Random models, T = ${duration}`,
      columnMeans(all),
      paper,
      0.1,
      'Only BIC is off. Each label has 10 to 20 events here, too few to pay its penalty; the paper gives neither its number of labels nor that learner.',
    );
  }
  const long = EVENT_MODELS.map((model, at) => {
    const trains = simulateEvents(model, 300_000, new Random(at));
    const problem = publishedProblem(trains, 300_000, { windows: 'ladder', level: 0.001 });
    const labels = problem.labels.map((label) => ({ ...label, shortest: 3750, longest: 60_000 }));
    return scoreParents(
      model.map(({ parents }) => parents),
      labels.map((_, unit) =>
        findParents({ ...problem, labels }, unit).links.flatMap(({ kept, source }) => (kept ? source : [])),
      ),
    ).f1;
  });
  yield {
    what: 'The five models at T = 300,000, with a ladder of windows up to 60: mean F1',
    ...within(Number(mean(long)), 0.8, Infinity),
  };

  const apart = range(2).map(() => ({ parents: [], windows: [], rates: [0.2] }));
  const naive = range(300).map((seed) =>
    pOf(
      findParents(publishedProblem(simulateEvents(apart, 1000, new Random(seed)), 1000, { mostGiven: 0 }), 1)
        .links[0].weakest.evidence,
    ),
  );
  yield {
    what: 'Independent pairs with the paper’s window search: its nominal 5% test rejects',
    ...within(rejectionRate(naive), 0.6, Infinity, asPercent),
  };
  for (const windows of ['ladder', 'held-out', 'fixed']) {
    for (const [what, sessionOf] of [
      ['steady', slowUnits],
      ['bursting', burstingUnits],
    ] as const) {
      const results = await repeated(proximalEventGraph, 20, (random) => sessionOf(12, 300, random), {
        windows,
      });
      yield {
        what: `12 independent ${what} units, ${windows} windows, 20 runs: pairs with p ≤ 0.05`,
        ...within(shareUnder(results, 0.05), -Infinity, 0.065, asPercent),
      };
    }
  }
  yield* unlinkedChecks(proximalEventGraph);
  yield* plantedChecks(proximalEventGraph);
}
