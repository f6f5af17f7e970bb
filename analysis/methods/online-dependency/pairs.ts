/** From the tests of coefficients to a verdict on each ordered pair, and the inputs that each filter gets. */
import { cross, greatest, max, mean, range } from 'd3-array';
import { benjaminiHochberg } from '../../numerics/multiple-testing.ts';
import { clearest } from '../../pairs/edges.ts';
import type { Parameters } from './declaration.ts';
import type { Epoch } from './epochs.ts';
import type { Finding } from './survey.ts';
import type { Inputs } from './track.ts';

export interface Pair {
  source: number;
  target: number;
  /** Of its clearest lag. */
  column: number;
  finding: Finding;
  byLag: Finding[];
  /** The lag that varies most clearly, if the pair changes or varies with the rate. */
  moving: Finding | null;
  score: number;
  q: number;
  significant: boolean;
  changeP: number;
  changeQ: number;
  changes: boolean;
  withRate: boolean;
  /** Whether it gets a course. */
  isShown: boolean;
}

/** In a group with no edge. */
const SHOWN_ANYWAY = 3;
/** Bounds on `typicalSize`. */
const SIZES = [0.01, 10];
/** Of a pair that varies at another lag: its clearest lag has epochs of its own with this much evidence. */
const VARYING_EVIDENCE = -Math.log(0.05);

const againstConstant = ({ change }: Finding): number => change;
const againstBoth = ({ change, changeBeyondRate }: Finding): number => Math.min(change, changeBeyondRate);

/** @param findings By target, then column. */
export function pairsOf(findings: readonly Finding[][], lags: number): Pair[] {
  const width = findings.length;
  return cross(range(width), range(width)).flatMap(([source, target]) => {
    if (source === target) return [];
    const own = findings[target];
    const columns = range(source, width * lags, width);
    const column = greatest(columns, (at) => own[at].presence) ?? source;
    const finding = own[column];
    const score = Math.max(0, finding.presence - Math.log(lags));
    const verdicts = { significant: false, changes: false, withRate: false, isShown: false };
    return {
      source,
      target,
      column,
      finding,
      byLag: columns.map((at) => own[at]),
      moving: null,
      score,
      q: NaN,
      changeP: NaN,
      changeQ: NaN,
      ...verdicts,
    };
  });
}

/** Controls false discoveries over all groups: of edges among the pairs, and of changes among the edges. */
export function judgePairs(groups: readonly Pair[][], fdr: number): void {
  const all = groups.flat();
  const adjusted = (evidence: number[]): Float64Array =>
    benjaminiHochberg(evidence.map((value) => Math.exp(-value)));
  for (const [at, q] of adjusted(all.map(({ score }) => score)).entries())
    Object.assign(all[at], { q, significant: q <= fdr, isShown: q <= fdr });
  const drawn = all.filter(({ significant }) => significant);
  const overLags = (evidenceOf: (finding: Finding) => number): number[] =>
    drawn.map(({ byLag }) => Math.max(0, Number(max(byLag, evidenceOf)) - Math.log(byLag.length)));
  const [varying, evidence] = [adjusted(overLags(againstConstant)), overLags(againstBoth)];
  for (const [at, changeQ] of adjusted(evidence).entries()) {
    const changes = changeQ <= fdr;
    const withRate = !changes && varying[at] <= fdr;
    const moving =
      changes || withRate ? greatest(drawn[at].byLag, changes ? againstBoth : againstConstant) : null;
    Object.assign(drawn[at], { changeP: Math.exp(-evidence[at]), changeQ, changes, withRate, moving });
  }
  for (const pairs of groups.filter((own) => !own.some(({ significant }) => significant))) {
    const scores = pairs.map(({ score }) => score);
    for (const at of clearest(scores, SHOWN_ANYWAY)) pairs[at].isShown = true;
  }
}

/** None for a lag that is neither the pair's clearest nor the one that varies. */
export function epochsOf({ finding, moving }: Pair, lag = finding): Epoch[] {
  if (lag !== finding && lag !== moving) return [];
  return moving && (lag === moving || lag.change >= VARYING_EVIDENCE) ? lag.epochs : [lag.whole];
}

export function clearestEpoch(pair: Pair, lag = pair.finding): Epoch {
  return greatest(epochsOf(pair, lag), ({ evidence }) => evidence) ?? lag.whole;
}

/** The root mean square of the weights that are shown, in SDs of their targets' noise. */
export function typicalSize(pairs: readonly Pair[]): number {
  const square = mean(pairs, (pair) =>
    pair.isShown ? clearestEpoch(pair).weight ** 2 / pair.finding.noise : undefined,
  );
  return Math.max(SIZES[0], Math.min(SIZES[1], Math.sqrt(square ?? 0)));
}

/** Each target that is followed. Of too many sources, those that change come first, and then the clearest. */
export function followedInputs(
  pairs: readonly Pair[],
  width: number,
  { lags, follow, mostSources }: Pick<Parameters, 'lags' | 'follow' | 'mostSources'>,
): Inputs[] {
  const followed = pairs.filter(({ isShown }) => isShown || follow === 'all');
  return [...Map.groupBy(followed, ({ target }) => target)].map(([target, own]) => {
    own.sort((a, b) => Number(b.changes) - Number(a.changes) || b.score - a.score);
    const rest = follow === 'all' ? [] : own.splice(mostSources);
    const sources = new Set([target, ...own.map(({ source }) => source)]);
    return {
      target,
      columns: range(width * lags).filter((column) => sources.has(column % width)),
      held: rest.flatMap(({ source, byLag }) =>
        byLag.map(({ whole: { weight } }, lag) => ({ column: lag * width + source, weight })),
      ),
    };
  });
}
