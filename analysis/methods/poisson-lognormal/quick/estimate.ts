import { median } from 'd3-array';
import { allPairs, partialCorrelations } from '../../../numerics/covariance.ts';
import { degreesOfFreedom } from '../counts.ts';
import type { Settings } from '../parameters.ts';
import type { Prepared } from '../prepare.ts';
import type { Estimate } from '../tables.ts';
import { selectGraph } from './select-graph.ts';
import type { GraphFit } from './select-graph.ts';

export function fitQuickly(
  { strictness, fit }: Settings,
  { counts, steps }: Pick<Prepared, 'counts' | 'steps'>,
): GraphFit {
  return selectGraph(counts, steps.steps, strictness, fit === 'quick' ? 'thorough' : 'rough');
}

export function quickEstimate({ counts, steps: { steps } }: Prepared, fit: GraphFit): Estimate {
  const size = counts.units;
  const units = Array.from({ length: size }, (_, unit) => {
    const variance = fit.covariance[unit * (size + 1)];
    return { spread: Math.sqrt(variance), reliability: 1 - fit.posterior[unit * (size + 1)] / variance };
  });
  const freedom = degreesOfFreedom(counts);
  const needed = allPairs(size).map(
    ([i, j], pair) =>
      fit.thresholds[steps[pair]] / Math.sqrt(freedom * units[i].reliability * units[j].reliability),
  );
  const warnings = [
    'Edges are chosen by a penalty, not by a test, so they have no p-values and no guaranteed error rate.',
  ];
  if (!fit.converged)
    warnings.push(
      'The fit did not converge, so its weights are rough. Try a longer window or a higher lowest rate.',
    );
  if (fit.wavering > 0) {
    warnings.push(
      'Several graphs fit about equally well, as when many units share one input, so single edges are uncertain. Try the full Bayes fit.',
    );
  }
  return {
    pairs: Array.from(partialCorrelations(fit.precision, size), (weight, pair) => ({
      weight,
      score: fit.scores[pair],
      significant: weight !== 0,
    })),
    covariance: fit.covariance,
    fit: { converged: fit.converged },
    steps: fit.thresholds.map((threshold) => ({ threshold })),
    units,
    warnings,
    detectable: median(needed) ?? Infinity,
  };
}
