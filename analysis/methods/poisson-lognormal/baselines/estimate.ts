/** The simpler estimators of Vinci et al. (2018, section 4.1), on square roots of counts. */
import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import { range } from 'd3-array';
import type { RunContext } from '../../../contract/analysis.ts';
import { centredInStrata } from '../../../data/repeats.ts';
import { allPairs, correlationOf, partialCorrelations } from '../../../numerics/covariance.ts';
import { addGram } from '../../../numerics/dense.ts';
import { invertGram, logDeterminant } from '../../../numerics/inverse.ts';
import { benjaminiHochberg } from '../../../numerics/multiple-testing.ts';
import { byTrial, countVariances, degreesOfFreedom, squareRoots } from '../counts.ts';
import type { Counts } from '../counts.ts';
import type { Settings } from '../parameters.ts';
import type { Estimate } from '../tables.ts';
import { crossValidate, makeFolds } from './cross-validation.ts';

type Baseline = Omit<Estimate, 'detectable'>;

const FACTORS = [0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 34, 44, 58, 76];
/** Each penalty is this share of the last, down to a thousandth of the one that leaves no edge. */
const PENALTY_RATIO = 0.75;
const PENALTIES = 25;

/** One row a trial. */
function standardised(counts: Counts): Float64Array {
  const roots = squareRoots(counts);
  const spreads = countVariances(roots).map(Math.sqrt);
  return byTrial(counts, centredInStrata(roots.values, counts.strata)).map(
    (value, cell) => value / spreads[cell % counts.units],
  );
}

/** Fisher's z with Benjamini and Hochberg's adjustment. A string says why it can't be had. */
function samplePartials(counts: Counts, level: number): Baseline | string {
  const size = counts.units;
  const spare = degreesOfFreedom(counts) - size;
  if (spare < 3)
    return `sample partial correlations of ${size} units need at least ${counts.strata.length + 3 - spare} trials`;
  const covariance = correlationOf(
    addGram(new Float64Array(size * size), standardised(counts), size, 'columns'),
    size,
  );
  const precision = invertGram(covariance, size);
  if (logDeterminant(precision, size) === -Infinity)
    return "some units' counts are copies or sums of others'";
  const weights = partialCorrelations(precision, size);
  const scores = weights.map((weight) => Math.abs(Math.atanh(weight)) * Math.sqrt(spare));
  const p = scores.map((score) => 2 * normalCdf(-score, 0, 1));
  const q = benjaminiHochberg(p);
  const pairs = Array.from(weights, (weight, pair) => ({
    weight,
    score: scores[pair],
    p: p[pair],
    q: q[pair],
    significant: q[pair] <= level,
  }));
  return { pairs, covariance, fit: { converged: true }, warnings: [] };
}

export async function baselineEstimate(
  counts: Counts,
  { fit: method, level }: Pick<Settings, 'fit' | 'level'>,
  map: RunContext['map'],
): Promise<Baseline | string> {
  if (method === 'partial-correlation') return samplePartials(counts, level);
  const size = counts.units;
  let folds = await makeFolds(standardised(counts), size, { map });
  const lasso = (): ReturnType<typeof crossValidate> => {
    const { training, weights } = folds[folds.length - 1];
    const largest = allPairs(size).reduce(
      (most, [i, j]) => Math.max(most, Math.abs(training[i * size + j]) / (weights?.[i * size + j] ?? 1)),
      1e-6,
    );
    return crossValidate(
      folds,
      { size, kind: 'lasso' },
      range(PENALTIES).map((rank) => largest * PENALTY_RATIO ** rank),
      map,
    );
  };
  const byFactors = method === 'factor-analysis';
  let chosen = await (byFactors
    ? crossValidate(
        folds,
        { size, kind: 'factors' },
        FACTORS.filter((count) => count < size / 2),
        map,
      )
    : lasso());
  if (method === 'adaptive-lasso') {
    // Fan, Feng and Wu (2009), with the power ½. Each fold's weights come from its own first fit.
    folds = folds.map((fold, at) => ({
      ...fold,
      weights: chosen.folds[at].fit.precision.map((entry) => Math.abs(entry) ** -0.5),
    }));
    chosen = await lasso();
  }
  const { precision, covariance, converged } = chosen.folds[folds.length - 1].fit;
  return {
    pairs: Array.from(partialCorrelations(precision, size), (weight) => ({
      weight,
      score: Math.abs(weight),
      significant: !byFactors && weight !== 0,
    })),
    covariance,
    fit: { chosen: chosen.value, converged },
    warnings: [
      ...(byFactors
        ? []
        : [
            'Cross-validation chooses the graph that predicts best, which holds many false edges. It has no error rate.',
          ]),
      ...(converged ? [] : ['The fit did not converge, so its weights are rough.']),
    ],
  };
}
