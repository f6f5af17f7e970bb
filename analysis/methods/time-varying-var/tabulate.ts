import { cross, greatest, range } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import { allPairs } from '../../numerics/covariance.ts';
import { typicalWeight } from './course.ts';
import { TABLES } from './declaration.ts';
import type { Parameters, VarTables } from './declaration.ts';
import type { Link } from './estimate.ts';
import type { GroupFit } from './fit.ts';
import { judge, moves, strongestLink } from './judge.ts';
import type { Candidate } from './judge.ts';
import type { Tuning } from './local-lasso.ts';

const MOST_EIGENVALUES = 30;

function linksByPair(links: readonly Link[]): (source: number, target: number) => Link[] {
  const byPair = Map.groupBy(links, ({ source, target }) => `${source} ${target}`);
  return (source, target) => byPair.get(`${source} ${target}`) ?? [];
}

function candidatesOf(fit: GroupFit, directed: boolean): Candidate[] {
  const [series, linksOf] = [fit.members.length, linksByPair(directed ? fit.links : fit.partials)];
  const pairs = directed ? cross(range(series), range(series)).filter(([a, b]) => a !== b) : allPairs(series);
  return pairs.map(([source, target]) => ({ fit, source, target, links: linksOf(source, target) }));
}

function networkTables(
  groups: readonly GroupFit[],
  parameters: Parameters,
): Pick<VarTables, 'edges' | 'courses' | 'partials' | 'partialCourses'> {
  const [edges, partials] = [new TableBuilder(TABLES.edges), new TableBuilder(TABLES.partials)];
  const candidates = groups.flatMap((fit) => candidatesOf(fit, true));
  const lagged = judge(candidates, true, parameters);
  const unadjusted = new Map(
    groups.map((fit) => [fit, linksByPair(fit.unadjusted?.filter((link) => link.selected) ?? [])]),
  );
  for (const [at, { fit, source, target }] of candidates.entries()) {
    const { members, lags, scales, statics, selections } = fit;
    const predictors = range(lags).map((lag) => lag * members.length + source);
    const constant =
      greatest(
        predictors.map((own) => statics[target][own]),
        (value) => Math.abs(value),
      ) ?? 0;
    const other = strongestLink(unadjusted.get(fit)?.(source, target) ?? []);
    edges.addSome({
      ...lagged.rows[at],
      sloped: predictors.some((own) => selections[target].varying.includes(own)),
      static: (constant * scales[target]) / scales[source],
      unadjusted: fit.unadjusted && (other ? typicalWeight(other.course, moves(other, parameters.fdr)) : 0),
    });
  }
  const sameBin = judge(
    groups.flatMap((fit) => candidatesOf(fit, false)),
    false,
    parameters,
  );
  for (const row of sameBin.rows) partials.addSome(row);
  return {
    edges: edges.finish(),
    courses: lagged.courses,
    partials: partials.finish(),
    partialCourses: sameBin.courses,
  };
}

export function tabulate(groups: readonly GroupFit[], parameters: Parameters): VarTables {
  const [fits, tuning] = [new TableBuilder(TABLES.fits), new TableBuilder(TABLES.tuning)];
  const [orders, scree] = [new TableBuilder(TABLES.orders), new TableBuilder(TABLES.scree)];
  for (const fit of groups) {
    const { group, members, timeline, bandwidths, factors, samples, lags, explained, split } = fit;
    const seconds = (cells: number): number => secondsOf(cells, timeline.step, 9);
    fits.add({
      group,
      samples,
      lags,
      bandwidth: seconds(bandwidths.lagged),
      partialBandwidth: seconds(bandwidths.partial),
      factorBandwidth: bandwidths.factor && seconds(bandwidths.factor),
      factors: factors.removed,
      counted: factors.counted,
      explained,
      split,
    });
    const addPath = (stage: number, target: string | null, { penalties, criteria, chosen }: Tuning): void => {
      for (const [at, penalty] of penalties.entries())
        tuning.add({ group, stage, target, penalty, criterion: criteria[at], chosen: at === chosen });
    };
    for (const [at, { name }] of members.entries()) {
      addPath(1, name, fit.tunings.local[at]);
      addPath(2, name, fit.selections[at].tuning);
    }
    if (fit.tunings.partial) addPath(3, null, fit.tunings.partial);
    for (const [at, norm] of fit.orders?.norms.entries() ?? [])
      orders.addSome({ group, order: at + 1, norm, ratio: fit.orders?.ratios[at] });
    for (const [at, eigenvalue] of factors.scree.slice(0, MOST_EIGENVALUES).entries())
      scree.add({ group, rank: at + 1, eigenvalue });
  }
  return {
    ...networkTables(groups, parameters),
    fits: fits.finish(),
    tuning: tuning.finish(),
    orders: orders.finish(),
    scree: scree.finish(),
  };
}
