import { deviation, max, mean, range, sum, transpose } from 'd3-array';
import { where } from '../../../analysis/contract/table.ts';
import { trackOf } from '../../../analysis/glm/belief.ts';
import type { InputTables } from '../../../analysis/methods/common-input/declaration.ts';
import { dynamicsFrom } from '../../../analysis/methods/common-input/dynamics.ts';
import { runFilter } from '../../../analysis/methods/common-input/filter.ts';
import type { Network } from '../../../analysis/methods/common-input/filter.ts';
import { commonInput } from '../../../analysis/methods/common-input/index.ts';
import { LINKS } from '../../../analysis/methods/common-input/links.ts';
import { meansUnder, smooth } from '../../../analysis/methods/common-input/predict.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse, asPercent, rejectionRate, within } from '../check.ts';
import type { Check } from '../check.ts';
import { burstingChecks } from '../scenarios/bursting.ts';
import { coupledCounts, coupledSession } from '../scenarios/coupled-units.ts';
import type { CoupledPlan } from '../scenarios/coupled-units.ts';
import { fitProblem, GRID, gridFilter, lazyFilter, problemOf } from '../scenarios/hidden-inputs.ts';

export const method = `Every set-up in the paper omits something. Figure 2 has the input 2 + 2 sin(2πt). Figures 4 to 7 have b = (−0.5, −1.5), as Table I does, and 8 runs. Table I has 350 s and 5 runs.
Table II has 3 runs, own filters of 10 and 5 ms, coupling filters of 2 and 5 ms, and hidden inputs of 0.5 and 2 s. Bins are 1 ms, but 0.5 ms in Table I, and G is on the paper's scale. A G near zero can't be told from a faint, fast input, so EM then stays near its start.
The last rows run the analysis on three units at about 25 spikes/s for 200 s, in bins of 2 ms, with one true connection.`;

const shown = (values: number[], digits = 2) => values.map((value) => value.toFixed(digits)).join(', ');
const average = (values: Iterable<number>) => Number(mean(values));
const near = (values: number[], truth: number[], most: number) => ({
  ours: shown(values),
  accepted: `within ${most} of ${shown(truth)}`,
  met: values.every((value, place) => Math.abs(value - truth[place]) <= most),
});
/** From the paper's G, for an input with unit noise. */
const hiddenOf = (time: number, g: number[]) => ({
  time,
  loadings: g.map((value) => value * Math.sqrt(time / 2)),
});
const own = (unit: number, jumps: number[], times = [0.01, 0.005]) =>
  jumps.map((jump, place) => ({ source: unit, target: unit, jump, time: times[place] }));

function networkOf(
  { hidden = [], link = 'exponential' }: Partial<CoupledPlan>,
  inputs: Float64Array[],
  counts: Float64Array[],
  spread = 1,
): Network {
  const decay = Float64Array.from(
    hidden.flatMap(({ time }, row) => hidden.map((_, column) => Number(row === column) / time)),
  );
  const loadings = Float64Array.from(
    counts.flatMap((_, unit) => hidden.map((input) => input.loadings[unit])),
  );
  return {
    inputs,
    counts,
    loadings,
    dynamics: dynamicsFrom(decay, 0.001),
    link: LINKS[link],
    spread,
    firsts: [0, counts[0].length],
    bin: 0.001,
  };
}

/** The mean over time of the Kullback–Leibler divergence of a Gaussian filter from the exact one. */
function divergence(g: number, link: keyof typeof LINKS, spread: number): number {
  const [inputs, counts] = [
    (row: number) => 2 + 2 * Math.sin((2 * Math.PI * row) / 1000),
    (row: number) => Number(row === 300 || row === 800),
  ].map((at) => [Float64Array.from(range(1000), at)]);
  const [network, track] = [
    networkOf({ hidden: [hiddenOf(0.5, [g])], link }, inputs, counts, spread),
    trackOf(1000, 1),
  ];
  runFilter(network, { track });
  return average(
    Array.from(gridFilter(network), (masses, row) => {
      const [centre, variance] = [track.means[row], track.covariances[row]];
      const logMass = (state: number) =>
        Math.log((GRID[1] - GRID[0]) / Math.sqrt(2 * Math.PI * variance)) -
        (state - centre) ** 2 / (2 * variance);
      return sum(masses, (mass, at) => mass && mass * (Math.log(mass) - logMass(GRID[at])));
    }),
  );
}

function* filterChecks(): Iterable<Check> {
  const gaps = [
    divergence(0.05, 'exponential', 0),
    divergence(1, 'quadratic', 1),
    divergence(1, 'exponential', 0),
    divergence(1, 'exponential', 1),
  ];
  const ours = gaps.map((gap) => gap.toExponential(1));
  yield {
    what: 'KL divergence from the exact filter: Model 1 at G = 0.05, Model 2 at G = 1, Model 1 at G = 1',
    paper: 'in rising order (Figure 2)',
    ours: ours.slice(0, 3).join(', '),
    accepted: 'the same',
    met: gaps[0] < gaps[1] && gaps[1] < gaps[2],
  };
  yield {
    what: 'The last, with our averaged rates',
    ours: ours[3],
    accepted: 'below the printed filter’s',
    met: gaps[3] < gaps[2],
  };

  const couplings = [
    ...own(0, [-0.02, -0.02], [0.002, 0.005]),
    ...own(1, [-0.03, -0.05], [0.002, 0.005]),
  ].concat(
    [
      [0.02, 0.03],
      [0.01, -0.02],
    ].flatMap((jumps, target) =>
      own(target, jumps, [0.01, 0.05]).map((one) => ({ ...one, source: 1 - target })),
    ),
  );
  const pair = {
    units: 2,
    rate: Math.exp(1.5),
    seconds: 10,
    couplings,
    hidden: [0.5, 1, 1, 2].map((time, place) =>
      hiddenOf(
        time,
        [
          [0.8, 0.5],
          [0.5, 1],
          [0.7, 0.6],
          [0.5, 0.8],
        ][place],
      ),
    ),
  };
  const drawn = coupledCounts(pair, new Random(1));
  const [network, track] = [networkOf(pair, drawn.inputs, drawn.counts), trackOf(10_000, 4)];
  const largestStep = () =>
    Number(max(range(1, 10_000), (row) => Math.abs(track.means[4 * row] - track.means[4 * row - 4])));
  runFilter(network, { track });
  const jump = largestStep();
  smooth(network, track);
  yield {
    what: 'The largest step of the filtered mean, and of the smoothed',
    paper: 'it jumps; it is continuous (Figure 3)',
    ours: shown([jump, largestStep()], 3),
    accepted: 'over 10 times apart',
    met: jump > 10 * largestStep(),
  };

  const random = new Random(1);
  const ten = {
    units: 10,
    rate: Math.E,
    seconds: 200,
    hidden: [0.5, 1, 2, 4].map((time) =>
      hiddenOf(
        time,
        range(10).map(() => 0.8 * random.uniform()),
      ),
    ),
  };
  const { inputs, counts } = coupledCounts(ten, random);
  const [many, room] = [networkOf(ten, inputs, counts), trackOf(200_000, 4)];
  const [informed, blind] = [smooth(many, room, 9), null].map((given) =>
    sum(meansUnder(many, 9, given), (expected, row) => counts[9][row] * Math.log(expected) - expected),
  );
  yield {
    what: 'Nine units predict the tenth, in bits a spike over the stimulus alone',
    paper: 'better (Figure 5)',
    ...within((informed - blind) / sum(counts[9]) / Math.LN2, 0, Infinity),
  };
  runFilter(many, { track: room });
  const lazy = lazyFilter(many, 0.05);
  yield {
    what: `With adaptive steps, which make ${asPercent(lazy.share)} of the updates: error of the filtered mean, in SDs`,
    paper: 'slight',
    ...within(
      Math.sqrt(average(lazy.means.map((value, row) => (value - room.means[4 * row]) ** 2))),
      -Infinity,
      0.1,
      (value) => value.toFixed(3),
    ),
  };
}

function singleRuns(
  g: number,
  seconds: number,
  options: { link?: keyof typeof LINKS; filter?: 'printed' } = {},
) {
  const link = options.link ?? 'exponential';
  const plan = {
    units: 1,
    rate: LINKS[link].rate(2),
    seconds,
    link,
    couplings: own(0, [-0.5, -1.5]),
    hidden: [hiddenOf(2, [g])],
  };
  const fits = range(8).map((seed) =>
    fitProblem(
      problemOf(coupledCounts(plan, new Random(seed)).counts, 0.001, { own: [0.01, 0.005], ...options }),
      1,
      options.filter && { passes: 40, refine: false },
    ),
  );
  return {
    g: average(fits.map((fit) => fit.g)),
    spread: Number(deviation(fits, (fit) => fit.g)),
    peak: average(fits.map(({ coefficients: [[, a, b]] }) => a + b)),
  };
}

function* singleChecks(): Iterable<Check> {
  const printed = [0.002, 0.02, 0.2, 2].map((g) => singleRuns(g, 150, { filter: 'printed' }));
  yield {
    what: 'Model 1 by the printed filter and 40 EM passes, 150 s: G, when it is 0.002, 0.02, 0.2 and 2',
    paper: 'too low, most of all at 2 (Figures 4, 6)',
    ours: shown(printed.map(({ g }) => g)),
    accepted: 'the last below 1.9',
    met: printed[3].g < 1.9,
    reason: 'We find no such bias, even with the printed filter.',
  };
  const runs = [50, 150, 250, 350].map((seconds) => singleRuns(2, seconds));
  yield {
    what: 'Model 1 by our defaults, 50, 150, 250 and 350 s: G',
    ...near(
      runs.map(({ g }) => g),
      [2, 2, 2, 2],
      0.2,
    ),
  };
  yield {
    what: 'Its SD',
    paper: 'falls',
    ours: shown(runs.map(({ spread }) => spread)),
    accepted: 'the last below the first',
    met: runs[3].spread < runs[0].spread,
  };
  const quadratic = [10, 50].map((seconds) => singleRuns(2, seconds, { link: 'quadratic' }));
  yield {
    what: `Model 2, 50 s: G (SD ${shown([quadratic[1].spread])}; at 10 s, ${shown([quadratic[0].g])})`,
    paper: 'unbiased (Figure 7)',
    ...near([quadratic[1].g], [2], 0.5),
    reason: 'With a few hundred spikes, G and the time constant are poorly determined.',
  };
  yield {
    what: 'The post-spike filter at zero lag: Model 1, printed and ours',
    paper: 'recovered',
    ...near([printed[3].peak, runs[3].peak], [-2, -2], 0.15),
    reason: 'The printed filter’s is too low, along with its G. Ours is not.',
  };
  yield {
    what: 'The same for Model 2, 50 s',
    paper: 'recovered',
    ...near([quadratic[1].peak], [-2], 1),
    reason: 'Too few spikes come within 10 ms of another.',
  };
}

function* tableChecks(): Iterable<Check> {
  const field = [1.09, -1.01, -0.32, 0.08, 0.08, 0.96, 0.56, -0.43, -0.2, -0.04];
  const periodic = range(2, 12).map((turns) =>
    Float64Array.from(range(600), (row) =>
      turns < 7 ? Math.cos((turns * Math.PI * row) / 300) : -Math.sin((turns * Math.PI * row) / 300),
    ),
  );
  const stimulus = (time: number) =>
    sum(field, (weight, place) => weight * periodic[place][Math.round(time / 0.0005) % 600]);
  const one = {
    units: 1,
    rate: Math.exp(4),
    seconds: 350,
    bin: 0.0005,
    stimulus,
    couplings: own(0, [-0.5, -1.5]),
    hidden: [hiddenOf(2, [0.2])],
  };
  const [g, ...coefficients] = transpose(
    range(5).map((seed) => {
      const fit = fitProblem(
        problemOf(coupledCounts(one, new Random(seed)).counts, one.bin, { own: [0.01, 0.005], periodic }),
        1,
      );
      return [fit.g, ...fit.coefficients[0]];
    }),
  ).map(average);
  yield { what: 'Table I: G', paper: '0.18', ...near([g], [0.2], 0.05) };
  yield { what: 'Table I: b', paper: '−0.49, −1.54', ...near(coefficients.slice(1, 3), [-0.5, -1.5], 0.35) };
  yield {
    what: 'Table I: a',
    paper: 'within 0.11',
    ...near(coefficients.toSpliced(1, 2), [4, ...field], 0.15),
  };

  const truth = [
    [-1, -2, 0.2, 0.1],
    [-0.5, -2.5, 0.3, 0.15],
    [-3, -1, 0.2, 0.3],
    [-2, -1, 0.18, 0.2],
  ];
  const couplings = truth.flatMap((row, target) =>
    range(4).flatMap((source) =>
      source === target
        ? own(target, row.slice(0, 2))
        : own(target, row.slice(2), [0.002, 0.005]).map((each) => ({ ...each, source })),
    ),
  );
  const four = {
    units: 4,
    rate: Math.exp(4),
    seconds: 450,
    couplings,
    hidden: [hiddenOf(0.5, [0.5, 0.3, 0.4, 0.1]), hiddenOf(2, [0, 0.3, -0.2, 0.3])],
  };
  const fits = range(3).map((seed) =>
    fitProblem(
      problemOf(coupledCounts(four, new Random(seed)).counts, 0.001, {
        own: [0.01, 0.005],
        others: [0.002, 0.005],
      }),
      2,
    ),
  );
  const found = range(4).map((unit) =>
    transpose(fits.map((fit) => fit.coefficients[unit].slice(1))).map(average),
  );
  const both = (part: (row: number[]) => number[], most: number) =>
    near(found.flatMap(part), truth.flatMap(part), most);
  yield { what: 'Table II: b', paper: 'within 0.33', ...both((row) => row.slice(0, 2), 0.35) };
  yield { what: 'Table II: b₁ + b₂', paper: 'within 0.02', ...both(([a, b]) => [a + b], 0.15) };
  yield { what: 'Table II: c', paper: 'within 0.07', ...both((row) => row.slice(2), 0.1) };
}

async function fitRuns(hidden: CoupledPlan['hidden'], runs: number, parameters = {}) {
  const couplings = [{ source: 0, target: 1, jump: 0.7 }, ...range(3).flatMap((unit) => own(unit, [0, -2]))];
  const all: InputTables[] = [];
  for (const seed of range(runs)) {
    const session = coupledSession(
      { units: 3, rate: 20, seconds: 200, bin: 0.002, hidden, couplings },
      new Random(100 + seed),
    );
    all.push((await analyse(commonInput, session, { bin: 0.002, ...parameters })).tables as InputTables);
  }
  return all;
}

async function* purposeChecks(): AsyncIterable<Check> {
  const shared = (time: number) => ({ time, loadings: [0.7, 0.7, 0.7] });
  for (const time of [0.015, 0.05, 0.5]) {
    const all = await fitRuns([shared(time)], 20, { hidden: 1 });
    const ofFalse = (column: 'p' | 'q' | 'plainQ' | 'weight' | 'plainWeight') =>
      all.flatMap(({ edges }) =>
        [...edges[column]].filter((_, row) => edges.source[row] !== 'u01' || edges.target[row] !== 'u02'),
      );
    yield {
      what: `A hidden input of ${1000 * time} ms, 20 runs: unconnected pairs that the plain GLM reports`,
      ...within(rejectionRate(ofFalse('plainQ')), 0.5, Infinity, asPercent),
    };
    yield {
      what: `With the input allowed for (p ≤ 0.05 in ${asPercent(rejectionRate(ofFalse('p')))}; mean weight from ${shown([average(ofFalse('plainWeight'))], 3)} to ${shown([average(ofFalse('weight'))], 3)})`,
      ...within(rejectionRate(ofFalse('q')), -Infinity, 0.08, asPercent),
      reason: 'So fast an input is hard to tell from coupling.',
    };
    yield {
      what: 'The true connection is kept',
      ...within(
        rejectionRate(all.map(({ edges }) => where(edges, { source: 'u01', target: 'u02' }).q[0])),
        0.8,
        Infinity,
        asPercent,
      ),
    };
    const covered = all.flatMap(({ loadings }) => [
      ...loadings.loading.map((loading, unit) =>
        Number(Math.abs(loading - 0.7) <= 1.96 * loadings.error[unit]),
      ),
    ]);
    yield {
      what: 'The 95% intervals cover the loadings',
      ...within(average(covered), 0.85, Infinity, asPercent),
    };
  }
  const chosen = [];
  for (const hidden of [[], [shared(0.2)], [shared(0.1), { time: 1.5, loadings: [0.5, -0.5, 0] }]])
    chosen.push((await fitRuns(hidden, 5)).map(({ models }) => where(models, { chosen: true }).hidden[0]));
  yield {
    what: 'Inputs chosen when there are 0, 1 and 2, in 5 runs each',
    ours: chosen.map((runs) => runs.join(' ')).join('; '),
    accepted: 'right in 4 of each 5',
    reason: 'A spurious input can fit a chance rhythm, which the held-out folds share.',
    met: chosen.every((runs, truth) => runs.filter((number) => number === truth).length >= 4),
  };
}

export async function* checks(): AsyncIterable<Check> {
  yield* filterChecks();
  yield* purposeChecks();
  yield* burstingChecks(commonInput, 6, 0.003, { hidden: 1, bin: 0.002 });
  yield* singleChecks();
  yield* tableChecks();
}
