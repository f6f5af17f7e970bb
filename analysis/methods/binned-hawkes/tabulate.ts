import { TableBuilder } from '../../contract/table.ts';
import { excitationBound } from '../../exponential/fit.ts';
import { residualTables } from '../../point-process/residual-tables.ts';
import type { NamedResiduals } from '../../point-process/residual-tables.ts';
import { residualsOf } from '../../point-process/rescaled.ts';
import type { Rescaled } from '../../point-process/rescaled.ts';
import { TABLES } from './declaration.ts';
import type { BinnedTables, Method, Parameters } from './declaration.ts';
import type { Errors } from './errors.ts';
import type { Regression } from './inar.ts';
import type { EmFit } from './mcem.ts';
import { spectralRadius } from './model.ts';
import type { Model } from './model.ts';
import type { Problem } from './prepare.ts';

export interface MethodFit {
  method: Method;
  model: Model;
  converged: boolean;
  /** By unit. */
  rescaled: Rescaled[];
}

export interface Fitted extends Problem, Pick<EmFit, 'trace'>, Pick<Regression, 'kernels'> {
  group: string | null;
  /** Monte Carlo EM's comes first. */
  fits: MethodFit[];
  errors: Errors;
}

export interface FittedKernel {
  source: string;
  target: string;
  group: string | null;
  branching: number;
  jump: number;
  decay: number;
  time: number;
  /** These three are Monte Carlo EM's. */
  error: number;
  score: number;
  directed: boolean;
}

/** Standard errors by which an effect counts as clear. */
export const CLEAR = 3;

/** Every ordered pair with its kernel, each unit with itself too. A pair is not directed if only the sum of its two weights is known. */
export function kernelsOf(model: Model, { names, errors, group, fits: [main] }: Fitted): FittedKernel[] {
  return model.flatMap((own, target) =>
    own.branching.map((branching, source) => {
      const decay = branching === 0 ? NaN : own.decay[source];
      const ratios = [main.model[target].branching[source], main.model[source].branching[target]];
      const scores = [errors.own[target][source], errors.own[source][target]].map(
        (error, way) => ratios[way] && ratios[way] / error,
      );
      const together = (ratios[0] + ratios[1]) / errors.both[target][source];
      const leans = Math.sign(ratios[0] - ratios[1]) * errors.lean[target][source] > CLEAR;
      const clearest = Math.max(...scores);
      const directed =
        source === target || !(together > CLEAR) || leans || clearest >= Math.min(CLEAR, together - 1);
      const error = directed ? errors.own[target][source] : NaN;
      return {
        source: names[source],
        target: names[target],
        group,
        branching,
        jump: branching * own.decay[source],
        decay,
        time: 1 / decay,
        error,
        score: directed ? scores[0] : together,
        directed,
      };
    }),
  );
}

export function tabulate(fitted: readonly Fitted[], { alpha }: Parameters): BinnedTables {
  const edges = new TableBuilder(TABLES.edges);
  const estimates = new TableBuilder(TABLES.estimates);
  const units = new TableBuilder(TABLES.units);
  const fits = new TableBuilder(TABLES.fits);
  const traces = new TableBuilder(TABLES.traces);
  const regression = new TableBuilder(TABLES.regression);
  const residuals: NamedResiduals[] = [];
  for (const one of fitted) {
    const { group, names } = one;
    const pairs = kernelsOf(one.fits[0].model, one).filter(({ source, target }) => source !== target);
    for (const pair of pairs) {
      const { score } = pair;
      const modelP = score > 0 ? excitationBound(score ** 2, one.limits) : score + 1;
      const shuffleP = one.shuffled?.[names.indexOf(pair.target)][names.indexOf(pair.source)] ?? null;
      const p = Math.max(modelP, shuffleP ?? 0);
      const q = Math.min(1, p * pairs.length);
      edges.add({
        ...pair,
        weight: pair.branching,
        p,
        modelP,
        shuffleP,
        q,
        significant: q <= alpha,
        lag: pair.time,
      });
    }
    for (const { method, model, converged, rescaled } of one.fits) {
      fits.add({ group, method, radius: spectralRadius(model), converged, imputed: !one.exact });
      for (const pair of kernelsOf(model, one))
        estimates.add({ ...pair, method, error: method === 'mcem' ? pair.error : null });
      for (const [place, unit] of names.entries()) {
        const own = residualsOf(rescaled[place]);
        units.add({ unit, group, method, ...own, spontaneous: model[place].spontaneous });
        residuals.push({ unit, group, model: method, ...own });
      }
    }
    for (const [iteration, { model, effective }] of one.trace.entries())
      for (const pair of kernelsOf(model, one)) traces.add({ ...pair, iteration, effective });
    for (const [target, sources] of one.kernels.entries()) {
      for (const [source, values] of sources.entries())
        for (const [lag, kernel] of values.entries())
          regression.add({
            source: names[source],
            target: names[target],
            group,
            lag: (lag + 1) * one.bin,
            kernel,
          });
    }
  }
  return {
    edges: edges.finish(),
    estimates: estimates.finish(),
    units: units.finish(),
    fits: fits.finish(),
    traces: traces.finish(),
    regression: regression.finish(),
    ...residualTables(residuals),
  };
}
