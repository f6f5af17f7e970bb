import { least, max, mean, median, range, sum } from 'd3-array';
import { where } from '../../../analysis/contract/table.ts';
import type { OnlineTables } from '../../../analysis/methods/online-dependency/declaration.ts';
import { onlineDependency } from '../../../analysis/methods/online-dependency/index.ts';
import { candidateModels } from '../../../analysis/methods/online-dependency/models.ts';
import type { Method } from '../../../analysis/methods/online-dependency/models.ts';
import type { Model } from '../../../analysis/methods/online-dependency/particles.ts';
import { gridOf } from '../../../analysis/methods/online-dependency/rows.ts';
import { track } from '../../../analysis/methods/online-dependency/track.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { signalSession } from '../../planted-signals.ts';
import { hasRecordings } from '../../recordings.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { wanderingChannels } from '../scenarios/autoregressive.ts';
import { changingSpikes } from '../scenarios/changing-spikes.ts';
import type { ChangingSpikes } from '../scenarios/changing-spikes.ts';
import { driftingProcess, scoreCoefficients } from '../scenarios/drifting-coefficients.ts';
import { shuffledTrials } from '../scenarios/networks.ts';
import { edgeCount, repeated, shuffledCortex, unlinkedChecks } from '../scenarios/spike-networks.ts';

const [SEEDS, TARGETS, PARTICLES] = [5, 3, 16];

export const method = `The paper's set-up (§V-C) explodes, so here a walk's steps are 1/√T and all paths are scaled to a spectral radius of 0.9. Its text has no figures, so the checks are its orderings, over the second half of ${SEEDS} runs.
K and T are the paper's, with every input and an update at every bin, but only ${TARGETS} targets of a run are followed, with ${PARTICLES} particles. Each method's penalties are searched on the first fifth of a run of their own.
TVLasso is as published unless it is called learnt, which is our default. The exact checks are among the unit tests, and the time against the number of particles is in [Performance](performance.md#online-dependency).
The checks on spikes use the defaults, less the simpler filters; those that read only the tests use 10 particles. The default penalties, the learnt variances the tests' allowances for slow series and for a trial's gain, and the level at which slow series draw a warning were chosen after simulations (those with edges had other seeds), and a look at the example and at \`mclust-ca1-tmaze\`.`;

const FILTERS = {
  TVLasso: ['driftingLasso', 'redrawn'],
  learnt: ['driftingLasso', 'learnt'],
  TVLR: ['driftingRidge', 'redrawn'],
  BLasso: ['steadyLasso', 'redrawn'],
  'learnt BLasso': ['steadyLasso', 'learnt'],
  BLR: ['steadyRidge', 'redrawn'],
} as const satisfies Record<string, [Method, string]>;
type Name = keyof typeof FILTERS;
type Scores = ReturnType<typeof scoreCoefficients>;

const REDRAWN =
  'Redrawing R from its prior (eq. 21) never learns which coefficients are zero. Learning R closes the gap at K = 20 and narrows it at 30 and 50, though not at 40.';
const LEVEL =
  'On these paths a tuned TVLR is better by 1 to 7%, and on one run at K = 30 it stayed so with 100 particles. The paper gives neither its scaling nor its penalties.';

const TESTS_ONLY = { particles: 10, compare: false };
/** Lags even over 5 to 80 ms put 61% of the 0.35 spikes in the next bin of 50 ms. */
const PLANTED = 0.35 * 0.61;

function tuned(name: Name, series: number, steps: number): Model {
  const { rowsOf } = driftingProcess(series, steps, new Random(series, 99));
  const [kind, mixing] = FILTERS[name];
  const settings = { mixing, particles: 4, constantPenalty: null, driftPenalty: null };
  const candidates = candidateModels(kind, { size: 0.1, bins: steps }, settings);
  const grid = { ...gridOf(steps, 1), cells: 40 };
  const best = least(candidates, (model) =>
    sum(range(5), (target) => sum(track([rowsOf(target)], series, grid, model, new Random(target)).error)),
  );
  return { ...(best ?? candidates[0]), particles: name === 'BLR' ? 1 : PARTICLES };
}

function compared(series: number, steps: number): Record<Name, Scores> {
  const grid = gridOf(steps, 1);
  const runs = range(SEEDS).map((seed) => driftingProcess(series, steps, new Random(series, seed)));
  const entries = (Object.keys(FILTERS) as Name[])
    .filter((name) => series === 20 || name !== 'learnt BLasso')
    .map((name) => {
      const model = tuned(name, series, steps);
      const scores = runs.flatMap(({ truth, rowsOf }, seed) => {
        const tracks = range(TARGETS).map((at) =>
          track([rowsOf(at)], series, grid, model, new Random(seed, at)),
        );
        return range(grid.cells / 2, grid.cells).map((cell) =>
          scoreCoefficients(
            range(TARGETS * series).map((at) =>
              truth(Math.floor(at / series), at % series, (cell + 1) * grid.cellBins - 1),
            ),
            tracks.flatMap((own) => [...own.mean.subarray(cell * series, (cell + 1) * series)]),
          ),
        );
      });
      const keys = Object.keys(scores[0]) as (keyof Scores)[];
      return [name, Object.fromEntries(keys.map((key) => [key, mean(scores, (own) => own[key])]))];
    });
  return Object.fromEntries(entries);
}

function* paperChecks(): Iterable<Check> {
  for (const series of [20, 30, 40, 50]) {
    const scores = compared(series, series === 20 ? 3000 : 5000);
    const order = (
      what: string,
      key: keyof Scores,
      first: Name,
      rest: Name[],
      side: 'lowest' | 'highest',
    ): Check => ({
      what: `K = ${series}, ${what}: ${[first, ...rest].join(', ')}`,
      paper: first.startsWith('learnt') ? undefined : `${first} ${side}`,
      ours: [first, ...rest].map((name) => scores[name][key].toFixed(3)).join(', '),
      accepted: `${first} ${side}`,
      met: rest.every((name) => (side === 'lowest' ? 1 : -1) * (scores[name][key] - scores[first][key]) > 0),
      reason: first.startsWith('learnt') ? LEVEL : REDRAWN,
    });
    if (series === 20) {
      yield order(
        'error of the coefficients that are not zero',
        'others',
        'TVLR',
        ['BLasso', 'BLR'],
        'lowest',
      );
      yield order('error of those that are', 'zeros', 'TVLasso', ['TVLR'], 'lowest');
      yield order('the same', 'zeros', 'learnt', ['TVLR'], 'lowest');
      yield order('the same', 'zeros', 'BLasso', ['BLR'], 'lowest');
      yield order('the same', 'zeros', 'learnt BLasso', ['BLR'], 'lowest');
      continue;
    }
    for (const first of ['TVLasso', 'learnt'] as const) {
      yield order('coefficient error', 'error', first, ['TVLR', 'BLasso', 'BLR'], 'lowest');
      if (series === 50) yield order('AUC', 'area', first, ['TVLR', 'BLasso', 'BLR'], 'highest');
    }
    if (series === 30)
      yield {
        what: 'K = 30, AUC: TVLasso less TVLR',
        paper: 'close',
        ...within(scores.TVLasso.area - scores.TVLR.area, -0.05, 0.05),
      };
    yield order('AUC', 'area', 'TVLR', ['BLasso', 'BLR'], 'highest');
  }
}

async function spikeRuns(plan: ChangingSpikes, runs: number, parameters: object, seed?: number) {
  const all = [];
  for (const run of range(runs)) {
    const { session, ...truth } = changingSpikes(plan, 1000 + run);
    const { tables } = await analyse(onlineDependency, session, parameters, {}, seed ?? run);
    all.push({ ...truth, ...(tables as OnlineTables) });
  }
  return all;
}

async function* switchChecks(): AsyncIterable<Check> {
  const plan = { kind: 'switch', layout: 'session' } as const;
  const runs = await spikeRuns(plan, 20, { compare: false });
  const [switching, constant] = (['switching', 'constant'] as const).map((kind) =>
    runs.flatMap((run) =>
      run[kind].map((pair) => ({ edge: where(run.edges, pair), course: where(run.courses, pair) })),
    ),
  );
  const share = (all: typeof constant, test: (one: (typeof all)[0]) => unknown) =>
    Number(mean(all, (one) => Number(Boolean(test(one)))));
  yield {
    what: 'Two edges switch on halfway beside three constant ones, 12 units for 600 s, 20 runs: found, and said to change',
    ...within(
      share(switching, ({ edge }) => edge.changes[0]),
      0.9,
      Infinity,
      asPercent,
    ),
  };
  const misses = switching.map(({ edge }) => Math.abs(edge.changeTime[0] - 300));
  yield { what: 'Error of the time of change (s), median', ...within(Number(median(misses)), -Infinity, 10) };
  yield {
    what: 'Placed within 30 s',
    ...within(Number(mean(misses, (miss) => Number(miss <= 30))), 0.9, Infinity, asPercent),
  };
  const times = switching.flatMap(({ course }) =>
    course.active.map((active, at) => active === course.time[at] > 300),
  );
  yield {
    what: 'Times at which the map has them right',
    ...within(Number(mean(times, Number)), 0.95, Infinity, asPercent),
  };
  yield {
    what: 'Constant edges found, and not said to change',
    ...within(
      share(constant, ({ edge }) => edge.changes[0] === false),
      0.9,
      Infinity,
      asPercent,
    ),
  };
  yield {
    what: 'Reported edges that are false',
    ...within(
      1 - (5 * runs.length) / sum(runs, ({ edges }) => sum(edges.significant, Number)),
      -Infinity,
      0.05,
      asPercent,
    ),
  };
  yield {
    what: 'The filter’s weight in the last quarter, over the planted one',
    ...within(Number(mean(switching, ({ course }) => mean(course.weight.slice(150)))) / PLANTED, 0.85, 1.1),
  };
  const covered = [...switching, ...constant].flatMap(({ course: { time, low, high } }, place) =>
    range(10, time.length).map((at) => {
      const truth = place < switching.length && time[at] < 300 ? 0 : PLANTED;
      return low[at] <= truth && truth <= high[at];
    }),
  );
  yield {
    what: 'Times after the burn-in at which the band holds it',
    ...within(Number(mean(covered, Number)), 0.85, Infinity, asPercent),
  };
  const again = await spikeRuns(plan, 3, { compare: false }, 77);
  const apart = again.map(({ courses }, run) => {
    const { weight, low, high } = runs[run].courses;
    return mean(weight, (own, at) => Math.abs(own - courses.weight[at]) / (high[at] - low[at]));
  });
  yield {
    what: 'Two seeds’ weights differ by this share of the band, worst of 3 runs',
    ...within(Number(max(apart)), -Infinity, 0.25),
  };
}

async function* rateChecks(): AsyncIterable<Check> {
  // At 610 s the rates jump inside a step of the baseline.
  for (const [layout, span] of [
    ['session', 'the session'],
    ['trials', 'each trial'],
  ] as const) {
    const runs = await spikeRuns({ kind: 'rates', layout, seconds: 610 }, 20, TESTS_ONLY);
    const edges = runs.flatMap((run) => run.constant.map((pair) => where(run.edges, pair)));
    yield {
      what: `Five constant edges, with rates that triple or halve halfway through ${span}, 20 runs: found`,
      ...within(Number(mean(edges, ({ significant }) => Number(significant[0]))), 0.95, Infinity, asPercent),
    };
    yield {
      what: 'Their weight, over the planted one',
      ...within(Number(mean(edges, ({ weight }) => weight[0])) / PLANTED, 0.85, 1.1),
    };
    yield {
      what: 'Said to change',
      ...within(Number(mean(edges, ({ changes }) => Number(changes[0]))), -Infinity, 0.05, asPercent),
    };
  }
  const runs = await spikeRuns({ kind: 'none', layout: 'session', seconds: 610 }, 20, TESTS_ONLY);
  yield {
    what: 'Such rates in a session with no edge: edges a run',
    ...within(Number(mean(runs, ({ edges }) => sum(edges.significant, Number))), -Infinity, 0.25),
  };
}

/** The first channel's last sample adds to the second in the middle third of 120 s. */
function passingLink(random: Random) {
  let before = 0;
  const mix = (values: Float64Array, time: number) => {
    if (time >= 40 && time < 80) values[1] += 0.3 * before;
    before = values[0];
  };
  return {
    ...signalSession({ channels: 6, trials: 1, samples: 12_000, rate: 100, memory: () => 0.5, mix }, random),
    trialTables: [],
  };
}

async function* signalChecks(): AsyncIterable<Check> {
  const results = await repeated(onlineDependency, 20, passingLink, { ...TESTS_ONLY, bin: 0.01, lags: 2 });
  const right = results.map(({ tables }) => {
    const { time, active } = where((tables as OnlineTables).courses, {
      source: 'c0',
      target: 'c1',
      lag: 0.01,
    });
    return mean(active, (isOn, at) => Number(isOn === (time[at] >= 40 && time[at] < 80))) ?? 0;
  });
  yield {
    what: 'Among 6 channels, a link that is on for the middle third, 20 runs: times at which the map has it right',
    ...within(Number(mean(right)), 0.95, Infinity, asPercent),
  };
  yield { what: 'Other edges a run', ...within(Number(mean(results, edgeCount)) - 1, -Infinity, 0.25) };
}

export async function* checks(): AsyncIterable<Check> {
  yield* switchChecks();
  yield* rateChecks();
  yield* signalChecks();
  const testsOnly: typeof onlineDependency = {
    ...onlineDependency,
    run: (slices, parameters, context) =>
      onlineDependency.run(slices, { ...parameters, ...TESTS_ONLY }, context),
  };
  yield* unlinkedChecks(testsOnly);
  if (hasRecordings) {
    const cortex = await shuffledCortex();
    const shuffles = await repeated(testsOnly, 20, (random) => shuffledTrials(cortex, random));
    yield {
      what: '20 more shuffles: those with any edge',
      ...within(
        Number(mean(shuffles, (result) => Number(edgeCount(result) > 0))),
        -Infinity,
        0.125,
        asPercent,
      ),
    };
  }
  const misled = (await repeated(testsOnly, 20, (random) => wanderingChannels(10, 200, random))).filter(
    edgeCount,
  );
  yield {
    what: 'Runs on the channels that wander which have an edge, of 20: those that warn of slow changes',
    ...within(
      Number(mean(misled, ({ warnings }) => Number(warnings.some((text) => text.includes('slow changes'))))),
      0.8,
      Infinity,
      asPercent,
    ),
  };
  const wandering = await repeated(testsOnly, 20, (random) => wanderingChannels(10, 200, random), {
    lags: 3,
  });
  yield {
    what: 'The channels that wander, with three lags, 20 runs: edges a run',
    ...within(Number(mean(wandering, edgeCount)), -Infinity, 0.25),
  };
  yield* paperChecks();
}
