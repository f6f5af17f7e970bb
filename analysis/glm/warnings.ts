/** What can make any coupled GLM mislead. */
import type { EDGES } from '../contract/standard-tables.ts';
import type { TableOf } from '../contract/table.ts';
import { listedPairs } from '../pairs/edges.ts';
import { warnAbout } from '../wording.ts';
import { inflationWarning } from './swings.ts';

export const SAME_ELECTRODE = 'same electrode';
const SPIKES_PER_COEFFICIENT = 5;

export function couplingWarnings(
  edges: TableOf<typeof EDGES> & { caution: (string | null)[]; inflation: Float64Array },
  {
    unit,
    spikes,
    coefficients,
    p,
  }: { unit: (string | null)[] } & Record<'spikes' | 'coefficients' | 'p', Float64Array>,
): (string | false)[] {
  const shared = [...edges.source.keys()].filter(
    (row) => edges.significant[row] && edges.caution[row]?.includes(SAME_ELECTRODE),
  );
  return [
    warnAbout(
      unit.filter((_, row) => spikes[row] < SPIKES_PER_COEFFICIENT * coefficients[row]),
      (list) =>
        `There are under ${SPIKES_PER_COEFFICIENT} spikes a coefficient for ${list}, so the model overfits and its tests are rough. Choose fewer units or knots, or more time.`,
      'unit',
    ),
    warnAbout(
      unit.filter((_, row) => p[row] < 0.01),
      (list) =>
        `The model fits ${list} poorly; see the KS plots. A longer own history or more knots may help.`,
      'unit',
    ),
    inflationWarning(edges),
    shared.length > 0 &&
      `Reported pairs on one electrode may come from sorting, which loses spikes that overlap: ${listedPairs(edges, shared)}.`,
  ];
}
