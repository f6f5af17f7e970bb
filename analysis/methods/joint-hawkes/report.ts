/** The result in sentences. */
import { greatest, median } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { where } from '../../contract/table.ts';
import type { Slice } from '../../data/slice.ts';
import { listedPairs } from '../../pairs/edges.ts';
import { allNamed, counted, named, pairPhrase, percent, rounded } from '../../wording.ts';
import type { JointTables, Parameters } from './declaration.ts';
import { TOO_BRIEF } from './sharp-lags.ts';

const OFTEN_NEGATIVE = 0.05;
const RATE_CHANGE = 1.5;
/** A dispersion beyond which the tail of a score is uncertain. */
const CLUSTERED = 1.5;
/** The share of pairs beyond which a shared input is the likelier cause. */
const DENSE = 0.3;
/** A weight of this many standard errors passes the tests about half of the time. */
const DETECTABLE = 5;

const pairsIn = ({ source, target }: JointTables['edges']): number =>
  new Set(source.map((name, row) => JSON.stringify([name, target[row]]))).size;

function warningsOf(
  { edges, changes, units, conditions, tests }: JointTables,
  slices: readonly Slice[],
  parameters: Parameters,
): string[] {
  const { alpha, minSpikes } = parameters;
  const reported = where(edges, { significant: true });
  const unitsWhere = (test: (row: number) => boolean): string[] => [
    ...new Set(units.unit.filter((_, row) => test(row)).map(String)),
  ];
  const about = (names: string[], sentence: (list: string) => string): string | false =>
    names.length > 0 && sentence(allNamed('unit', names));
  const flagged = (
    table: JointTables['edges'],
    caution: string,
    sentence: (list: string) => string,
  ): string | false => {
    const own = where(table, { caution });
    return own.source.length > 0 && sentence(listedPairs(own, own.source.keys()));
  };
  const changed = where(changes, { changed: true });
  const regained = [...new Set(changed.target)].filter((unit) => {
    const { rate } = where(units, { unit });
    return parameters.link === 'linear' && Math.max(...rate) > RATE_CHANGE * Math.min(...rate);
  });
  const clustered = [...reported.dispersion.keys()].filter((row) => reported.dispersion[row] > CLUSTERED);
  return [
    about(
      regained.map(String),
      (list) =>
        `The rate of ${list} differs between conditions. If effects multiply, that alone changes the weights of its inputs; the exponential link tests for more than that.`,
    ),
    clustered.length > 0 &&
      `Some reported pairs burst or oscillate far more than the model does, so a few chance overlaps may explain them: ${listedPairs(reported, clustered)}.`,
    edges.caution.every((caution) => caution === 'not chosen') &&
      'The chosen sources and targets hold no pair of two units.',
    conditions.group.length === 1 &&
      'There is one condition only, so nothing is fused or compared. Split the trials by a column, or select several sessions.',
    new Set(slices.map(({ session }) => session)).size > 1 &&
      'Units with the same name in different sessions are taken to be the same unit.',
    about(
      unitsWhere((row) => units.spikes[row] < minSpikes),
      (list) =>
        `Some conditions have fewer than ${minSpikes} spikes of ${list}, whose connections are not tested there.`,
    ),
    about(
      unitsWhere((row) => !units.converged[row]),
      (list) => `The fit did not converge for ${list}, whose inputs are rough. Try a larger sparsity.`,
    ),
    about(
      unitsWhere((row) => units.spikes[row] >= minSpikes && units.negative[row] > OFTEN_NEGATIVE),
      (list) =>
        `The fitted rate of ${list} is below zero over ${percent(OFTEN_NEGATIVE)} of the time. Set “Effects” to multiply the rate, which keeps it positive.`,
    ),
    flagged(
      edges,
      'collinear',
      (list) => `These pairs can’t be tested, since the source repeats other units: ${list}.`,
    ),
    flagged(
      reported,
      TOO_BRIEF,
      (list) =>
        `Some effects are far briefer than the kernel, so their weights are too large: ${list}. Between neighbouring units they are often artefacts of sorting. Look at their correlograms.`,
    ),
    flagged(
      reported,
      'same electrode',
      (list) =>
        `Reported pairs on one electrode may come from sorting, which loses spikes that overlap: ${list}.`,
    ),
    pairsIn(reported) > Math.max(6, DENSE * tests.pairs[0]) &&
      'So many pairs are connected that an unrecorded input, a rhythm or population bursts are the likelier cause.',
    tests.bound[0] > 1.5 * alpha &&
      `Conditions were grouped by the same data that test them, so the chance of any false connection is guaranteed only to be under ${percent(Number(tests.bound[0].toPrecision(2)))}. To guarantee ${percent(alpha)}, set “Testing” to Bonferroni.`,
  ].filter((warning) => typeof warning === 'string');
}

/** Gives the warnings, and returns the summary. */
export function report(
  tables: JointTables,
  slices: readonly Slice[],
  parameters: Parameters,
  { warn }: Pick<RunContext, 'warn'>,
): string {
  const { edges, changes } = tables;
  if (edges.source.length > 0) warningsOf(tables, slices, parameters).forEach(warn);
  const errors = edges.error.filter((_, row) => edges.p[row] >= 0);
  if (errors.length === 0) return 'Too little data: no pair could be tested. The warnings say why.';
  const count = new Set(edges.group.filter((_, row) => edges.p[row] >= 0)).size;
  const level = `at a family-wise error of ${percent(parameters.alpha)}`;
  const connected = pairsIn(where(edges, { significant: true }));
  const changed = where(changes, { changed: true });
  const most = greatest(changed.p.keys(), (row) => changed.spread[row]);
  const found =
    connected > 0
      ? `${counted(connected, 'connection')} ${connected > 1 ? 'are' : 'is'} found${count > 1 ? ` in one or more of ${count} conditions` : ''}, ${level}`
      : `No connection is found in ${counted(count, 'tested condition')} ${level}; a typical pair would need about ${rounded(DETECTABLE * Number(median(errors)), 1)} spike per source spike`;
  if (most === undefined)
    return `${found}${connected > 0 && count > 1 ? '; none is shown to change between them' : ''}.`;
  return (
    `${found}; ${counted(changed.p.length, 'pair changes', 'pairs change')} between conditions, ${changed.p.length > 1 ? 'most of all ' : ''}` +
    `${pairPhrase(changed.source[most], changed.target[most])} (highest in ${named('condition', String(changed.highest[most]))}, lowest in ${named('condition', String(changed.lowest[most]))}).`
  );
}
