/** The result in words: its opening sentence, and what the data leave in doubt. */
import { allPairs, correlationOf } from '../../numerics/covariance.ts';
import type { Pair } from '../../numerics/covariance.ts';
import { counted, listed, percent, rounded } from '../../wording.ts';
import { BEYOND_CHANCE, degreesOfFreedom } from './counts.ts';
import { isLatent } from './parameters.ts';
import type { Settings } from './parameters.ts';
import { sharedVariation } from './shared-variation.ts';
import type { SharedVariation } from './shared-variation.ts';
import { BETWEEN_AREAS } from './steps.ts';
import type { Graph } from './tabulate.ts';

/** Where a typical pair needs a correlation above this to be found, finding none says little. */
const STRONG = 0.5;
/** Two units whose rates are this correlated through others could as well have had the edge themselves. */
const INTERCHANGEABLE = 0.7;

function sensitivity(detectable: number): string {
  return detectable < 1
    ? `a typical pair would need a partial correlation above about ${rounded(detectable, 2)} to be found`
    : 'even perfectly correlated rates would usually be missed';
}

const edgeCount = ({ estimate }: Graph): number => estimate.pairs.filter((pair) => pair.significant).length;

const sharedIn = ({ prepared }: Graph): SharedVariation =>
  sharedVariation(prepared.counts, prepared.countCorrelations);

/** An input that many units share leaves each pair a partial correlation too faint to find. Null if there is no sign of one. */
function sharedPhrase(graphs: readonly Graph[]): string | null {
  const clear = graphs.map(sharedIn).filter(({ isClear }) => isClear);
  if (clear.length === 0) return null;
  const sizes = new Set(
    [Math.min, Math.max].map((pick) => rounded(pick(...clear.map(({ size }) => size)), 2)),
  );
  const where = graphs.length > 1 ? ` in ${clear.length} of ${graphs.length} groups` : '';
  return `Counts vary together across the population${where} (root mean square correlation ${[...sizes].join(' to ')})`;
}

function errorPhrase(graphs: readonly Graph[], { fit, rule, level }: Settings): string {
  if (fit === 'partial-correlation') return `, at a ${percent(level)} false discovery rate`;
  const rates = graphs.map(({ estimate }) => estimate.fit.signedFdr ?? NaN).filter(Number.isFinite);
  if (rates.length === 0) return '';
  if (graphs.some(({ estimate }) => estimate.fit.converged === false))
    return ', with an error rate that is not yet known';
  return rule === 'signed-fdr'
    ? `, at a ${percent(level)} signed false discovery rate`
    : `, with a signed false discovery rate of ${rates.length > 1 ? 'up to ' : ''}${rounded(100 * Math.max(...rates), 2)}%`;
}

function edgesFound(graphs: readonly Graph[], settings: Settings): string {
  if (settings.fit === 'factor-analysis') {
    const factors = graphs.map(
      ({ prepared: { group }, estimate }) =>
        `${counted(estimate.fit.chosen ?? 0, 'shared factor')}${group === null ? '' : ` in ${group}`}`,
    );
    return `Held-out counts are best predicted by ${listed(factors)}; factor analysis reports no edges.`;
  }
  const counts = graphs.map(edgeCount);
  const [fewest, most] = [Math.min(...counts), Math.max(...counts)];
  if (most === 0) {
    const detectable = Math.min(...graphs.map(({ estimate }) => estimate.detectable));
    const shared = sharedPhrase(graphs);
    if (shared !== null)
      return `${shared}, but no single pair stood out beyond the other units: ${sensitivity(detectable)}.`;
    return detectable > STRONG
      ? `Too little data to tell which rates vary together: none stood out, but ${sensitivity(detectable)}.`
      : `No pair's rates were found to vary together beyond the other units, though ${sensitivity(detectable)}.`;
  }
  const [{ prepared, estimate }] = graphs;
  const between = prepared.steps.labels.indexOf(BETWEEN_AREAS);
  const across = estimate.pairs.filter(
    ({ significant }, pair) => significant && prepared.steps.steps[pair] === between,
  ).length;
  const found =
    graphs.length === 1
      ? `${most.toLocaleString('en-US')} of ${counted(estimate.pairs.length, 'pair')}${between < 0 ? '' : ` (${across || 'none'} between areas)`}`
      : `${fewest === most ? counted(most, 'pair') : `${fewest} to ${most} pairs`} in each of ${graphs.length} groups`;
  const [subject, allowed] = isLatent(settings)
    ? ['Rates', 'Poisson noise and the other units']
    : ['Counts', 'the other units'];
  return `${subject} vary together in ${found}, beyond ${allowed}${errorPhrase(graphs, settings)}.`;
}

export function finding(graphs: readonly Graph[], settings: Settings): string {
  const scarce = graphs.filter(({ prepared: { counts } }) => counts.strata.length < counts.units);
  if (scarce.length === 0 || settings.fit === 'factor-analysis') return edgesFound(graphs, settings);
  const shared = graphs.some((graph) => edgeCount(graph) > 0) ? sharedPhrase(graphs) : null;
  const { strata, units } = scarce[0].prepared.counts;
  const sizes = graphs.length === 1 ? ` (${strata.length}) than units (${units})` : ' than units';
  return (
    `${edgesFound(graphs, settings)} ${shared === null ? 'With' : `${shared}, but with`} fewer trials${sizes}, ` +
    'which pairs carry the links is largely undetermined.'
  );
}

export function summarise(
  graphs: readonly Graph[],
  shortfalls: readonly string[],
  settings: Settings,
): string {
  if (graphs.length === 0) return `Too little data to tell which rates vary together: ${shortfalls[0]}.`;
  const unconverged = graphs.some(({ estimate }) => estimate.fit.converged === false);
  return (unconverged ? 'Not converged, so provisional. ' : '') + finding(graphs, settings);
}

/** What makes graphs differ although the network is the same. */
export function comparisonDoubts(graphs: readonly Graph[]): string[] {
  const groups = graphs.map(({ prepared }) => prepared);
  const fitted = Map.groupBy(
    groups.flatMap(({ units }) => units),
    ({ name }) => name,
  );
  const missing = [...fitted].filter(([, { length }]) => length < groups.length).map(([name]) => name);
  const doubts: string[] = [];
  if (missing.length > 0) {
    doubts.push(
      `Only ${fitted.size - missing.length} of ${counted(fitted.size, 'unit')} could be fitted in every group (not ${listed(missing)}). ` +
        'Partial correlations depend on which units are allowed for, so select the same units to compare graphs.',
    );
  }
  const sessionsOf = (name: string): Set<string> =>
    new Set(
      groups.filter(({ units }) => units.some((unit) => unit.name === name)).map(({ session }) => session),
    );
  if ([...fitted.keys()].some((name) => sessionsOf(name).size > 1))
    doubts.push(
      'Sessions are compared by unit name, which means nothing unless a name is the same neuron in each.',
    );
  return doubts;
}

export function doubtsAbout(graph: Graph, settings: Settings): string[] {
  const { prepared, estimate } = graph;
  const { counts, units, fanos, countCorrelations } = prepared;
  const freedom = degreesOfFreedom(counts);
  const doubts = [...estimate.warnings];
  if (freedom < 2 * units.length) {
    doubts.push(
      `${counted(counts.strata.length, 'trial')} can't determine the partial correlations of ${counted(units.length, 'unit')}, so the graph leans on ` +
        'its prior or penalty. Only strong links can show, a missing edge is no evidence of independence, and an edge may stand for an input that many units share.',
    );
  }
  if (estimate.detectable > STRONG) {
    doubts.push(
      `There is too little data to rule edges out: ${sensitivity(estimate.detectable)}. More trials or a longer window would help.`,
    );
  }
  if (prepared.isUnsorted && (edgeCount(graph) > 0 || sharedIn(graph).isClear)) {
    doubts.push(
      'All trials were taken as one condition. If they differ in stimulus or response, units that are tuned alike look linked: split the trials by that column.',
    );
  }
  const correlations = correlationOf(estimate.covariance, units.length);
  const alike = allPairs(units.length).filter(
    ([i, j], pair) =>
      !estimate.pairs[pair].significant && Math.abs(correlations[i * units.length + j]) > INTERCHANGEABLE,
  );
  if (alike.length > 0 && settings.fit !== 'factor-analysis') {
    doubts.push(
      `Among ${listed([...new Set(alike.flat())].map((unit) => units[unit].name))}, pairs with no edge vary almost as one (correlation above ${INTERCHANGEABLE}). ` +
        'Such units are linked, but the data can hardly tell through which pairs, so edges among them may be missing or misplaced.',
    );
  }
  const named = (pairs: Pair[]): string => listed(pairs.map(([i, j]) => `${units[i].name}–${units[j].name}`));
  if (!isLatent(settings)) return doubts;
  // Rates alone can correlate two units' counts only through the parts of their variance that are not Poisson.
  const tooTight = allPairs(units.length).filter(([i, j], pair) => {
    const most = Math.sqrt((1 - 1 / fanos[i]) * (1 - 1 / fanos[j]));
    return (
      estimate.pairs[pair].significant &&
      Math.abs(countCorrelations[pair]) > most + BEYOND_CHANCE / Math.sqrt(freedom)
    );
  });
  if (tooTight.length > 0) {
    doubts.push(
      `The counts of ${named(tooTight)} are more correlated than varying rates ` +
        'can explain, so their weights are too large. They may share spikes or fire in synchrony: look at their timing.',
    );
  }
  return doubts;
}
