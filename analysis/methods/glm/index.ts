import { defineAnalysis } from '../../contract/analysis.ts';
import { binOnGrid } from '../../data/sampling-grid.ts';
import { describeTerms, USUAL_BIN } from '../../glm/declaration.ts';
import { INFLATION_METHOD } from '../../glm/swings.ts';
import { duration, percent } from '../../wording.ts';
import { glmCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { fitUnit } from './fit-unit.ts';
import { runGlm } from './run.ts';

export const glm = defineAnalysis({
  id: 'glm',
  version: 2,
  title: 'Point-process GLM',
  question: 'Which units drive which?',
  description:
    'Predicts each unit’s spikes from the stimulus, its own history and the other units’, whose effects multiply its rate.',
  citation:
    'Truccolo W, Eden UT, Fellows MR, Donoghue JP, Brown EN (2005). A point process framework for relating neural spiking activity to spiking ' +
    'history, neural ensemble, and extrinsic covariate effects. Journal of Neurophysiology 93, 1074–1089.',
  needs: { units: 1, sessions: 'each' },
  network: {
    coupling: 'lagged',
    surrogate: 'shuffle',
    lag: ({ maxLag, bin }) => Math.max(maxLag / 8, Number(bin)),
  },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { fitUnit },
  settle: (slices, parameters) => ({ ...parameters, bin: binOnGrid(slices, parameters.bin, USUAL_BIN) }),
  cost: ({ slices, units, seconds, spikes }, { bin, maxLag, knots, targets }) => {
    const [bins, columns] = [seconds / (bin ?? USUAL_BIN), units * knots + 50];
    const active = Math.min(columns, 10 + (2 * spikes * maxLag) / seconds);
    const gradient = bins * (2e-8 + 1e-9 * active);
    const hessian = bins * (1.5e-9 * columns + 7e-10 * active ** 2) + 1e-10 * slices * columns ** 3;
    return 0.1 + (targets.length || units) * (3 * hessian + (80 + 1.5 * units) * gradient);
  },
  lighten: 'Fewer units, fitting only some of them, wider bins or a shorter longest lag would be faster.',
  run: runGlm,
  charts: glmCharts,
  methods: (parameters) =>
    `We fitted each unit’s spikes in bins of ${duration(parameters.bin ?? USUAL_BIN)} by a ${parameters.family === 'poisson' ? 'Poisson GLM with a log link' : 'Bernoulli GLM with a logit link'} (Truccolo et al., 2005), with ` +
    `${describeTerms(parameters)}. Each coupling filter was tested by likelihood ratio, at a false discovery rate of ${percent(parameters.fdr)} ` +
    `(Benjamini and Hochberg, 1995). ${INFLATION_METHOD} Fit was checked by time rescaling, corrected for discrete time (Haslinger, Pipa and Brown, 2010).`,
});
