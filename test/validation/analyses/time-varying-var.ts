import { mean, median, range, sum } from 'd3-array';
import type { Result } from '../../../analysis/contract/analysis.ts';
import { rowsOf, where } from '../../../analysis/contract/table.ts';
import { timeVaryingVar } from '../../../analysis/methods/time-varying-var/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { AS_PUBLISHED, sessionOfRuns, wanderingChannels } from '../scenarios/autoregressive.ts';
import { changingSpikes } from '../scenarios/changing-spikes.ts';
import type { ChangingSpikes } from '../scenarios/changing-spikes.ts';
import { replicate } from '../scenarios/drifting-fits.ts';
import { driftingSeries, mixedChannels } from '../scenarios/drifting-series.ts';
import { unselectedChecks } from '../scenarios/selected-edges.ts';
import { drivenUnits, edgeCount, repeated } from '../scenarios/spike-networks.ts';

export const method = `The paper's examples (§6), at its bandwidths and our own tuning, since its criteria are in a supplement that we lack. They score the selected graphs of eqs. 3.13 and 3.14, before the tests that the analysis adds, with the diagonal among the Granger edges. Example 1 has 20 replicates at d = 50 and 10 at d = 100; the other examples, and the baselines but for the known support, have 5. The printed precision of Examples 2 and 4 is not positive definite, so theirs is one band of 0.9 g(τ) − 0.45 and the paper's figures are only a guide. The exact checks are among the unit tests. The checks on spikes use the defaults, on 12 units for 600 s, in which a source spike adds 0.35 spikes 5 to 80 ms later. The allowance for slow wander, the test on the slowest cosine, the floor on λ₃ and the regression behind a partial correlation's course were settled after earlier simulations. The checks that prompted them have other seeds here.`;

type Scores = Awaited<ReturnType<typeof replicate>>;

const fine = (value: number) => value.toFixed(3);
const atLeast = (value: number, least: number, shown = fine) => within(value, least, Infinity, shown);
const atMost = (value: number, most: number, shown = fine) => within(value, -Infinity, most, shown);

async function averaged(
  count: number,
  ...plan: [example: number, series: number, rows: number, baselines?: boolean]
) {
  const all: Scores[] = [];
  for (const seed of range(count)) all.push(await replicate(seed, ...plan));
  return (pick: (scores: Scores) => number | undefined) => Number(mean(all, pick));
}

const FIRST_EXAMPLE = [
  { d: 50, n: 200, f1: 0.953, errors: '0.97; 3.53', rmse: 0.203, oracle: 0.162, clime: 0.884 },
  { d: 50, n: 400, f1: 0.999, errors: '0.04; 0.08', rmse: 0.115, oracle: 0.12, clime: 1 },
  { d: 100, n: 200, f1: 0.947, errors: '1.73; 8.55', rmse: 0.213, oracle: 0.159, clime: 0.845 },
  { d: 100, n: 400, f1: 0.999, errors: '0.08; 0.15', rmse: 0.113, oracle: 0.119, clime: 1 },
];
const AT_FIFTY: Record<number, Record<string, number>> = {
  200: {
    lagged: 0.214,
    oracle: 0.185,
    full: 54.29,
    clime: 0.51,
    infeasible: 0.503,
    glasso: 0.451,
    glassoF1: 0.768,
  },
  400: {
    lagged: 0.16,
    oracle: 0.163,
    full: 1.41,
    clime: 0.436,
    infeasible: 0.435,
    glasso: 0.407,
    glassoF1: 1,
  },
};
const OWN_TUNING =
  'Ours is the better. The paper’s tuning is not published with it, so ours cannot be the same.';

const WEAKER_BAND =
  'Our band reaches 0.45 where the printed one reaches 0.7, and once the factors are removed too few of its entries pass eq. 3.14.';

async function* firstExample(): AsyncIterable<Check> {
  for (const { d, n, ...paper } of FIRST_EXAMPLE) {
    const of = await averaged(d === 50 ? 20 : 10, 1, d, n, d === 50);
    const name = `Example 1, d = ${d}, n = ${n}`;
    const f1 = (what: string, ours: number, theirs: number): Check => ({
      what: `${name}: ${what}`,
      paper: fine(theirs),
      ...(n === 400 ? atLeast(ours, 0.97) : within(ours, theirs - 0.08, Math.min(1, theirs + 0.08), fine)),
      reason: ours > theirs ? OWN_TUNING : undefined,
    });
    const error = (what: string, ours: number, theirs: number): Check => ({
      what: `${name}: ${what}`,
      paper: fine(theirs),
      ...atMost(ours, 1.2 * theirs),
    });
    const granger = f1(
      'Granger F1 (false; missed; MCC)',
      of(({ lagged }) => lagged.f1),
      paper.f1,
    );
    const [fp, fn, mcc] = (['fp', 'fn', 'mcc'] as const).map((key) =>
      of(({ lagged }) => lagged[key]).toFixed(2),
    );
    yield {
      ...granger,
      paper: `${granger.paper} (${paper.errors})`,
      ours: `${granger.ours} (${fp}; ${fn}; ${mcc})`,
    };
    yield error(
      'RMSE of the errors',
      of(({ lagged }) => lagged.rmse),
      paper.rmse,
    );
    yield {
      what: `${name}: the same with the support known`,
      paper: fine(paper.oracle),
      ...within(
        of(({ oracle }) => oracle.rmse),
        paper.oracle - 0.015,
        paper.oracle + 0.015,
        fine,
      ),
    };
    yield f1(
      'CLIME’s F1',
      of(({ clime }) => clime.f1),
      paper.clime,
    );
    if (d !== 50) continue;
    const theirs = AT_FIFTY[n];
    yield f1(
      'the graphical lasso’s F1',
      of(({ others }) => others?.glasso.f1),
      theirs.glassoF1,
    );
    yield error(
      'EE of A',
      of(({ lagged }) => lagged.distance),
      theirs.lagged,
    );
    yield error(
      'EE of Ω, CLIME',
      of(({ clime }) => clime.distance),
      theirs.clime,
    );
    for (const [key, what] of [
      ['infeasible', 'CLIME on the true errors'],
      ['glasso', 'graphical lasso'],
    ] as const)
      yield error(
        `EE of Ω, ${what}`,
        of(({ others }) => others?.[key].distance),
        theirs[key],
      );
    const ladder = [
      of(({ oracle }) => oracle.distance),
      of(({ lagged }) => lagged.distance),
      of(({ others }) => others?.constant.distance),
      of(({ others }) => others?.full.distance),
    ];
    yield {
      what: `${name}: EE of A with the support known, selected, static and unpenalised (R² ${of(({ lagged }) => lagged.explained).toFixed(2)})`,
      paper: `${theirs.oracle}, ${theirs.lagged}, none, ${theirs.full}`,
      ours: ladder.map(fine).join(', '),
      accepted: `rising, from at most ${theirs.oracle}`,
      met: ladder[0] <= theirs.oracle && ladder.every((value, at) => at === 0 || value > ladder[at - 1]),
    };
  }
}

async function* otherExamples(): AsyncIterable<Check> {
  const guide = (what: string, ours: number, paper: number): Check => ({
    what,
    paper: fine(paper),
    ...atLeast(ours, paper - 0.08),
  });
  for (const [at, n] of [200, 400].entries()) {
    const [second, third, fourth] = [
      await averaged(5, 2, 50, n),
      await averaged(5, 3, 50, n),
      await averaged(5, 4, 50, n),
    ];
    yield guide(
      `Example 2, d = 50, n = ${n}: Granger F1`,
      second(({ lagged }) => lagged.f1),
      [0.834, 0.881][at],
    );
    for (const [key, what, paper] of [
      ['lagged', 'A', [0.383, 0.348][at]],
      ['clime', 'Ω', [1.669, 1.601][at]],
    ] as const)
      yield {
        what: `Example 3, d = 50, n = ${n}: EE of ${what}`,
        paper: fine(paper),
        ...within(
          third((scores) => scores[key].distance),
          0.85 * paper,
          1.15 * paper,
          fine,
        ),
      };
    const name = `Example 4, d = 50, n = ${n}, ${fourth(({ factors }) => factors).toFixed(1)} factors counted of 2`;
    yield guide(
      `${name}: Granger F1`,
      fourth(({ lagged }) => lagged.f1),
      [0.725, 0.869][at],
    );
    yield {
      ...guide(
        `${name}: CLIME’s F1`,
        fourth(({ clime }) => clime.f1),
        [0.349, 0.941][at],
      ),
      reason: WEAKER_BAND,
    };
  }
}

const RUNS = 40;

async function spikeRuns(plan: ChangingSpikes, parameters = {}, runs = RUNS) {
  const all = [];
  for (const seed of range(runs)) {
    const { session, ...truth } = changingSpikes(plan, 2000 + seed);
    all.push({ ...truth, ...(await analyse(timeVaryingVar, session, parameters)) });
  }
  return all;
}

const share = <Item>(items: Item[], test: (item: Item) => unknown) =>
  Number(mean(items, (item) => Number(Boolean(test(item)))));
const rowOf = ({ tables }: Result, pair: Record<string, string>) => rowsOf(where(tables.edges, pair))[0];

async function* onSpikes(layout: ChangingSpikes['layout']): AsyncIterable<Check> {
  // In a session, halfway then falls inside one of the baseline's steps.
  const plan = { layout, seconds: layout === 'session' ? 610 : 600 };
  const name = `Over the ${layout === 'session' ? 'recording' : 'trial'}, ${RUNS} runs`;
  const runs = await spikeRuns({ ...plan, kind: 'switch' });
  const switching = runs.flatMap((run) =>
    run.switching.map((pair) => ({ run, pair, row: rowOf(run, pair) })),
  );
  const placed = switching.filter(({ row }) => row.changes);
  yield {
    what: `${name}: edges that switch on halfway, found and said to change`,
    ...atLeast(placed.length / switching.length, 0.8, asPercent),
  };
  yield {
    what: `${name}: median error of their time, as a share of the whole`,
    ...atMost(
      Number(median(placed, ({ run, row }) => Math.abs(Number(row.changeTime) / run.halfway - 1) / 2)),
      0.05,
      asPercent,
    ),
  };
  const moments = placed.flatMap(({ run, pair }) =>
    rowsOf(where(run.tables.courses, pair)).map(({ time, active }) => active === Number(time) > run.halfway),
  );
  yield {
    what: `${name}: times at which the map shows them rightly on or off`,
    ...atLeast(share(moments, Boolean), 0.85, asPercent),
  };

  const rates = await spikeRuns({ ...plan, kind: 'rates' });
  const constant = rates
    .flatMap((run) => run.constant.map((pair) => rowOf(run, pair)))
    .filter((row) => row.significant);
  yield {
    what: `${name}: constant edges found while rates triple or halve`,
    ...atLeast(constant.length / (5 * RUNS), 0.9, asPercent),
  };
  yield {
    what: `${name}: those said to change`,
    ...atMost(
      share(constant, (row) => row.changes),
      0.05,
      asPercent,
    ),
  };
  yield {
    what: `${name}: those with a p-value of change under 5%`,
    ...atMost(
      share(constant, (row) => Number(row.changeP) <= 0.05),
      0.08,
      asPercent,
    ),
  };
  const partials = rates.flatMap(({ tables }) => rowsOf(where(tables.partials, { significant: true })));
  if (layout === 'session')
    yield {
      what: `${name}: their partial correlations said to change`,
      ...atMost(
        share(partials, (row) => row.changes),
        0.05,
        asPercent,
      ),
    };
  const both = [...runs, ...rates];
  const right = sum(
    both,
    (run) => [...run.constant, ...run.switching].filter((pair) => rowOf(run, pair).significant).length,
  );
  yield {
    what: `${name} of each kind: drawn edges that are false`,
    ...atMost(1 - right / sum(both, edgeCount), 0.05, asPercent),
  };
  yield {
    what: `${name}: edges a run with the same changes of rate and no coupling`,
    ...atMost(Number(mean(await spikeRuns({ ...plan, kind: 'none' }), edgeCount)), 0.1),
  };
}

/** Independent pairs of channels, whose lagged coefficient follows a sine and whose same-bin correlation a line. */
async function* bands(): AsyncIterable<Check> {
  const [rows, pairs] = [3000, 5];
  const truths = {
    courses: (time: number) => 0.3 + 0.2 * Math.sin(2 * Math.PI * time),
    partialCourses: (time: number) => 0.6 * time,
  };
  const covered = { courses: [] as boolean[], partialCourses: [] as boolean[] };
  for (const seed of range(30)) {
    const values = new Random(7, seed).fillNormal(new Float64Array(2 * pairs * rows));
    for (let at = 2 * pairs; at < values.length; at += 2) {
      const [weight, correlation] = Object.values(truths).map((truth) => truth(at / values.length));
      values[at + 1] =
        weight * values[at - 2 * pairs] +
        correlation * values[at] +
        Math.sqrt(1 - correlation ** 2) * values[at + 1];
    }
    const { tables } = await analyse(timeVaryingVar, sessionOfRuns([values], 2 * pairs), AS_PUBLISHED, {
      trials: 'none',
    });
    for (const name of ['courses', 'partialCourses'] as const)
      for (const pair of range(pairs))
        for (const { time, low, high } of rowsOf(
          where(tables[name], { source: `c${2 * pair}`, target: `c${2 * pair + 1}` }),
        )) {
          const truth = truths[name](Number(time) / rows);
          covered[name].push(Number(low) <= truth && truth <= Number(high));
        }
  }
  yield {
    what: 'Coverage of the 90% band of a coefficient that follows a sine',
    ...within(share(covered.courses, Boolean), 0.85, 0.95, asPercent),
  };
  yield {
    what: 'The same of a partial correlation that rises from 0 to 0.6',
    ...within(share(covered.partialCourses, Boolean), 0.85, 0.95, asPercent),
  };
}

async function* harderCases(): AsyncIterable<Check> {
  const weak = (await spikeRuns({ kind: 'rates', layout: 'session', weight: 0.15 }, {}, 60)).flatMap(
    ({ tables }) => rowsOf(where(tables.edges, { significant: true })),
  );
  yield {
    what: `Constant edges of 0.15 spikes, at the limit of detection: of the ${weak.length} found among 300, those said to change`,
    ...atMost(
      share(weak, (row) => row.changes),
      0.05,
      asPercent,
    ),
  };
  const driven = await repeated(timeVaryingVar, 20, (random) => drivenUnits(12, 200, random));
  yield {
    what: '12 independent units with a shared stimulus and drift, 20 runs: partial correlations a run',
    ...atMost(
      Number(mean(driven, ({ tables }) => where(tables.partials, { significant: true }).source.length)),
      0.25,
    ),
  };
  yield {
    what: '8 independent channels that wander, 20 runs: edges a run',
    ...atMost(
      Number(
        mean(
          await repeated(timeVaryingVar, 20, (random) =>
            wanderingChannels(8, 100, new Random(2000, random.integer(1e9))),
          ),
          edgeCount,
        ),
      ),
      0.25,
    ),
  };
  const mixed = await repeated(timeVaryingVar, 15, (random) => ({
    ...sessionOfRuns([mixedChannels(8000, new Random(2001, random.integer(1e9)))], 16),
    trialTables: [],
  }));
  for (const [name, what] of [
    ['edges', 'edges'],
    ['partials', 'partial correlations'],
  ])
    yield {
      what: `16 nearly equal channels that do not change, with too few lags, 15 runs: drawn ${what} with a p-value of change under 5%`,
      ...atMost(
        share(
          mixed.flatMap(({ tables }) => rowsOf(where(tables[name], { significant: true }))),
          (row) => Number(row.changeP) <= 0.05,
        ),
        0.08,
        asPercent,
      ),
    };
  const orders = [];
  for (const seed of range(10)) {
    const session = sessionOfRuns([driftingSeries(2, 20, 400, new Random(8, seed)).values], 20);
    const { tables } = await analyse(
      timeVaryingVar,
      session,
      { ...AS_PUBLISHED, lags: 4, chooseLags: true },
      { trials: 'none' },
    );
    orders.push(tables.fits.lags[0]);
  }
  yield {
    what: 'Example 2, d = 20, n = 400, 10 runs: order 1 chosen from four',
    ...atLeast(
      share(orders, (own) => own === 1),
      0.9,
      asPercent,
    ),
  };
}

export async function* checks(): AsyncIterable<Check> {
  yield* firstExample();
  yield* otherExamples();
  yield* onSpikes('session');
  yield* onSpikes('trials');
  yield* bands();
  yield* harderCases();
  yield* unselectedChecks(timeVaryingVar);
}
