/** The sentences of a Hawkes result. */
import { median } from 'd3-array';
import { where } from '../../contract/table.ts';
import { counted, listed, percent, rounded } from '../../wording.ts';
import type { FittedNetwork, HawkesTables } from './tabulate.ts';

/** About the z that a lone connection needs among a few hundred pairs. */
const NEEDED_Z = 4.5;
/** Real couplings are seldom stronger, in spikes per source spike. */
const STRONG_COUPLING = 0.25;
/** Sorted units are sparsely connected: a denser network points to an input that they share. */
const DENSE = 0.3;
const FEWEST_PAIRS_FOR_DENSE = 20;

const CAUTIONS: Record<string, (pairs: string) => string> = {
  duplicates: (pairs) =>
    `Likely duplicates, not tested: ${pairs}. They share many spikes to within a fraction of a millisecond; check the sorting.`,
  'same electrode': (pairs) =>
    `Sorting can hide the closest spikes of units on one electrode, so the shortest lags were not tested for ${pairs}.`,
  synchrony: (pairs) =>
    `Each of ${pairs} excites the other from the first lag bin on. A shared input that was not recorded looks the same.`,
};

/** The excitation, two bins wide, that the median pair would show about half the time. */
function detectableWeight(networks: readonly FittedNetwork[]): number {
  const weights = networks.flatMap(({ spikes, seconds, lags }) =>
    spikes.flatMap((sent, source) =>
      spikes.toSpliced(source, 1).map((received) => {
        const byChance = (sent * received * 2 * lags.width) / seconds;
        return (NEEDED_Z * Math.sqrt(byChance) + NEEDED_Z ** 2 / 3) / sent;
      }),
    ),
  );
  return median(weights) ?? Infinity;
}

function isDense({ group, significant }: HawkesTables['edges']): boolean {
  return [...Map.groupBy(significant, (_, row) => group[row]).values()].some(
    (pairs) => pairs.length >= FEWEST_PAIRS_FOR_DENSE && pairs.filter(Boolean).length > DENSE * pairs.length,
  );
}

export function summarise({ edges }: HawkesTables, networks: readonly FittedNetwork[], fdr: number): string {
  if (networks.length === 0)
    return 'Too little data: a network needs two units that fire in the selected time.';
  const tested = edges.p.filter((p) => !Number.isNaN(p)).length;
  if (tested === 0) return 'No pair of units could be tested; the warnings say why.';
  const weights = edges.weight.filter((_, row) => edges.significant[row]);
  const candidates = `${counted(tested, 'possible connection')}${networks.length > 1 ? ` in ${networks.length} groups` : ''}`;
  const level = `a ${percent(fdr)} false discovery rate`;
  if (weights.length > 0) {
    const doubt = isDense(edges) ? '; so many suggest a shared input more than synapses' : '';
    const excitatory = weights.filter((weight) => weight > 0).length;
    return `${weights.length} of ${candidates} ${weights.length === 1 ? 'passes' : 'pass'} ${level}: ${excitatory} excitatory, ${weights.length - excitatory} inhibitory${doubt}.`;
  }
  const weight = detectableWeight(networks);
  const limit = `${rounded(weight, 1)} spikes per source spike`;
  return weight > STRONG_COUPLING
    ? `Too little data to find connections: a typical one would have to add ${limit} to show.`
    : `None of ${candidates} passes ${level}; couplings weaker than about ${limit} would be missed.`;
}

export function edgeWarnings({ edges }: HawkesTables): string[] {
  const warnings = Object.entries(CAUTIONS).flatMap(([caution, sentence]) => {
    const { source, target } = where(edges, { caution });
    const pairs = new Map(
      source.map((name, row) => [JSON.stringify([name, target[row]].sort()), `${target[row]}–${name}`]),
    );
    return pairs.size > 0 ? [sentence(listed([...pairs.values()], 4))] : [];
  });
  if (isDense(edges)) {
    warnings.push(
      `Over ${percent(DENSE)} of pairs are connected, which more often means a fast input that the units share. ` +
        'Align the trials to that input, or try a shorter longest lag.',
    );
  }
  return warnings;
}
