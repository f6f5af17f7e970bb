import { mean, range } from 'd3-array';
import type { MmpcTables } from '../../../analysis/methods/mmpc-fdr/declaration.ts';
import { mmpcFdr } from '../../../analysis/methods/mmpc-fdr/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse, asPercent, rejectionRate, within } from '../check.ts';
import type { Check } from '../check.ts';
import {
  AS_PUBLISHED,
  cycleNetwork,
  sessionOfRuns,
  simulateProcess,
  Tally,
} from '../scenarios/autoregressive.ts';
import type { Process } from '../scenarios/autoregressive.ts';
import { plantedChecks, unlinkedChecks } from '../scenarios/spike-networks.ts';

export const method = `The paper's results are figures without numbers, so its claims are checked. Its networks (§VI) are scaled to a spectral radius of 0.6, plus 0.3 of the identity, with unit noise, one bin of own past, α = q = 5%, and the default cap on conditions. Tester 1 has one series of 1,000 steps and 50 networks a row; Tester 2 has 200 trials of 5 steps and 10 networks. The exact checks are among the unit tests. The checks on spikes use the defaults.`;

async function edgesOf(process: Process, trials: number, steps: number, random: Random, parameters = {}) {
  const session = sessionOfRuns(
    range(trials).map(() => simulateProcess(process, steps, random)),
    process.series,
  );
  const { edges } = (await analyse(mmpcFdr, session, { ...AS_PUBLISHED, history: 1, ...parameters }))
    .tables as MmpcTables;
  const truth = new Set(process.terms.map(({ source, target }) => `c${source} c${target}`));
  return { ...edges, isTrue: edges.source.map((source, row) => truth.has(`${source} ${edges.target[row]}`)) };
}

async function errorsOf(series: number, density: number, isStepwise = false) {
  const tallies = { ours: new Tally(), pc: new Tally(), granger: new Tally() };
  const falseShares = [];
  for (const seed of range(isStepwise ? 10 : 50)) {
    const random = new Random(series, seed);
    const process = cycleNetwork(series, density, random);
    const edges = await (isStepwise
      ? edgesOf(process, 200, 5, random, { tester: 'stepwise' })
      : edgesOf(process, 1, 1000, random));
    for (const [row, isTrue] of edges.isTrue.entries()) {
      tallies.ours.add(isTrue, edges.significant[row] === true);
      tallies.pc.add(isTrue, !Number.isNaN(edges.pc[row]));
      tallies.granger.add(isTrue, edges.grangerP[row] <= 0.05);
    }
    const reported = edges.isTrue.filter((_, row) => edges.significant[row]);
    falseShares.push(reported.filter((isTrue) => !isTrue).length / Math.max(1, reported.length));
  }
  return { ...tallies, falseShare: Number(mean(falseShares)) };
}

const both = ({ power, size }: Tally) => `${asPercent(1 - power)}, ${asPercent(size)}`;

export async function* checks(): AsyncIterable<Check> {
  for (const series of [10, 15, 20, 25, 30, 50]) {
    const rows = [];
    for (const density of [0.1, 0.2, 0.3]) rows.push(await errorsOf(series, density));
    yield {
      what: `${series} nodes: omission and commission at densities 0.1; 0.2; 0.3`,
      paper: 'omission rises, commission stays low',
      ours: rows.map(({ ours }) => both(ours)).join('; '),
      accepted: 'rising; under 1%',
      met: rows[2].ours.power < rows[0].ours.power && rows.every(({ ours }) => ours.size < 0.01),
    };
    yield {
      what: 'The largest of their false discovery rates',
      ...within(Math.max(...rows.map(({ falseShare }) => falseShare)), -Infinity, 0.05, asPercent),
    };
    if (series < 50) continue;
    const [{ ours, pc, granger }] = rows;
    const all = [ours, pc, granger].map(both).join('; ');
    yield {
      what: 'At density 0.1, the same of MMPC-p; PC; Granger',
      paper: 'MMPC-p has least commission',
      ours: all,
      accepted: 'the same',
      met: ours.size < Math.min(pc.size, granger.size),
    };
    yield {
      what: 'Their omission',
      paper: 'MMPC-p has least',
      ours: all,
      accepted: 'the same',
      met: ours.power >= Math.max(pc.power, granger.power),
      reason:
        'Here PC and Granger use the same tester with no correction, so they must find whatever passes a stricter threshold. The paper does not specify its baselines.',
    };
  }
  const stepwise = await errorsOf(20, 0.1, true);
  yield {
    what: 'Tester 2, 20 nodes at density 0.1: omission and commission',
    ours: both(stepwise.ours),
    accepted: 'commission under 1%',
    met: stepwise.ours.size < 0.01,
  };

  const shares = [];
  for (const seed of range(200)) {
    const random = new Random(seed);
    const edges = await edgesOf(cycleNetwork(20, 0.07, random), 1, 1000, random, {
      fdr: 0.2,
      compare: false,
    });
    shares.push(
      Number(
        mean(
          edges.isTrue.filter((_, row) => edges.significant[row]),
          (isTrue) => Number(!isTrue),
        ),
      ),
    );
  }
  yield {
    what: 'Strong sparse edges at q = 20%, 200 runs: false discovery rate',
    ...within(Number(mean(shares)), -Infinity, 0.2, asPercent),
  };

  const apart = { series: 2, terms: range(2).map((at) => ({ source: at, target: at, lag: 1, weight: 0.5 })) };
  for (const [trials, steps, expected] of [
    [200, 5, 0.05],
    [100, 10, 0.08],
    [50, 20, 0.14],
  ]) {
    for (const tester of ['pooled', 'stepwise']) {
      const [pValues, random]: [number[], Random] = [[], new Random(trials)];
      for (let run = 0; run < 500; run++)
        pValues.push(...(await edgesOf(apart, trials, steps, random, { tester, compare: false })).p);
      const centre = tester === 'pooled' ? 0.05 : expected;
      yield {
        what: `Two independent series, ${trials} trials of ${steps} steps, ${tester}: p ≤ 0.05${centre > 0.05 ? ', of which the result warns' : ''}`,
        ...within(rejectionRate(pValues), centre - 0.03, centre + 0.03, asPercent),
      };
    }
  }
  yield* unlinkedChecks(mmpcFdr);
  yield* plantedChecks(mmpcFdr);
}
