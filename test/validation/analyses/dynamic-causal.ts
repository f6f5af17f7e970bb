import { mean, range, sum } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { rowsOf, where } from '../../../analysis/contract/table.ts';
import { logDeterminantPenalty, normPenalty } from '../../../analysis/methods/dynamic-causal/acyclic.ts';
import { edgeCount, edgeOf } from '../../../analysis/methods/dynamic-causal/evidence.ts';
import { fitCourse } from '../../../analysis/methods/dynamic-causal/fit.ts';
import type { Options, Plan } from '../../../analysis/methods/dynamic-causal/fit.ts';
import { dynamicCausal } from '../../../analysis/methods/dynamic-causal/index.ts';
import { stepCount } from '../../../analysis/methods/dynamic-causal/model.ts';
import { withKernelArrays } from '../../../analysis/numerics/dense.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { hasRecordings } from '../../recordings.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { AS_PUBLISHED, sessionOfRuns } from '../scenarios/autoregressive.ts';
import { changingChecks } from '../scenarios/changing-checks.ts';
import {
  cutRun,
  lorenz,
  networkMechanism,
  paperPlan,
  randomGraph,
  runsOf,
  scoreGraph,
  simulateGraph,
} from '../scenarios/changing-dags.ts';
import {
  drivenUnits,
  edgeCount as reportedCount,
  repeated,
  shuffledCortex,
} from '../scenarios/spike-networks.ts';

export const method = `The paper's generator (App. B.1) and settings (App. B.2), with five seeds a row, and two for 50 series or more. Its δ = 0.3 is above nearly every lagged weight that the generator draws, so δ is 0.1 for the linear and differential forms, and 0.3 for the nonlinear. At each time the graph is scored against the edges that are at half of their height or more; those under a tenth count as absent. F1 is in percent, at the start, the middle and the end. Static graphs are scored by their mean size over time. The exact checks and the gradients are among the unit tests. The checks on spikes use the defaults.`;

const TIMES = [1, 25, 49];
const THRESHOLD = 0.1;

function replicate(series: number, seed: number, changes: Partial<Plan>, options?: Options) {
  const random = new Random(series, seed);
  const graph = randomGraph(series, 1, true, random);
  const trials = simulateGraph(graph, 200, 50, random);
  const plan = paperPlan(trials, changes);
  const { weights, trace } = fitCourse(plan, trials, random, options);
  const scores = (lag?: number) =>
    TIMES.map((bin) => scoreGraph(plan, weights, graph.links, bin, THRESHOLD, lag));
  return { scores, passes: sum(trace, ({ passes }) => passes) };
}

function changing(series: number, changes: Partial<Plan> = {}, options?: Options) {
  const runs = range(series < 50 ? 5 : 2).map((seed) => replicate(series, seed, changes, options));
  return (key: 'f1' | 'recall' | 'distance' | 'area' = 'f1', lag?: number) =>
    TIMES.map((_, at) => Number(mean(runs, ({ scores }) => scores(lag)[at][key])));
}

const joined = (values: number[], digits = 1) => values.map((value) => value.toFixed(digits)).join(' / ');
const atLeast = (values: number[], least: number, digits = 1) => ({
  ours: joined(values, digits),
  accepted: `each at least ${least}`,
  met: values.every((value) => value >= least),
});

function* changingGraphs(): Iterable<Check> {
  const usual = changing(20, { encoder: true });
  yield { what: '20 series, with the encoder: F1', paper: '91.4 / 94.4 / 90.4', ...atLeast(usual(), 85) };
  yield { what: 'True positive rate', paper: '89.5 / 90.9 / 87.3', ...atLeast(usual('recall'), 85) };
  yield {
    what: 'Structural Hamming distance, on average over the times',
    paper: '6.6',
    ...within(Number(mean(usual('distance'))), -Infinity, 12),
  };
  yield { what: 'Area under the ROC curve', ...atLeast(usual('area'), 0.95, 3) };
  yield { what: 'F1 of same-bin edges alone', ...atLeast(usual('f1', 0), 85) };
  yield { what: 'F1 of lagged edges alone', ...atLeast(usual('f1', 1), 85) };
  yield { what: '20 series, with free knots: F1', ...atLeast(changing(20)(), 85) };
  const still = changing(20, { stride: Infinity })();
  yield {
    what: 'One graph for the whole trial',
    paper: '3.5 / 69.2 / 3.5',
    ours: joined(still),
    accepted: 'under 20 at both ends',
    met: still[0] < 20 && still[2] < 20,
  };
  const rollBack: Options = {
    acyclicity: (size, allocate) => logDeterminantPenalty(size, allocate, () => 1, 1),
  };
  yield { what: 'h_log with roll-back in place of h_norm', ...atLeast(changing(20, {}, rollBack)(), 85) };
  const [smooth, held] = [true, false].map((interpolate) => changing(10, { encoder: true, interpolate })());
  yield { what: '10 series, with the encoder', paper: '91.4 / 92.7 / 90.8', ...atLeast(smooth, 85) };
  yield {
    what: 'Without interpolation',
    paper: '73.0 / 83.3 / 72.8',
    ours: joined(held),
    accepted: 'lower on average',
    met: sum(held) < sum(smooth),
    reason: 'A knot that holds until the next is fitted to all of those bins here, and loses little.',
  };
  const [sparse, dense] = [0.05, 0.001].map((sparsity) => changing(50, { sparsity })());
  yield { what: '50 series, with free knots', paper: '95.5 / 99.5 / 96.1', ...atLeast(sparse, 85) };
  yield {
    what: 'With β = 0.001',
    paper: '66.5 / 88.4 / 76.2',
    ours: joined(dense),
    accepted: 'lower at each time',
    met: dense.every((value, at) => value < sparse[at]),
  };
  yield { what: '80 series, with free knots', paper: '93.9 / 95.2 / 92.5', ...atLeast(changing(80)(), 85) };
}

function staticF1(form: Plan['form'], sparsity: number, seed: number) {
  const random = new Random(seed);
  const graph = randomGraph(10, 2, false, random);
  const { trials, links } =
    form === 'ode'
      ? lorenz(10, 1000, random)
      : {
          ...graph,
          trials: cutRun(
            simulateGraph(graph, 1, 1000, random, form === 'linear' ? undefined : networkMechanism),
          ),
        };
  const shape = {
    form,
    lags: form === 'ode' ? 1 : 2,
    hidden: form === 'linear' ? 1 : 10,
    sameBin: form !== 'ode',
  };
  const plan = paperPlan(trials, { ...shape, window: 10, stride: 5, sparsity });
  const [{ weights }, size] = [fitCourse(plan, trials, random), edgeCount(plan)];
  const sizes = new Float64Array(size).map((_, edge) =>
    Math.abs(
      Number(
        mean(range(stepCount(plan)), (step) =>
          form === 'linear' ? weights[step * size + edge] : Math.abs(weights[step * size + edge]),
        ),
      ),
    ),
  );
  return scoreGraph(plan, sizes, links, 0, form === 'nonlinear' ? 0.3 : THRESHOLD).f1;
}

/** On a ring of 50 with weights of 0.5, and on a full matrix of 10 with weights of 3 (§5.2). */
function penaltyCheck(): Check {
  const ring = Matrix.zeros(50, 50);
  for (const at of range(50)) ring.set(at, (at + 1) % 50, 0.25);
  const [onRing, onFull] = [ring, Matrix.ones(10, 10).mul(9)].map((squares) => {
    const size = squares.rows;
    let [power, exponential, polynomial] = [Matrix.eye(size), 0, 0];
    for (let order = 1, factorial = 1, binomial = 1; order <= 150; order++) {
      [power, factorial, binomial] = [
        power.mmul(squares),
        factorial * order,
        (binomial * (size - order + 1)) / order / size,
      ];
      [exponential, polynomial] = [
        exponential + power.trace() / factorial,
        polynomial + binomial * power.trace(),
      ];
    }
    const logarithms = withKernelArrays((allocate) =>
      [logDeterminantPenalty(size, allocate, () => 1, 1), normPenalty(size, allocate)].map((penalty) =>
        penalty(Float64Array.from(squares.to1DArray())),
      ),
    );
    return [exponential, polynomial, ...logarithms];
  });
  const shown = (values: number[]) =>
    values.map((value) => (Number.isFinite(value) ? value.toPrecision(2) : 'none')).join(', ');
  return {
    what: 'h_exp, h_poly, h_log and h_norm on a ring of 50 edges of 0.5; and on a full matrix of 10 with weights of 3',
    paper: 'Only h_norm neither vanishes nor explodes',
    ours: `${shown(onRing)}; ${shown(onFull)}`,
    accepted: 'h_norm alone stays within 0.1 to 100',
    met: range(4).every(
      (at) => [onRing[at], onFull[at]].every((value) => value > 0.1 && value < 100) === (at === 3),
    ),
  };
}

/** The whole analysis, with its own tuning and thresholds, on the paper's data as a signal. */
async function* atDefaults(): AsyncIterable<Check> {
  const [scores, covered]: number[][][] = [[], []];
  for (const seed of range(3)) {
    const random = new Random(20, seed);
    const graph = randomGraph(20, 1, true, random);
    const trials = simulateGraph(graph, 200, 50, random);
    const session = sessionOfRuns(runsOf(trials), 20);
    const names = session.signals?.[0].channels.map(({ name }) => name) ?? [];
    const { courses, fits } = (await analyse(dynamicCausal, session, AS_PUBLISHED)).tables;
    const plan = paperPlan(trials, { window: Number(fits.pooled[0]) });
    const [times, weights] = [
      [...new Set(courses.time as Float64Array)],
      new Float64Array(stepCount(plan) * edgeCount(plan)),
    ];
    const links = graph.links.filter(({ source, target }) => source !== target);
    const truth = new Map(links.map((link) => [edgeOf(plan, link), link]));
    const inBand: number[] = [];
    for (const row of rowsOf(where(courses, { active: true }))) {
      const edge = edgeOf(plan, {
        lag: Number(row.lag),
        source: names.indexOf(String(row.source)),
        target: names.indexOf(String(row.target)),
      });
      weights[times.indexOf(Number(row.time)) * edgeCount(plan) + edge] = Number(row.weight);
      const link = truth.get(edge);
      const weight = link && link.weight * link.course((Math.PI * (Number(row.time) - 0.5)) / 49);
      if (weight !== undefined) inBand.push(Number(weight >= Number(row.low) && weight <= Number(row.high)));
    }
    const bins = [times[0], 25.5, times[times.length - 1]].map((time) => time - 0.5);
    scores.push(bins.map((bin) => scoreGraph(plan, weights, links, bin, 0).f1));
    covered.push(inBand);
  }
  yield {
    what: 'The whole analysis on the 20 series, with its own tuning and threshold, 3 seeds: F1 at the first, middle and last time that it reports',
    ...atLeast(
      TIMES.map((_, at) => Number(mean(scores, (own) => own[at]))),
      85,
    ),
  };
  yield {
    what: 'True weights inside the 90% band',
    ...within(Number(mean(covered.flat())), 0.8, 0.95, asPercent),
    reason:
      'Straight lines between a few knots miss the curve of a sine, and the band does not allow for that.',
  };
}

export async function* checks(): AsyncIterable<Check> {
  yield* changingGraphs();
  for (const [form, sparsity, what, paper] of [
    ['linear', 0.05, 'linear', '98.5'],
    ['nonlinear', 0.05, 'nonlinear', '94.0'],
    ['nonlinear', 0.2, 'nonlinear with β = 0.2, a value taken from one other seed', ''],
    ['ode', 0.05, 'Lorenz-96', '99.8'],
  ] as const)
    yield {
      what: `A static graph of 10 series in 20 trials, ${what}: F1`,
      paper,
      reason:
        sparsity > 0.05
          ? 'The value did not carry over from that seed.'
          : 'Each knot has few samples for its 3,000 weights, and at this β absent edges reach δ. The paper does not say how its first layer is scaled.',
      ...within(Number(mean(range(5), (seed) => staticF1(form, sparsity, seed))), 85, Infinity, (value) =>
        value.toFixed(1),
      ),
    };
  yield penaltyCheck();
  yield* atDefaults();
  yield* changingChecks(dynamicCausal, 'trials', 20);
  yield {
    what: '12 independent units with a shared stimulus and drift, 200 trials, 20 runs: edges a run',
    ...within(
      Number(
        mean(await repeated(dynamicCausal, 20, (random) => drivenUnits(12, 200, random)), reportedCount),
      ),
      -Infinity,
      0.25,
    ),
  };
  const edges = hasRecordings ? reportedCount(await analyse(dynamicCausal, await shuffledCortex())) : null;
  yield {
    what: '30 units of steinmetz-sessions with their trials shuffled: edges',
    ours: String(edges ?? ''),
    accepted: 'none',
    met: edges === null ? null : edges === 0,
    reason: edges === null ? 'It needs the recordings.' : undefined,
  };
}
