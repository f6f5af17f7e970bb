import { mean, range } from 'd3-array';
import { spectralGraph } from '../../../analysis/methods/spectral-graph/index.ts';
import type { Spectra } from '../../../analysis/methods/spectral-graph/periodogram.ts';
import { entryNorms, solve } from '../../../analysis/methods/spectral-graph/solve.ts';
import type { State } from '../../../analysis/methods/spectral-graph/solve.ts';
import { correlationOf } from '../../../analysis/numerics/covariance.ts';
import { addGram } from '../../../analysis/numerics/dense.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { geometric } from '../../../analysis/selection/stability.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { channelOf, sessionOfRuns } from '../scenarios/autoregressive.ts';
import {
  moralGraph,
  observedLinks,
  observedRuns,
  spectraOfRuns,
  withHidden,
} from '../scenarios/hidden-series.ts';
import { areaUnder, recovery, unselectedChannels, unselectedChecks } from '../scenarios/selected-edges.ts';

export const method = `The paper's results are figures without numbers, so its orderings are checked. Its processes (§6.1) have 30 observed series, a spectral radius of 0.9, 10 runs of 512 steps and 6 bands; a figure is the mean over 5 of them. The true graph is the support of A + A′ + A′A. "Found" is the mean share of true edges at false positive rates up to 10% along the path, for the best of three λ_L. The exact checks are among the unit tests. The last rows use the defaults, whose threshold was added after seeing these simulations.`;

const SERIES = 30;
const TRACES = [0.01, 0.04, 0.16];

function foundBy(spectra: Spectra[], graph: Uint8Array, traces: number[], sharing = 0) {
  const areas = traces.map((trace) => {
    let start: State | undefined;
    const points: [number, number][] = [];
    for (const sparsity of geometric(2, 0.004, 20)) {
      const fit = solve(spectra, SERIES, { sparsity, sharing, trace }, { start, tolerance: 2e-3 });
      const norms = entryNorms(fit.sparse, spectra.length, SERIES);
      const rate = (truth: number) =>
        Number(
          mean(norms, (norm, at) =>
            (at % graph.length) % (SERIES + 1) !== 0 && graph[at % graph.length] === truth
              ? Number(norm > 0)
              : undefined,
          ),
        );
      start = fit.state;
      if (points.push([rate(0), rate(1)]) && rate(0) > 0.1) break;
    }
    return areaUnder(points, 0.1);
  });
  return Math.max(...areas);
}

/** The ordinary correlations, as one real "frequency". */
function timeBlind(runs: Float64Array[]): Spectra {
  const gram = runs.reduce((sum, run) => addGram(sum, run, SERIES, 'columns'), new Float64Array(SERIES ** 2));
  return { matrices: Float64Array.of(...correlationOf(gram, SERIES), ...gram.map(() => 0)), samples: 1 };
}

export async function* checks(): AsyncIterable<Check> {
  const leads = [];
  for (const hidden of [1, 5]) {
    const all = range(5).map((seed) => {
      const random = new Random(hidden, seed);
      const links = observedLinks(SERIES, random);
      const [runs, graph] = [
        observedRuns(withHidden(links, SERIES, hidden, random), SERIES, 10, 512, random),
        moralGraph(links, SERIES),
      ];
      const spectra = [spectraOfRuns(runs, SERIES, 6)];
      return [
        foundBy(spectra, graph, TRACES),
        foundBy(spectra, graph, [Infinity]),
        foundBy([timeBlind(runs)], graph, TRACES),
      ];
    });
    const [both, sparse, blind] = range(3).map((at) => Number(mean(all, (own) => own[at])));
    leads.push(both - sparse);
    const ours = [both, sparse, blind].map(asPercent).join(', ');
    yield {
      what: `${hidden} hidden: edges found by LVSglasso, Sglasso and LVglasso`,
      paper: 'LVSglasso most',
      ours,
      accepted: 'the same',
      met: both > Math.max(sparse, blind),
    };
    yield {
      what: 'Sglasso against LVglasso',
      paper: 'Sglasso more',
      ours,
      accepted: 'the same',
      met: sparse > blind,
      reason:
        'Among 30 series the hidden ones swamp a fit that does not allow for them, more than ignoring time costs.',
    };
  }
  yield {
    what: 'The lead of LVSglasso over Sglasso, with 1 and 5 hidden',
    paper: 'growing',
    ours: leads.map(asPercent).join(', '),
    accepted: 'the same',
    met: leads[1] > leads[0],
    reason: 'One hidden series already leaves Sglasso little to lose.',
  };

  const grouped = range(5).map((seed) => {
    const random = new Random(seed);
    const links = observedLinks(SERIES, random);
    const spectra = range(4).map(() => {
      const own = links.map((link) => ({
        ...link,
        weight: random.uniform() < 0.25 ? link.weight / 5 : link.weight,
      }));
      return spectraOfRuns(
        observedRuns(withHidden(own, SERIES, 5, random), SERIES, 4, 512, random),
        SERIES,
        3,
      );
    });
    return [0.9, 0].map((sharing) => foundBy(spectra, moralGraph(links, SERIES), [0.04], sharing));
  });
  const [joint, apart] = range(2).map((at) => Number(mean(grouped, (own) => own[at])));
  yield {
    what: 'Four groups with weak links and 5 hidden: edges found jointly, and apart',
    paper: 'more jointly',
    ours: [joint, apart].map(asPercent).join(', '),
    accepted: 'the same',
    met: joint > apart,
  };

  for (const hidden of [0, 2]) {
    const runs: Parameters<typeof recovery>[0] = [];
    for (const seed of range(5)) {
      const random = new Random(seed);
      const links = observedLinks(SERIES, random);
      const session = sessionOfRuns(
        observedRuns(withHidden(links, SERIES, hidden, random), SERIES, 40, 512, random),
        SERIES,
      );
      const graph = moralGraph(links, SERIES);
      runs.push([
        await analyse(spectralGraph, session, { bin: 1, length: 128, bands: 8 }),
        (a, b) => graph[channelOf(a) * SERIES + channelOf(b)] === 1,
      ]);
    }
    const { power, falseShare } = recovery(runs);
    yield {
      what: `Tuned by BIC on 40 runs, ${hidden} hidden: true edges selected`,
      ...within(power, 0.6, Infinity, asPercent),
    };
    yield { what: 'Selected edges that are false', ...within(falseShare, -Infinity, 0.1, asPercent) };
  }
  yield* unselectedChecks(spectralGraph, 10);
  yield await unselectedChannels(spectralGraph);
}
