import { mean, range, sum } from 'd3-array';
import type { Result } from '../../../analysis/contract/analysis.ts';
import { where } from '../../../analysis/contract/table.ts';
import { DataError } from '../../../analysis/errors.ts';
import { ANALYSES, findAnalysis } from '../../../analysis/methods/index.ts';
import { Random } from '../../../analysis/numerics/random.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { scoreEdges } from '../scenarios/networks.ts';
import {
  delayed,
  drivenUnits,
  edgeCount,
  MOTIFS,
  repeated,
  steadyNetwork,
} from '../scenarios/spike-networks.ts';

export const method = `The checks on surrogates, planted edges and halves, against data whose truth is known. A method that errs is made on purpose, by taking the stimulus and drift out of the baseline of \`hawkes\`.`;

const [surrogates, planted, halves] = ['surrogates', 'planted-edges', 'split-halves'].map(findAnalysis);
const RATES = range(12).map((unit) => 4 + unit / 2);

const survivors = (result: Result): Result => ({
  ...result,
  tables: { edges: { ...result.tables.edges, significant: result.tables.edges.survives } },
});

async function* onSurrogates(): AsyncIterable<Check> {
  const naive = await repeated(surrogates, 10, (random) => drivenUnits(12, 150, random), {
    analysis: 'hawkes',
    settings: ['baseline=constant'],
  });
  const [found, expected] = [
    sum(naive, edgeCount),
    sum(naive, ({ tables }) => mean(tables.surrogates.edges as Float64Array)),
  ];
  yield {
    what: `A method that errs, on 12 independent units with a shared stimulus and drift, 10 runs: the surrogates’ edges over its ${found / 10} false ones a run`,
    ...within(expected / found, 0.85, 1.15),
  };
  yield {
    what: 'Runs in which any of those survives',
    ...within(
      Number(mean(naive, (result) => Number(edgeCount(survivors(result)) > 0))),
      -Infinity,
      0.2,
      asPercent,
    ),
  };
  const weak = MOTIFS.map((coupling) => ({ ...coupling, weight: coupling.weight / 4 }));
  const lax = await repeated(surrogates, 20, (random) => steadyNetwork(RATES, weak, 200, random), {
    analysis: 'hawkes',
    settings: ['fdr=0.5'],
    fdr: 0.1,
  });
  const [before, after] = [lax, lax.map(survivors)].map((results) =>
    results.map((result) => scoreEdges(result, weak)),
  );
  yield {
    what: `7 weak edges without trials, at a rate so lax that ${asPercent(Number(mean(before, ({ falseShare }) => falseShare)))} of the reported are false, 20 runs: false among those that survive at 10%`,
    ...within(Number(mean(after, ({ falseShare }) => falseShare)), -Infinity, 0.15, asPercent),
  };
  yield {
    what: 'True edges that survive',
    ...within(Number(mean(after, ({ power }) => power)), 0.6, Infinity, asPercent),
  };
}

async function* ofPower(): AsyncIterable<Check> {
  const [rates, strength] = [Array(10).fill(8), 0.03];
  const real = range(5).map((pair) => ({
    ...delayed(2 * pair, 2 * pair + 1, strength),
    lags: [0.00375, 0.00625] as [number, number],
  }));
  const runs = await repeated(findAnalysis('hawkes'), 40, (random) =>
    steadyNetwork(rates, real, 100, random),
  );
  const power = Number(mean(runs, (result) => scoreEdges(result, real).power));
  const { tables } = await analyse(planted, steadyNetwork(rates, [], 100, new Random(99)), {
    analysis: 'hawkes',
    strengths: [strength],
    lengths: [1],
    repeats: 40,
  });
  yield {
    what: `Power for planted edges of ${strength}, beside ${asPercent(power)} for simulated synapses of that strength, 200 of each`,
    ...within(Number(tables.power.power[0]), power - 0.12, power + 0.12, asPercent),
  };
  const chance = await repeated(halves, 10, (random) => steadyNetwork(RATES, [], 200, random), {
    analysis: 'hawkes',
    splits: 2,
  });
  yield {
    what: 'Correlation between the weights of opposite halves, for independent units',
    ...within(
      Number(mean(chance.flatMap(({ tables: { splits } }) => [...(splits.correlation as Float64Array)]))),
      -0.05,
      0.05,
    ),
  };
}

/** That each analysis can be checked, and sees an edge at the lag that it declares. */
async function* ofEach(): AsyncIterable<Check> {
  const session = drivenUnits(4, 80, new Random(7));
  const blind: string[] = [];
  const networks = ANALYSES.filter(({ network }) => network);
  for (const { id } of networks) {
    const parameters = { analysis: id, strengths: [0.6], lengths: [1], repeats: 1, planted: 2 };
    try {
      const { tables } = await analyse(planted, session, parameters);
      if (where(tables.plantings, { found: 1 }).source.length === 0) blind.push(id);
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      blind.push(`${id} (no fit)`);
    }
  }
  yield {
    what: `Of the ${networks.length} network analyses, those that find neither of two planted edges of 0.6 at their own lag`,
    ours: blind.join(', ') || 'none',
    accepted: 'none',
    met: blind.length === 0,
    reason:
      '`latent-lags` can’t see a link that acts for a single bin. “No fit” means that the analysis declined these four units.',
  };
}

export async function* checks(): AsyncIterable<Check> {
  yield* onSurrogates();
  yield* ofPower();
  yield* ofEach();
}
