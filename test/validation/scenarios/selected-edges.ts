/** What every method that selects edges without p-values is asked to do at its defaults. */
import { mean, range, sum } from 'd3-array';
import type { Analysis, Result } from '../../../analysis/contract/analysis.ts';
import { rowsOf, where } from '../../../analysis/contract/table.ts';
import type { Random } from '../../../analysis/numerics/random.ts';
import { hasRecordings } from '../../recordings.ts';
import { analyse, asPercent, within } from '../check.ts';
import type { Check } from '../check.ts';
import { wanderingChannels } from './autoregressive.ts';
import {
  burstingUnits,
  drivenUnits,
  edgeCount,
  repeated,
  shuffledCortex,
  slowUnits,
} from './spike-networks.ts';

const BY_CHANCE = 'An edge beats all 19 surrogates by chance in up to one run of 20.';

export async function* unselectedChecks(analysis: Analysis, runs = 20): AsyncIterable<Check> {
  const scenarios = {
    '12 independent units at 1 to 5 spikes/s for 300 s': (random: Random) => slowUnits(12, 300, random),
    'The same with a shared stimulus and drift, 200 trials': (random: Random) => drivenUnits(12, 200, random),
    '12 independent bursting units for 300 s': (random: Random) => burstingUnits(12, 300, random),
  };
  for (const [what, sessionOf] of Object.entries(scenarios))
    yield {
      what: `${what}, ${runs} runs: selected edges a run`,
      ...within(Number(mean(await repeated(analysis, runs, sessionOf), edgeCount)), -Infinity, 0.25),
      reason: BY_CHANCE,
    };
  const edges = hasRecordings
    ? edgeCount(await analyse(analysis, await shuffledCortex(), { most: 30 }))
    : null;
  yield {
    what: '30 units of steinmetz-sessions with their trials shuffled: selected edges',
    ours: String(edges ?? ''),
    accepted: 'none',
    met: edges === null ? null : edges === 0,
    reason: edges === null ? 'It needs the recordings.' : BY_CHANCE,
  };
}

export async function unselectedChannels(analysis: Analysis, runs = 20): Promise<Check> {
  const results = await repeated(analysis, runs, (random) => wanderingChannels(8, 100, random));
  return {
    what: `8 independent channels that wander for 100 s, ${runs} runs: runs with a selected edge`,
    ...within(
      results.filter(edgeCount).length / runs,
      -Infinity,
      0.05 + 2 * Math.sqrt((0.05 * 0.95) / runs),
      asPercent,
    ),
    reason: 'The penalties are tuned on the data and not on each surrogate, which may favour the data.',
  };
}

/** The share of true edges that are selected, and of selected ones that are false. */
export function recovery(
  runs: [Result, isTrue: (source: string, target: string, group: unknown) => boolean][],
) {
  const rows = runs.flatMap(([{ tables }, isTrue]) =>
    rowsOf(tables.edges).map((row) => ({
      isSelected: row.significant,
      isTrue: isTrue(String(row.source), String(row.target), row.group),
    })),
  );
  const selected = sum(runs, ([{ tables }]) => where(tables.edges, { significant: true }).source.length);
  const right = rows.filter(({ isSelected, isTrue }) => isSelected && isTrue).length;
  return {
    power: right / rows.filter(({ isTrue }) => isTrue).length,
    falseShare: 1 - (right / selected || 1),
  };
}

/** True positives at each of 100 rates of false positives up to `limit`, averaged: the area under that part of the ROC curve. */
export function areaUnder(points: [falseRate: number, trueRate: number][], limit = 1): number {
  const curve = [[0, 0], ...points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]), [1, 1]];
  return Number(
    mean(range(100), (step) => {
      const rate = (limit * (step + 0.5)) / 100;
      const next = curve.findIndex(([own]) => own > rate);
      const [[x0, y0], [x1, y1]] = [curve[next - 1], curve[next]];
      return y0 + ((y1 - y0) * (rate - x0)) / (x1 - x0);
    }),
  );
}
