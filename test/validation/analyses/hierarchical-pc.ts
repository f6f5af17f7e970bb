import { mean, range, sum } from 'd3-array';
import { resolveParameters } from '../../../analysis/contract/parameters.ts';
import { PARAMETERS } from '../../../analysis/methods/hierarchical-pc/declaration.ts';
import type { Parameters } from '../../../analysis/methods/hierarchical-pc/declaration.ts';
import { hierarchicalPc } from '../../../analysis/methods/hierarchical-pc/index.ts';
import { findSkeleton } from '../../../analysis/methods/hierarchical-pc/search.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { within } from '../check.ts';
import type { Check } from '../check.ts';
import {
  bdeu,
  causalAccuracy,
  interventionDistance,
  learnedParents,
  momentsOf,
  randomDag,
  sampleDag,
  skeletonErrors,
} from '../scenarios/dags.ts';
import { unlinkedChecks } from '../scenarios/spike-networks.ts';

export const method = `The paper's graphs (Appendix B): 100 nodes, 1,000 samples, Fisher's z at 1%, two levels of splits in two, no cap on the conditions, and 20 graphs a row. Both sides use the stable PC with the strongest neighbours first, and count distinct tests. The Hamming distance is to the true equivalence class; the intervention distance adjusts for the parents along learned arrows; causal accuracy is the share of ordered pairs with the right ancestry. Tables 1 and 2 need outside networks, and were not run. The exact checks are among the unit tests. The checks on spikes use the defaults.`;

const parameters = resolveParameters(PARAMETERS, {
  test: 'fisher',
  depth: 2,
  smallest: 2,
  mostGiven: 12,
  mostSets: 1e6,
});
/** Table 3 for flat, last and hccd, then Table 4 for extra and missing edges. Table 3's second row is for ρ = 4 or 5. */
const PAPER: Record<number, number[]> = {
  3: [0.89, 0.86, 0.8, 0.11, 1.11],
  4: [0.82, 0.85, 0.74, 0.08, 1.12],
  5: [0.82, 0.85, 0.74, 0.1, 1.12],
  6: [0.77, 0.81, 0.61, 0.16, 1.1],
  7: [0.76, 0.74, 0.58, 0.21, 1.08],
};

const UNSTATED =
  'The cause is not known. The ratio depends on the form of PC and the order of its sets, which the paper does not give.';

function trials(nodes: number, connectivity: number, samples: number, variants: Parameters['variant'][]) {
  return range(20).map((seed) => {
    const random = new Random(nodes, connectivity, seed);
    const dag = randomDag(nodes, connectivity, random);
    const moments = momentsOf(sampleDag(dag, samples, random));
    const entries = variants.map((variant) => {
      const { links, counts } = findSkeleton({ parameters, moments }, variant, new Random(seed));
      const learned = learnedParents(nodes, links);
      const scores = nodes < 100 && {
        intervention: interventionDistance(dag.parents, learned),
        accuracy: causalAccuracy(dag.parents, learned),
      };
      return [variant, { tests: sum(counts), ...skeletonErrors(dag.parents, links), ...scores }];
    });
    return Object.fromEntries(entries) as Record<string, Record<string, number>>;
  });
}

const ratio = (all: ReturnType<typeof trials>, measure: string, above: string, below: string) =>
  sum(all, (one) => one[above][measure]) / sum(all, (one) => one[below][measure]);

export async function* checks(): AsyncIterable<Check> {
  const savings = [];
  for (const [connectivity, paper] of Object.entries(PAPER)) {
    const all = trials(100, Number(connectivity), 1000, ['pc', 'flat', 'last', 'hccd', 'never']);
    for (const [at, [variant, name]] of Object.entries({
      flat: 'HCCD-flat',
      last: 'HCCD-not-c',
      hccd: 'HCCD',
    }).entries())
      yield {
        what: `ρ = ${connectivity}: tests of ${name} over PC's`,
        paper: paper[at].toFixed(2),
        ...within(ratio(all, 'tests', variant, 'pc'), paper[at] - 0.15, paper[at] + 0.15),
        reason: UNSTATED,
      };
    yield {
      what: 'Extra edges with line 18 over those without',
      paper: paper[3].toFixed(2),
      ...within(ratio(all, 'extra', 'hccd', 'never'), -Infinity, 0.35),
      reason: UNSTATED,
    };
    yield {
      what: 'Missing edges',
      paper: paper[4].toFixed(2),
      ...within(ratio(all, 'missing', 'hccd', 'never'), 1, 1.2),
    };
    savings.push(ratio(all, 'tests', 'hccd', 'pc'));
  }
  yield {
    what: "HCCD's tests over PC's, from ρ = 3 to 7",
    ours: savings.map((saving) => saving.toFixed(2)).join(', '),
    accepted: 'under 1, and lower at 7 than at 3',
    met: Math.max(...savings) < 1 && savings[4] < savings[0],
  };

  const small = trials(50, 4, 500, ['pc', 'hccd']);
  for (const [measure, name] of Object.entries({
    hamming: 'Hamming distance',
    intervention: 'intervention distance',
  }))
    yield {
      what: `50 nodes, ρ = 4, 500 samples: HCCD's ${name} over PC's`,
      paper: 'under 1',
      ...within(ratio(small, measure, 'hccd', 'pc'), -Infinity, 1, (value) => value.toFixed(3)),
    };
  yield {
    what: 'Its causal accuracy',
    paper: 'over 1',
    ...within(ratio(small, 'accuracy', 'hccd', 'pc'), 1, Infinity, (value) => value.toFixed(3)),
  };
  const scores = range(20).map((seed) => {
    const random = new Random(seed);
    const dag = randomDag(50, 4, random);
    const [learning, held] = [500, 5000].map((samples) => sampleDag(dag, samples, random));
    const values = Float64Array.from(range(500).flatMap((row) => learning.map((column) => column[row])));
    const rows = { series: 50, values, bins: Int32Array.from(range(500)), strata: new Int32Array(500) };
    const [ours, plain] = (['hccd', 'pc'] as const).map((variant) =>
      bdeu(
        held,
        learnedParents(
          50,
          findSkeleton({ parameters, moments: momentsOf(learning), rows }, variant, random).links,
          true,
        ),
      ),
    );
    return ours / plain;
  });
  yield {
    what: 'The same cut at the median, by G²: held-out BDeu over PC’s (both are negative)',
    paper: 'under 1',
    ...within(Number(mean(scores)), -Infinity, 1, (value) => value.toFixed(4)),
  };
  yield* unlinkedChecks(hierarchicalPc, false);
}
