import { sum } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import type { Member } from '../../independence/report.ts';
import { allPairs, partialCorrelations } from '../../numerics/covariance.ts';
import { clearest } from '../../pairs/edges.ts';
import { beyondChance } from '../../selection/chance.ts';
import { selectionOf } from '../../selection/stability.ts';
import { TABLES } from './declaration.ts';
import type { ConfoundedTables, Parameters } from './declaration.ts';
import { METHODS } from './fit.ts';
import type { Path, Problem } from './fit.ts';
import { localSamples, sumsIn } from './local.ts';

export interface Fitted {
  group: string | null;
  members: Member[];
  problem: Problem;
  /** In the order of `METHODS`. */
  paths: Path[];
  heldOut: number[][][];
  refits: Float64Array[];
}

const MOST_MODULATED = 10;

export function tabulate(
  fitted: readonly Fitted[],
  parameters: Parameters,
  chances: readonly number[] = [],
): ConfoundedTables {
  const [edges, courses, points] = [
    new TableBuilder(TABLES.edges),
    new TableBuilder(TABLES.courses),
    new TableBuilder(TABLES.points),
  ];
  const [units, tuning] = [new TableBuilder(TABLES.units), new TableBuilder(TABLES.tuning)];
  for (const [index, { group, members, problem, paths, heldOut, refits }] of fitted.entries()) {
    const { series, cells, bandwidths } = problem;
    const { counts } = sumsIn(problem, 'smooth');
    const standardError = 1 / Math.sqrt(sum(counts));
    const { common, locals } = paths[0].best;
    const partialsOf = (precision: Float64Array): Float64Array =>
      partialCorrelations(precision, series).map((value) => (Number.isFinite(value) ? value : 0));
    const [weights, kernel, regressed, plain] = paths.map(({ best }) => partialsOf(best.common));
    const [again, local, pairs] = [refits.map(partialsOf), locals.map(partialsOf), allPairs(series)];
    const modulations = pairs.map(([row, column]) => {
      const size =
        sum(
          counts,
          (count, cell) =>
            count *
            Math.abs(locals[cell % locals.length][row * series + column] - common[row * series + column]),
        ) / sum(counts);
      return size / Math.sqrt(common[row * (series + 1)] * common[column * (series + 1)]) || 0;
    });
    const [modulated, positive] = [clearest(modulations, MOST_MODULATED), new Float64Array(series)];
    for (const [pair, [row, column]] of pairs.entries()) {
      const ends = { source: members[row].name, target: members[column].name, group };
      const [selection, bandwidth] = [
        beyondChance(
          selectionOf(
            weights[pair],
            again.map((own) => own[pair]),
            parameters,
            standardError,
          ),
          chances[index] ?? NaN,
        ),
        bandwidths[row * series + column],
      ];
      edges.addSome({
        ...ends,
        ...selection,
        directed: false,
        modulation: modulations[pair],
        kernel: kernel?.[pair],
        regressed: regressed?.[pair],
        plain: plain?.[pair],
        bandwidth: bandwidth < Infinity ? bandwidth : null,
      });
      for (const end of selection.significant && selection.weight > 0 ? [row, column] : []) positive[end]++;
      if (weights[pair] !== 0 || (modulated.includes(pair) && modulations[pair] > 0))
        for (const [cell, { confounder }] of cells.entries())
          courses.add({ ...ends, confounder, weight: local[cell % local.length][pair] });
    }
    for (const [cell, samples] of localSamples(problem, counts).entries())
      points.add({ group, confounder: cells[cell].confounder, share: counts[cell] / sum(counts), samples });
    for (const [at, { name }] of members.entries()) units.add({ unit: name, group, positive: positive[at] });
    for (const [place, { points: along, best }] of paths.entries()) {
      for (const [step, point] of along.entries()) {
        const [shared, own] = heldOut[place]?.[step] ?? [];
        tuning.addSome({
          ...point,
          group,
          method: METHODS[place],
          heldOut: shared,
          heldOutLocal: own,
          chosen: point.bound === best.bound,
        });
      }
    }
  }
  return {
    edges: edges.finish(),
    courses: courses.finish(),
    points: points.finish(),
    units: units.finish(),
    tuning: tuning.finish(),
  };
}
