/** Everything that is computed for one target. */
import { range, sum } from 'd3-array';
import { countsOf } from '../../glm/bins.ts';
import { columnsIn, columnsOf } from '../../glm/design.ts';
import { FAMILIES } from '../../glm/family.ts';
import { clearestKnot, filtersOf } from '../../glm/filters.ts';
import type { Filter } from '../../glm/filters.ts';
import { Glm } from '../../glm/model.ts';
import { waldOf } from '../../glm/newton.ts';
import type { FullFit } from '../../glm/newton.ts';
import { designFor } from '../../glm/pose.ts';
import type { Posed } from '../../glm/pose.ts';
import { rescaleBins } from '../../glm/rescale.ts';
import { responsesOf } from '../../glm/responses.ts';
import type { Response } from '../../glm/responses.ts';
import { stretchOf, UNREMARKABLE } from '../../glm/swings.ts';
import { withKernelArrays } from '../../numerics/dense.ts';
import type { Random } from '../../numerics/random.ts';
import { chiSquareTail } from '../../numerics/tails.ts';
import { residualsOf } from '../../point-process/rescaled.ts';
import type { Residuals } from '../../point-process/rescaled.ts';
import type { Parameters } from './declaration.ts';
import { heldOutScores } from './held-out.ts';

interface Coupling {
  statistic: number;
  inflation: number;
  p: number;
  weight: number;
  /** The clearest. */
  knot: number;
}

export interface UnitFit {
  /** Both by source. A unit's own history has no test. */
  filters: Filter[];
  couplings: (Coupling | null)[];
  responses: Response[];
  offset: number;
  heldOut: number[];
  residuals: Residuals;
  coefficients: number;
  /** Spikes that shared a bin, and were lost to the logistic model. */
  clipped: number;
  converged: boolean;
}

/** Where the pair is far from reported, Wald's statistic stands in for the likelihood ratio. */
function testTerm(
  model: Glm,
  fit: FullFit,
  term: number,
  separated: boolean,
  stretch: number,
): { statistic: number; inflation: number; converged: boolean } {
  const columns = columnsOf(model.design, term);
  const wald = waldOf(fit, columns);
  // Wald's statistic collapses where a coefficient runs off.
  if (fit.converged && !separated && chiSquareTail(wald, columns.length) > UNREMARKABLE)
    return { statistic: wald, inflation: 1, converged: true };
  const without = model.refit(fit, [term]);
  const inflation = stretch > 0 ? model.inflation(fit, without, stretch) : 1;
  return {
    statistic: Math.max(0, 2 * (fit.value - without.value)) / inflation,
    inflation,
    converged: without.converged,
  };
}

export function fitUnit(
  posed: Posed & { parameters: Parameters; swings: number[] },
  target: number,
  random: Random,
): UnitFit {
  const { bins, baseline, inputs, parameters, swings } = posed;
  const family = FAMILIES[parameters.family];
  const recorded = countsOf(bins, target);
  const counts = parameters.family === 'bernoulli' ? recorded.map(Math.sign) : recorded;
  const design = designFor(posed, target);
  return withKernelArrays((allocate) => {
    const model = new Glm(design, counts, family, parameters.ridge, allocate(design.rows));
    const fit = model.fit();
    const total = (values: Float64Array): number => values.reduce((all, value) => all + value, 0);
    const [size, spikes] = [columnsIn(design), total(counts)];
    const filters = filtersOf(design, counts, baseline.length, fit);
    const expected = total(model.means(fit.coefficients));
    let { converged } = fit;
    const couplings = filters.map((filter, source): Coupling | null => {
      const { errors, separated } = filter;
      const term = baseline.length + source;
      const degrees = errors.filter((error) => error > 0).length;
      if (source === target || degrees === 0) return null;
      const test = testTerm(model, fit, term, separated, stretchOf(swings, source, target));
      converged &&= test.converged;
      const without = fit.coefficients.slice().fill(0, design.firsts[term], design.firsts[term + 1]);
      return {
        statistic: test.statistic,
        inflation: test.inflation,
        p: chiSquareTail(test.statistic, degrees),
        weight: (expected - total(model.means(without))) / (inputs[source].runs.length / 3),
        knot: clearestKnot(filter),
      };
    });
    const spikeTerms = range(baseline.length, design.terms.length);
    const heldOut = heldOutScores(model, fit, bins, parameters.heldOut, [
      spikeTerms,
      spikeTerms.toSpliced(target, 1),
      [],
    ]);
    return {
      filters,
      couplings,
      responses: responsesOf(design, fit, baseline.length - 1),
      offset: model.offset,
      heldOut: heldOut.map(({ bits }) => bits),
      residuals: residualsOf(rescaleBins(model.means(fit.coefficients), counts, family, random)),
      coefficients: size,
      clipped: sum(recorded) - spikes,
      converged: converged && heldOut.every((score) => score.converged),
    };
  });
}
