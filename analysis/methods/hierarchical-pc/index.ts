import { defineAnalysis } from '../../contract/analysis.ts';
import { searchCost } from '../../independence/cost.ts';
import { describeDiscoveries, describeLimits } from '../../independence/declaration.ts';
import { MOMENT_TASKS } from '../../series/moments.ts';
import { percent } from '../../wording.ts';
import { hierarchyCharts } from './charts.ts';
import { PARAMETERS, TABLES } from './declaration.ts';
import { runHierarchy } from './run.ts';
import { findSkeleton } from './search.ts';

const TESTS = {
  counts:
    'partial correlation, referred to a gamma law with the variance and skew that sparse counts give it',
  fisher: 'the partial correlation of square-root counts and Fisher’s z',
  levels: 'G² on counts cut at their quantiles, within each condition',
};
const SEARCHES = {
  hccd: 'HCCD',
  last: 'HCCD-not-c',
  flat: 'HCCD-flat',
  never: 'ClustCD',
  pc: 'no clustering',
};

export const hierarchicalPc = defineAnalysis({
  id: 'hierarchical-pc',
  version: 1,
  title: 'Cluster-first PC',
  question: "Which units' rates vary together from trial to trial?",
  description:
    'For a hundred units or more: groups them, and finds the pairs that stay correlated across trials whichever few others are allowed for.',
  citation:
    'Nisimov S, Gurwicz Y, Rohekar RY, Novik G. Improving efficiency and accuracy of causal discovery using a hierarchical wrapper.',
  needs: { units: 2, sessions: 'each' },
  network: { coupling: 'same-trial', surrogate: 'shuffle' },
  parameters: PARAMETERS,
  tables: TABLES,
  tasks: { ...MOMENT_TASKS, findSkeleton },
  cost({ units, slices, segments }, parameters) {
    const each = parameters.test === 'levels' ? 2e-5 + (5e-8 * Math.max(segments, 200)) / slices : 2e-6;
    // Counts across trials share far more than chance would give them.
    const tests = units * searchCost(units, { ...parameters, level: parameters.level + 0.02 });
    return (
      0.05 +
      slices * (1.5e-8 * units ** 3 + (parameters.compare ? 2 : 1) * (tests * each + 6e-6 * units ** 2))
    );
  },
  lighten:
    'Fewer units, or a lower “Most others allowed for”, “Most sets” or “Level of each test”, would be faster.',
  run: runHierarchy,
  charts: hierarchyCharts,
  methods: (parameters) =>
    'We counted each unit’s spikes in each trial (or piece of a recording without trials), and allowed for its mean in each condition' +
    `${parameters.driftTrials > 0 && parameters.test !== 'levels' ? ` and for drift in steps of about ${parameters.driftTrials} trials` : ''}. ` +
    `The graph was found by the stable PC algorithm with ${SEARCHES[parameters.variant]} (Nisimov et al.), testing by ${TESTS[parameters.test]}, at a level of ${percent(parameters.level)}, ` +
    `with ${describeLimits(parameters)}. A link’s p-value was the largest among its tests. ${describeDiscoveries(parameters, 'Benjamini and Hochberg, 1995')}`,
});
