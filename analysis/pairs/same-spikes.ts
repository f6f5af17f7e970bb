/** Whether a network's edges may come from spikes that were counted twice, which no method can tell from coupling. */
import { max } from 'd3-array';
import type { Analysis, Result } from '../contract/analysis.ts';
import type { EDGES } from '../contract/standard-tables.ts';
import { where } from '../contract/table.ts';
import type { TableOf } from '../contract/table.ts';
import { gridStep } from '../data/sampling-grid.ts';
import type { Unit } from '../data/session.ts';
import { shareSpikes } from '../data/shared-spikes.ts';
import type { Slice } from '../data/slice.ts';
import { counted } from '../wording.ts';
import { listedPairs } from './edges.ts';

/** These two keep the check well under a second. */
const MOST_PAIRS = 100;
const MOST_SPIKES = 3000;
/** On a coarser grid, spikes that share a time need not have been close. */
const COARSEST_STEP = 1.01e-3;

function areSharing(a: Unit, b: Unit): boolean {
  const [fewer, more] = [a.spikes, b.spikes].sort((x, y) => x.length - y.length);
  const stride = Math.max(1, fewer.length / MOST_SPIKES);
  const length = Math.min(fewer.length, MOST_SPIKES);
  return shareSpikes(
    Float64Array.from({ length }, (_, at) => fewer[Math.floor(at * stride)]),
    more,
  );
}

/** The first row of each reported pair, whatever its direction and group, the clearest first. */
function pairRows({ source, target, score }: TableOf<typeof EDGES>): number[] {
  const pairs = Map.groupBy(source.keys(), (row) => JSON.stringify([source[row], target[row]].sort()));
  return [...pairs.values()]
    .map((rows) => ({ row: rows[0], best: max(rows, (row) => score[row]) ?? 0 }))
    .sort((a, b) => b.best - a.best)
    .map(({ row }) => row);
}

export function sameSpikeWarnings(
  analysis: Analysis,
  slices: Slice[],
  { tables, parameters }: Result,
): string[] {
  if (!analysis.network || parameters.source === 'signal') return [];
  const reported = where(tables.edges as TableOf<typeof EDGES>, { significant: true });
  const all = pairRows(reported);
  if (all.length === 0) return [];
  const members = analysis.match?.(slices, parameters).members;
  const sessions = [...Map.groupBy(slices, ({ session }) => session).values()]
    .map(([first]) => first)
    .filter((slice) => gridStep(slice) <= COARSEST_STEP);
  const unitsOf = ({ session, units }: Slice, node: string | null): Unit[] => {
    const names = members?.flatMap((one) =>
      one.session === session && one.node === node ? one.name : [],
    ) ?? [node];
    return units.filter(({ name }) => names.includes(name));
  };
  const rows = all.slice(0, MOST_PAIRS);
  const sharing = rows.filter((row) =>
    sessions.some((slice) =>
      unitsOf(slice, reported.source[row]).some((a) =>
        unitsOf(slice, reported.target[row]).some((b) => areSharing(a, b)),
      ),
    ),
  );
  if (sharing.length === 0) return [];
  const among = counted(rows.length, `${rows.length < all.length ? 'clearest ' : ''}reported pair`);
  return [
    `In ${rows.length > 1 ? `${sharing.length} of the ${among}` : 'the reported pair'}, the two units fire within half a millisecond of each other far more often than by chance: ${listedPairs(reported, sharing)}. ` +
      'Spikes that were sorted twice and electrical artefacts do that, and pass for connections. Look at their correlograms, and check the sorting.',
  ];
}
