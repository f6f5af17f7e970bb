import { defineAnalysis } from '../../contract/analysis.ts';
import { searchCost } from '../../independence/cost.ts';
import { describeDiscoveries, describeLimits, driftStepFor } from '../../independence/declaration.ts';
import { describeBaseline } from '../../point-process/parameters.ts';
import { duration, listed, percent } from '../../wording.ts';
import { eventGraphCharts } from './charts.ts';
import { hasP, PARAMETERS, TABLES } from './declaration.ts';
import type { Parameters } from './declaration.ts';
import { runEventGraph } from './run.ts';
import { findParents } from './search.ts';

function methods(parameters: Parameters): string {
  const { shortest, longest, events, tester, robust, level, influence } = parameters;
  const span = `from ${duration(shortest)} to ${duration(longest)}`;
  const windows = {
    ladder: `the likeliest of a geometric ladder ${span}, or of all windows for a strong link, with a Bonferroni factor for the choice`,
    'held-out': `the likeliest ${span} on half of the time, and tested on the other half`,
    fixed: duration(longest),
    published: `the likeliest ${span}, with no allowance for the choice`,
  }[parameters.windows];
  const test =
    tester === 'influence'
      ? `the normalised influence (eq. 3) at α = ${influence}`
      : `likelihood ratios (eq. 4)${robust ? ', divided by each pair’s dispersion between blocks of time,' : ''} at a level of ${percent(level)}`;
  return (
    `We modelled each unit’s rate as ${describeBaseline(parameters.baseline)}, times a factor for each pattern of which parents had fired within their windows (Bhattacharjya et al.). ` +
    `Its own past${events.length > 0 ? ` and the events ${listed(events, 20)} (within ${duration(parameters.eventWindow)})` : ''} could be among them. Each pair’s window was ${windows}. ` +
    `Parents were found by the ${parameters.search === 'pc' ? 'PC' : 'max-min'} search with ${test}, with ${describeLimits(parameters)}.` +
    (hasP(parameters)
      ? ` A link’s p-value was the largest among its tests. ${describeDiscoveries(parameters, 'Benjamini and Hochberg, 1995')}`
      : '')
  );
}

export const proximalEventGraph = defineAnalysis({
  id: 'proximal-event-graph',
  version: 1,
  title: 'Proximal event graph',
  question: 'Who drives whom, and at what lag?',
  description:
    'From unbinned spikes, finds the units whose recent firing changes each one’s rate, how recent that must be, and the rate for each combination of them.',
  citation:
    'Bhattacharjya D, Shanmugam K, Gao T, Subramanian D. Process independence testing in proximal graphical event models.',
  needs: { units: 2, exactTimes: 'it learns windows of a few milliseconds', sessions: 'each' },
  network: {
    coupling: 'lagged',
    surrogate: 'shuffle',
    lag: ({ longest, shortest }) => Math.sqrt(longest * shortest),
  },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { findParents },
  settle: (slices, parameters) => ({ ...parameters, driftStep: driftStepFor(slices, parameters.driftStep) }),
  cost({ units, spikes, slices, segments }, parameters) {
    const tests =
      searchCost(units, { ...parameters, level: parameters.tester === 'ratio' ? parameters.level : 0.3 }) -
      units;
    const exact = ['held-out', 'published'].includes(parameters.windows) ? 4 : 1;
    // Every pair's windows are profiled against a baseline that has pieces in every trial.
    const profiles = 3e-5 * units ** 2 * segments;
    return (
      0.1 +
      profiles +
      units * (2e-7 * exact * spikes + tests * (slices * 1e-5 + (4e-9 * spikes) / Math.sqrt(units)))
    );
  },
  lighten: 'Fewer units, less time, or a lower “Most others allowed for” or “Most sets” would be faster.',
  run: runEventGraph,
  charts: eventGraphCharts,
  methods,
});
