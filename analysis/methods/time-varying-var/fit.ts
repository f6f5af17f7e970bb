/** One group, from its slice to everything that is reported of it. */
import { mean } from 'd3-array';
import type { RunContext } from '../../contract/analysis.ts';
import { warnAll } from '../../contract/warnings.ts';
import type { Slice } from '../../data/slice.ts';
import { DataError } from '../../errors.ts';
import type { Member } from '../../independence/report.ts';
import { collinearSeries, prepareSeries } from '../../series/prepare.ts';
import { counted, memberNoun, rounded, warnAbout } from '../../wording.ts';
import type { Cells } from './cells.ts';
import type { Parameters } from './declaration.ts';
import { fitLagged, fitSameBin, laggedLinks, lagRatios } from './estimate.ts';
import type { Link } from './estimate.ts';
import { boundFloors, principalComponents, withoutFactors } from './factors.ts';
import { NARROWEST, usualBandwidth, usualFactorBandwidth } from './kernel.ts';
import { staticLasso } from './local-lasso.ts';
import type { Tuning } from './local-lasso.ts';
import { dependenceOf } from './memory.ts';
import type { Selection } from './select.ts';
import { givenBandwidth, layOut, timeAt } from './timeline.ts';
import type { Timeline } from './timeline.ts';

export interface GroupFit extends Pick<Cells, 'places' | 'lags' | 'scales'> {
  group: string | null;
  members: Member[];
  timeline: Timeline;
  samples: number;
  split: number;
  /** In cells. */
  bandwidths: { lagged: number; partial: number; factor: number | null };
  factors: { removed: number; counted: number; scree: number[] };
  orders: { norms: number[]; ratios: number[] } | null;
  selections: Selection[];
  statics: Float64Array[];
  explained: number;
  tunings: { local: Tuning[]; partial?: Tuning };
  links: Link[];
  /** With the factors left in. */
  unadjusted: Link[] | null;
  partials: Link[];
}

/** A series whose memory raises the variance of tests more than this is named. */
const DEPENDENT = 2;
/** Rows in a kernel's reach. */
const FEW_ROWS = 100;

function splitOf({ split }: Parameters, timeline: Timeline, { places }: Cells): number {
  const [first, last] = [places[0], places[places.length - 1]].map((place) => timeAt(timeline, place));
  if (split !== null && !(split > first && split < last))
    throw new DataError(
      `The time to compare across must lie between ${rounded(first, 6)} and ${rounded(last, 6)} s, not at ${rounded(split, 6)} s.`,
      'split',
    );
  return split ?? timeAt(timeline, (timeline.count - 1) / 2);
}

export async function fitGroup(
  slice: Slice,
  parameters: Parameters,
  context: RunContext,
  stage: (label: string, until: number) => void,
): Promise<GroupFit | null> {
  stage('Binning', 0.1);
  const wanted = { lags: parameters.lags, countLags: null, roots: parameters.roots };
  const prepared = await prepareSeries(slice, parameters, wanted, context);
  if (!prepared) return null;
  const { group, members, moments } = prepared;
  const { cells: whole, timeline } = layOut(prepared.series, slice, parameters);
  const { series, places, bins, silent } = whole;
  const split = splitOf(parameters, timeline, whole);
  const byRule = (rule: typeof usualBandwidth): number =>
    Math.max(NARROWEST, rule(series, bins.length) * places.length);
  const lagged = givenBandwidth(parameters, 'bandwidth', timeline) ?? byRule(usualBandwidth);
  const bandwidths = {
    lagged,
    partial: givenBandwidth(parameters, 'partialBandwidth', timeline) ?? lagged,
    factor:
      parameters.factors === 'varying'
        ? (givenBandwidth(parameters, 'factorBandwidth', timeline) ?? byRule(usualFactorBandwidth))
        : null,
  };

  const components = principalComponents(whole, bandwidths.factor);
  const removed = parameters.factors === 'none' ? 0 : (parameters.factorCount ?? components.count);
  if (removed > Math.max(0, series - 2))
    throw new DataError(
      `Removing ${counted(removed, 'factor')} would leave no network among ${series} series. Choose fewer.`,
      'factorCount',
    );
  let cells = removed > 0 ? withoutFactors(whole, components, removed) : whole;

  stage('Fitting local lassos', 0.25);
  let fit = await fitLagged(cells, lagged, parameters, context, () => stage('Selecting curves', 0.45));
  const orders = parameters.chooseLags ? lagRatios(fit) : null;
  if (orders && orders.order < cells.lags) {
    stage('Fitting the chosen order', 0.5);
    cells = { ...cells, lags: orders.order };
    fit = await fitLagged(cells, lagged, parameters, context);
  }
  stage('Testing curves', 0.6);
  const [links, statics] = [await laggedLinks(fit, context), staticLasso(fit.moments)];
  let unadjusted = null;
  if (removed > 0) {
    stage('Fitting with the factors left in', 0.7);
    unadjusted = await laggedLinks(
      await fitLagged({ ...whole, lags: cells.lags }, lagged, parameters, context),
      context,
    );
  }

  stage('Fitting precision matrices', 0.9);
  const floors = boundFloors(cells, components, removed);

  const { precisions, links: partials } = await fitSameBin(
    fit,
    bandwidths.partial,
    { penalty: parameters.partialPenalty, floors },
    context,
    () => stage('Testing partial correlations', 1),
  );

  const named = (test: (at: number) => boolean): string[] =>
    members.flatMap(({ name }, at) => (test(at) ? name : []));
  const [where, gaps] = [group === null ? '' : ` in ${group}`, timeline.count - places.length];
  warnAll(context, [
    collinearSeries({ moments, members }),
    warnAbout(
      named((at) => places.some((_, cell) => silent[cell * series + at])),
      (list) =>
        `There are silent stretches of ${list}${where}. Their edges have no estimate there, and are judged on the rest.`,
      memberNoun(parameters),
    ),
    gaps > 0 && `${gaps} of the ${timeline.count} times${where} lie in gaps, and have no estimate.`,
    warnAbout(
      named((at) => dependenceOf(fit.memories[at].surprises, fit.memories[at].whole) > DEPENDENT),
      (list) =>
        `The lags leave slow structure in ${list}${where}. The tests allow for it, and so find less. Choose more lags, wider bins or a shorter drift step.`,
      memberNoun(parameters),
    ),
    warnAbout(
      named((at) => !fit.selections[at].converged),
      (list) =>
        `The fit stopped before it converged for ${list}${where}, as happens among nearly equal series. Choose fewer, or remove factors.`,
      memberNoun(parameters),
    ),
    orders?.order === parameters.lags &&
      parameters.lags > 1 &&
      `The chosen order${where} is the highest allowed. More lags may fit better.`,
    precisions.includes(null) &&
      `At some times${where} no precision matrix meets the bound of CLIME, so those times add no partial correlation. Raise the bound.`,
    (2 * lagged * bins.length) / places.length < FEW_ROWS &&
      `Each estimate${where} rests on under ${FEW_ROWS} samples, so only strong edges can be found. Choose a wider bandwidth, narrower bins or more data.`,
    removed === 0 &&
      components.count > 0 &&
      `The series${where} share ${counted(components.count, 'strong factor')}, which can show as edges. Compare a run that removes factors.`,
    removed === 0 &&
      parameters.factors !== 'none' &&
      `The criterion finds no strong factor${where}, so none was removed. To remove weak ones, give their number.`,
    removed > 0 &&
      `Removing ${counted(removed, 'factor')} from ${series} series${where} mixes a little of each into the others, which with enough data shows as weak edges and negative partial correlations.${parameters.partialPenalty === null ? ` So partial correlations under about ${rounded(Math.min(1, 2 * Number(mean(floors))), 1)} are not sought.` : ''}`,
  ]);
  return {
    group,
    members,
    timeline,
    places,
    lags: cells.lags,
    scales: cells.scales,
    samples: bins.length,
    split,
    bandwidths,
    factors: { removed, counted: components.count, scree: components.scree },
    orders,
    selections: fit.selections,
    statics,
    explained: Number(mean(fit.selections, ({ explained }) => explained)),
    tunings: { local: fit.localTunings, partial: precisions[places.length >> 1]?.tuning },
    links,
    unadjusted,
    partials,
  };
}
