import { median } from 'd3-array';
import { asPercent, rejectionRate, within } from '../check.ts';
import type { Check } from '../check.ts';
import { SCENARIOS, judgeMany } from '../scenarios/models.ts';
import type { Scenario } from '../scenarios/models.ts';

const DATA_SETS = 2000;
const GRID = { sampleRate: 1000 };

export const method = `Data sets have 40 trials of 2 s unless a row says otherwise; the models are in \`test/validation/scenarios/models.ts\`.
A level is the share of ${DATA_SETS.toLocaleString('en-US')} data sets from a test’s own null with p ≤ 0.05, and has a standard error of 0.5%.
The paper gives its inhomogeneous and Hawkes simulations only as figures, so those rows use like ones and compare the pattern.`;

const level = (pValues: number[]) => within(rejectionRate(pValues), 0.035, 0.065, asPercent);

const REASONS: Record<string, string> = {
  'uniformity-by-trial':
    'The number of rejected trials is discrete, so its binomial test is on the safe side.',
  exponentiality: 'The rate comes from trials that include the subsample, which flatters the fit.',
  'aggregated-rate-lower':
    'The smooth rate leaves the finest noise unfitted, so small distances are rarer than the test assumes.',
};

/** Each null, with the name under which the published tests are also measured on it. */
const NULLS: [what: string, scenario: Scenario, model: string, tests?: string][] = [
  ['Poisson, 20 spikes/s', SCENARIOS.poisson, 'poisson', 'Poisson'],
  ['Poisson, on a 1 ms grid', { ...SCENARIOS.poisson, ...GRID }, 'poisson'],
  ['Poisson, 2 spikes a trial', SCENARIOS.sparsePoisson, 'poisson'],
  ['Poisson, 5 spikes/s for 100 s without trials', { ...SCENARIOS.slowPoisson, whole: true }, 'poisson'],
  ['inhomogeneous Poisson', SCENARIOS.inhomogeneous, 'inhomogeneous-poisson', 'Inhomogeneous Poisson'],
  ['inhomogeneous Poisson, on a 1 ms grid', { ...SCENARIOS.inhomogeneous, ...GRID }, 'inhomogeneous-poisson'],
  ['inhomogeneous Poisson, 2 spikes a trial', SCENARIOS.sparseInhomogeneous, 'inhomogeneous-poisson'],
  ['inhomogeneous Poisson, a slow wave without trials', SCENARIOS.slowWave, 'inhomogeneous-poisson'],
  ['Hawkes, two units that excite each other', SCENARIOS.hawkes, 'hawkes', 'Hawkes'],
  [
    'Hawkes, refractory with a response, on a 1 ms grid',
    { ...SCENARIOS.refractoryResponse, ...GRID },
    'hawkes',
  ],
  ['Hawkes, 2 spikes a trial', SCENARIOS.sparseHawkes, 'hawkes'],
];

async function* levels(): AsyncIterable<Check> {
  const published: Check[] = [];
  for (const [what, scenario, model, family] of NULLS) {
    const judged = await judgeMany(scenario, DATA_SETS / scenario.drives.length, model);
    yield { what: `Level of the verdict: ${what}`, ...level(judged.verdictP()) };
    for (const test of family ? new Set(judged.tests.map((row) => String(row.test))) : []) {
      published.push({
        what: `Level of \`${test}\`: ${family}`,
        ...level(judged.testP(test)),
        reason: REASONS[test],
      });
    }
  }
  yield* published;
}

async function* paperTables(): AsyncIterable<Check> {
  const long = { trials: 200 };
  const [poisson, inhomogeneous, hawkes] = [
    await judgeMany({ ...SCENARIOS.poisson, ...long }, 100, 'poisson'),
    await judgeMany({ ...SCENARIOS.inhomogeneous, ...long }, 100, 'poisson'),
    await judgeMany({ ...SCENARIOS.strongHawkes, ...long }, 100, 'poisson,inhomogeneous-poisson'),
  ];
  const rejectedTrials = poisson.tests
    .filter(({ test }) => test === 'uniformity-by-trial')
    .map(({ statistic }) => Number(statistic));
  yield {
    what: 'Table 1: Poisson trials rejected of 200, median of 100 data sets',
    paper: '10',
    ...within(median(rejectedTrials) ?? NaN, 3, 18, String),
  };
  const usually = (pValues: number[], rejects: boolean) =>
    within(rejectionRate(pValues), rejects ? 0.5 : -Infinity, rejects ? Infinity : 0.15, asPercent);
  const rows: [what: string, pValues: number[], rejects: boolean][] = [
    ['Table 2: `uniformity` rejects Poisson data', poisson.testP('uniformity'), false],
    ['Table 2: `uniformity` rejects inhomogeneous data', inhomogeneous.testP('uniformity'), true],
    ['Table 4: `counts` rejects Poisson data', poisson.testP('counts'), false],
    ['Table 4: `counts` rejects inhomogeneous data', inhomogeneous.testP('counts'), false],
    ['Table 4: `counts` rejects Hawkes data', hawkes.testP('counts', 'poisson'), true],
    [
      'Table 10: the cumulated Poisson test rejects Hawkes data',
      hawkes.testP('cumulated-upper', 'inhomogeneous-poisson'),
      true,
    ],
  ];
  for (const [what, pValues, rejects] of rows)
    yield { what: `${what} (200 trials)`, paper: rejects ? 'yes' : 'no', ...usually(pValues, rejects) };
  const own = await judgeMany(SCENARIOS.strongHawkes, 100, 'hawkes');
  yield {
    what: 'Table 12: the cumulated Hawkes test rejects Hawkes data',
    paper: 'no',
    ...usually(own.testP('cumulated-upper'), false),
  };
}

export async function* checks(): AsyncIterable<Check> {
  for (const [what, plan] of [
    ['', {}],
    [', on a 1 ms grid', GRID],
  ] as const) {
    const judged = await judgeMany({ ...SCENARIOS.refractory, ...plan }, 300, 'poisson');
    yield {
      what: `Power against a refractory period of 3 ms at 20 spikes/s${what}, 300 data sets`,
      ...within(rejectionRate(judged.verdictP()), 0.95, Infinity, asPercent),
    };
    const named = judged.verdicts.filter(({ failure }) => String(failure).startsWith('refractory')).length;
    yield {
      what: 'The failure is named refractory, the same data',
      ...within(named / 300, 0.9, Infinity, asPercent),
    };
  }
  yield* paperTables();
  yield* levels();
}
