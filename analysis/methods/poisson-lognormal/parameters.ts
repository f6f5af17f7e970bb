import type { ParameterSchema, Values } from '../../contract/parameters.ts';
import { REPEAT_PARAMETERS } from '../../contract/repeat-parameters.ts';
import { DRIFT_BLOCKS } from '../../pairs/drift-blocks.ts';
import { FEWEST_SWEEPS } from './bayes/sample.ts';

export const PARAMETERS = {
  fit: {
    kind: 'choice',
    label: 'Fit',
    help: 'The Bayesian fits give an error rate. The quick fit gives none, and takes seconds. The last four are the usual alternatives, on square roots of counts.',
    options: {
      bayes: 'Full Bayes',
      'empirical-bayes': 'Empirical Bayes',
      quick: 'Quick (variational)',
      'partial-correlation': 'Sample partial correlation',
      'graphical-lasso': 'Graphical lasso',
      'adaptive-lasso': 'Adaptive graphical lasso',
      'factor-analysis': 'Factor analysis',
    },
    default: 'bayes',
  },
  covariate: {
    kind: 'choice',
    label: 'Prior depends on',
    help: 'Pairs are sorted into steps by this, and each step learns how common and how strong its edges are. Tuning needs three conditions or more.',
    options: {
      auto: 'Distance or area, if known',
      distance: 'Distance and area',
      area: 'Area alone',
      tuning: 'Tuning similarity and area',
      'distance-and-tuning': 'Distance, tuning and area',
      none: 'Nothing',
    },
    default: 'auto',
  },
  level: {
    kind: 'fraction',
    label: 'Error rate',
    help: 'The expected share of reported edges that are absent or have the wrong sign, unless another rule is chosen.',
    default: 0.05,
    min: 0.001,
    max: 0.5,
  },
  ...REPEAT_PARAMETERS,
  driftBlocks: DRIFT_BLOCKS,
  rule: {
    kind: 'choice',
    label: 'Edges are chosen by',
    help: 'How a Bayesian fit turns the posterior into a graph.',
    options: {
      'signed-fdr': 'Signed false discovery rate (FDR*)',
      fdr: 'False discovery rate',
      fnr: 'False non-discovery rate',
      probability: 'Probability of each edge',
      'most-probable': 'Most probable sign, or none',
      'plug-in': 'Posterior mean alone',
    },
    default: 'signed-fdr',
    advanced: true,
  },
  probability: {
    kind: 'fraction',
    label: 'Least probability',
    help: 'What an edge needs when edges are chosen by their probability.',
    default: 0.95,
    min: 0,
    max: 1,
    advanced: true,
  },
  delta: {
    kind: 'number',
    label: 'Least partial correlation',
    help: 'Anything smaller counts as no edge. Left to the data, it is the 20th percentile of the sizes, in the group where that is largest.',
    default: null,
    min: 0,
    max: 0.99,
    advanced: true,
  },
  observations: {
    kind: 'choice',
    label: 'Counts are',
    help: 'For the Bayesian fits. Square roots keep units that are more regular than Poisson, but Poisson noise then weakens every link.',
    options: { poisson: 'Poisson, given the rate', 'square-root': 'Gaussian, after a square root' },
    default: 'poisson',
    advanced: true,
  },
  spike: {
    kind: 'flag',
    label: 'Learn the share of unlinked pairs',
    help: "Frees η. Without it every pair is taken to be linked, as in the paper's final fit, and a sparse network gets many false edges.",
    default: true,
    advanced: true,
  },
  location: {
    kind: 'flag',
    label: 'Learn the mean partial correlation',
    help: 'Frees f. Without it, links of either sign are equally likely beforehand.',
    default: false,
    advanced: true,
  },
  slab: {
    kind: 'choice',
    label: 'Sizes of links are',
    help: 'A Laplace slab expects a few strong links among many weak ones.',
    options: { gaussian: 'Gaussian', laplace: 'Laplace' },
    default: 'gaussian',
    advanced: true,
  },
  smooth: {
    kind: 'flag',
    label: 'Smooth prior',
    help: 'For empirical Bayes: f, g and η vary smoothly with distance or tuning, instead of in steps.',
    default: false,
    advanced: true,
  },
  chains: {
    kind: 'integer',
    label: 'Chains',
    help: 'Independent runs of the sampler, whose agreement shows that it has converged.',
    default: 4,
    min: 2,
    max: 16,
    advanced: true,
  },
  sweeps: {
    kind: 'integer',
    label: 'Most sweeps',
    help: 'Chains run in ever longer rounds until they agree, or until another round would pass this.',
    default: null,
    min: FEWEST_SWEEPS,
    max: 1_000_000,
    advanced: true,
  },
  strictness: {
    kind: 'number',
    label: 'Strictness of the quick fit',
    help: 'Multiplies the evidence that an edge needs. Below 1, more weak edges are found, and many more false ones.',
    default: 1,
    min: 0.5,
    max: 5,
    advanced: true,
  },
} as const satisfies ParameterSchema;

export type Settings = Values<typeof PARAMETERS>;

export const isBayesian = ({ fit }: Settings): boolean => fit === 'bayes' || fit === 'empirical-bayes';

/** Whether Poisson noise is modelled, so that the graph is one of log rates and not of square roots of counts. */
export const isLatent = (settings: Settings): boolean =>
  settings.fit === 'quick' || (isBayesian(settings) && settings.observations === 'poisson');
