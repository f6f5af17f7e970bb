/**
 * Written by `npm run validate network-suite`; docs/validation.md says how each is measured. By analysis: the Matthews
 * correlation with the synapses, the false edges in a run of independent units, and whether it keeps its error rate there.
 */
export const SUITE_SCORES: Record<string, { matthews: number; falseEdges: number; holdsLevel: boolean }> = {
  hawkes: { matthews: 0.72, falseEdges: 0.05, holdsLevel: true },
  pcmci: { matthews: 0.75, falseEdges: 0, holdsLevel: true },
  'mmpc-fdr': { matthews: 0.75, falseEdges: 0, holdsLevel: true },
  'joint-granger': { matthews: 0.58, falseEdges: 0.07, holdsLevel: true },
  tiling: { matthews: 0.59, falseEdges: 0.13, holdsLevel: true },
  'joint-psth': { matthews: 0.58, falseEdges: 0, holdsLevel: true },
  'unitary-events': { matthews: 0.38, falseEdges: 0, holdsLevel: true },
  correlations: { matthews: 0.13, falseEdges: 0.05, holdsLevel: true },
  'hierarchical-pc': { matthews: 0.29, falseEdges: 0.13, holdsLevel: true },
};
