import { mean, range } from 'd3-array';
import { pcmci } from '../../../analysis/methods/pcmci/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import {
  AS_PUBLISHED,
  rungeNetwork,
  sessionOfRuns,
  simulateProcess,
  Tally,
} from '../scenarios/autoregressive.ts';
import type { Process } from '../scenarios/autoregressive.ts';
import {
  adaptiveLasso,
  crossMap,
  logisticMaps,
  prewhitened,
  seriesIn,
} from '../scenarios/lagged-baselines.ts';
import {
  delayed,
  drivenUnits,
  finePercent,
  plantedChecks,
  repeated,
  shareUnder,
  steadyNetwork,
  unlinkedChecks,
} from '../scenarios/spike-networks.ts';

export const method = `The paper's networks (eq. S55), 20 for each row, with no cap on the conditions, at 5% without correction. Each is run 200/N times, or 20 at N = 2, and once at N = 100, and the nonlinear tests have 5 runs a network and 199 permutations. The lasso is fitted to 500 targets a row. The exact checks, and agreement with tigramite to 1e-8, are among the unit tests. The checks on spikes use the defaults.`;

const UNCAPPED = { ...AS_PUBLISHED, mostGiven: 10_000, sourceParents: 10_000, correct: false };
const METHODS = { PCMCI: {}, FullCI: { variant: 'full' }, PC: { variant: 'pc' } };
type Method = keyof typeof METHODS | 'Lasso';

interface Experiment {
  series: number;
  steps: number;
  coupling: number;
  runs?: number;
  isNonlinear?: boolean;
  change?(run: Float64Array): Float64Array;
}

function* realisations({
  series,
  steps,
  coupling,
  runs = series > 20 ? 1 : Math.min(20, 200 / series),
  isNonlinear,
  change,
}: Experiment): Generator<[Process, Float64Array]> {
  for (const index of range(20)) {
    const random = new Random(series, index);
    const process = rungeNetwork(series, coupling, index, random, isNonlinear);
    for (let run = 0; run < runs; run++) {
      const values = simulateProcess(process, steps, random);
      yield [process, change ? change(values) : values];
    }
  }
}

async function tallyOf(experiment: Experiment, parameters: object) {
  const tally = new Tally();
  for (const [process, run] of realisations(experiment))
    tally.addLinks(
      await analyse(pcmci, sessionOfRuns([run], process.series), { ...UNCAPPED, ...parameters }),
      process,
    );
  return tally;
}

function lassoTally(experiment: Experiment) {
  const [tally, random] = [new Tally(), new Random(1)];
  const runs = experiment.series > 20 ? 1 : 5;
  for (const [{ series, terms }, run] of realisations({ ...experiment, runs })) {
    const fit = adaptiveLasso(run, series, 5);
    for (const target of random.shuffle(range(series)).slice(0, 25 / runs)) {
      const found = fit(target);
      for (const variable of range(series, 6 * series).filter((at) => at % series !== target))
        tally.add(
          terms.some((term) => term.target === target && term.lag * series + term.source === variable),
          Number(found.get(variable)) <= 0.05,
        );
    }
  }
  return tally;
}

const by = (name: Method, experiment: Experiment) =>
  name === 'Lasso' ? lassoTally(experiment) : tallyOf(experiment, METHODS[name]);
const near = (what: string, ours: number, paper: number, tolerance: number): Check => ({
  what,
  paper: paper.toFixed(3),
  ...within(ours, Math.max(0, paper - tolerance), paper + tolerance, (rate) => rate.toFixed(3)),
});

/** True positives at N = 10, 20 and 100 for T = 150 and then 300; false ones at N = 20, T = 150; then both at c = 0.287. */
const TABLES: Record<Method, number[]> = {
  PCMCI: [0.566, 0.53, 0.372, 0.881, 0.864, 0.765, 0.054, 0.815, 0.053],
  FullCI: [0.431, 0.245, NaN, 0.811, 0.721, NaN, 0.053, 0.433, 0.052],
  Lasso: [0.548, 0.5, 0.379, 0.805, 0.758, 0.64, 0.011, 0.746, 0.011],
  PC: [0.251, 0.235, 0.235, 0.502, 0.478, 0.508, 0.005, 0.403, 0.004],
};

async function* linearChecks(): AsyncIterable<Check> {
  const stronger = { series: 20, steps: 150, coupling: 0.287 };
  const withTrend = {
    ...stronger,
    runs: 5,
    change: (run: Float64Array) =>
      run.map((value, cell) => value + Math.sin((2 * Math.PI * Math.floor(cell / 20)) / 25)),
  };
  const kept: Record<string, number> = {};
  for (const [name, paper] of Object.entries(TABLES) as [Method, number[]][]) {
    const tolerance = name === 'Lasso' || name === 'PC' ? 0.08 : 0.05;
    for (const cell of range(6).filter((at) => paper[at] > 0)) {
      const [series, steps] = [[10, 20, 100][cell % 3], cell < 3 ? 150 : 300];
      const tally = await by(name, { series, steps, coupling: 0.2 });
      yield near(
        `${name}, c = 0.2, N = ${series}, T = ${steps}: true positives`,
        tally.power,
        paper[cell],
        tolerance,
      );
      if (cell === 1) yield near('False positives', tally.size, paper[6], 0.01);
    }
    const tally = await by(name, stronger);
    yield near(`${name}, c = 0.287, N = 20, T = 150: true positives`, tally.power, paper[7], tolerance);
    yield near('False positives', tally.size, paper[8], 0.01);
    if (name !== 'FullCI') kept[name] = (await by(name, withTrend)).power / tally.power;
  }
  yield {
    what: 'Power kept under a sinusoid of amplitude 1: PCMCI, lasso, PC',
    paper: '96%, 90%, 80%',
    ours: Object.values(kept).map(asPercent).join(', '),
    accepted: 'PCMCI keeps most',
    met: kept.PCMCI > Math.max(kept.Lasso, kept.PC),
  };
  const pair = { series: 2, steps: 150, coupling: 0.287 };
  const inflated: [string, string, Experiment, object][] = [
    ['Correlation', '0.618', pair, { variant: 'pairwise' }],
    ['BivCI', '0.286', pair, { variant: 'bivariate' }],
    ['Pre-whitened MCI₀', '0.160', { ...pair, change: (run) => prewhitened(run, 2) }, { sourceParents: 0 }],
  ];
  for (const [name, paper, experiment, parameters] of inflated)
    yield {
      what: `${name}, N = 2: false positives`,
      paper,
      ...within((await tallyOf(experiment, parameters)).size, 0.08, Infinity, (rate) => rate.toFixed(3)),
    };
}

async function* nonlinearChecks(): AsyncIterable<Check> {
  for (const [test, steps, coupling, power, size] of [
    ['gpdc', 250, 0.287, 0.863, 0.056],
    ['knn', 500, 0.324, 0.891, 0.047],
  ] as const) {
    const tally = await tallyOf(
      { series: 2, steps, coupling, runs: 5, isNonlinear: true },
      { test, permutations: 199 },
    );
    yield near(
      `PCMCI with ${test}, nonlinear, N = 2, T = ${steps}: true positives`,
      tally.power,
      power,
      0.08,
    );
    yield near('False positives', tally.size, size, 0.02);
  }
  const driver = { series: 3, terms: [1, 2].map((target) => ({ source: 0, target, lag: 1, weight: 1 })) };
  const [ours, mapped] = [new Tally(), [new Tally(), new Tally()]];
  for (const seed of range(30)) {
    const random = new Random(seed);
    const run = logisticMaps(150, 1, 0.2, random);
    ours.addLinks(
      await analyse(pcmci, sessionOfRuns([run], 3), {
        ...UNCAPPED,
        test: 'knn',
        lags: 2,
        level: 0.1,
        neighbours: 15,
      }),
      driver,
    );
    for (const [at, dimension] of [2, undefined].entries())
      for (const [source, target] of [
        [0, 1],
        [1, 2],
      ])
        mapped[at].add(
          source === 0,
          crossMap(seriesIn(run, 3, source), seriesIn(run, 3, target), random, dimension) <= 0.05,
        );
  }
  yield {
    what: 'Logistic maps with a common driver (c = 1, σ = 0.2, which the paper does not give), 30 runs: true and false positives of PCMCI; of cross-mapping with E = 2; with E chosen',
    ours: [ours, ...mapped].map(({ power, size }) => `${power.toFixed(2)}, ${size.toFixed(2)}`).join('; '),
    accepted: 'PCMCI over 0.8 and under 0.1',
    met: ours.power > 0.8 && ours.size < 0.1,
  };
}

async function* sparseChecks(): AsyncIterable<Check> {
  const scenarios = [
    ...[1, 2, 5].map(
      (rate) =>
        [
          `20 units at ${rate} spikes/s for 60 s`,
          (random: Random) =>
            steadyNetwork(
              range(20).map(() => rate),
              [],
              60,
              random,
            ),
        ] as const,
    ),
    [
      '20 slow units with a shared stimulus and drift, 60 trials',
      (random: Random) => drivenUnits(20, 60, random),
    ] as const,
  ];
  for (const [what, sessionOf] of scenarios) {
    const [ours, theirs] = [
      await repeated(pcmci, 20, sessionOf),
      await repeated(pcmci, 20, sessionOf, { test: 'parcorr' }),
    ];
    for (const level of [0.05, 0.001]) {
      yield {
        what: `${what}, 20 runs: links with p ≤ ${level}, by the test for counts (by Student's t: ${finePercent(shareUnder(theirs, level, 'links'))})`,
        ...within(
          shareUnder(ours, level, 'links'),
          -Infinity,
          level * (level > 0.01 ? 1.1 : 1.5),
          finePercent,
        ),
      };
    }
  }
  const fork = [delayed(0, 1, 0.3), { ...delayed(0, 2, 0.3), lags: [0.018, 0.028] as [number, number] }];
  const forks = await repeated(pcmci, 200, (random) => steadyNetwork([1, 1, 1], fork, 300, random), {
    bin: 0.01,
  });
  const between = forks.map(({ tables: { edges } }) =>
    Number(
      edges.p[
        (edges.source as string[]).findIndex((name, row) => name === 'u02' && edges.target[row] === 'u03')
      ],
    ),
  );
  yield {
    what: 'Two children of one parent at 1 spike/s, 200 runs: the pair has p ≤ 0.05',
    ...within(Number(mean(between, (p) => Number(p <= 0.05))), -Infinity, 0.08, asPercent),
  };
  const symbolic = await repeated(pcmci, 20, (random) => drivenUnits(4, 60, random), {
    test: 'symbols',
    lags: 2,
  });
  yield {
    what: 'The test on symbols, 4 units with a shared stimulus, 20 runs: links with p ≤ 0.05',
    ...within(shareUnder(symbolic, 0.05, 'links'), -Infinity, 0.07, asPercent),
  };
}

export async function* checks(): AsyncIterable<Check> {
  yield* sparseChecks();
  yield* unlinkedChecks(pcmci);
  yield* plantedChecks(pcmci);
  yield* linearChecks();
  yield* nonlinearChecks();
}
