/** The result in sentences. */
import { median } from 'd3-array';
import { where } from '../../contract/table.ts';
import { capWarning, linkedSentence, networkWarnings } from '../../independence/report.ts';
import { counted, duration, percent, memberNoun } from '../../wording.ts';
import { isLinear } from './declaration.ts';
import type { Parameters, PcmciTables } from './declaration.ts';
import type { Searched } from './tabulate.ts';

export function summarise({ edges, links, parents }: PcmciTables, parameters: Parameters): string {
  if (edges.source.length === 0)
    return parents.unit.length > 0
      ? 'No link was tested; only the parents were chosen.'
      : 'Too little data: no pair could be tested.';
  const lag = median(where(edges, { significant: true }).lag);
  const together = where(links, { lag: 0, significant: true }).lag.length;
  return [
    linkedSentence(edges, parameters),
    !parameters.correct && `Each was tested at ${percent(parameters.fdr)}.`,
    lag !== undefined && `The typical delay is ${duration(lag)}.`,
    together > 0 &&
      `${counted(together, 'pair is', 'pairs are')} linked within one bin, where no direction can be told.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function warningsOf(
  searched: readonly Searched[],
  { edges, units }: PcmciTables,
  parameters: Parameters,
): (string | false)[] {
  const { variant, lags, permutations, fdr, correct, mostGiven, sourceParents } = parameters;
  const needed = Math.ceil((edges.source.length * lags) / fdr);
  return [
    capWarning(units, mostGiven, memberNoun(parameters)),
    ...networkWarnings(edges, searched),
    !isLinear(parameters) &&
      correct &&
      permutations < needed &&
      `With ${counted(permutations, 'permutation')} a lone link can’t pass the correction for all pairs, which takes ${needed.toLocaleString('en-US')}. Raise them, or choose fewer series.`,
    (['bivariate', 'pairwise'].includes(variant) || (variant === 'mci' && sourceParents === 0)) &&
      'With what each link is tested against, shared and indirect influences or autocorrelation pass for links, so the error rate does not hold.',
  ];
}
