import { range, sum } from 'd3-array';
import { defineAnalysis } from '../../contract/analysis.ts';
import type { DataSize } from '../../contract/analysis.ts';
import { searchCost } from '../../independence/cost.ts';
import { describeDiscoveries, describeLimits, driftStepFor } from '../../independence/declaration.ts';
import { combinations } from '../../independence/max-min.ts';
import { describeBaseline } from '../../point-process/parameters.ts';
import { duration, percent } from '../../wording.ts';
import { ctbnCharts } from './charts.ts';
import { levelOf, PARAMETERS, TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { runCtbn } from './run.ts';
import { findParents } from './search.ts';

/** §3.3: the tables that are made, each in time for its cells and for the joint states that occur. */
function cost({ units: all, spikes, slices }: DataSize, parameters: Parameters): number {
  const { most, states, mostGiven, scoring } = parameters;
  const units = Math.min(most, all);
  const switches = (spikes / slices) * Math.sqrt(units / all);
  const scored =
    scoring === 'all' ? sum(range(mostGiven + 2), (size) => combinations(units, size)) : 4 * units;
  const tables = scored + searchCost(units, { ...parameters, level: levelOf(parameters) });
  const each = 1e-8 * Math.min(switches, states ** units) + 2e-6 * states ** (Math.min(mostGiven, units) + 2);
  return 0.1 + slices * (2e-6 * switches + units * (switches * (3e-7 + 2e-8 * units) + tables * each));
}

function methods(parameters: Parameters): string {
  const { states, memory, hysteresis, method, robust, scoring, mostGiven } = parameters;
  const tests = {
    ratio: `a likelihood ratio over ${robust ? 'the rates of all rises, divided by its dispersion between blocks of time' : 'all switching rates'}`,
    'chi-square': 'the F and χ² tests of eqs. 18 and 19',
    kolmogorov: 'the F and Kolmogorov–Smirnov tests of eqs. 18 and 21',
  };
  const search =
    method === 'score'
      ? `the marginal likelihood of eq. 14, ${scoring === 'all' ? 'over all sets' : 'by hill climbing'}, up to ${mostGiven + 1} parents`
      : `the continuous-time PC algorithm with ${tests[method]}, at a level of ${percent(levelOf(parameters))}, with ${describeLimits(parameters)}`;
  return (
    `We filtered the spikes of the (at most) ${parameters.most} most active units by a causal exponential of ${duration(memory)}, and cut each rate into ${states} states at its quantiles, with a hysteresis of ${percent(hysteresis)}. ` +
    `Switching was modelled as a continuous-time Bayesian network (Bregoli, Scutari and Stella), on ${describeBaseline(parameters.baseline, robust ? ['the unit’s own rate within its state'] : [])}. Parents were found by ${search}.` +
    (method === 'ratio'
      ? ` A link’s p-value was the largest among its tests. ${describeDiscoveries(parameters, 'Benjamini and Hochberg, 1995')}`
      : '')
  );
}

export const ctbn = defineAnalysis({
  id: 'ctbn',
  version: 1,
  title: 'Network of switching states',
  question: 'Which activity states switch which?',
  description:
    'Turns each unit’s firing into a few levels of activity, and finds whose level changes how soon another’s switches, and to what.',
  citation:
    'Bregoli A, Scutari M, Stella F. A constraint-based algorithm for the structural learning of continuous-time Bayesian networks.',
  needs: { units: 2, sessions: 'each' },
  network: { coupling: 'lagged', surrogate: 'shuffle', lag: ({ memory }) => memory / 4 },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { findParents },
  settle: (slices, parameters) => ({
    ...parameters,
    driftStep: driftStepFor(slices, parameters.driftStep),
    level: levelOf(parameters),
  }),
  cost,
  lighten: 'Fewer units or states, or a lower “Most others allowed for” or “Most sets”, would be faster.',
  run: runCtbn,
  charts: ctbnCharts,
  methods,
});
