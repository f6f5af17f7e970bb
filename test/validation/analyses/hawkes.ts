import { mean, range } from 'd3-array';
import { rowsOf, where } from '../../../analysis/contract/table.ts';
import { hawkes } from '../../../analysis/methods/hawkes/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { correlogram } from '../../../analysis/point-process/correlogram.ts';
import { untimedSegments } from '../../../analysis/data/slice.ts';
import { simulateHawkes } from '../../../analysis/simulate/plain.ts';
import { readRecording } from '../../../db/import/index.ts';
import { hasRecordings, recording } from '../../recordings.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { reportedEdges, scoreEdges, shiftedApart, stimulatedNetwork } from '../scenarios/networks.ts';

const NETWORKS = 200;
const CHAINS = 50;
const SHIFTS = 100;

export const method = `Each simulated network has 20 units at 10 to 20 spikes/s with a refractory period of 3 ms, for 600 s in 240 trials.
All answer one stimulus with a transient (SD 10 ms) and a slow bump. Where there are couplings, 15 add and 5 remove 0.1 spike per source
spike. Each row averages ${NETWORKS} networks, with default parameters. With no couplings, the share of data sets with any edge is the false discovery rate.`;

async function scoreNetworks(
  plan: { edges: number; sharedGain?: number; sampleRate?: number },
  parameters = {},
  count = NETWORKS,
) {
  const scores = [];
  for (let seed = 0; seed < count; seed++) {
    const { session, couplings } = stimulatedNetwork({ units: 20, trials: 240, ...plan }, new Random(seed));
    scores.push(scoreEdges(await analyse(hawkes, session, parameters), couplings));
  }
  return {
    falseShare: mean(scores, (score) => score.falseShare) ?? NaN,
    power: mean(scores, (score) => score.power) ?? NaN,
  };
}

const rare = (share: number) => within(share, -Infinity, 0.05, asPercent);

async function* chainChecks(): AsyncIterable<Check> {
  const chains = [];
  for (let seed = 0; seed < CHAINS; seed++) {
    const [session] = simulateHawkes(seed).sessions;
    const { edges } = (await analyse(hawkes, session, { baseline: 'constant' })).tables;
    const [direct, indirect] = ['u02', 'u03'].map(
      (target) => rowsOf(where(edges, { source: 'u01', target }))[0],
    );
    const { counts } = correlogram(
      session.units[0].spikes,
      session.units[2].spikes,
      untimedSegments(session.observed),
      0.02,
      1,
    );
    chains.push({ direct, indirect, peak: (counts[1] - counts[0]) / Math.sqrt(counts[0] + counts[1]) > 5 });
  }
  const share = (test: (chain: (typeof chains)[number]) => unknown) => chains.filter(test).length / CHAINS;
  const chain = `Chain 1 → 2 → 3 (0.5 spike each), ${CHAINS} data sets`;
  yield {
    what: `${chain}: the correlogram shows 1 → 3`,
    paper: 'it does (§5.2)',
    ...within(
      share(({ peak }) => peak),
      0.95,
      Infinity,
      asPercent,
    ),
  };
  yield {
    what: 'The lasso selects 1 → 3',
    paper: 'it does not',
    ...rare(share(({ indirect }) => indirect.lasso !== 0)),
  };
  const [lasso, refit] = ['lasso', 'refit'].map(
    (column) => (mean(chains, ({ direct }) => Number(direct[column])) ?? NaN) - 0.5,
  );
  yield {
    what: 'Bias of the weight 1 → 2',
    paper: 'BO less than B (Figure 14)',
    ours: `B ${lasso.toFixed(3)}, BO ${refit.toFixed(3)}`,
    accepted: 'BO the smaller',
    met: Math.abs(refit) < Math.abs(lasso),
  };
}

async function* shiftChecks(): AsyncIterable<Check> {
  for (const [name, trials] of [
    ['by trial', undefined],
    ['whole recording', 'none'],
  ]) {
    const what = `35 human units shifted far apart in time, ${name}: any edge, ${SHIFTS} shifts`;
    if (!hasRecordings) {
      yield { what, ...rare(0), ours: '', met: null, reason: 'The recordings are absent.' };
      continue;
    }
    const [session] = await readRecording(
      recording('nwb-human-mtl-trials', 'sub-4_ses-4_ecephys+image.nwb'),
      {},
    );
    const results = [];
    for (const seed of range(SHIFTS))
      results.push(
        reportedEdges(await analyse(hawkes, shiftedApart(session, new Random(seed)), {}, { trials })),
      );
    yield { what, ...rare(results.filter((edges) => edges.length > 0).length / SHIFTS) };
  }
}

export async function* checks(): AsyncIterable<Check> {
  const coupled = await scoreNetworks({ edges: 20 });
  yield { what: 'False share of the reported edges', ...rare(coupled.falseShare) };
  yield { what: 'Power', ...within(coupled.power, 0.9, Infinity, asPercent) };
  const hard = await scoreNetworks({ edges: 20, sharedGain: 0.3, sampleRate: 1000 });
  yield {
    what: 'False share, with a shared gain (SD 30%) and times on a 1 ms grid',
    ...rare(hard.falseShare),
  };
  yield { what: 'Power, the same data', ...within(hard.power, 0.9, Infinity, asPercent) };
  yield {
    what: 'Independent units that share the stimulus: any edge',
    ...rare((await scoreNetworks({ edges: 0 })).falseShare),
  };
  yield {
    what: 'The same with a constant baseline, to show that the stimulus would mislead (20 networks)',
    ...within(
      (await scoreNetworks({ edges: 0 }, { baseline: 'constant' }, 20)).falseShare,
      0.9,
      Infinity,
      asPercent,
    ),
  };
  yield* chainChecks();
  yield* shiftChecks();
}
