/**
 * Written by `npm run validate network-suite`; docs/validation.md says how each is measured. By analysis: the units that it took,
 * its Matthews correlation with the synapses, the false edges in a run of independent units, whether it keeps its error
 * rate there, and the share of pairs in separate wells that it reports.
 */
export const SUITE_SCORES: Record<
  string,
  { units: number; matthews: number; falseEdges: number; holdsLevel: boolean; betweenWells: number }
> = {
  synapses: { units: 12, matthews: 0.9, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  hawkes: { units: 12, matthews: 0.72, falseEdges: 0.05, holdsLevel: true, betweenWells: 0.01 },
  glm: { units: 12, matthews: 0.55, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  pcmci: { units: 12, matthews: 0.75, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'mmpc-fdr': { units: 12, matthews: 0.75, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'proximal-event-graph': { units: 12, matthews: 0.73, falseEdges: 0.1, holdsLevel: true, betweenWells: 0 },
  'latent-lags': { units: 12, matthews: 0.24, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  ctbn: { units: 12, matthews: 0.93, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'common-input': { units: 8, matthews: 0.5, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'joint-hawkes': { units: 12, matthews: 0.82, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'joint-granger': { units: 12, matthews: 0.58, falseEdges: 0.07, holdsLevel: true, betweenWells: 0 },
  'time-varying-var': { units: 12, matthews: 0.47, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'dynamic-causal': { units: 12, matthews: 0.56, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'online-dependency': { units: 12, matthews: 0.12, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'binned-hawkes': { units: 5, matthews: -0.15, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  tiling: { units: 12, matthews: 0.59, falseEdges: 0.13, holdsLevel: true, betweenWells: 0 },
  'joint-psth': { units: 12, matthews: 0.58, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'unitary-events': { units: 12, matthews: 0.38, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'simultaneous-events': { units: 12, matthews: 0.24, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'spectral-graph': { units: 12, matthews: 0.84, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'multi-session-edges': { units: 12, matthews: 0.8, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  'poisson-lognormal': { units: 0, matthews: 0, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
  correlations: { units: 12, matthews: 0.13, falseEdges: 0.05, holdsLevel: true, betweenWells: 0 },
  'hierarchical-pc': { units: 12, matthews: 0.29, falseEdges: 0.13, holdsLevel: true, betweenWells: 0 },
  'confounded-graph': { units: 12, matthews: 0, falseEdges: 0, holdsLevel: true, betweenWells: 0 },
};
