import { greatest, range, sum } from 'd3-array';
import { TableBuilder } from '../../contract/table.ts';
import { secondsOf } from '../../data/times.ts';
import { companionRadius } from '../../numerics/companion.ts';
import { beyondChance } from '../../selection/chance.ts';
import { selectionOf } from '../../selection/stability.ts';
import type { Folded } from '../../series/folds.ts';
import { TABLES } from './declaration.ts';
import type { GrangerTables, Parameters } from './declaration.ts';
import type { Estimate } from './estimate.ts';
import { partOf } from './fit.ts';

const MOST_EIGENVALUES = 30;

export function tabulate(
  groups: readonly Folded[],
  { entities, alone, joint, points }: Estimate,
  refits: readonly Float32Array[],
  errors: readonly number[][][],
  chance: number,
  parameters: Parameters,
): GrangerTables {
  const { members } = groups[0];
  const [series, area] = [members.length, entities[0].cross.length];
  const secondsAt = (cell: number): number =>
    secondsOf(1 + Math.floor((cell % (area / series)) / series), Number(parameters.bin));
  const [edges, coefficients] = [new TableBuilder(TABLES.edges), new TableBuilder(TABLES.coefficients)];
  const [conditions, scree, sharing] = [
    new TableBuilder(TABLES.conditions),
    new TableBuilder(TABLES.scree),
    new TableBuilder(TABLES.sharing),
  ];
  const counts = new Float64Array(groups.length + 1);
  for (const [target, source] of range(series).flatMap((row) =>
    range(series).map((column) => [row, column]),
  )) {
    const cells = range(parameters.lags).map((lag) => (target * area) / series + lag * series + source);
    const ends = { source: members[source].name, target: members[target].name };
    const largest = (values: ArrayLike<number>, place: number): number =>
      greatest(cells, (cell) => Math.abs(values[place * area + cell])) ?? cells[0];
    const found = groups.map(({ group }, place) => {
      const at = (cell: number): number => joint.coefficients[place * area + cell];
      for (const cell of cells.filter(at))
        coefficients.add({ ...ends, group, lag: secondsAt(cell), coefficient: at(cell) });
      const [cell, own] = [largest(joint.coefficients, place), alone[place].separate.coefficients];
      const again = refits.map(
        (values) => values[place * area + (at(cell) === 0 ? largest(values, place) : cell)],
      );
      return {
        group,
        lag: at(cell) === 0 ? null : secondsAt(cell),
        separate: own[largest(own, 0)],
        ...beyondChance(selectionOf(at(cell), again, parameters), chance),
      };
    });
    if (source === target) continue;
    const count = found.filter(({ significant }) => significant).length;
    const fused = cells.every((cell) =>
      groups.every((_, place) => joint.coefficients[place * area + cell] === joint.coefficients[cell]),
    );
    counts[count]++;
    for (const row of found) edges.addSome({ ...ends, ...row, directed: true, groups: count, fused });
  }
  for (const [place, { group }] of groups.entries()) {
    const { factors, scree: values } = alone[place];
    const [together, separate, ownPast, variance] = range(4).map((kind) =>
      sum(errors, (fold) => fold[place][kind]),
    );
    conditions.add({
      group,
      samples: entities[place].rows,
      factors,
      explained: sum(values.subarray(0, factors)) / series,
      radius: companionRadius(partOf(joint.coefficients, entities[place], place), series),
      joint: together / variance,
      separate: separate / variance,
      ownPast: ownPast / variance,
    });
    for (const [rank, eigenvalue] of values.subarray(0, MOST_EIGENVALUES).entries())
      scree.add({ group, rank: rank + 1, eigenvalue });
    sharing.add({ groups: place + 1, exactly: counts[place + 1], atLeast: sum(counts.subarray(place + 1)) });
  }
  const tuning = new TableBuilder(TABLES.tuning);
  const chosen = points.findLast(
    ({ sparsity, fusion }) => sparsity === joint.sparsity && fusion === joint.fusion,
  );
  for (const point of points) tuning.add({ ...point, chosen: point === chosen });
  return {
    edges: edges.finish(),
    coefficients: coefficients.finish(),
    conditions: conditions.finish(),
    sharing: sharing.finish(),
    tuning: tuning.finish(),
    scree: scree.finish(),
  };
}
