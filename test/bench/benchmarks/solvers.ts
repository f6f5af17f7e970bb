import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { range } from 'd3-array';
import {
  fusedSolver,
  largestSparsity,
  residualProducts,
} from '../../../analysis/methods/joint-granger/fit.ts';
import { instrumented } from '../../../analysis/methods/latent-lags/covariances.ts';
import { descend, startingPoint } from '../../../analysis/methods/latent-lags/published.ts';
import { solve } from '../../../analysis/methods/spectral-graph/solve.ts';
import { climeSolver } from '../../../analysis/numerics/clime.ts';
import { correlationOf } from '../../../analysis/numerics/covariance.ts';
import { addGram } from '../../../analysis/numerics/dense.ts';
import { invertGram } from '../../../analysis/numerics/inverse.ts';
import type { Convergence } from '../../../analysis/numerics/proximal.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { anchoredSamples } from '../../validation/scenarios/confounded-counts.ts';
import {
  observedLinks,
  observedRuns,
  spectraOfRuns,
  withHidden,
} from '../../validation/scenarios/hidden-series.ts';
import { entityFrom, simulateWithFactors, twoMatrices } from '../../validation/scenarios/joint-processes.ts';
import {
  randomDelayModel,
  sampleCovariances,
  simulateDelays,
} from '../../validation/scenarios/random-delays.ts';
import type { Report, Target } from '../benchmark.ts';
import { fastest, pythonOnOneCore } from '../processes.ts';

export const method = `The solvers of \`confounded-graph\`, \`spectral-graph\`, \`joint-granger\` and \`latent-lags\`, each beside the same iteration in NumPy on OpenBLAS. Both sides have one core,
the same input, a cold start and the solver's default tolerance. A time is the fastest of at least three runs. The time to converge includes the set-up, and the time of an iteration does not.
The difference is the largest between entries of the two solutions.`;

interface Problem {
  what: string;
  /** A function of `peers/proximal_solvers.py`, and its arguments. */
  peer: string;
  arrays: Record<string, Float64Array>;
  settings: Record<string, number>;
  run(mostSteps: number): Convergence & { parts: Float64Array[] };
}

interface Timing {
  steps: number;
  seconds: number;
  setUp: number;
}

const MOST_STEPS = 5000;

const joined = (parts: Float64Array[]) => Float64Array.from(parts.flatMap((part) => [...part]));

function clime(random: Random): Problem {
  const [size, points, bound, tolerance] = [50, 20, 0.15, 3e-4];
  const { values } = anchoredSamples(size, 5, random).samples;
  // Windows of 125 trials, 20 trials apart.
  const covariances = range(points).map((point) =>
    correlationOf(
      addGram(
        new Float64Array(size * size),
        values.subarray(20 * point * size, (20 * point + 125) * size),
        size,
        'columns',
      ),
      size,
    ),
  );
  const weights = covariances.map(() => 1 / points);
  return {
    what: `Joint CLIME, ${size} units at ${points} points`,
    peer: 'clime',
    arrays: { covariances: joined(covariances) },
    settings: { size, bound, tolerance },
    run(mostSteps) {
      const fit = climeSolver(covariances, weights, size)(bound, { tolerance, mostSteps });
      return { ...fit, parts: [fit.common, ...fit.departures] };
    },
  };
}

function sparseLowRank(random: Random): Problem {
  const [size, bands, sparsity, trace, tolerance] = [64, 16, 0.2, 0.2, 1e-3];
  const model = withHidden(observedLinks(size, random), size, 2, random);
  const spectra = spectraOfRuns(observedRuns(model, size, 40, 512, random), size, bands);
  return {
    what: `Sparse plus low rank, ${size} channels at ${bands} frequencies`,
    peer: 'sparse_low_rank',
    arrays: { matrices: spectra.matrices },
    settings: { size, sparsity, trace, tolerance },
    run(mostSteps) {
      const fit = solve([spectra], size, { sparsity, sharing: 0, trace }, { tolerance, mostSteps });
      return { ...fit, parts: [fit.sparse, fit.lowRank] };
    },
  };
}

function fused(random: Random): Problem {
  const [size, conditions, tolerance] = [61, 7, 1e-6];
  const matrices = twoMatrices(size, 0.03, 0.6, 0.7, random);
  const entities = range(conditions).map((place) => {
    const matrix = matrices[place % 2];
    const entity = entityFrom(simulateWithFactors(matrix, 450, 2, random), size);
    return {
      ...entity,
      precision: invertGram(
        residualProducts(entity, matrix).map((entry) => entry / entity.rows),
        size,
      ),
    };
  });
  const sparsity = 0.05 * largestSparsity(entities);
  const penalty = { sparsity, fusion: sparsity / 10 };
  return {
    what: `Fused lasso, ${size} units in ${conditions} conditions`,
    peer: 'fused',
    arrays: Object.fromEntries(
      (['past', 'cross', 'precision'] as const).map((name) => [
        name,
        joined(entities.map((entity) => entity[name])),
      ]),
    ),
    settings: { size, ...penalty, tolerance },
    run(mostSteps) {
      const fit = fusedSolver(entities)({ ...penalty, shrinksOwn: false }, undefined, tolerance, mostSteps);
      return { ...fit, parts: [fit.coefficients] };
    },
  };
}

function algorithm1(random: Random): Problem {
  const [size, delay, radius, tolerance] = [30, 3, 15, 1e-5];
  const run = simulateDelays(randomDelayModel(size, 2, delay, random), 100_000, random);
  const products = instrumented(sampleCovariances(run, size, 2 * delay + 2), delay);
  return {
    what: `Algorithm 1, ${size} series with delays up to ${delay}`,
    peer: 'algorithm_1',
    arrays: { products, point: startingPoint(size, delay) },
    settings: { size, radius, tolerance },
    run(mostSteps) {
      const point = startingPoint(size, delay);
      return { ...descend(point, products, size, [radius, 0], { tolerance, mostSteps }), parts: [point] };
    },
  };
}

function inNumpy({ peer, arrays, settings }: Problem): (Timing & { solution: Float64Array }) | null {
  const folder = mkdtempSync(join(tmpdir(), 'spikeweave-bench-'));
  try {
    writeFileSync(
      join(folder, 'problem.json'),
      JSON.stringify({ most: MOST_STEPS, settings, arrays: Object.keys(arrays) }),
    );
    for (const [name, values] of Object.entries(arrays)) writeFileSync(join(folder, `${name}.f64`), values);
    const timing = pythonOnOneCore<Timing>('proximal_solvers.py', peer, folder);
    return (
      timing && {
        ...timing,
        solution: new Float64Array(new Uint8Array(readFileSync(join(folder, 'solution.f64'))).buffer),
      }
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const perStep = ({ steps, seconds, setUp }: Timing) => (seconds - setUp) / steps;

const cellsOf = (own: Timing | null) =>
  own
    ? [`${own.steps}`, `${(1000 * perStep(own)).toPrecision(3)} ms`, `${own.seconds.toPrecision(3)} s`]
    : ['', '', ''];

const atMost = (what: string, ratio: number | null, most: number): Target => ({
  what,
  ours: ratio === null ? '' : ratio.toFixed(2),
  accepted: `at most ${most}`,
  met: ratio === null ? null : ratio <= most,
});

export async function report(): Promise<Report> {
  const found: Report = {
    header: [
      'Solver',
      'Iterations',
      'Each',
      'To converge',
      'NumPy’s iterations',
      'Each',
      'To converge',
      'Difference',
    ],
    rows: [],
    targets: [],
  };
  for (const pose of [clime, sparseLowRank, fused, algorithm1]) {
    const problem = pose(new Random(1));
    const { steps, converged, parts } = problem.run(MOST_STEPS);
    if (!converged) throw new Error(`${problem.what} did not converge.`);
    const ours = {
      steps,
      seconds: await fastest(() => problem.run(MOST_STEPS)),
      setUp: await fastest(() => problem.run(0)),
    };
    const peer = inNumpy(problem);
    const gap =
      peer &&
      joined(parts).reduce((most, value, at) => Math.max(most, Math.abs(value - peer.solution[at])), 0);
    const [name] = problem.what.split(',');
    found.rows.push([problem.what, ...cellsOf(ours), ...cellsOf(peer), gap?.toExponential(0) ?? '']);
    found.targets.push(
      atMost(`${name}: an iteration’s time over NumPy’s`, peer && perStep(ours) / perStep(peer), 2),
      atMost(`${name}: time to converge over NumPy’s`, peer && ours.seconds / peer.seconds, 1),
    );
  }
  return found;
}
