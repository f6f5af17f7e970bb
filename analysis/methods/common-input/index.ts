import { max } from 'd3-array';
import { defineAnalysis } from '../../contract/analysis.ts';
import { binOnGrid } from '../../data/sampling-grid.ts';
import { segmentSeconds } from '../../data/slice.ts';
import { describeTerms, USUAL_BIN } from '../../glm/declaration.ts';
import { separationWarning } from '../../glm/filters.ts';
import { INFLATION_METHOD } from '../../glm/swings.ts';
import { counted, duration, percent } from '../../wording.ts';
import { inputCharts } from './charts.ts';
import { tabulateCouplings } from './couplings.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { fitHidden, fitPlain, scoreFold } from './fit.ts';
import { fitSlice } from './fit-slice.ts';
import type { FittedSlice } from './fit-slice.ts';
import { tabulateHidden } from './hidden-tables.ts';
import { inflationsInto } from './inflation.ts';
import { predictUnit } from './predict.ts';
import { summarise, warningsOf } from './report.ts';
import { tabulateUnits } from './unit-tables.ts';

/** Units times bins, beyond which the default bin doubles. In wider bins still, a synapse looks like common input. */
const USUAL_CELLS = 2_500_000;

function methods(parameters: Parameters): string {
  const { bin, link, hidden, mostHidden, folds, refine, filter, fdr } = parameters;
  const number =
    hidden === null
      ? `up to ${counted(mostHidden, 'hidden input')}, chosen by ${folds}-fold cross-validated likelihood (and one at least)`
      : counted(hidden, 'hidden input');
  return (
    `We fitted the units’ spikes in bins of ${duration(bin ?? USUAL_BIN)} by coupled GLMs with ${link === 'exponential' ? 'an exponential' : 'an exponential-quadratic'} link and an unobserved Ornstein–Uhlenbeck process ` +
    `(Kulkarni and Paninski, 2007), with ${number}. Each unit also had ${describeTerms(parameters)}. The hidden inputs were tracked by a Gaussian filter${filter === 'averaged' ? ' that matches moments' : ''}, and the model was fitted by ` +
    `expectation–maximisation${refine ? ' followed by direct ascent of the filter’s likelihood' : ''}. Each coupling filter was tested by Wald’s statistic, with the hidden inputs averaged out of the information, ` +
    `at a false discovery rate of ${percent(fdr)} (Benjamini and Hochberg, 1995). ${INFLATION_METHOD}`
  );
}

export const commonInput = defineAnalysis({
  id: 'common-input',
  version: 2,
  title: 'Hidden common input',
  question: 'Is this a connection, or an input that I did not record?',
  description:
    'Adds unrecorded inputs to a coupled GLM of a few units, recovers their course, and tests which connections are left.',
  citation:
    'Kulkarni JE, Paninski L (2007). Common-input models for multiple neural spike-train data. Network: Computation in Neural Systems 18, 375–407.',
  needs: { units: 1, sessions: 'each' },
  network: {
    coupling: 'lagged',
    surrogate: 'shuffle',
    lag: ({ maxLag, bin }) => Math.max(maxLag / 8, Number(bin)),
  },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { fitPlain, fitHidden, scoreFold, predictUnit, inflationsInto },
  settle(slices, parameters) {
    const cells =
      Number(
        max(
          slices,
          ({ segments, units }) => segmentSeconds(segments) * Math.min(units.length, parameters.most),
        ),
      ) / USUAL_BIN;
    return {
      ...parameters,
      bin: binOnGrid(slices, parameters.bin, (cells > USUAL_CELLS ? 2 : 1) * USUAL_BIN),
    };
  },
  cost({ units, seconds }, { bin, most, hidden, mostHidden, passes, link }) {
    const cells = (Math.min(units, most) * seconds) / (bin ?? USUAL_BIN);
    return (
      0.5 +
      (bin === null && cells > USUAL_CELLS ? cells / 2 : cells) *
        (link === 'quadratic' ? 2 : 1) *
        (hidden ?? mostHidden) ** 1.5 *
        (2.5e-5 + 5e-7 * passes)
    );
  },
  lighten: 'Fewer units, less time or a fixed number of hidden inputs would be faster.',
  async run(slices, parameters, context) {
    const fitted: FittedSlice[] = [];
    for (const [index, slice] of slices.entries())
      fitted.push(
        ...(await fitSlice(slices, slice, parameters, context, (label, until) =>
          context.stage(label, (index + until) / slices.length),
        )),
      );
    const { separated, ...couplings } = tabulateCouplings(fitted, parameters.fdr);
    const { ranAway, ...units } = tabulateUnits(fitted, parameters.maxLag, context.random);
    const tables = { ...couplings, ...units, ...tabulateHidden(fitted) };
    const runaway =
      ranAway &&
      `The fitted model runs away when it is simulated, so it predicts no rates or correlograms.${parameters.link === 'exponential' ? ' Under the quadratic link it may not.' : ''}`;
    for (const warning of [
      ...warningsOf(tables, parameters),
      separationWarning(separated, parameters.ridge),
      runaway,
    ])
      if (warning) context.warn(warning);
    return { summary: summarise(tables, parameters), tables };
  },
  charts: inputCharts,
  methods,
});
