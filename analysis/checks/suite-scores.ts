/**
 * Written by `npm run validate network-suite`; docs/validation.md says how each is measured. By analysis: the Matthews
 * correlation with the synapses, the false edges in a run of independent units, and whether it keeps its error rate there.
 */
export const SUITE_SCORES: Record<string, { matthews: number; falseEdges: number; holdsLevel: boolean }> = {
  synapses: { matthews: 0.9, falseEdges: 0, holdsLevel: true },
  hawkes: { matthews: 0.72, falseEdges: 0.05, holdsLevel: true },
  glm: { matthews: 0.55, falseEdges: 0, holdsLevel: true },
  pcmci: { matthews: 0.75, falseEdges: 0, holdsLevel: true },
  'mmpc-fdr': { matthews: 0.75, falseEdges: 0, holdsLevel: true },
  'proximal-event-graph': { matthews: 0.73, falseEdges: 0.1, holdsLevel: true },
  'latent-lags': { matthews: 0.24, falseEdges: 0, holdsLevel: true },
  ctbn: { matthews: 0.93, falseEdges: 0, holdsLevel: true },
  'joint-hawkes': { matthews: 0.82, falseEdges: 0, holdsLevel: true },
  'joint-granger': { matthews: 0.58, falseEdges: 0.07, holdsLevel: true },
  'time-varying-var': { matthews: 0.47, falseEdges: 0, holdsLevel: true },
  'dynamic-causal': { matthews: 0.56, falseEdges: 0, holdsLevel: true },
  'online-dependency': { matthews: 0.12, falseEdges: 0, holdsLevel: true },
  'binned-hawkes': { matthews: -0.15, falseEdges: 0, holdsLevel: true },
  tiling: { matthews: 0.59, falseEdges: 0.13, holdsLevel: true },
  'joint-psth': { matthews: 0.58, falseEdges: 0, holdsLevel: true },
  'unitary-events': { matthews: 0.38, falseEdges: 0, holdsLevel: true },
  'simultaneous-events': { matthews: 0.24, falseEdges: 0, holdsLevel: true },
  'spectral-graph': { matthews: 0.84, falseEdges: 0, holdsLevel: true },
  'multi-session-edges': { matthews: 0.8, falseEdges: 0, holdsLevel: true },
  'poisson-lognormal': { matthews: 0, falseEdges: 0, holdsLevel: true },
  correlations: { matthews: 0.13, falseEdges: 0.05, holdsLevel: true },
  'hierarchical-pc': { matthews: 0.29, falseEdges: 0.13, holdsLevel: true },
  'confounded-graph': { matthews: 0, falseEdges: 0, holdsLevel: true },
};
