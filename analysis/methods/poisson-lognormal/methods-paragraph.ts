import { percent } from '../../wording.ts';
import { isBayesian, isLatent } from './parameters.ts';
import type { Settings } from './parameters.ts';

const COVARIATES = {
  auto: 'the distance between the units where known',
  distance: 'the distance between the units',
  area: 'whether the units were in the same area',
  tuning: "the correlation of the units' mean rates over conditions",
  'distance-and-tuning':
    'the distance between the units and the correlation of their mean rates over conditions',
};

function dependence({ covariate, smooth }: Settings): string {
  if (covariate === 'none') return '';
  if (covariate === 'area') return ` that depended on ${COVARIATES.area}`;
  return ` that depended ${smooth ? 'smoothly' : 'in steps'} on ${COVARIATES[covariate]}, with a separate level for pairs in different areas`;
}

function bayesian(settings: Settings): string {
  const { fit, slab, spike, location, chains, rule, level, probability, delta } = settings;
  const rules = {
    'signed-fdr': `at a Bayesian signed false discovery rate (FDR*) of ${percent(level)}`,
    fdr: `at a Bayesian false discovery rate of ${percent(level)}`,
    fnr: `at a Bayesian false non-discovery rate of ${percent(level)}`,
    probability: `if their posterior probability was above ${percent(probability)}`,
    'most-probable': 'if one sign was more probable than no edge',
    'plug-in': 'by their posterior mean',
  };
  return (
    `Partial correlations had a ${slab === 'gaussian' ? 'Gaussian' : 'Laplace'} prior${location ? '' : ' centred on zero'}` +
    `${spike ? ', mixed with a point mass at zero,' : ''} with parameters${dependence(settings) || ' common to all pairs'}. ` +
    `These parameters were ${fit === 'bayes' ? 'sampled with the rest' : 'estimated by stochastic EM, and the rest sampled,'} in ${chains} Markov chains, ` +
    'whose convergence was judged by split R-hat and effective sample size. Edges, defined as partial correlations larger than ' +
    `${delta ?? 'the 20th percentile of their estimated sizes'}, were reported ${rules[rule]}. ` +
    'A pair whose counts were both autocorrelated over trials also had to pass a test that allowed for that (Bartlett, 1935).'
  );
}

export function methodsParagraph(settings: Settings): string {
  const { fit, level, minRate, driftBlocks, strictness } = settings;
  const model = isLatent(settings)
    ? 'Spike counts were modelled as Poisson given log rates that vary from trial to trial as a multivariate Gaussian'
    : 'Square roots of spike counts were modelled as multivariate Gaussian';
  const opening =
    `${model} (Vinci et al., 2018), with a free mean for each unit in each condition${Number(driftBlocks) > 1 ? ` and each of ${driftBlocks} consecutive blocks of trials` : ''}. ` +
    `Units that fired below ${minRate} spikes/s${isLatent(settings) ? ', or whose counts were not more variable than Poisson,' : ''} were left out. `;
  if (isBayesian(settings)) return opening + bayesian(settings);
  const others: Record<string, string> = {
    quick:
      `The model was fitted by variational EM with a reweighted graphical-lasso penalty on the precision matrix${dependence(settings)}. The penalty was set from the ` +
      `number of trials and the share of pairs selected, as in the extended BIC${strictness === 1 ? '' : `, and multiplied by ${strictness}`}. ` +
      'Partial correlations were then refitted on the selected edges, and edges that no longer met the BIC were dropped. The selection gives no p-values.',
    'partial-correlation': `Sample partial correlations were tested by Fisher's z at a false discovery rate of ${percent(level)} (Benjamini and Hochberg, 1995).`,
    'graphical-lasso':
      'The graph was estimated by the graphical lasso, with its penalty chosen by ten-fold cross-validation.',
    'adaptive-lasso':
      'The graph was estimated by the adaptive graphical lasso (Fan et al., 2009), with its penalty chosen by ten-fold cross-validation.',
    'factor-analysis':
      'The covariance was estimated by factor analysis, with the number of factors chosen by ten-fold cross-validation.',
  };
  return opening + others[fit];
}
