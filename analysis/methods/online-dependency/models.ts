/** The method and its baselines (Zeng et al., 2016, §V-A), with their usual penalties and the grids that are searched. */
import { cross } from 'd3-array';
import type { Model } from './particles.ts';

/** The paper's TVLasso, TVLR, BLasso and BLR. */
export const METHODS = {
  driftingLasso: 'drifting lasso',
  driftingRidge: 'drifting ridge',
  steadyLasso: 'steady lasso',
  steadyRidge: 'steady ridge',
} as const;

export type Method = keyof typeof METHODS;

export interface ModelSettings {
  mixing: 'learnt' | 'redrawn';
  particles: number;
  constantPenalty: number | null;
  driftPenalty: number | null;
}

/** What the usual penalties expect: coefficients of this size, in SDs of the noise, that drift by as much over so many bins. */
export interface Expected {
  size: number;
  bins: number;
}

/** With a Gaussian prior and no drift, one particle holds the exact posterior. */
function modelOf(method: Method, constant: number, drift: number, settings: ModelSettings): Model {
  const { mixing, particles } = settings;
  return {
    driftingLasso: { mixing, constant, drift, particles },
    driftingRidge: { mixing: 'fixed' as const, constant, drift: constant, particles },
    steadyLasso: { mixing, constant, drift: null, particles },
    steadyRidge: { mixing: 'fixed' as const, constant, drift: null, particles: 1 },
  }[method];
}

/** A ridge's prior has the variance of the lasso's. The drifting one has one precision for c and θ, and takes that of θ. */
export function usualModel(method: Method, { size, bins }: Expected, settings: ModelSettings): Model {
  const constant = settings.constantPenalty ?? 1 / size;
  const drift = settings.driftPenalty ?? Math.sqrt(bins) / size;
  const ridge = (method === 'driftingRidge' ? drift : constant) ** 2 / 2;
  return modelOf(method, method.endsWith('Ridge') ? ridge : constant, drift, settings);
}

/** Around the usual model. A penalty that was given is not searched. */
export function candidateModels(method: Method, expected: Expected, settings: ModelSettings): Model[] {
  const { constant, drift } = usualModel(method, expected, settings);
  const constants = method.endsWith('Ridge')
    ? [0.01, 0.1, 1, 10, 100]
    : settings.constantPenalty === null
      ? [0.3, 1, 3]
      : [1];
  const drifts = method === 'driftingLasso' && settings.driftPenalty === null ? [0.1, 0.3, 1, 3, 10] : [1];
  return cross(constants, drifts, (first, second) =>
    modelOf(method, first * constant, second * (drift ?? 0), settings),
  );
}
